//! Refines until three runs in a row show that the last has the accuracy asked for.

use kovaton_input::Error;
use kovaton_integrator::Cause;
use kovaton_measure::accuracy::{Gap, Norm, extremes};

use super::narrow::Curves;
use super::rung::{Rung, Runner};
use super::setting::Setting;
use super::verdict::{GAIN_AT_SHOCKS, Verdict, norm_for, public};
use crate::scenario::Scenario;
use crate::simulation::Status;
use crate::warning::{Warning, rough};

/// A climb that cannot succeed even at the best rate goes on for this share of the limit on work.
const WITHOUT_HOPE: f64 = 0.05;
/// Three new rungs are cheaper than doubling on if the nodes must grow by more than this factor.
const LEAP: f64 = 2.5;
/// They aim at this share of the accuracy.
const AIM: f64 = 0.7;
/// The error in time is steered toward this share of that in space.
const TIME_SHARE: f64 = 0.3;

/// A rung, and what is known of it.
struct Step {
    rung: Rung,
    setting: Setting,
    /// From the rung with half its nodes, if that came just before.
    gaps: Option<Vec<Gap>>,
    verdict: Option<Verdict>,
    /// The most by which doubling the nodes divides the error.
    gain: f64,
    /// The factor by which it multiplies the work.
    growth: f64,
}

struct Climb<'a> {
    scenario: &'a Scenario,
    curves: Curves<'a>,
    accuracy: f64,
    max_work: f64,
}

/// The best run, with its measurement.
pub(super) fn to(accuracy: f64, max_work: f64, scenario: &Scenario, runner: &mut Runner) -> Result<Rung, Error> {
    let climb = Climb { scenario, curves: Curves::new(scenario), accuracy, max_work };
    let first = Setting::first(scenario, &climb.curves, accuracy);
    let mut last = climb.judge(runner.run(&first.applied_to(scenario)?, max_work)?, first, None)?;
    // After a leap, the rung before it is the best until the new ones have been measured.
    let mut earlier = None;
    let obstacle = loop {
        if last.rung.ending.status == Status::Interrupted {
            break Some(climb.limit());
        }
        if climb.error(&last).is_some_and(|error| error <= accuracy) {
            break None;
        }
        let (setting, doubles) = match climb.next(&last, runner.work) {
            Ok(next) => next,
            Err(obstacle) => break Some(obstacle),
        };
        let rung = match setting.applied_to(scenario).and_then(|own| runner.check_memory(&own).map(|()| own)) {
            Ok(finer) => runner.run(&finer, max_work)?,
            Err(error) => break Some(format!("a finer run is not possible ({error})")),
        };
        if rung.ending.status == Status::Interrupted {
            break Some(climb.limit());
        }
        let step = climb.judge(rung, setting, doubles.then_some(&last))?;
        let before = std::mem::replace(&mut last, step);
        earlier = earlier.or(Some(before).filter(|own| climb.error(own).is_some())).filter(|_| last.verdict.is_none());
    };
    let mut best = earlier.unwrap_or(last);
    climb.conclude(&mut best, obstacle.filter(|_| !runner.was_stopped));
    if runner.was_stopped {
        best.rung.ending.status = Status::Interrupted;
    }
    Ok(best.rung)
}

