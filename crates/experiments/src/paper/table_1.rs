//! Table 1: the error of a compacton that is held still.

use anyhow::Result;
use kovaton_audit::{Analysis, Key, Lab, Tolerance, Trial, key};

use super::{CAP, ROUNDED};
use crate::analysis::{greatest, least, runs_of, share_broken, spread};
use crate::tolerances::{COUNT, FAINT, SENSITIVE};

pub(super) const SPEEDS: [&str; 2] = ["1/2", "2/pi"];
const STEPS: [f64; 5] = [0.1, 0.05, 0.01, 0.005, 0.001];
/// From this spacing down, the published errors leave ours.
pub(super) const FINE: f64 = 0.01;

/// The speed, dx and dt of a cell.
pub(super) type Cell = (&'static str, f64, f64);

/// The runs of Tables 1 and 2. The cell that both halves have is listed once.
pub(super) fn cells(lab: &mut Lab) -> Result<Vec<(Cell, Trial)>> {
    let steps =
        STEPS.map(|dx| (dx, 0.001)).into_iter().chain(STEPS[..4].iter().map(|&dt| (0.1, dt)));
    let cells: Vec<Cell> = steps.flat_map(|(dx, dt)| SPEEDS.map(|speed| (speed, dx, dt))).collect();
    lab.runs("table-1", &cells, overrides)
}

/// The cells of the fine grids again, with rounded initial data.
pub(super) fn rounded(lab: &mut Lab) -> Result<Vec<(Cell, Trial)>> {
    let fine = STEPS.into_iter().filter(|&dx| dx <= FINE);
    let cells: Vec<Cell> = fine.flat_map(|dx| SPEEDS.map(|speed| (speed, dx, 0.001))).collect();
    lab.runs("table-1", &cells, |cell| format!("{} {ROUNDED}", overrides(cell)))
}

/// The first cell, and its mirror image.
pub(super) fn mirror_pair(lab: &mut Lab) -> Result<[Trial; 2]> {
    Ok([lab.run("table-1", "")?, lab.run("table-1", "wave.kind=anticompacton equation.c0=-0.5")?])
}

pub(super) fn cell_key(table: &str, (speed, dx, dt): Cell) -> Key {
    key(table).at("speed", speed).at("dx", dx).at("dt", dt)
}

/// Holds a compacton of this speed still. The presets have the speed 1/2.
pub(super) fn held(speed: &str) -> String {
    if speed == "1/2" { String::new() } else { format!("wave.speed={speed} equation.c0={speed}") }
}

pub(super) fn overrides((speed, dx, dt): Cell) -> String {
    format!("{} grid.dx={dx} time.dt={dt}", held(speed))
}

/// A cell with its wave moved by this share of Δx.
pub(super) fn shifted(cell: Cell, offset: f64) -> String {
    format!("{} wave.center={}", overrides(cell), 75.0 + offset * cell.1)
}

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let (cells, [compacton, anticompacton]) = (cells(lab)?, mirror_pair(lab)?);
    let rounded = rounded(lab)?;
    let coarse: Vec<Cell> = cells
        .iter()
        .map(|known| known.0)
        .filter(|cell| cell.0 == "2/pi" && cell.1 > FINE)
        .collect();
    let between = lab.runs("table-1", &coarse, |cell| shifted(cell, 0.5))?;
    let places: Vec<(Cell, f64)> = (SPEEDS.iter())
        .flat_map(|&speed| [0.1, 0.05].map(|dx| (speed, dx, 0.001)))
        .flat_map(|cell| [0.0, 0.25, 0.5].map(|offset| (cell, offset)))
        .collect();
    let places = lab.controls("table-1", &places, |(cell, offset)| shifted(cell, offset))?;
    let spared = lab.controls("table-1", &[0.1, 0.05], |dx| format!("grid.dx={dx} {ROUNDED}"))?;
    let steps = lab.controls("table-1", &[1e-3, 1e-5], |dt| {
        format!(
            "grid.dx=0.001 time.dt={dt} {ROUNDED}{}",
            if dt < 1e-3 { " time.end=0.1" } else { "" }
        )
    })?;
    Ok(Box::new(move |out| {
        for (cell, run) in &cells {
            // On the finest grid, round-off times dt/dx^3 is as large as the truncation error.
            let tolerance = match cell.1 {
                0.001 => Tolerance::Bound(2e-8),
                0.005 | 0.01 => SENSITIVE,
                _ => FAINT,
            };
            out.using([run]).measure(cell_key("table-1", *cell), run.error(), tolerance);
        }
        // The variant of the finest grid is measured by `summation`.
        for (cell, run) in rounded.iter().filter(|(cell, _)| cell.1 > 0.001).chain(&between) {
            out.using([run]).measure(
                cell_key("table-1", *cell).on_variant(true),
                run.error(),
                SENSITIVE,
            );
        }
        // Each variant under a name of its own too, for the picture.
        for (name, runs) in [("error with 8 decimals", &rounded), ("error between nodes", &between)]
        {
            for (cell, run) in runs {
                out.using([run]).measure(cell_key(name, *cell), run.error(), SENSITIVE);
            }
        }
        let error_in = |cells: &[(Cell, Trial)], cell: Cell| {
            cells.iter().find(|known| known.0 == cell).and_then(|known| known.1.error())
        };
        let ratios = |cells: &[(Cell, Trial)], pairs: &[(f64, f64)]| -> Option<Vec<f64>> {
            let all = SPEEDS.iter().flat_map(|&speed| pairs.iter().map(move |&pair| (speed, pair)));
            all.map(|(speed, (coarse, fine))| {
                Some(
                    error_in(cells, (speed, fine, 0.001))?
                        / error_in(cells, (speed, coarse, 0.001))?,
                )
            })
            .collect()
        };
        let by_dx = || runs_of(&cells).filter(|run| run.scenario().stepping().dt() == 0.001);
        out.using(by_dx()).measure(
            "error-falls-with-dx",
            ratios(&cells, &[(0.1, 0.05), (0.05, 0.01)]).map(greatest),
            SENSITIVE,
        );
        for (variant, cells) in [(false, &cells), (true, &rounded)] {
            let rise = ratios(cells, &[(0.01, 0.005)]).map(least);
            let compared = cells
                .iter()
                .filter(|known| [0.01, 0.005].contains(&known.0.1))
                .map(|known| &known.1);
            out.using(compared).measure(
                key("error-rises-on-fine-grids").on_variant(variant),
                rise,
                SENSITIVE,
            );
        }

        let by_dt = || runs_of(&cells).filter(|run| run.grid().nodes() == 1500);
        let spreads = SPEEDS.iter().map(|&speed| {
            Some(spread(
                &STEPS
                    .iter()
                    .map(|&dt| error_in(&cells, (speed, 0.1, dt)))
                    .collect::<Option<Vec<_>>>()?,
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

        for (((speed, dx, _), offset), run) in &places {
            let place = key(format!("error at an offset of {offset} cells"))
                .at("speed", speed)
                .at("dx", dx);
            out.using([run]).measure(place, run.error(), FAINT);
        }
        for (dx, run) in &spared {
            out.using([run]).measure(
                key("error with rounded data").at("speed", "1/2").at("dx", dx),
                run.error(),
                FAINT,
            );
        }
        for (dt, run) in &steps {
            let reached = key("time reached with rounded data on the finest grid").at("dt", dt);
            out.using([run]).measure(reached, run.last().time, Tolerance::Absolute(0.005));
        }
        Ok(())
    }))
}

/// The long control: the fine grids with the cap of Table 4.
pub(crate) fn plan_extended(lab: &mut Lab) -> Result<Analysis> {
    let capped = lab.runs("table-1", &[0.01, 0.005], |dx| {
        format!("{} {CAP}", overrides(("2/pi", dx, 0.001)))
    })?;
    Ok(Box::new(move |out| {
        for (dx, run) in &capped {
            // Last-bit changes move this error by a few per cent, and only its size is claimed.
            out.using([run]).measure(
                key("error with the cap").at("speed", "2/pi").at("dx", dx),
                run.error(),
                Tolerance::Relative(0.08),
            );
        }
        Ok(())
    }))
}
