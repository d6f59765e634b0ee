//! Table 2: the invariants of a compacton that is held still.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Tolerance, Trial, key};

use super::table_1::{SPEEDS, cell_key, cells, mirror_pair, rounded, shifted};
use crate::analysis::{greatest, runs_of};
use crate::tolerances::SENSITIVE;

/// Round-off in an invariant of about 10, gathered over 20,000 steps.
const ROUND_OFF: Tolerance = Tolerance::Bound(1e-12);
/// A bound on round-off on the finest grid, where the step multiplies it by dt/dx^3 = 1e6.
const AMPLIFIED_ROUND_OFF: Tolerance = Tolerance::Bound(1e-10);

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let (cells, [compacton, anticompacton]) = (cells(lab)?, mirror_pair(lab)?);
    let rounded = rounded(lab)?;
    let lopsided = lab.controls("table-1", &SPEEDS, |speed| shifted((speed, 0.1, 0.001), 0.25))?;
    let changing = lab.run_named(
        "two-modes",
        "smooth",
        "time.dt=0.01 initial.formula=1.2+0.2*sin(x)+0.2*cos(2*x)",
    )?;
    Ok(Box::new(move |out| {
        for (cell, run) in &cells {
            let tolerance = if cell.1 == 0.001 { AMPLIFIED_ROUND_OFF } else { ROUND_OFF };
            out.using([run]).measure(cell_key("table-2", *cell), run.drift(2), tolerance);
        }
        for (cell, run) in &rounded {
            out.using([run]).measure(
                cell_key("drift of I2 with 8 decimals", *cell),
                run.drift(2),
                AMPLIFIED_ROUND_OFF,
            );
        }
        for (speed, run) in &lopsided {
            let drift = key("drift of I2 at an offset of 0.25 cells").at("speed", speed);
            out.using([run]).measure(drift, run.drift(2), SENSITIVE);
        }
        let mut largest =
            |name: &str, invariant: usize, runs: Vec<&Trial>, tolerance: Tolerance| {
                let drifts: Option<Vec<f64>> =
                    runs.iter().map(|run| run.drift(invariant)).collect();
                out.using(runs).measure(name, drifts.map(greatest), tolerance);
            };
        let with_dx =
            |dx: f64| cells.iter().filter(|cell| cell.0.1 == dx).map(|cell| &cell.1).collect();
        largest(
            "i1-conserved",
            1,
            runs_of(&cells).chain([&changing]).collect(),
            AMPLIFIED_ROUND_OFF,
        );
        largest("i2-not-conserved", 2, vec![&changing], SENSITIVE);
        largest("i2-error-grows-on-fine-grids", 2, with_dx(0.005), ROUND_OFF);
        largest("i2-error-independent-of-dt", 2, with_dx(0.1), ROUND_OFF);
        let difference = compacton.drift(2).zip(anticompacton.drift(2)).map(|(a, b)| (a - b).abs());
        out.using([&compacton, &anticompacton]).measure(
            "anticompacton-invariants",
            difference,
            ROUND_OFF,
        );
        Ok(())
    }))
}
