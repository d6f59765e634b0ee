//! With any viscosity the head-on collision has no blow-up: the breakdown is that of a grid that
//! does not resolve the shocks.

use anyhow::Result;
use kovaton_audit::{Analysis, Findings, Lab, Run, key};
use kovaton_plot::{Figure, Panel, Series};

use crate::analysis::{coarsened, peak};
use crate::shocks::{Layer, area, left_kink, steepest};
use crate::tolerances::{BREAKDOWN_TIME, FAINT, SENSITIVE, SHOCKED};

pub(super) const END: f64 = 60.0;
/// The viscosity at which the grid is refined until the shocks are resolved.
const REFINED: f64 = 0.04;

/// The collision of Figure 9 with this viscosity, on this grid, with a step of a fifth of it.
pub(super) fn viscous(lab: &mut Lab, mu: f64, dx: f64) -> Result<Run> {
    with_step(lab, mu, dx, (0.2 * dx * 1e6).round() / 1e6)
}

pub(super) fn with_step(lab: &mut Lab, mu: f64, dx: f64, dt: f64) -> Result<Run> {
    lab.run("figure-09", &format!("equation.mu={mu} grid.dx={dx} time.dt={dt} output.every=15"))
}

/// Measures a run that resolves its shocks, at t = 45 and 60.
pub(super) fn describe(out: &mut Findings, run: &Run) -> Result<()> {
    let mu = run.scenario().problem().equation().mu();
    for time in [45.0, END] {
        let frame = run.at(time)?;
        let at =
            |quantity: &str| key(quantity).at("mu", mu).at("dx", run.grid().dx()).at("t", time);
        out.using([run]).measure(at("largest |u|"), peak(frame), SHOCKED);
        out.measure(at("integral of |u|"), area(run, frame), SHOCKED);
        out.measure(at("left kink"), left_kink(run, frame), SHOCKED);
        out.measure(at("slope times mu"), mu * steepest(run, frame).0.abs(), FAINT);
        out.measure(at("miss of the exact layer"), Layer::new(run, frame).mismatch(), SENSITIVE);
    }
    Ok(())
}

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let mut survey = Vec::new();
    for mu in [1e-4, 1e-3, 1e-2, REFINED] {
        for dx in [0.1, 0.05, 0.025] {
            survey.push((mu, dx, viscous(lab, mu, dx)?));
        }
    }
    let refined =
        [viscous(lab, REFINED, 0.04)?, viscous(lab, REFINED, 0.02)?, viscous(lab, REFINED, 0.01)?];
    Ok(Box::new(move |out| {
        for (mu, dx, run) in &survey {
            let reached = key(format!("time reached at μ = {mu}")).at("dx", dx);
            out.using([run]).measure(reached, run.last().time, BREAKDOWN_TIME);
        }
        refined.iter().try_for_each(|run| describe(out, run))?;
        for pair in refined.windows(2) {
            let (coarse, fine) = (pair[0].at(END)?, pair[1].at(END)?);
            let change: f64 = coarse
                .u
                .iter()
                .zip(coarsened(fine, coarse.u.len()))
                .map(|(a, b)| (a - b).abs())
                .sum();
            let change = change * pair[0].grid().dx() / area(&pair[0], coarse);
            out.using(pair).measure(
                key("relative L1 change on halving dx")
                    .at("mu", REFINED)
                    .at("dx", pair[0].grid().dx()),
                change,
                SENSITIVE,
            );
        }

        let outcomes = |finished: bool| {
            let cases = survey.iter().filter(|case| case.2.finished().is_some() == finished);
            Series::dots(cases.map(|(mu, dx, _)| (*dx, *mu)))
        };
        let mut map = Panel::new("Δx", "μ")
            .title("Which runs last; times of breakdown")
            .log(true, true)
            .x_range(0.017, 0.15)
            .y_range(4e-5, 0.1);
        map = map
            .series(outcomes(true).label("reaches t = 60").color(2))
            .series(outcomes(false).label("breaks down").color(1));
        for (mu, dx, run) in survey.iter().filter(|case| case.2.finished().is_none()) {
            map = map.note(format!("{:.1}", run.last().time), *dx, 1.7 * mu);
        }
        let mut profiles =
            Panel::new("x", "u").title(format!("μ = {REFINED}, t = {END}, on three grids"));
        for run in &refined {
            profiles = profiles.series(
                Series::line(run.window(&run.last().u, 40.0, 60.0))
                    .label(format!("Δx = {}", run.grid().dx())),
            );
        }
        let layers = [45.0, END].map(|time| {
            let Layer { computed, exact } = Layer::new(&refined[2], refined[2].at(time)?);
            let panel = Panel::new("distance over μ", "u")
                .title(format!("The steepest shock at t = {time}"));
            Ok(panel
                .series(Series::dots(computed.into_iter().step_by(2)).label("computed"))
                .series(Series::line(exact).label("exact layer")))
        });
        let panels = [Ok(map), Ok(profiles)].into_iter().chain(layers);
        out.draw(Figure::grid(2, 300, panels.collect::<Result<Vec<_>>>()?), 1e-3, &[]);
        Ok(())
    }))
}
