//! The staircase and the kinks of the captured head-on collision, as the grid is refined.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Refinement, Tolerance, Trial};

use super::head_on::{APART, LONG};
use crate::analysis::{levels, peak};
use crate::shocks::{growth_rate, left_kink};
use crate::tolerances::SHOCKED;

/// The rates are taken between these times. By the first, the kinks are clear of the staircase.
const FROM: f64 = 60.0;
const TO: f64 = 120.0;

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let mut runs = Vec::new();
    for dx in [0.05, 0.025, 0.0125, 0.00625] {
        let setup = format!("{LONG} {APART} grid.dx={dx} time.dt={:.4}", 0.4 * dx);
        runs.push(lab.run_named(&format!("dx-{dx}"), "head-on", &setup)?);
    }
    Ok(Box::new(move |out| {
        let first_order = || Refinement::new("dx", 1.0);
        let height = |run: &Trial| run.finished().map(peak);
        out.finding("staircase-height", first_order(), levels(&runs, height), SHOCKED)?;
        let rate = |run: &Trial| run.finished().map(|_| growth_rate(run, FROM, TO));
        out.finding("staircase-rate", first_order(), levels(&runs, rate), SHOCKED)?;
        let speed = |run: &Trial| {
            let (earlier, later) = (run.reached(FROM)?, run.reached(TO)?);
            Some((left_kink(run, earlier) - left_kink(run, later)) / (TO - FROM))
        };
        out.finding("kink-speed", first_order(), levels(&runs, speed), Tolerance::Absolute(1e-7))?;
        Ok(())
    }))
}
