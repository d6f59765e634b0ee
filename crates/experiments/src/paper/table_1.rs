//! Table 1: the error of a compacton that is held still.

use anyhow::Result;

use super::CAP;
use crate::analysis::{greatest, least, runs_of, share_broken, spread};
use crate::findings::{COUNT, FAINT, SENSITIVE, Tolerance};
use crate::lab::{Analysis, Lab, Run};

const SPEEDS: [&str; 2] = ["1/2", "2/pi"];
const STEPS: [f64; 5] = [0.1, 0.05, 0.01, 0.005, 0.001];

/// On fine grids, last-bit changes move the error of the capped wave by a few per cent.
const CAPPED: Tolerance = Tolerance::Relative(0.15);

/// The speed, dx and dt of a cell.
pub(super) type Cell = (&'static str, f64, f64);

/// The runs of Tables 1 and 2. The cell that both halves have is listed once.
pub(super) fn cells(lab: &mut Lab) -> Result<Vec<(Cell, Run)>> {
    let steps =
        STEPS.map(|dx| (dx, 0.001)).into_iter().chain(STEPS[..4].iter().map(|&dt| (0.1, dt)));
    let cells: Vec<Cell> = steps.flat_map(|(dx, dt)| SPEEDS.map(|speed| (speed, dx, dt))).collect();
    lab.runs("table-1", &cells, overrides)
}

/// The first cell, and its mirror image.
pub(super) fn mirror_pair(lab: &mut Lab) -> Result<[Run; 2]> {
    Ok([lab.run("table-1", "")?, lab.run("table-1", "wave.kind=anticompacton equation.c0=-0.5")?])
}

pub(super) fn key((speed, dx, dt): Cell) -> String {
    format!("speed={speed},dx={dx},dt={dt}")
}

/// Holds a compacton of this speed still. The presets have the speed 1/2.
pub(super) fn held(speed: &str) -> String {
    if speed == "1/2" { String::new() } else { format!("wave.speed={speed} equation.c0={speed}") }
}

fn overrides((speed, dx, dt): Cell) -> String {
    format!("{} grid.dx={dx} time.dt={dt}", held(speed))
}

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let (cells, [compacton, anticompacton]) = (cells(lab)?, mirror_pair(lab)?);
    let shifts: Vec<(f64, f64)> =
        [0.1, 0.05].iter().flat_map(|&dx| [0.0, 0.25, 0.5].map(|offset| (dx, offset))).collect();
    let shifted = lab.runs("table-1", &shifts, |(dx, offset)| {
        format!("grid.dx={dx} wave.center={}", 75.0 + offset * dx)
    })?;
    let capped =
        lab.runs("table-1", &STEPS[..4], |dx| format!("{} {CAP}", overrides(("2/pi", dx, 0.001))))?;
    Ok(Box::new(move |out| {
        for (cell, run) in &cells {
            // On the finest grid, round-off times dt/dx^3 is as large as the truncation error.
            let tolerance = match cell.1 {
                0.001 => Tolerance::Bound(2e-8),
                0.005 | 0.01 => SENSITIVE,
                _ => FAINT,
            };
            out.using([run]).measure(format!("table-1:{}", key(*cell)), run.error(), tolerance);
        }
        let error = |cell: Cell| {
            cells.iter().find(|known| known.0 == cell).and_then(|known| known.1.error())
        };
        let ratios = |pairs: &[(f64, f64)]| -> Option<Vec<f64>> {
            let all = SPEEDS.iter().flat_map(|&speed| pairs.iter().map(move |&pair| (speed, pair)));
            all.map(|(speed, (coarse, fine))| {
                Some(error((speed, fine, 0.001))? / error((speed, coarse, 0.001))?)
            })
            .collect()
        };
        let by_dx = || runs_of(&cells).filter(|run| run.scenario().stepping().dt() == 0.001);
        out.using(by_dx()).measure(
            "error-falls-with-dx",
            ratios(&[(0.1, 0.05), (0.05, 0.01)]).map(greatest),
            SENSITIVE,
        );
        out.measure("error-rises-on-fine-grids", ratios(&[(0.01, 0.005)]).map(least), SENSITIVE);

        let by_dt = || runs_of(&cells).filter(|run| run.grid().nodes() == 1500);
        let spreads = SPEEDS.iter().map(|&speed| {
            Some(spread(
                &STEPS.iter().map(|&dt| error((speed, 0.1, dt))).collect::<Option<Vec<_>>>()?,
            ))
        });
        out.using(by_dt()).measure(
            "error-independent-of-dt",
            spreads.collect::<Option<Vec<_>>>().map(greatest),
            FAINT,
        );
        out.measure("stable-at-every-dt", share_broken(by_dt()), COUNT);

        let too_fast = || {
            runs_of(&cells).filter(|run| {
                run.grid().dx() / run.scenario().stepping().dt()
                    < 5.0 * run.scenario().waves()[0].wave.speed()
            })
        };
        out.using(too_fast()).measure("cfl-explains-blow-up", share_broken(too_fast()), COUNT);

        let difference =
            compacton.error().zip(anticompacton.error()).map(|(a, b)| (b / a - 1.0).abs());
        out.using([&compacton, &anticompacton]).measure(
            "anticompacton-error",
            difference,
            Tolerance::Bound(1e-4),
        );

        for ((dx, offset), run) in &shifted {
            out.using([run]).measure(
                format!("error at c = 1/2:dx={dx},offset in cells={offset}"),
                run.error(),
                FAINT,
            );
        }
        for (dx, run) in &capped {
            out.using([run]).measure(
                format!("error at c = 2/π with the cap:dx={dx}"),
                run.error(),
                CAPPED,
            );
        }
        Ok(())
    }))
}
