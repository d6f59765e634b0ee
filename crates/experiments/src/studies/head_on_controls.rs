//! The head-on collision on the finest grids, and at late times.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Trial, key};
use kovaton_plot::{Figure, Panel, Series};

use super::blow_up::{END, describe, with_step};
use super::head_on::{captured, limit};
use crate::analysis::coarsened;
use crate::shocks::{growth_rate, heights};
use crate::tolerances::SENSITIVE;

/// The name, the keys and the end of each late run.
const LATE: [(&str, &str, f64); 3] = [
    ("captured 0.025", "", 240.0),
    ("captured 0.05", "grid.dx=0.05 time.dt=0.02", 480.0),
    ("viscosity 0.04", "grid.capture_shocks=false equation.mu=0.04 grid.dx=0.04", 480.0),
];
const SPANS: [(f64, f64); 4] = [(40.0, 60.0), (90.0, 120.0), (180.0, 240.0), (360.0, 480.0)];

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let resolved = [
        (0.04, with_step(lab, 0.04, 0.005, 0.001)?),
        (0.01, with_step(lab, 0.01, 0.0025, 0.0005)?),
        (0.0025, with_step(lab, 0.0025, 0.00125, 0.0005)?),
    ];
    let captured = captured(lab, &[0.05, 0.025, 0.0125])?;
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
    let mut late = Vec::new();
    for (name, keys, end) in LATE {
        // The ring is long enough for the kinks not to meet again.
        let (middle, length) = (0.75 * end, 1.5 * end);
        let ring = format!(
            "grid.length={length} wave.1.center={} wave.2.center={}",
            middle - 15.0,
            middle + 15.0
        );
        let setup = format!("{keys} {ring} time.end={end} output.every=2");
        late.push((name, lab.run_named(&name.replace(' ', "-"), "head-on", &setup)?));
    }
    Ok(Box::new(move |out| {
        let mut growth = Panel::new("t", "largest |u|").title("The staircase slows down");
        for (name, run) in &late {
            for (from, to) in SPANS.into_iter().filter(|span| span.1 <= run.scenario().end()) {
                run.at(to)?;
                let rate = key(format!("growth from t = {from} to {to}")).at("run", name);
                out.using([run]).measure(rate, growth_rate(run, from, to), SENSITIVE);
            }
            growth = growth.series(heights(run).label(*name));
        }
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
                .series(curve(&captured[2].1).dashed().label("captured, Δx = 0.0125"))
        };
        let panels = [
            both(42.0, 52.0),
            growth,
            limit(out, "mu", &resolved, "fine")?,
            limit(out, "captured dx", &captured, "fine")?,
        ];
        out.draw(Figure::grid(2, 300, panels), 1e-3, &[]);
        Ok(())
    }))
}
