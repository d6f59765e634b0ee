//! The breakdown of a head-on collision is that of a grid that does not resolve the shocks.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Measurements, Trial, key};
use kovaton_plot::{Figure, Panel, Series};

use crate::analysis::{coarsened, peak, share_broken};
use crate::shocks::{Layer, area, left_kink, steepest};
use crate::tolerances::{BREAKDOWN_TIME, COUNT, FAINT, SENSITIVE, SHOCKED};

pub(super) const END: f64 = 60.0;
/// The viscosity at which the grid is refined until the shocks are resolved.
pub(super) const REFINED: f64 = 0.04;
/// A grid counts as resolving the shocks if its Δx is at most this many times μ.
const RESOLVING: f64 = 2.5;

/// The collision of Figure 9 with this viscosity, on this grid, with a step of a fifth of it.
pub(super) fn viscous(lab: &mut Lab, mu: f64, dx: f64) -> Result<Trial> {
    with_step(lab, mu, dx, (0.2 * dx * 1e6).round() / 1e6)
}

pub(super) fn with_step(lab: &mut Lab, mu: f64, dx: f64, dt: f64) -> Result<Trial> {
    lab.run("figure-09", &format!("equation.mu={mu} grid.dx={dx} time.dt={dt} output.every=15"))
}

/// Measures a run that resolves its shocks, at t = 45 and 60.
pub(super) fn describe(out: &mut Measurements, run: &Trial) -> Result<()> {
    let mu = run.scenario().problem().equation().mu();
    for time in [45.0, END] {
        let frame = run.at(time)?;
        let at =
            |quantity: &str| key(quantity).at("mu", mu).at("dx", run.grid().dx()).at("t", time);
        out.using([run]).measure(at("largest |u|"), peak(frame), SHOCKED);
        out.measure(at("integral of |u|"), area(run, frame), SHOCKED);
        out.measure(at("left kink"), left_kink(run, frame), SHOCKED);
        out.measure(at("slope times mu"), mu * steepest(run, frame).0.abs(), FAINT);
        let layer = Layer::new(run, frame);
        out.measure(at("miss of the exact layer"), layer.mismatch(), SENSITIVE);
        out.measure(at("reversals within the layer"), layer.reversals() as f64, COUNT);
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
        let resolving =
            || survey.iter().filter(|case| case.1 <= RESOLVING * case.0).map(|case| &case.2);
        out.using(resolving()).measure(
            "share of the resolving runs that break down",
            share_broken(resolving()),
            COUNT,
        );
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

        out.draw(
            Figure::grid(3, 220, [outcomes(&survey), changes(&refined), layer(&refined[2])?]),
            1e-3,
            &[],
        );
        Ok(())
    }))
}

/// Which runs last, and when the others break down.
fn outcomes(survey: &[(f64, f64, Trial)]) -> Panel {
    let cases =
        |finished: bool| survey.iter().filter(move |case| case.2.finished().is_some() == finished);
    let places = |finished| cases(finished).map(|(mu, dx, _)| (*dx, *mu));
    let panel = Panel::new("Δx", "μ")
        .title("Time of breakdown")
        .log(true, true)
        .x_range(0.017, 0.15)
        .y_range(5e-5, 0.1)
        .series(Series::dots(places(true)).label("reaches t = 60").color(2))
        .series(Series::crosses(places(false)).color(1));
    cases(false).fold(panel, |panel, (mu, dx, run)| {
        panel.note(format!("{:.0}", run.last().time), *dx, 2.0 * mu)
    })
}

/// How much the solution changes from each grid to the next. The solutions themselves coincide to
/// the eye.
fn changes(refined: &[Trial]) -> Panel {
    let panel =
        Panel::new("x", "change in u").title("Halving Δx").log(false, true).y_range(1e-6, 1.0);
    refined.windows(2).fold(panel, |panel, pair| {
        let coarse = &pair[0].last().u;
        let fine = coarsened(pair[1].last(), coarse.len());
        let change: Vec<f64> = coarse.iter().zip(fine).map(|(a, b)| (a - b).abs()).collect();
        let curve = Series::line(pair[0].window(&change, 42.0, 50.0));
        panel.series(curve.label(format!("{}", pair[0].grid().dx())))
    })
}

fn layer(run: &Trial) -> Result<Panel> {
    let Layer { computed, exact } = Layer::new(run, run.at(45.0)?);
    Ok(Panel::new("distance over μ", "u")
        .title("The steepest shock")
        .series(Series::dots(computed.into_iter().step_by(2)).label("run"))
        .series(Series::line(exact).label("exact")))
}
