//! Head-on collisions of other waves.

use anyhow::{Context, Result};
use kovaton_audit::{Analysis, Lab, Tolerance, key};
use kovaton_plot::Figure;

use super::head_on::{APART, LONG};
use crate::analysis::peak;
use crate::shocks::growth_rate;
use crate::tolerances::FAINT;

/// A wave that leaves stands out by this much.
const PROMINENCE: f64 = 0.1;
const KOVATONS: &str = "wave.1.kind=antikovaton wave.1.speed= wave.1.plateau=10 wave.1.center=80 \
                        wave.2.kind=kovaton wave.2.speed= wave.2.plateau=10 wave.2.center=120";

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
            panels.push(run.snapshot(end, 20.0, 180.0).title(*name));
        }
        out.draw(Figure::grid(3, 190, panels), 1e-2, &[]);
        Ok(())
    }))
}
