//! Measures a run's error by one finer run.

use kovaton_input::Error;
use kovaton_integrator::Breakdown;
use kovaton_measure::accuracy::{Gap, Norm, rough};

use super::rung::{Rung, Runner, certify, norm_for};
use super::{fourier, pade};
use crate::check::refine;
use crate::data::Erasure;
use crate::diagnose::Curves;
use crate::limits::TIGHTEST;
use crate::model::Scenario;
use crate::run::Status;
use crate::spec::Edit;

/// The run as it is given, with its measurement.
pub(super) fn run(scenario: &Scenario, runner: &mut Runner) -> Result<Rung, Error> {
    let nodes = scenario.solver_grid().nodes();
    let finer_nodes =
        if scenario.has_grid() { scenario.solver_grid().nodes_if_cut(2) } else { nodes };
    let wider = scenario.margin.as_ref().map(|margin| margin.wider(scenario.end()));
    let wider = Vec::from_iter(wider.map(Edit::Layer));
    runner.check_memory(&refine(scenario, finer_nodes, &wider)?)?;
    let mut given = runner.run(&refine(scenario, nodes, &[])?, f64::INFINITY)?;
    if !given.is_finished() {
        return Ok(given);
    }
    let edits = [shorter_steps(scenario, given.simulation.work().steps), wider].concat();
    let finer = runner.run(&refine(scenario, finer_nodes, &edits)?, f64::INFINITY)?;
    if finer.ending.status == Status::Interrupted {
        given.ending = finer.ending;
    } else if let Some(Breakdown { time, cause, .. }) = &finer.ending.breakdown {
        let time = rough(*time, f64::round);
        let why = format!(
            "the error could not be measured, since a finer run breaks down at t = {time}: {cause}"
        );
        given.simulation.measurement.pending.shortfall = Some(why);
    } else {
        let (_, gaps) = given.compare(&finer)?;
        let norm = norm_for(&given, &gaps);
        // The finer run keeps half of the error at a shock, as modes and splines do at a corner. Elsewhere its steps are of second order.
        let (kept, unresolved) = match norm {
            Norm::L1 => (0.5, f64::from(pade::is_too_stiff(&finer))),
            _ if scenario.space.has_frames_apart() => {
                let passed_over = finer.refinement().passed_over(&finer);
                (
                    0.5,
                    fourier::missing(&finer).max(fourier::blurred(&given, &gaps)).max(passed_over),
                )
            }
            _ => (
                1.0 / finer.refinement().gain(&finer, norm).min(4.0),
                Gap::jumps_so_far(&gaps).pop().unwrap_or(0.0),
            ),
        };
        let difference = Gap::worst(&gaps, norm).unwrap_or(0.0);
        let unseen = finer.refinement().unseen(&finer, &Curves::new(scenario));
        let error = (difference / (1.0 - kept)).max(unseen).max(unresolved);
        given.simulation.witness = Some(finer.witness());
        certify(&mut given, Some(error), norm, &gaps);
    }
    Ok(given)
}

/// Edits that at least halve the steps of a run that took so many `steps`.
fn shorter_steps(scenario: &Scenario, steps: u64) -> Vec<Edit<'static>> {
    let (stepping, end) = (scenario.stepping, scenario.end());
    let half = |longest: f64| 0.5 * if end > 0.0 { longest.min(end) } else { stepping.dt() };
    let is_between_steps = |erasure: &Erasure| stepping.whole_steps(erasure.time).1 > 0.0;
    let has_events =
        scenario.erasures.iter().any(is_between_steps) || scenario.problem.switches().is_some();
    match stepping.tolerance() {
        Some(tolerance) => {
            let mean = end / (steps + 1) as f64;
            vec![Edit::Tolerance((0.25 * tolerance).max(TIGHTEST)), Edit::MaxStep(half(mean))]
        }
        // Halved steps may miss the time of an erasure or of a switch alike, and error control does not.
        None if has_events && !scenario.is_fourier() => {
            vec![Edit::Tolerance(1e-6), Edit::MaxStep(half(stepping.dt()))]
        }
        None => vec![Edit::Step(half(stepping.dt()))],
    }
}
