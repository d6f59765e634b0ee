//! Figure 11: the shocks of a head-on collision, and what delays the breakdown.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Trial, key};
use kovaton_plot::Figure;

use crate::analysis::{runs_of, share_broken};
use crate::shocks::{SHARPNESS, jumps};
use crate::tolerances::{BREAKDOWN_TIME, COUNT};

const PRINTED_TIME: f64 = 65.1;
/// The phenomena are looked for at the last frame that is this long before a breakdown.
const BEFORE: f64 = 0.1;

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let (run, viscous) = (lab.run("figure-11", "")?, lab.run("figure-11", "equation.mu=1e-3")?);
    let steps = [(0.1, 0.01), (0.05, 0.01), (0.05, 0.002), (0.025, 0.005), (0.0125, 0.0025)];
    let grids = lab.runs("figure-09", &steps, |(dx, dt)| format!("grid.dx={dx} time.dt={dt}"))?;
    Ok(Box::new(move |out| {
        // A rerun may break down before the time of the caption.
        let printed = run.reached(PRINTED_TIME).unwrap_or(run.last());
        let same_time = viscous.at(PRINTED_TIME)?;
        let shocks = jumps(&run, printed, SHARPNESS);
        let falling = shocks.iter().filter(|&&jump| jump < 0.0).count();
        out.using([&run]).measure("four-shocks", shocks.len() as f64, COUNT);
        out.measure("shocks-on-negative-slopes", falling as f64 / shocks.len() as f64, COUNT);
        for (variant, sharpness) in [(false, SHARPNESS), (true, 0.5 * SHARPNESS)] {
            out.using([&viscous]).measure(
                key("four-shocks-with-more-viscosity").on_variant(variant),
                jumps(&viscous, same_time, sharpness).len() as f64,
                COUNT,
            );
        }
        out.measure("viscosity-does-not-prevent", viscous.last().time, BREAKDOWN_TIME);
        out.using([&run, &viscous]).measure(
            "viscosity-delays",
            viscous.last().time - run.last().time,
            BREAKDOWN_TIME,
        );

        let shows_shocks = |run: &&Trial| {
            let late = run.frames().iter().rfind(|frame| frame.time <= run.last().time - BEFORE);
            late.is_some_and(|frame| jumps(run, frame, SHARPNESS).len() >= 2)
        };
        let share = runs_of(&grids).filter(shows_shocks).count() as f64 / grids.len() as f64;
        out.using(runs_of(&grids)).measure(
            "blow-up-on-every-grid",
            share_broken(runs_of(&grids)),
            COUNT,
        );
        out.measure("blow-up-time-robust", share, COUNT);
        for ((dx, dt), run) in &grids {
            out.using([run]).measure(
                key("time of breakdown at μ = 1e-4").at("dx", dx).at("dt", dt),
                run.last().time,
                BREAKDOWN_TIME,
            );
        }

        let panels =
            [(&run, printed, "10⁻⁴"), (&viscous, same_time, "10⁻³")].map(|(run, frame, mu)| {
                [
                    run.snapshot(frame, 58.0, 92.0).title(format!("μ = {mu}, t = {}", frame.time)),
                    run.snapshot(frame, 62.0, 88.0).y_range(-0.12, 0.12).title("magnified"),
                    run.snapshot(frame, 83.5, 87.5)
                        .y_range(-0.12, 0.12)
                        .title("the right-hand pair"),
                ]
            });
        out.draw(Figure::grid(3, 170, panels.concat()), 1e-3, &[]);
        Ok(())
    }))
}
