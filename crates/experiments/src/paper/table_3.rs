//! Table 3: the speeds and the size of the radiation.

use std::f64::consts::PI;

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Measurements, Trial, key};

use super::table_1::held;
use crate::analysis::{fit_line, greatest, height, runs_of, share_broken, spread};
use crate::radiation::Side;
use crate::tolerances::{COUNT, FAINT, SENSITIVE};

/// The paper's threshold for a front, as a share of the packet's height.
const HALF: f64 = 0.5;
const TENTH: f64 = 0.1;
/// A wave that moves over the grid radiates all the time, and its first front is faint beside that.
const FAINT_FRONT: f64 = 0.01;

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let rows = ["1/2", "2/pi"].map(|speed| [(speed, 0.5), (speed, 5.0), (speed, 50.0)]).concat();
    let cells = lab.runs("table-3", &rows, |(speed, ratio)| {
        format!("{} time.dt={}", held(speed), 0.05 / ratio)
    })?;
    let by_dx = lab.runs("table-3", &[0.025, 0.05, 0.1, 0.2], |dx| format!("grid.dx={dx}"))?;
    let by_speed =
        lab.runs("table-3", &["0.1", "0.2", "0.3", "0.4", "1/2", "0.6", "2/pi"], held)?;
    let frames =
        lab.controls("table-3", &[0.4, 0.6], |c0| format!("equation.c0={c0} equation.mu=1e-9"))?;
    let mut places = Vec::new();
    for (speed, dt) in ["1/2", "2/pi"].into_iter().flat_map(|speed| [(speed, 0.1), (speed, 0.01)]) {
        places.extend([0.0, 0.25, 0.5].map(|offset| (speed, dt, offset)));
    }
    let places = lab.controls("table-3", &places, |(speed, dt, offset)| {
        format!("{} time.dt={dt} wave.center={}", held(speed), 240.0 + 0.05 * offset)
    })?;
    let plateaus =
        [(4, 0.05, 0.01), (10, 0.05, 0.01), (20, 0.05, 0.01), (10, 0.1, 0.01), (10, 0.05, 0.05)];
    let kovaton = |(plateau, dx, dt): (u32, f64, f64)| {
        let wave =
            format!("wave.kind=kovaton {} wave.plateau={plateau} wave.center=230", held("2/pi"));
        lab.run_named(
            &format!("kovaton_plateau-{plateau}_dx-{dx}_dt-{dt}"),
            "table-3",
            &format!("{wave} grid.dx={dx} time.dt={dt}"),
        )
    };
    let kovatons = plateaus.into_iter().map(kovaton).collect::<Result<Vec<_>>>()?;
    Ok(Box::new(move |out| {
        for ((speed, ratio), run) in &cells {
            for side in Side::BOTH {
                let cell = key("table-3")
                    .at("speed", speed)
                    .at("dx_over_dt", ratio)
                    .at("front", side.name());
                out.using([run]).measure(cell.clone(), side.front_speed(run, HALF), FAINT);
                out.measure(
                    cell.on_variant(true),
                    side.front_speed(run, run.threshold(TENTH)),
                    FAINT,
                );
            }
        }
        let coarse_steps = || cells.iter().filter(|cell| cell.0.1 == 0.5).map(|cell| &cell.1);
        out.using(coarse_steps()).measure("cfl-needed", share_broken(coarse_steps()), COUNT);
        front_laws(out, "compacton", &runs_of(&cells).collect::<Vec<_>>());
        front_laws(out, "kovaton", &kovatons.iter().collect::<Vec<_>>());

        let steps: Vec<&Trial> = runs_of(&cells[..3]).chain(runs_of(&by_dx)).collect();
        let spreads = Side::BOTH.iter().map(|side| {
            Some(spread(
                &steps.iter().map(|run| side.front_speed(run, HALF)).collect::<Option<Vec<_>>>()?,
            ))
        });
        out.using(steps.iter().copied()).measure(
            "fronts-independent-of-steps",
            spreads.collect::<Option<Vec<_>>>().map(greatest),
            FAINT,
        );

        growth(out, "dx", runs_of(&by_dx).map(|run| (run.grid().dx(), run)));
        growth(
            out,
            "speed",
            runs_of(&by_speed).map(|run| (run.scenario().waves()[0].wave.speed(), run)),
        );

        for ((speed, dt, offset), run) in &places {
            for (level, threshold) in [("half height", HALF), ("1%", FAINT_FRONT)] {
                for side in Side::BOTH {
                    let ratio = key(format!("{} speed over c at {level}", side.name()));
                    let c = run.scenario().waves()[0].wave.speed();
                    out.using([run]).measure(
                        ratio.at("speed", speed).at("dt", dt).at("offset", offset),
                        side.front_speed(run, threshold).map(|front| front / c),
                        FAINT,
                    );
                }
            }
        }

        for (c0, run) in &frames {
            for (side, phase) in Side::BOTH.into_iter().zip([PI, 0.0]) {
                let (at, predicted) = (
                    |quantity: &str| {
                        key(quantity).at("c", 0.5).at("c0", c0).at("front", side.name())
                    },
                    c0 * run.scenario().problem().stencil().group_velocity(phase).abs(),
                );
                out.using([run]).measure(
                    at("front speed"),
                    side.front_speed(run, FAINT_FRONT),
                    SENSITIVE,
                );
                out.measure(at("group velocity of c0 B/A"), predicted, FAINT);
            }
        }
        Ok(())
    }))
}

/// For each front, its speed over the wave's in the run that is furthest from the mean of them all.
fn front_laws(out: &mut Measurements, wave: &str, runs: &[&Trial]) {
    for (side, variant) in Side::BOTH.into_iter().flat_map(|side| [(side, false), (side, true)]) {
        let ratios: Option<Vec<f64>> = runs
            .iter()
            .map(|run| {
                let threshold = if variant { run.threshold(TENTH) } else { HALF };
                Some(side.front_speed(run, threshold)? / run.scenario().waves()[0].wave.speed())
            })
            .collect();
        let outlier = ratios.and_then(|ratios| {
            let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
            ratios.into_iter().max_by(|a, b| (a - mean).abs().total_cmp(&(b - mean).abs()))
        });
        out.using(runs.iter().copied()).measure(
            key(format!("{wave}-{}-front", side.name())).on_variant(variant),
            outlier,
            SENSITIVE,
        );
    }
}

/// The power of a parameter that the height of the radiation follows.
fn growth<'a>(
    out: &mut Measurements,
    parameter: &str,
    cases: impl Iterator<Item = (f64, &'a Trial)> + Clone,
) {
    let mut logarithms = Vec::new();
    for (value, run) in cases.clone() {
        let size = greatest(Side::BOTH.map(|side| height(&side.packet(run, run.last()))));
        out.using([run]).measure(
            key("height of the radiation").at(parameter, (value * 1e3).round() / 1e3),
            size,
            FAINT,
        );
        logarithms.push((libm::log(value), libm::log(size)));
    }
    out.using(cases.map(|case| case.1)).measure(
        key(format!("radiation-grows-with-{parameter}")),
        fit_line(&logarithms).0,
        FAINT,
    );
}
