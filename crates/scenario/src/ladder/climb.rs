//! Refines until three runs in a row show that the last has the accuracy asked for.

use kovaton_input::Error;
use kovaton_integrator::Cause;

use super::margin;
use super::narrow::Curves;
use super::rung::{Rung, Runner};
use super::setting::Setting;
use super::step::Step;
use super::verdict::{Verdict, public};
use crate::scenario::Scenario;
use crate::simulation::Status;
use crate::warning::{Warning, rough};

/// A climb that cannot succeed even at the best rate goes on for this share of the limit on work.
const WITHOUT_HOPE: f64 = 0.05;
/// Where one more doubling is not enough, three new rungs aim at this share of the accuracy.
const LEAP_AIM: f64 = 0.8;
/// Differences that fall by less than this show no convergence.
const CONVERGING: f64 = 1.3;

/// With open ends, the error in space and time may be this share of the accuracy.
const GRID_SHARE: f64 = 0.75;
/// Its runs may then take this share of the work that is left. One with wider margins follows.
const GRID_WORK: f64 = 0.4;

#[derive(Clone, Copy)]
struct Climb<'a> {
    scenario: &'a Scenario,
    curves: &'a Curves<'a>,
    /// What is asked for.
    accuracy: f64,
    max_work: f64,
    /// The error in space and time at which it stops, and the work of all runs by which it must.
    aim: f64,
    budget: f64,
    /// Whether it also stops once the differences between its runs fall far too slowly.
    stops_at_a_stall: bool,
}

/// The best rung, and what has ended the climb short of its aim.
type Outcome = Result<(Step, Option<String>), Error>;

/// The best run, with its measurement.
pub(super) fn to(
    accuracy: f64,
    max_work: f64,
    scenario: &Scenario,
    runner: &mut Runner,
) -> Result<Rung, Error> {
    let curves = &Curves::new(scenario);
    let (aim, budget) = (accuracy, max_work);
    let climb =
        Climb { scenario, curves, accuracy, max_work, aim, budget, stops_at_a_stall: false };
    let first = Setting::first(scenario, curves, accuracy);
    let (mut best, obstacle) = match scenario.margin {
        Some(_) => climb.with_margins(first, runner)?,
        None => climb.from(first, runner)?,
    };
    climb.conclude(&mut best, obstacle.filter(|_| !runner.was_stopped));
    if runner.was_stopped {
        best.rung.ending.status = Status::Interrupted;
    }
    Ok(best.rung)
}