impl Climb<'_> {
    /// Compares `rung` with the one `below` it.
    fn judge(&self, rung: Rung, setting: Setting, below: Option<&Step>) -> Result<Step, Error> {
        let gain = rung.scenario().gain(extremes(&rung.simulation.integrator.state()));
        let mut step = Step { rung, setting, gaps: None, verdict: None, gain, growth: 2.0 };
        let Some(below) = below else { return Ok(step) };
        let (times, gaps) = below.rung.compare(&step.rung)?;
        let norm = norm_for(setting.captures, &gaps);
        step.gain = if norm == Norm::L1 { GAIN_AT_SHOCKS } else { gain.min(below.gain) };
        step.growth = (step.rung.simulation.effort() / below.rung.simulation.effort()).max(1.0);
        step.verdict = below.gaps.as_ref().map(|earlier| {
            let gain = step.gain.min(below.setting.tolerance / setting.tolerance);
            let unseen = self.scenario.has_grid().then(|| self.curves.hidden_from(step.rung.scenario().grid()));
            Verdict::new(&times, [earlier, &gaps], norm, gain, unseen.unwrap_or(0.0))
        });
        step.gaps = Some(gaps);
        Ok(step)
    }

    fn error(&self, step: &Step) -> Option<f64> {
        step.verdict.as_ref()?.error_by(self.scenario.end())
    }

    /// The next rung and whether it doubles the `last`, or why there is none.
    fn next(&self, last: &Step, spent: f64) -> Result<(Setting, bool), String> {
        let Step { setting, gain, .. } = *last;
        if let Some(breakdown) = &last.rung.ending.breakdown {
            let (low, high) = extremes(&breakdown.state);
            let is_unbounded = matches!(breakdown.cause, Cause::Unbounded { .. });
            if !setting.captures && !is_unbounded && self.scenario.can_form_shocks(low, high) {
                return Ok((Setting { captures: true, ..setting }, false));
            }
        }
        // At the best rate, the doublings that are left.
        let excess = self.error(last).map(|error| error / self.accuracy);
        let left = excess.map_or(1.0, |excess| libm::log2(excess) / libm::log2(gain));
        let is_lost = last.verdict.is_some() && !last.rung.is_finished();
        let has_hope = !is_lost && spent + self.work(last, left.ceil()) <= self.max_work;
        if !has_hope && spent + self.work(last, 1.0) > WITHOUT_HOPE * self.max_work {
            return Err(self.limit());
        }
        let is_steady = last.verdict.as_ref().is_some_and(|own| own.fall > 0.6 * gain);
        let factor = libm::exp2(left - libm::log2(AIM) / libm::log2(gain));
        let leaps = has_hope && is_steady && factor > LEAP && self.scenario.has_grid();
        let unit = self.scenario.given_nodes().unwrap_or(8);
        let nodes = match self.scenario.has_grid() {
            true if leaps => ((0.25 * factor * setting.nodes as f64).ceil() as usize).next_multiple_of(unit),
            true => 2 * setting.nodes,
            false => setting.nodes,
        };
        let in_step = if leaps { libm::pow(nodes as f64 / setting.nodes as f64, libm::log2(gain)) } else { gain };
        // The error in time must fall as that in space does where the result is to be measured.
        let least = if leaps { 0.0 } else if last.verdict.is_some() && left > 2.0 { 2.0 } else { gain };
        let balance = match last.rung.simulation.monitor.estimate() {
            Ok([space, time]) if space > 0.0 => (time / (TIME_SHARE * space)).clamp(1.0 / 16.0, 16.0),
            _ => 1.0,
        };
        let finer = setting.finer(nodes, (in_step * balance).max(least));
        if !leaps && 2.0 * finer.tolerance > setting.tolerance {
            return Err("round-off allows no tighter tolerance".into());
        }
        Ok((finer, !leaps))
    }

    /// The work of so many more `doublings`.
    fn work(&self, last: &Step, doublings: f64) -> f64 {
        let growth = last.growth.max(if self.scenario.has_grid() { 2.0 } else { 1.1 });
        last.rung.simulation.effort() * growth * (libm::pow(growth, doublings) - 1.0) / (growth - 1.0)
    }

    fn limit(&self) -> String {
        format!("the limit on work is max_work = {:e}", self.max_work)
    }

    /// Gives the rung its measurement, and a warning if an `obstacle` has ended the climb.
    fn conclude(&self, best: &mut Step, obstacle: Option<String>) {
        let (error, verdict) = (self.error(best), best.verdict.as_ref());
        let until = verdict.and_then(|own| own.holds_until(self.accuracy));
        let shortfall = obstacle.map(|obstacle| {
            let holds = until.filter(|&time| time > 0.0).map_or(String::new(), |time| format!(" Its frames have that accuracy up to t = {time}."));
            let (accuracy, reached) = (self.accuracy, self.reached(best));
            Warning::plain("accuracy", format!("the accuracy {accuracy:e} was not reached: {reached}, and {obstacle}. The best run is kept.{holds}"))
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
        match (self.error(best), &best.verdict, &best.rung.ending.breakdown) {
            (.., Some(breakdown)) => format!("on {nodes} nodes the run breaks down at t = {:.4}", breakdown.time),
            (Some(error), Some(Verdict { fall, difference, .. }), _) if error >= 1.0 || *fall < 1.3 => {
                format!("runs on up to {nodes} nodes do not converge, as in chaos or at round-off (the last two differ by {difference:.1e})")
            }
            (Some(error), Some(Verdict { fall, .. }), _) => {
                let doublings = (libm::log2(error / self.accuracy) / libm::log2(*fall)).ceil();
                let work = rough(self.work(best, doublings), f64::ceil);
                format!("on {nodes} nodes the error is {error:.1e}, the rest would take work of about {work:e}")
            }
            _ => format!("the error on {nodes} nodes is not measured, which takes three finished runs"),
        }
    }
}
