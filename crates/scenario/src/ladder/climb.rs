//! Refines until three runs in a row show that the last has the accuracy asked for.

use kovaton_input::Error;
use kovaton_integrator::Cause;

use super::margin;
use super::rung::Runner;
use super::setting::{Setting, given_nodes, is_inviscid};
use super::step::Step;
use crate::diagnose::{Curves, sampler};
use crate::model::Scenario;
use crate::run::Status;

/// Where one more doubling is not enough, three new rungs aim at this share of the accuracy.
const LEAP_AIM: f64 = 0.8;
/// The three rungs of a leap must seem to take less than this share of the work that is left, since they may fall short.
const LEAP_WORK: f64 = 0.5;

/// With open ends, the error in space and time may be this share of the accuracy.
const GRID_SHARE: f64 = 0.75;
/// With open ends, the runs that refine may take this share of the work that is left. One with wider margins follows.
const GRID_WORK: f64 = 0.4;

#[derive(Clone, Copy)]
pub(super) struct Climb<'a> {
    scenario: &'a Scenario,
    curves: &'a Curves<'a>,
    /// The error at which the climb stops, and the work of all runs by which it must.
    aim: f64,
    budget: f64,
    /// The work of all runs up to which the climb goes on without hope.
    patience: f64,
    /// Whether the climb also stops once the differences between its runs fall far too slowly.
    stops_at_a_stall: bool,
}

/// What has ended a climb short of its aim.
pub(super) enum Obstacle {
    /// The limit on work.
    Work,
    /// The tolerance cannot fall any further.
    RoundOff,
    /// A run that was needed could not be made, for this reason.
    Impossible(String),
}

/// The best rung, and any obstacle.
type Outcome = Result<(Step, Option<Obstacle>), Error>;

/// Climbs to an `accuracy` within a `budget` for the work of all runs. Once their work is beyond its
/// `patience`, it goes on only while the accuracy seems within reach.
pub(super) fn to(
    accuracy: f64,
    [patience, budget]: [f64; 2],
    curves: &Curves,
    runner: &mut Runner,
) -> Outcome {
    let scenario = curves.scenario;
    let climb =
        Climb { scenario, curves, aim: accuracy, budget, patience, stops_at_a_stall: false };
    let first = Setting::first(scenario, curves, accuracy);
    if scenario.margin.is_some() {
        climb.with_margins(first, runner)
    } else {
        climb.from(first, runner)
    }
}