impl Climb<'_> {
    fn from(&self, first: Setting, runner: &mut Runner) -> Outcome {
        let Self { scenario, curves, budget, .. } = *self;
        let mut last =
            Step::new(runner.run(&first.applied_to(scenario)?, budget)?, first, None, curves)?;
        // After a leap, the rung before it is the best until the new ones have been measured.
        let mut earlier = None;
        // The last difference between two runs that resolve the solution, and the nodes of the finer.
        let mut resolved: Option<(f64, usize)> = None;
        let obstacle = loop {
            if last.rung.ending.status == Status::Interrupted {
                break Some(self.limit());
            }
            if last.error().is_some_and(|error| error <= self.aim) {
                break None;
            }
            if let Some(difference) = last.resolved_difference().filter(|_| self.stops_at_a_stall) {
                if resolved.is_some_and(|before| last.has_stalled(difference, before)) {
                    return Ok((last, None));
                }
                resolved = Some((difference, last.setting.nodes));
            }
            let (setting, doubles) = match self.next(&last, runner.work) {
                Ok(next) => next,
                Err(obstacle) => break Some(obstacle),
            };
            let finer = setting.applied_to(scenario);
            let rung = match finer.and_then(|own| runner.check_memory(&own).map(|()| own)) {
                Ok(finer) => runner.run(&finer, budget)?,
                Err(error) => break Some(format!("a finer run is not possible ({error})")),
            };
            if rung.ending.status == Status::Interrupted {
                break Some(self.limit());
            }
            let step = Step::new(rung, setting, doubles.then_some(&last), curves)?;
            let before =
                Some(std::mem::replace(&mut last, step)).filter(|own| own.error().is_some());
            earlier = earlier.or(before).filter(|_| last.verdict.is_none());
        };
        Ok((earlier.unwrap_or(last), obstacle))
    }

    /// Climbs to the aim or to a stall, and then measures the error of the margins. While that is
    /// what stands in the way, it climbs again with wider ones.
    fn with_margins(mut self, mut first: Setting, runner: &mut Runner) -> Outcome {
        (self.aim, self.stops_at_a_stall) = (GRID_SHARE * self.aim, true);
        let mut earlier: Option<Step> = None;
        loop {
            self.budget = runner.work + GRID_WORK * (self.max_work - runner.work);
            let (mut best, obstacle) = self.from(first, runner)?;
            let has_stalled = best.error().is_none_or(|own| own > self.aim);
            let of_grid = best.resolved_difference().filter(|_| has_stalled).unwrap_or(0.0);
            let of_margins = match (&best.verdict, &obstacle) {
                (None, Some(_)) => None,
                _ => margin::widen(&mut best, self.scenario, runner, self.max_work)?,
            };
            let error = best.error().unwrap_or(f64::INFINITY);
            if error <= self.accuracy {
                return Ok((best, None));
            }
            let layer = best.setting.layer;
            let best =
                earlier.filter(|own| own.error().is_some_and(|own| own < error)).unwrap_or(best);
            match of_margins.filter(|_| obstacle.is_none()) {
                Some(own) if own < (1.0 - GRID_SHARE) * of_grid => self.stops_at_a_stall = false,
                // Part of the difference is that between the steps of the two runs.
                Some(_) => (first.layer, self.aim) = (layer, GRID_SHARE * self.aim),
                None => {
                    let unmeasured = "a run with wider margins could not be finished";
                    return Ok((best, obstacle.or(Some(unmeasured.into()))));
                }
            }
            earlier = Some(best);
        }
    }

    /// The next rung and whether it doubles the `last`, or why there is none.
    fn next(&self, last: &Step, spent: f64) -> Result<(Setting, bool), String> {
        if let Some(breakdown) = &last.rung.ending.breakdown {
            let (low, high) = self.scenario.span_of(&breakdown.state);
            let is_unbounded = matches!(breakdown.cause, Cause::Unbounded { .. });
            // A viscosity may need only a finer grid, so it gets three tries.
            let is_stuck = self.scenario.is_inviscid() || last.verdict.is_some();
            if !last.setting.captures
                && !is_unbounded
                && is_stuck
                && self.scenario.can_form_shocks(low, high)
            {
                return Ok((last.setting.capturing(), false));
            }
        }
        // The doublings that would take an error to an accuracy at the best rate.
        let doublings =
            |error: f64, accuracy: f64| libm::log2(error / accuracy) / libm::log2(last.gain);
        let left = last.error().or(last.forecast()).map_or(1.0, |own| doublings(own, self.aim));
        let blows_up = last.verdict.is_some() && !last.rung.is_finished();
        let has_hope = !blows_up && spent + last.work_of(left.ceil().max(1.0)) <= self.budget;
        // Until there is a measured error, there is nothing to show for an early stop.
        let share = if has_hope || last.verdict.is_none() { 1.0 } else { WITHOUT_HOPE };
        if spent + last.work_of(1.0) > share * self.budget {
            return Err(self.limit());
        }
        if let Some(error) =
            last.forecast().filter(|_| has_hope && left > 1.0 && self.scenario.has_grid())
        {
            let nodes =
                last.setting.nodes as f64 * libm::exp2(doublings(error, LEAP_AIM * self.aim) - 2.0);
            let unit = self.scenario.given_nodes().unwrap_or(8);
            return Ok((last.leap_to((nodes.ceil() as usize).next_multiple_of(unit)), false));
        }
        let doubled = last.doubled().map(|own| (own, true));
        let next = doubled.or_else(|| Some((last.loosened()?, false)));
        next.ok_or("round-off allows no tighter tolerance".into())
    }

    fn limit(&self) -> String {
        format!("the limit on work is max_work = {:e}", self.max_work)
    }

    /// Gives the rung its measurement, and a warning if an `obstacle` has ended the climb.
    fn conclude(&self, best: &mut Step, obstacle: Option<String>) {
        let (error, verdict) = (best.error(), best.verdict.as_ref());
        let until = verdict.and_then(|own| own.holds_until(self.accuracy));
        let shortfall = obstacle.map(|obstacle| {
            let holds = until.filter(|&time| time > 0.0).map(|time| format!(", and its frames have that accuracy up to t = {time}"));
            let (accuracy, reached, holds) = (self.accuracy, self.reached(best), holds.unwrap_or_default());
            Warning::plain("accuracy", format!("the accuracy {accuracy:e} was not reached: {reached}, and {obstacle}. The best run is kept{holds}"))
        });
        let norm = verdict.map(|own| public(own.norm));
        let measurement = &mut best.rung.simulation.measurement;
        measurement.measured_error = error;
        measurement.error_norm = norm;
        measurement.accuracy = Some(self.accuracy);
        measurement.accurate_until = until;
        measurement.shortfall = shortfall;
    }

    /// How far `best` has come, and what the rest would cost.
    fn reached(&self, best: &Step) -> String {
        let nodes = best.setting.nodes;
        match (best.error(), &best.verdict, &best.rung.ending.breakdown) {
            (.., Some(breakdown)) => {
                format!("on {nodes} nodes the run breaks down at t = {:.4}", breakdown.time)
            }
            _ if best.unseen > self.accuracy => format!(
                "the data, the source or an erasure have a feature that lies between the nodes, even of {nodes}"
            ),
            (Some(error), Some(Verdict { fall, difference, .. }), _)
                if error >= 1.0 || *fall < CONVERGING =>
            {
                format!(
                    "runs on up to {nodes} nodes do not converge, as in chaos or at round-off (the last two differ by {difference:.1e})"
                )
            }
            (Some(error), Some(Verdict { fall, .. }), _) => {
                let doublings = (libm::log2(error / self.accuracy) / libm::log2(*fall)).ceil();
                let work = rough(best.work_of(doublings), f64::ceil);
                format!(
                    "on {nodes} nodes the error is {error:.1e}, the rest would take work of about {work:e}"
                )
            }
            _ => format!(
                "the error on {nodes} nodes is not measured, which takes {} finished runs",
                if self.scenario.margin.is_some() { "four" } else { "three" }
            ),
        }
    }
}
