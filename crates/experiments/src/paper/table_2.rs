//! Table 2: the invariants of a compacton that is held still.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Tolerance, Trial, key};

use super::table_1::{Cell, SPEEDS, cell_key, cells, mirror_pair, rounded, shifted};
use crate::analysis::{greatest, runs_of};
use crate::tolerances::SENSITIVE;

/// Round-off in an invariant of about 10, gathered over 20,000 steps.
const ROUND_OFF: Tolerance = Tolerance::Bound(1e-12);
/// A bound on round-off on the finest grid, where the step multiplies it by dt/dx^3 = 1e6.
const AMPLIFIED_ROUND_OFF: Tolerance = Tolerance::Bound(1e-10);

/// The claim that the drift grows as the spacing falls.
pub(super) const GROWTH: &str = "i2-error-grows-on-fine-grids";

/// The least growth of the `drifts` of I2 from the spacing 0.1 to 0.005, over both speeds. A fall counts as none.
pub(super) fn least_growth(drifts: &[(Cell, f64)]) -> Option<f64> {
    let at = |cell: Cell| drifts.iter().find(|drift| drift.0 == cell).map(|drift| drift.1);
    let growth = |speed| Some(at((speed, 0.005, 0.001))? - at((speed, 0.1, 0.001))?);
    Some(growth(SPEEDS[0])?.min(growth(SPEEDS[1])?).max(0.0))
}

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
        let with_dx = |dx: f64| {
            Vec::from_iter(cells.iter().filter(|cell| cell.0.1 == dx).map(|cell| &cell.1))
        };
        largest(
            "i1-conserved",
            1,
            runs_of(&cells).chain([&changing]).collect(),
            AMPLIFIED_ROUND_OFF,
        );
        largest("i2-not-conserved", 2, vec![&changing], SENSITIVE);
        largest("i2-error-independent-of-dt", 2, with_dx(0.1), ROUND_OFF);
        let drifts = cells.iter().filter_map(|(cell, run)| Some((*cell, run.drift(2)?)));
        out.using(with_dx(0.1).into_iter().chain(with_dx(0.005))).measure(
            GROWTH,
            least_growth(&Vec::from_iter(drifts)),
            ROUND_OFF,
        );
        let difference = compacton.drift(2).zip(anticompacton.drift(2)).map(|(a, b)| (a - b).abs());
        out.using([&compacton, &anticompacton]).measure(
            "anticompacton-invariants",
            difference,
            ROUND_OFF,
        );
        Ok(())
    }))
}
