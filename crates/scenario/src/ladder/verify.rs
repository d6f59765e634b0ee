//! Measures a run's error by one finer run.

use kovaton_input::Error;
use kovaton_measure::accuracy::{Gap, Norm};

use super::narrow::Curves;
use super::rung::{Rung, Runner};
use super::setting::TIGHTEST;
use super::verdict::{norm_for, public};
use crate::edit::Edit;
use crate::scenario::Scenario;
use crate::simulation::Status;
use crate::warning::{Warning, rough};

/// The run as it is given, with its measurement.
pub(super) fn run(scenario: &Scenario, runner: &mut Runner) -> Result<Rung, Error> {
    let nodes = scenario.grid().nodes();
    let finer_nodes = if scenario.has_grid() { 2 * nodes } else { nodes };
    let wider = scenario.layer().map_or(Vec::new(), |own| own.wider(scenario).edits().into());
    runner.check_memory(&scenario.refined(finer_nodes, &wider)?)?;
    let mut own = runner.run(&scenario.refined(nodes, &[])?, f64::INFINITY)?;
    if !own.is_finished() {
        return Ok(own);
    }
    let mut edits = shorter_steps(scenario, own.simulation.work().steps);
    edits.extend(wider);
    let finer = runner.run(&scenario.refined(finer_nodes, &edits)?, f64::INFINITY)?;
    if finer.ending.status == Status::Interrupted {
        own.ending = finer.ending;
    } else if let Some(breakdown) = &finer.ending.breakdown {
        let why = format!(
            "the error could not be measured, since a finer run breaks down at t = {}: {}",
            rough(breakdown.time, f64::round),
            breakdown.cause
        );
        own.simulation.measurement.shortfall = Some(Warning::plain("unchecked", why));
    } else {
        let (_, gaps) = own.compare(&finer)?;
        let norm = norm_for(&gaps);
        // The finer run keeps half of the error at a shock. Elsewhere its steps are of second order.
        let kept = if norm == Norm::L1 { 0.5 } else { 1.0 / finer.gain().min(4.0) };
        let difference = Gap::worst_so_far(&gaps, norm).pop().unwrap_or(0.0);
        let unseen = Curves::new(scenario).hidden_from(finer.scenario().grid());
        let measurement = &mut own.simulation.measurement;
        measurement.measured_error = Some((difference / (1.0 - kept)).max(unseen));
        measurement.error_norm = Some(public(norm));
    }
    Ok(own)
}

/// Edits that at least halve the steps of a run that took so many `steps`.
fn shorter_steps(scenario: &Scenario, steps: u64) -> Vec<Edit<'static>> {
    let (stepping, end) = (scenario.stepping, scenario.end());
    let half = |longest: f64| 0.5 * if end > 0.0 { longest.min(end) } else { stepping.dt() };
    match stepping.tolerance() {
        Some(tolerance) => {
            let mean = end / (steps + 1) as f64;
            vec![Edit::Tolerance((0.25 * tolerance).max(TIGHTEST)), Edit::MaxStep(half(mean))]
        }
        // Halved steps may make an erasure at the same wrong time, and error control does not.
        None if scenario.erasures.iter().any(|own| stepping.whole_steps(own.time).1 > 0.0) => {
            vec![Edit::Tolerance(1e-6), Edit::MaxStep(half(stepping.dt()))]
        }
        None => vec![Edit::Step(half(stepping.dt()))],
    }
}
