//! What a head-on collision does, with capturing and with several viscosities.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, key};
use kovaton_plot::{Figure, Panel};

use super::blow_up::END;
use crate::analysis::{greatest, peak};
use crate::shocks::{growth_rate, heights, left_kink};
use crate::tolerances::FAINT;

/// The collision on a ring that the kinks do not go round by t = 120.
pub(super) const LONG: &str =
    "grid.length=200 grid.dx=0.05 time.dt=0.02 time.end=120 output.every=0.5";
pub(super) const APART: &str = "wave.1.center=85 wave.2.center=115";

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let run = lab.run("head-on", "")?;
    let long = lab.run_named("to-120", "head-on", &format!("{LONG} {APART}"))?;
    let mut viscosities = Vec::new();
    for mu in [0.04, 0.1, 0.2, 0.3, 1.0] {
        let setup = format!(
            "{LONG} {APART} equation.mu={mu} grid.capture_shocks=false time.dt=0.01 output.every=2"
        );
        viscosities.push((mu, lab.run_named(&format!("to-120_mu-{mu}"), "head-on", &setup)?));
    }
    Ok(Box::new(move |out| {
        let end = run.at(END)?;
        let kink = left_kink(&run, end);
        out.using([&run]).measure(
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

        let mut growth =
            Panel::new("t", "largest |u|").title("By μ").series(heights(&long).label("0"));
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
        out.draw(Figure::grid(2, 175, panels), 1e-3, &[]);
        Ok(())
    }))
}
