//! Figure 11: the shocks of a head-on collision, and what delays the breakdown.

use anyhow::Result;
use kovaton_plot::Figure;

use crate::analysis::{runs_of, share_broken, spread};
use crate::findings::{BREAKDOWN_TIME, COUNT, SENSITIVE};
use crate::lab::{Analysis, Lab};
use crate::shocks::jumps;

const PRINTED_TIME: f64 = 65.1;
/// Shortly before the more viscous run breaks down.
const LATE: f64 = 73.0;

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let (run, viscous) = (lab.run("figure-11", "")?, lab.run("figure-11", "equation.mu=1e-3")?);
    let steps = [(0.1, 0.01), (0.05, 0.01), (0.05, 0.002), (0.025, 0.005), (0.0125, 0.0025)];
    let grids = lab.runs("figure-09", &steps, |(dx, dt)| format!("grid.dx={dx} time.dt={dt}"))?;
    Ok(Box::new(move |out| {
        let (printed, later) = (run.at(PRINTED_TIME)?, viscous.at(LATE)?);
        let shocks = jumps(&run, printed);
        let falling = shocks.iter().filter(|&&jump| jump < 0.0).count();
        out.using([&run]).measure("four-shocks", shocks.len() as f64, COUNT);
        out.measure("shocks-on-negative-slopes", falling as f64 / shocks.len() as f64, COUNT);
        out.using([&viscous]).measure(
            "shocks at μ = 1e-3 and t = 73",
            jumps(&viscous, later).len() as f64,
            COUNT,
        );
        out.measure("viscosity-does-not-prevent", viscous.last().time, BREAKDOWN_TIME);
        out.using([&run, &viscous]).measure(
            "viscosity-delays",
            viscous.last().time - run.last().time,
            BREAKDOWN_TIME,
        );

        let times: Vec<f64> = runs_of(&grids).map(|run| run.last().time).collect();
        out.using(runs_of(&grids)).measure(
            "blow-up-on-every-grid",
            share_broken(runs_of(&grids)),
            COUNT,
        );
        out.measure("blow-up-time-robust", spread(&times), SENSITIVE);
        for ((dx, dt), run) in &grids {
            out.using([run]).measure(
                format!("time of breakdown at μ = 1e-4:dx={dx},dt={dt}"),
                run.last().time,
                BREAKDOWN_TIME,
            );
        }

        let same_time = viscous.at(PRINTED_TIME)?;
        let panels = [
            run.snapshot(printed, 58.0, 92.0).title(format!("μ = 10⁻⁴, t = {PRINTED_TIME}")),
            viscous.snapshot(same_time, 58.0, 92.0).title(format!("μ = 10⁻³, t = {PRINTED_TIME}")),
            run.snapshot(printed, 62.0, 88.0).y_range(-0.12, 0.12).title("μ = 10⁻⁴, magnified"),
            viscous
                .snapshot(same_time, 62.0, 88.0)
                .y_range(-0.12, 0.12)
                .title("μ = 10⁻³, magnified"),
            run.snapshot(printed, 83.5, 87.5)
                .y_range(-0.12, 0.12)
                .title("the two right-hand shocks of (a)"),
            viscous.snapshot(later, 58.0, 92.0).title(format!("μ = 10⁻³, later: t = {LATE}")),
        ];
        out.draw(Figure::grid(2, 230, panels), 1e-3, &[]);
        Ok(())
    }))
}
