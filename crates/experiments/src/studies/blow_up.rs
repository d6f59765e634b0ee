//! Is the blow-up of a head-on collision a property of the equation or of the scheme?

use anyhow::Result;
use kovaton_plot::{Figure, Panel, Series};

use crate::analysis::height;
use crate::findings::{Findings, SENSITIVE, Tolerance};
use crate::lab::{Analysis, Lab, Run};
use crate::shocks::steepest;

const VISCOSITIES: [&str; 3] = ["1e-4", "1e-3", "1e-2"];
const METHODS: [&str; 3] = ["midpoint", "tr-bdf2", "sdirk4"];
/// The viscosity at which the shock is followed, and the times at which it is tabulated.
const FOLLOWED: &str = "1e-3";
const SHOCK_TIMES: [f64; 2] = [26.0, 29.0];
/// Once the shocks oscillate from node to node, which step fails is more a matter of chance.
const LATE_BREAKDOWN: Tolerance = Tolerance::Absolute(1.0);

/// A viscosity and a spacing. The step is a fifth of the spacing, as in the paper.
type Grid = (&'static str, f64);

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let grids = grids(lab, &[0.1, 0.05, 0.025])?;
    let cases: Vec<_> = VISCOSITIES[..2]
        .iter()
        .flat_map(|&mu| {
            METHODS.iter().flat_map(move |&method| [0.02, 0.005].map(|dt| (mu, method, dt)))
        })
        .collect();
    let steppers = lab.runs("figure-09", &cases, |(mu, method, dt)| {
        format!("equation.mu={mu} time.method={method} time.dt={dt}")
    })?;
    Ok(Box::new(move |out| {
        refinement(out, &grids);
        for ((mu, method, dt), run) in &steppers {
            out.using([run]).measure(
                format!("time reached by {method}:dx=0.05,mu={mu},dt={dt}"),
                run.last().time,
                LATE_BREAKDOWN,
            );
        }
        Ok(())
    }))
}

pub(crate) fn plan_extended(lab: &mut Lab) -> Result<Analysis> {
    let grids = grids(lab, &[0.025, 0.0125, 0.00625, 0.003125])?;
    // Each goes a little past the breakdown of fixed steps. From there on its steps are tiny.
    let controlled = lab.runs("figure-09", &[("1e-4", 22.2), ("1e-3", 32.0)], |(mu, end)| {
        format!("equation.mu={mu} time.end={end} time.method=sdirk4 time.tolerance=1e-6")
    })?;
    Ok(Box::new(move |out| {
        refinement(out, &grids);
        for ((mu, end), run) in &controlled {
            let key = format!("method=error-controlled sdirk4,dx=0.05,mu={mu},end={end}");
            out.using([run]).measure(
                format!("time reached:{key}"),
                run.last().time,
                LATE_BREAKDOWN,
            );
            // By then the solution is chaotic, and only the order of magnitude repeats.
            out.measure(
                format!("largest |u| at the end:{key}"),
                height(&run.window(&run.last().u, 0.0, 100.0)),
                Tolerance::Relative(0.7),
            );
        }
        Ok(())
    }))
}

fn grids(lab: &mut Lab, spacings: &[f64]) -> Result<Vec<(Grid, Run)>> {
    let cases: Vec<Grid> =
        VISCOSITIES.iter().flat_map(|&mu| spacings.iter().map(move |&dx| (mu, dx))).collect();
    lab.runs("figure-09", &cases, |(mu, dx)| {
        format!("equation.mu={mu} grid.dx={dx} time.dt={}", (0.2 * dx) as f32)
    })
}

fn refinement(out: &mut Findings, grids: &[(Grid, Run)]) {
    let mut reached = Panel::new("Δx", "time reached, of 60")
        .title("Breakdown against the grid")
        .log(true, false);
    for runs in grids.chunk_by(|a, b| a.0.0 == b.0.0) {
        for ((mu, dx), run) in runs {
            out.using([run]).measure(
                format!("time reached at μ = {mu}:dx={dx}"),
                run.last().time,
                LATE_BREAKDOWN,
            );
        }
        let points = runs.iter().map(|((_, dx), run)| (*dx, run.last().time));
        reached =
            reached.series(Series::line(points).with_dots().label(format!("μ = {}", runs[0].0.0)));
    }

    let title = format!("The steepest descent, μ = {FOLLOWED}");
    let (mut heights, mut widths) = (
        Panel::new("t", "height").title(&title),
        Panel::new("t", "width").title(&title).log(false, true),
    );
    let mut profiles =
        Panel::new("x", "u").title(format!("A shock at t = {}, μ = {FOLLOWED}", SHOCK_TIMES[1]));
    for ((_, dx), run) in grids.iter().filter(|grid| grid.0.0 == FOLLOWED) {
        for time in SHOCK_TIMES {
            let shock = run.reached(time).map(|frame| steepest(run, frame));
            out.using([run]).measure(
                format!("height at t = {time}:mu={FOLLOWED},dx={dx}"),
                shock.map(|shock| shock.0),
                SENSITIVE,
            );
            out.measure(
                format!("width at t = {time}:mu={FOLLOWED},dx={dx}"),
                shock.map(|shock| shock.1),
                SENSITIVE,
            );
        }
        let history: Vec<_> = run
            .frames()
            .iter()
            .filter(|frame| frame.time >= 24.0)
            .map(|frame| (frame.time, steepest(run, frame)))
            .collect();
        let label = format!("Δx = {dx}");
        heights = heights.series(
            Series::line(history.iter().map(|(time, shock)| (*time, shock.0))).label(&label),
        );
        widths = widths.series(
            Series::line(history.iter().map(|(time, shock)| (*time, shock.1))).label(&label),
        );
        profiles = profiles.series(
            Series::line(
                run.reached(SHOCK_TIMES[1])
                    .map_or(Vec::new(), |frame| run.window(&frame.u, 54.0, 57.0)),
            )
            .label(label),
        );
    }
    out.draw(Figure::grid(2, 300, [reached, profiles, heights, widths]), 2e-2, &[1, 3, 4]);
}