impl Climb<'_> {
    fn from(&self, first: Setting, runner: &mut Runner) -> Outcome {
        let Self { scenario, curves, budget, .. } = *self;
        let mut last =
            Step::new(runner.run(&first.applied_to(scenario)?, budget)?, first, None, curves)?;
        // The rung before the last with the least measured error.
        let mut best: Option<Step> = None;
        // The last difference between two runs that resolve the solution, and the nodes of the finer.
        let mut resolved: Option<(f64, usize)> = None;
        // Until there is a measured error, there is nothing to show for an early stop.
        let mut has_hope = true;
        let obstacle = loop {
            if last.error().is_some_and(|error| error <= self.aim) {
                return Ok((last, None));
            }
            if let Some(difference) = last.resolved_difference().filter(|_| self.stops_at_a_stall) {
                if resolved.is_some_and(|before| last.has_stalled(difference, before)) {
                    return Ok((last, None));
                }
                resolved = Some((difference, last.setting.nodes));
            }
            let needed = last.work_if_all_goes_well(self.aim);
            has_hope = needed.map_or(has_hope, |work| runner.work + work <= budget);
            let limit = if has_hope { budget } else { self.patience.min(budget) };
            if runner.was_stopped || runner.work + last.work_of(1.0) > limit {
                break Obstacle::Work;
            }
            let next = self.next(&last, if has_hope { budget - runner.work } else { 0.0 });
            let Some((setting, doubles)) = next else { break Obstacle::RoundOff };
            let rung = match runner.prepare(setting, scenario) {
                Ok(finer) => runner.run(&finer, limit)?,
                Err(why) => {
                    break Obstacle::Impossible(format!("no finer run is possible ({why})"));
                }
            };
            if rung.ending.status == Status::Interrupted {
                break Obstacle::Work;
            }
            let step = Step::new(rung, setting, doubles.then_some(&last), curves)?;
            let before = std::mem::replace(&mut last, step).or_better(best);
            best = before.error().map(|_| before);
        };
        Ok((last.or_better(best), Some(obstacle)))
    }

    /// Climbs to the aim or to a stall, and then measures the error of the margins. While that is
    /// what stands in the way, it climbs again with wider ones.
    fn with_margins(mut self, mut first: Setting, runner: &mut Runner) -> Outcome {
        let (accuracy, max_work, mut earlier) = (self.aim, self.budget, None::<Step>);
        (self.aim, self.stops_at_a_stall) = (GRID_SHARE * accuracy, true);
        loop {
            self.budget = runner.work + GRID_WORK * (max_work - runner.work);
            let (mut best, obstacle) = self.from(first, runner)?;
            let has_stalled = best.error().is_none_or(|error| error > self.aim);
            let of_grid = best.resolved_difference().filter(|_| has_stalled).unwrap_or(0.0);
            let of_margins = match (&best.verdict, &obstacle) {
                (None, Some(_)) => None,
                _ => margin::widen(&mut best, self.scenario, runner, max_work)?,
            };
            let (error, layer) = (best.error().unwrap_or(f64::INFINITY), best.setting.layer);
            if error <= accuracy {
                return Ok((best, None));
            }
            let best = best.or_better(earlier);
            match of_margins.filter(|_| obstacle.is_none()) {
                Some(difference) if difference < (1.0 - GRID_SHARE) * of_grid => {
                    self.stops_at_a_stall = false
                }
                // Part of the difference is that between the steps of the two runs.
                Some(_) => (first.layer, self.aim) = (layer, GRID_SHARE * self.aim),
                None => {
                    let why = "a run with wider margins could not be finished";
                    return Ok((best, obstacle.or(Some(Obstacle::Impossible(why.into())))));
                }
            }
            earlier = Some(best);
        }
    }

    /// The next rung and whether it doubles the `last`, unless the tolerance can fall no further.
    /// So much work is `left` for a leap.
    fn next(&self, last: &Step, left: f64) -> Option<(Setting, bool)> {
        if let Some(breakdown) =
            last.rung.ending.breakdown.as_ref().filter(|_| !last.setting.captures)
        {
            let span = sampler::span_of(self.scenario, &breakdown.state);
            let is_unbounded = matches!(breakdown.cause, Cause::Unbounded { .. });
            // A viscosity may need only a finer grid, so it gets three tries.
            let is_stuck = is_inviscid(self.scenario) || last.verdict.is_some();
            if !is_unbounded && is_stuck && sampler::can_form_shocks(self.scenario, span) {
                return Some((last.setting.capturing(), false));
            }
        }
        // The doublings that would take an error to an accuracy at the best rate.
        let doublings =
            |error: f64, accuracy: f64| libm::log2(error / accuracy) / libm::log2(last.gain);
        let work = last.work_to(self.aim, last.gain);
        let forecast =
            last.forecast().filter(|_| work < LEAP_WORK * left && self.scenario.has_grid());
        if let Some(error) = forecast.filter(|&error| doublings(error, self.aim) > 1.0) {
            let ahead = doublings(error, LEAP_AIM * self.aim);
            // A long and costly leap starts a rung lower, so that its last run is made only if there is hope.
            let back = if work > self.patience && ahead > 3.0 { 3.0 } else { 2.0 };
            let nodes = last.setting.nodes as f64 * libm::exp2(ahead - back);
            let unit = given_nodes(self.scenario).unwrap_or(8);
            return Some((last.leap_to((nodes.ceil() as usize).next_multiple_of(unit)), false));
        }
        let doubled = last.doubled().map(|setting| (setting, true));
        doubled.or_else(|| Some((last.loosened()?, false)))
    }
}
