//! What a head-on collision does, and its limit as the viscosity vanishes.

use anyhow::Result;
use kovaton_audit::{Analysis, Findings, Lab, Tolerance, Trial, key};
use kovaton_plot::{Figure, Panel, Series};

use super::blow_up::{END, viscous};
use crate::analysis::{Point, greatest, peak};
use crate::shocks::{area, growth_rate, heights, left_kink};
use crate::tolerances::{FAINT, SHOCKED};

/// The collision on a ring that the kinks do not go round by t = 120.
pub(super) const LONG: &str =
    "grid.length=200 grid.dx=0.05 time.dt=0.02 time.end=120 output.every=0.5";
pub(super) const APART: &str = "wave.1.center=85 wave.2.center=115";

pub(super) fn captured(lab: &mut Lab, spacings: &[f64]) -> Result<Vec<(f64, Trial)>> {
    lab.runs("head-on", spacings, |dx| format!("grid.dx={dx} output.every=15"))
}

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let run = lab.run("head-on", "")?;
    let long = lab.run_named("to-120", "head-on", &format!("{LONG} {APART}"))?;
    let resolved = [
        (0.04, viscous(lab, 0.04, 0.02)?),
        (0.02, viscous(lab, 0.02, 0.01)?),
        (0.01, viscous(lab, 0.01, 0.01)?),
    ];
    let captured = captured(lab, &[0.1, 0.05, 0.025])?;
    let mut viscosities = Vec::new();
    for mu in [0.04, 0.1, 0.2, 0.3, 1.0] {
        let setup = format!(
            "{LONG} {APART} equation.mu={mu} grid.capture_shocks=false time.dt=0.01 output.every=2"
        );
        viscosities.push((mu, lab.run_named(&format!("to-120_mu-{mu}"), "head-on", &setup)?));
    }
    Ok(Box::new(move |out| {
        let (earlier, end) = (run.at(45.0)?, run.at(END)?);
        let kink = left_kink(&run, end);
        out.using([&run]).measure(
            "speed of the kinks",
            (left_kink(&run, earlier) - kink) / (END - earlier.time),
            FAINT,
        );
        out.measure(
            "height of the kinks",
            greatest(run.window(&end.u, 0.0, kink + 8.0).iter().map(|point| point.1)),
            FAINT,
        );
        out.using([&long]);
        for (from, to) in [(40.0, 60.0), (60.0, 90.0), (90.0, 120.0)] {
            out.measure(
                key("growth of the largest |u| per unit time").at("from t", from).at("to", to),
                growth_rate(&long, from, to),
                FAINT,
            );
        }
        out.measure("largest |u| at t = 120", peak(long.at(120.0)?), FAINT);

        let mut growth = Panel::new("t", "largest |u|")
            .title("By viscosity μ")
            .series(heights(&long).label("0"));
        for (mu, run) in &viscosities {
            let at = |quantity: &str| key(quantity).at("mu", mu);
            out.using([run]).measure(
                at("growth from t = 40 to 60"),
                growth_rate(run, 40.0, 60.0),
                FAINT,
            );
            out.measure(at("largest |u| at t = 120"), peak(run.at(120.0)?), FAINT);
            if [0.04, 0.2].contains(mu) {
                growth = growth.series(heights(run).label(mu.to_string()));
            }
        }

        let mut panels = Vec::new();
        for time in [24.0, 32.0, END] {
            panels.push(run.snapshot(run.at(time)?, 15.0, 85.0));
        }
        panels.push(growth);
        panels.push(limit(out, "mu", &resolved, "regular")?);
        panels.push(limit(out, "captured dx", &captured, "regular")?);
        out.draw(Figure::grid(3, 220, panels), 1e-3, &[]);
        Ok(())
    }))
}

/// Extrapolates the integral of `|u|` at the end to zero `parameter`, from three runs. The
/// parabola through all three gives the limit, and its distance from the line through the last two
/// gives the uncertainty.
pub(super) fn limit(
    out: &mut Findings,
    parameter: &str,
    runs: &[(f64, Trial)],
    grids: &str,
) -> Result<Panel> {
    let mut points: Vec<Point> = Vec::new();
    for (value, run) in runs {
        points.push((*value, area(run, run.at(END)?)));
        out.using([run]).measure(
            key("integral of |u| at t = 60").at("grids", grids).at(parameter, value),
            points[points.len() - 1].1,
            SHOCKED,
        );
    }
    let (best, rough) = (through(&points, 0.0), through(&points[1..], 0.0));
    let at = |quantity: &str| key(quantity).at("grids", grids).at("vanishing", parameter);
    out.using(runs.iter().map(|case| &case.1)).measure(
        at("limit"),
        best,
        Tolerance::Absolute(0.05),
    );
    out.measure(at("uncertainty"), (best - rough).abs(), Tolerance::Absolute(0.05));
    let curve =
        (0..=40).map(|k| points[0].0 * f64::from(k) / 40.0).map(|x| (x, through(&points, x)));
    let (axis, title) =
        if parameter == "mu" { ("μ", "Resolved runs") } else { ("Δx", "Captured runs") };
    let panel = Panel::new(axis, "∫|u| at t = 60").title(title).y_range(188.0, 226.0);
    Ok(panel.series(Series::line(curve).dashed()).series(Series::dots(points)))
}

/// The polynomial through `points`, at `x`.
fn through(points: &[Point], x: f64) -> f64 {
    let weight = |own: f64| {
        points
            .iter()
            .filter(|other| other.0 != own)
            .map(|other| (x - other.0) / (own - other.0))
            .product::<f64>()
    };
    points.iter().map(|point| point.1 * weight(point.0)).sum()
}
