//! Measures the error of the margins of open ends, by running a rung again with wider ones.

use kovaton_input::Error;
use kovaton_measure::accuracy::{Gap, Norm};

use super::super::climb::{Climb, Goal, Obstacle, Outcome};
use super::super::rung::Runner;
use super::super::step::Step;
use super::setting::Setting;
use crate::diagnose::Curves;
use crate::model::Scenario;
use crate::run::Status;
use crate::spec::Scheme;

/// The error in space and time may be this share of the accuracy.
const GRID_SHARE: f64 = 0.75;
/// The runs that refine may take this share of the work that is left. One with wider margins follows.
const GRID_WORK: f64 = 0.4;
/// Runs that differ by less than this share of the range are resolved.
const RESOLVED: f64 = 0.03;

/// Climbs to the `goal` or to a stall, and then measures the error of the margins. While that is
/// what stands in the way, it climbs again with wider ones.
pub(crate) fn with_margins(goal: Goal, curves: &Curves, runner: &mut Runner) -> Outcome {
    let (accuracy, mut first) = (goal.aim, Setting::first(curves, goal.aim));
    let (mut aim, mut stops_at_a_stall, mut earlier) = (GRID_SHARE * accuracy, true, None::<Step>);
    loop {
        let spent = runner.work(Scheme::Pade);
        let of_grid = Goal { aim, budget: spent + GRID_WORK * (goal.budget - spent), ..goal };
        let climb = Climb::new(curves, Scheme::Pade, of_grid, first.plan(false, 0.0));
        let (mut best, obstacle) = climb_on(climb, stops_at_a_stall, runner)?;
        let has_stalled = best.error().is_none_or(|error| error > aim);
        let of_grid = resolved_difference(&best).filter(|_| has_stalled).unwrap_or(0.0);
        let of_margins = match (&best.verdict, &obstacle) {
            (None, Some(_)) => None,
            _ => widen(&mut best, curves.scenario, runner, goal.budget)?,
        };
        let (error, layer) = (best.error().unwrap_or(f64::INFINITY), best.rung.scenario().layer());
        if error <= accuracy {
            return Ok((best, None));
        }
        let best = best.or_better(earlier);
        match of_margins.filter(|_| obstacle.is_none()) {
            Some(difference) if difference < (1.0 - GRID_SHARE) * of_grid => {
                stops_at_a_stall = false
            }
            // Part of the difference is that between the steps of the two runs.
            Some(_) => (first.layer, aim) = (layer, GRID_SHARE * aim),
            None => {
                let why = "a run with wider margins could not be finished";
                return Ok((best, obstacle.or(Some(Obstacle::Impossible(why.into())))));
            }
        }
        earlier = Some(best);
    }
}

/// Takes a `climb` to its end. If it `stops_at_a_stall`, that is also where the differences between its runs fall at
/// under half the best order.
fn climb_on(mut climb: Climb, stops_at_a_stall: bool, runner: &mut Runner) -> Outcome {
    // The last difference between two runs that resolve the solution, and the nodes of the finer.
    let mut resolved: Option<(f64, usize)> = None;
    while !climb.is_over() {
        let is_new = climb.advance(runner)? && stops_at_a_stall;
        let Some(last) = climb.last.as_ref().filter(|_| is_new) else { continue };
        let (Some(difference), nodes) =
            (resolved_difference(last), last.rung.scenario().grid().nodes())
        else {
            continue;
        };
        let Some((before, coarser)) = resolved.replace((difference, nodes)) else { continue };
        // A lattice keeps its nodes, and tightens its tolerance instead.
        let doublings = if last.rung.scenario().has_grid() {
            libm::log2(nodes as f64 / coarser as f64)
        } else {
            1.0
        };
        if difference * libm::pow(last.gain, 0.5 * doublings) > before
            && let Some(last) = climb.last.take()
        {
            return Ok((last, None));
        }
    }
    climb.finish().ok_or_else(|| Error::input("no scheme can run this problem"))
}

/// The largest difference of a `step` from the rung below, if both runs resolve the solution.
fn resolved_difference(step: &Step) -> Option<f64> {
    step.difference().filter(|&difference| difference < RESOLVED)
}

/// Puts the wider run in the place of `best`, and adds the difference between the two to any error
/// that it has. That bounds what the wider margins leave, if they at least halve the error.
///
/// Returns that difference, if both runs finish. If the wider one cannot be made, `best` is left with
/// no measured error.
fn widen(
    best: &mut Step,
    scenario: &Scenario,
    runner: &mut Runner,
    max_work: f64,
) -> Result<Option<f64>, Error> {
    let mut verdict = best.verdict.take();
    let layer = best.rung.scenario().margin.as_ref().map(|margin| margin.wider(scenario.end()));
    let wider =
        runner.prepare(scenario, &Setting { layer, ..Setting::of(best) }.plan(false, 0.0)).ok();
    let Some(wider) = wider.filter(|_| !runner.was_stopped) else { return Ok(None) };
    let mut rung = runner.run(&wider, max_work)?;
    if rung.ending.status == Status::Interrupted {
        return Ok(None);
    }
    let norm = verdict.as_ref().map_or(Norm::Max, |verdict| verdict.norm);
    let differences = Gap::worst_so_far(&best.rung.compare(&rung)?.1, norm);
    if let Some(verdict) = &mut verdict {
        verdict.errors.truncate(differences.len());
        verdict.errors.iter_mut().zip(&differences).for_each(|(frame, more)| frame.1 += more);
    }
    let both_finish = best.rung.is_finished() && rung.is_finished();
    rung.simulation.witness = best.rung.simulation.witness.take();
    (best.rung, best.verdict) = (rung, verdict);
    Ok(differences.last().copied().filter(|_| both_finish))
}
