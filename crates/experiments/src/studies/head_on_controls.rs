//! The head-on collision on the finest grids, and at late times.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Level, Refinement, Trial, key};
use kovaton_plot::{Figure, Panel, Series};

use super::blow_up::{END, REFINED, describe, viscous, with_step};
use crate::analysis::{coarsened, levels};
use crate::shocks::{area, growth_rate, heights, steepest};
use crate::tolerances::{SENSITIVE, SHOCKED};

/// A viscous run to a late time, on a ring so long that the kinks do not meet again.
const LATE: &str = "grid.capture_shocks=false equation.mu=0.04 grid.dx=0.04 grid.length=720 \
                    wave.1.center=345 wave.2.center=375 time.end=480 output.every=2";
const SPANS: [(f64, f64); 4] = [(40.0, 60.0), (90.0, 120.0), (180.0, 240.0), (360.0, 480.0)];

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let resolved = [
        (0.04, with_step(lab, 0.04, 0.005, 0.001)?),
        (0.01, with_step(lab, 0.01, 0.0025, 0.0005)?),
        (0.0025, with_step(lab, 0.0025, 0.00125, 0.0005)?),
    ];
    let refined = [0.04, 0.02, 0.01, 0.005].map(|dx| viscous(lab, REFINED, dx));
    let refined = refined.into_iter().collect::<Result<Vec<_>>>()?;
    let captured = [0.05, 0.025, 0.0125]
        .map(|dx| lab.run("head-on", &format!("grid.dx={dx} output.every=15")));
    let captured = captured.into_iter().collect::<Result<Vec<_>>>()?;
    let mut steppers = Vec::new();
    for method in ["midpoint", "tr-bdf2", "sdirk4"] {
        for dx in [0.1, 0.05, 0.025, 0.0125] {
            // The scenario's own method is left unnamed, so that those runs are shared.
            let choice =
                if method == "midpoint" { String::new() } else { format!("time.method={method}") };
            let run = lab.run("head-on", &format!("grid.dx={dx} output.every=15 {choice}"))?;
            steppers.push((method, dx, run));
        }
    }
    let late = lab.run_named("viscosity-0.04", "head-on", LATE)?;
    Ok(Box::new(move |out| {
        for (from, to) in SPANS {
            late.at(to)?;
            let rate = key(format!("growth from t = {from} to {to}")).at("run", "viscosity 0.04");
            out.using([&late]).measure(rate, growth_rate(&late, from, to), SENSITIVE);
        }
        let slope = |run: &Trial| Some(REFINED * steepest(run, run.reached(END)?).0.abs());
        let name = key("shock-slope").at("mu", REFINED);
        out.finding(name, Refinement::new("dx", 2.0), levels(&refined, slope), SHOCKED)?;
        let final_area = |run: &Trial| Some(area(run, run.reached(END)?));
        let by_viscosity = resolved.iter().map(|(mu, run)| Level {
            resolution: *mu,
            value: final_area(run),
            runs: vec![run.clone()],
        });
        out.finding("viscous-area", Refinement::new("mu", 1.0), by_viscosity, SHOCKED)?;
        out.finding(
            "captured-area",
            Refinement::new("dx", 1.0),
            levels(&captured, final_area),
            SHOCKED,
        )?;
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
            let curve = |run: &Trial| Series::line(run.window(&run.last().u, from, to));
            let panel = Panel::new("x", "u").title(format!("t = {END}")).x_range(from, to);
            panel
                .series(curve(finest).label("resolved, μ = 0.0025"))
                .series(curve(&captured[2]).dashed().label("captured, Δx = 0.0125"))
        };
        let growth = Panel::new("t", "largest |u|").title("μ = 0.04").series(heights(&late));
        out.draw(Figure::grid(2, 300, [both(42.0, 52.0), growth]), 1e-3, &[]);
        Ok(())
    }))
}
