//! Head-on collisions of other waves, and in another equation.

use anyhow::{Context, Result};
use kovaton_audit::{Analysis, Lab, Tolerance, key};
use kovaton_plot::{Figure, Panel};

use super::head_on::{APART, LONG};
use crate::analysis::peak;
use crate::shocks::{growth_rate, heights, space_time};
use crate::tolerances::{BREAKDOWN_TIME, FAINT};

/// A wave that leaves stands out by this much.
const PROMINENCE: f64 = 0.1;
const KOVATONS: &str = "wave.1.kind=antikovaton wave.1.speed= wave.1.plateau=10 wave.1.center=80 \
                        wave.2.kind=kovaton wave.2.speed= wave.2.plateau=10 wave.2.center=120";
const K22: &str = "equation.kind=kmn equation.m=2 equation.n=2 wave.1.kind=compacton wave.1.speed=1 \
                   wave.1.center=40 wave.2.kind=anticompacton wave.2.speed=1 wave.2.center=60 \
                   time.end=30 time.dt=0.002 output.every=0.1";

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let mut pairs = Vec::new();
    for (name, waves) in [
        ("speeds 0.3 and 0.5", format!("{APART} wave.1.speed=0.3")),
        ("speeds 0.1 and 0.5", format!("{APART} wave.1.speed=0.1")),
        ("kovatons", KOVATONS.into()),
    ] {
        pairs.push((
            name,
            lab.run_named(&name.replace(' ', "-"), "head-on", &format!("{LONG} {waves}"))?,
        ));
    }
    let mut k22 = Vec::new();
    for dx in [0.1, 0.05, 0.025] {
        k22.push((
            dx,
            lab.run_named(&format!("k22_dx-{dx}"), "head-on", &format!("{K22} grid.dx={dx}"))?,
        ));
    }
    Ok(Box::new(move |out| {
        let mut panels = Vec::new();
        for (name, run) in &pairs {
            let (end, at) = (run.at(120.0)?, |quantity: &str| key(quantity).at("waves", name));
            out.using([run]).measure(at("largest |u| at t = 120"), peak(end), FAINT);
            out.measure(
                at("its growth per unit time from t = 90"),
                growth_rate(run, 90.0, 120.0),
                Tolerance::Absolute(2e-3),
            );
            let pulses = run.pulses(end, PROMINENCE);
            for (side, outermost) in [("left", pulses.first()), ("right", pulses.last())] {
                out.measure(
                    at(&format!("height of what leaves to the {side}")),
                    outermost.context("no wave leaves")?.amplitude,
                    Tolerance::Absolute(5e-3),
                );
            }
            panels.push(space_time(run).title(*name));
        }
        let mut growth = Panel::new("t", "largest |u|").title("K(2,2), by Δx").log(false, true);
        for (dx, run) in &k22 {
            out.using([run]).measure(
                key("time at which K(2,2) is stopped").at("dx", dx),
                run.last().time,
                BREAKDOWN_TIME,
            );
            let grown = peak(run.last()) / peak(run.recording().first());
            out.measure(
                key("its height then over that at the start").at("dx", dx),
                grown,
                Tolerance::Relative(0.3),
            );
            growth = growth.series(heights(run).label(dx.to_string()));
        }
        panels.push(growth);
        out.draw(Figure::grid(2, 210, panels), 1e-2, &[4]);
        Ok(())
    }))
}
