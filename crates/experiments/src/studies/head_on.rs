//! What a head-on collision does, and its limit as the viscosity vanishes.

use anyhow::Result;
use kovaton_audit::{Analysis, Findings, Lab, Run, Tolerance, key};
use kovaton_plot::{Figure, Panel, Series};

use super::blow_up::{END, describe, viscous, with_step};
use crate::analysis::{Point, coarsened, greatest, peak};
use crate::shocks::{area, growth_rate, left_kink, space_time};
use crate::tolerances::{FAINT, SENSITIVE, SHOCKED};

/// The collision on a ring that the kinks do not go round by t = 120.
pub(super) const LONG: &str =
    "grid.length=200 grid.dx=0.05 time.dt=0.02 time.end=120 output.every=0.5";

fn captured(lab: &mut Lab, spacings: &[f64]) -> Result<Vec<(f64, Run)>> {
    lab.runs("head-on", spacings, |dx| format!("grid.dx={dx} output.every=15"))
}

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let run = lab.run("head-on", "")?;
    let long =
        lab.run_named("to-120", "head-on", &format!("{LONG} wave.1.center=85 wave.2.center=115"))?;
    let resolved = [
        (0.04, viscous(lab, 0.04, 0.02)?),
        (0.02, viscous(lab, 0.02, 0.01)?),
        (0.01, viscous(lab, 0.01, 0.01)?),
    ];
    let captured = captured(lab, &[0.1, 0.05, 0.025])?;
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

        let mut panels = vec![
            space_time(&run, 2.0 * std::f64::consts::PI).title("u, with colours cut off at ±2π"),
        ];
        let heights = long.frames().iter().map(|frame| (frame.time, peak(frame)));
        panels.push(
            Panel::new("t", "largest |u|")
                .title("The growth of the staircase")
                .series(Series::line(heights)),
        );
        for time in [24.0, 32.0, 45.0, END] {
            panels.push(run.snapshot(run.at(time)?, 15.0, 85.0));
        }
        panels.push(limit(out, "mu", &resolved, "regular")?);
        panels.push(limit(out, "captured dx", &captured, "regular")?);
        out.draw(Figure::grid(2, 280, panels), 1e-3, &[]);
        Ok(())
    }))
}

pub(crate) fn plan_extended(lab: &mut Lab) -> Result<Analysis> {
    let resolved = [
        (0.04, with_step(lab, 0.04, 0.005, 0.001)?),
        (0.01, with_step(lab, 0.01, 0.0025, 0.0005)?),
        (0.0025, with_step(lab, 0.0025, 0.00125, 0.0005)?),
    ];
    let captured = captured(lab, &[0.05, 0.025, 0.0125])?;
    let mut steppers = Vec::new();
    for method in ["midpoint", "tr-bdf2", "sdirk4"] {
        for dx in [0.1, 0.05, 0.025, 0.0125] {
            steppers.push((
                method,
                dx,
                lab.run(
                    "head-on",
                    &format!(
                        "grid.dx={dx} output.every=15{}",
                        if method == "midpoint" {
                            String::new()
                        } else {
                            format!(" time.method={method}")
                        }
                    ),
                )?,
            ));
        }
    }
    Ok(Box::new(move |out| {
        resolved.iter().try_for_each(|(_, run)| describe(out, run))?;
        let finest = &resolved[2].1;
        for (method, dx, run) in &steppers {
            let (frame, exact) = (run.at(END)?, coarsened(finest.at(END)?, run.grid().nodes()));
            let miss: f64 = frame.u.iter().zip(&exact).map(|(a, b)| (a - b).abs()).sum();
            let miss = miss / exact.iter().map(|u| u.abs()).sum::<f64>();
            out.using([run, finest]).measure(
                key(format!("relative L1 distance with {method}")).at("captured dx", dx),
                miss,
                SENSITIVE,
            );
        }
        let both = |from: f64, to: f64| {
            let curve = |run: &Run| Series::line(run.window(&run.last().u, from, to));
            let panel = Panel::new("x", "u").title(format!("t = {END}")).x_range(from, to);
            panel
                .series(curve(finest).label("resolved, μ = 0.0025"))
                .series(curve(&captured[2].1).label("captured, Δx = 0.0125"))
        };
        let panels = [
            both(15.0, 85.0),
            both(42.0, 52.0),
            limit(out, "mu", &resolved, "fine")?,
            limit(out, "captured dx", &captured, "fine")?,
        ];
        out.draw(Figure::grid(2, 300, panels), 1e-3, &[]);
        Ok(())
    }))
}

/// Extrapolates the integral of `|u|` at the end to zero `parameter`, from three runs. The
/// parabola through all three gives the limit, and its distance from the line through the last two
/// gives the uncertainty.
fn limit(out: &mut Findings, parameter: &str, runs: &[(f64, Run)], grids: &str) -> Result<Panel> {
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
        if parameter == "mu" { ("μ", "Resolved runs") } else { ("Δx", "Captured runs, μ = 0") };
    let panel = Panel::new(axis, "∫|u| at t = 60").title(title).y_range(188.0, 226.0);
    Ok(panel
        .series(Series::line(curve).dashed().label("extrapolation"))
        .series(Series::dots(points).label("runs")))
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
