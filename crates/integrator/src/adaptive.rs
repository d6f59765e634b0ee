//! Error control.
//!
//! A method with an embedded formula estimates its own error. For the others one step is compared
//! with two of half the size, which does not mistake a damped stiff mode for an error.

use std::mem::{replace, swap};

use kovaton_equation::kernel::{Switch, Switches};
use kovaton_lanes::Simd;

use crate::breakdown::Cause;
use crate::method::Stepping;
use crate::newton::Work;
use crate::problem::Problem;
use crate::stepper::State;
use crate::watch::Watch;

/// The share of the step that the estimate allows which is tried next, and limits on the change.
const SAFETY: f64 = 0.9;
const LEAST_FACTOR: f64 = 0.25;
const MOST_FACTOR: f64 = 2.0;
/// The smallest step, relative to the first step or the time reached, whichever is larger.
const SMALLEST_STEP: f64 = 1e-14;
/// No step can place a jump of the source exactly, so a step may be off by what the source adds in
/// this many of the smallest steps.
const BLUR: f64 = 16.0;
/// An error this small never counts: the solver cuts off tails of about this size.
const NEGLIGIBLE: f64 = 1e-90;

/// What error control needs of a scheme.
pub trait Steps {
    /// Moves the first of the `trials` on by `dt`, and returns the size of the embedded estimate of its error. A
    /// method without one gets a second trial, and returns the difference between one step and two halves.
    fn try_step(&mut self, trials: &mut [State], dt: f64) -> Result<f64, Cause>;

    /// The solution of a `state` at a `node` of the problem's grid.
    fn value(&self, state: &State, node: usize) -> f64;

    /// The work done so far.
    fn work(&mut self) -> &mut Work;
}

/// Chooses the steps of one run.
#[derive(Debug)]
pub struct Controller {
    stepping: Stepping,
    tolerance: f64,
    pub(crate) watches: Vec<Watch>,
    switches: Option<Switches>,
    /// The times at which a step must end.
    pub(crate) stops: Vec<f64>,
    /// The tolerance is a share of the largest `|u|`, or of this if that is more.
    pub(crate) least_height: f64,
    /// Room for a trial, and for its whole step if it is doubled.
    trials: Vec<State>,
    /// Room for a step that is good but not wanted yet, and if there is one, the work up to its end.
    ahead: State,
    pub(crate) work_ahead: Option<Work>,
}

/// Whether the state has moved on.
type Outcome = Result<bool, Cause>;

/// A step to try.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) dt: f64,
    pub(crate) end: f64,
    /// The error that it may have, beyond the tolerance.
    allowance: f64,
    /// Whether the source switches between `dt` and `end`, which are a round-off apart.
    switches: bool,
}

impl Controller {
    /// The controller of this `stepping`, or `None` for fixed steps.
    pub fn new(problem: &Problem, simd: Simd, stepping: Stepping, state: &State) -> Option<Self> {
        let (tolerance, tableau) = (stepping.tolerance()?, stepping.method().tableau()?);
        let parts = if tableau.error.is_some() { 1 } else { 2 };
        let watches = Watch::all(problem, simd, tableau, parts);
        let (trials, ahead) = (vec![state.clone(); parts.into()], state.clone());
        Some(Self {
            stepping,
            tolerance,
            watches,
            switches: problem.switches(),
            stops: vec![],
            least_height: 0.0,
            trials,
            ahead,
            work_ahead: None,
        })
    }

    /// The next step from `state`. It does not pass `stop` or a switch of the source, nor over what the
    /// watches see of the source.
    pub(crate) fn plan(&mut self, stepper: &impl Steps, state: &State, stop: f64) -> Step {
        let (left, smallest) = (stop - state.time, self.smallest(state));
        let mut dt = state.next_dt.min(self.stepping.max_dt()).min(left);
        let (from, to) = (state.time + smallest, state.time + dt);
        // The last stage then sees the source before its switch, and the next step starts after it.
        let switch = match self.switches.as_mut().map(|switches| switches.first(from, to)) {
            Some(Switch::Between(before, after)) => {
                dt = before.next_down() - state.time;
                Some((dt, stop.min(after + smallest.max(SMALLEST_STEP * after))))
            }
            _ => None,
        };
        let mut allowance = NEGLIGIBLE;
        for watch in &mut self.watches {
            let source =
                watch.hold(|node| stepper.value(state, node), state.time, self.stepping.dt());
            allowance = allowance.max(BLUR * smallest * source);
            while dt >= smallest && watch.misses(state, dt, self.tolerance, allowance) {
                dt *= 0.5;
            }
        }
        let after_switch = switch.filter(|switch| switch.0 == dt).map(|switch| switch.1);
        let end = after_switch.unwrap_or(if dt == left { stop } else { state.time + dt });
        Step { dt, end, allowance, switches: after_switch.is_some() }
    }

    /// Tries `step`, keeps it if it is good enough, and chooses the next size.
    fn attempt(&mut self, stepper: &mut impl Steps, state: &mut State, step: Step) -> Outcome {
        let (dt, order) = (step.dt, self.stepping.method().order());
        self.trials.iter_mut().for_each(|trial| trial.copy_from(state));
        let is_doubled = self.trials.len() > 1;
        let richardson = if is_doubled { f64::from((1 << order) - 1) } else { 1.0 };
        let error = stepper.try_step(&mut self.trials, dt).map(|error| error / richardson);
        let (trial, power) = (&mut self.trials[0], order + u32::from(is_doubled));
        // A source may start the solution from zero, which is no scale.
        let height = state.height.max(0.5 * trial.height).max(self.least_height);
        let allowed = self.tolerance * height + step.allowance;
        let excess = error.map(|error| error / allowed);
        let factor =
            excess.map_or(0.0, |excess| SAFETY * libm::pow(excess, -1.0 / f64::from(power)));
        let factor = if factor.is_nan() { 0.0 } else { factor };
        let next_dt = dt * factor.clamp(LEAST_FACTOR, MOST_FACTOR);
        if excess.is_ok_and(|excess| excess <= 1.0) {
            // A step that was cut short says nothing against the size that was wanted.
            let keeps_size = factor >= MOST_FACTOR || step.switches;
            trial.next_dt = next_dt.max(if keeps_size { state.next_dt } else { 0.0 });
            trial.time = step.end;
            trial.knows_rate &= !step.switches;
            swap(state, trial);
            stepper.work().steps += 1;
            return Ok(true);
        }
        stepper.work().rejected_steps += 1;
        state.next_dt = next_dt;
        match self.smallest(state) {
            smallest if next_dt >= smallest => Ok(false),
            dt => Err(excess.err().unwrap_or(Cause::StepTooSmall { dt })),
        }
    }

    /// Tries the next step. A good one is taken if it ends by `until`, and is otherwise kept ahead.
    /// So a side step always lies within a good step, whichever times are asked for.
    pub fn step(&mut self, stepper: &mut impl Steps, state: &mut State, until: f64) -> Outcome {
        if let Some(work) = self.work_ahead.take() {
            swap(state, &mut self.ahead);
            *stepper.work() = work;
            return Ok(true);
        }
        let stops = self.stops.iter().copied().filter(|&stop| stop > state.time);
        let stop = stops.fold(f64::INFINITY, f64::min);
        let (step, work) = (self.plan(stepper, state, stop), *stepper.work());
        let is_good = self.attempt(stepper, state, step)?;
        if is_good && step.end > until {
            // The attempt has left the state from before it among the trials.
            swap(state, &mut self.ahead);
            swap(state, &mut self.trials[0]);
            self.work_ahead = Some(replace(stepper.work(), work));
        }
        Ok(is_good && step.end <= until)
    }

    /// Whether a side step is all that is left. No step may pass the end of a source's domain.
    pub fn has_come_to(&self, state: &State, until: f64) -> bool {
        state.time + BLUR * self.smallest(state) >= until
            || (self.work_ahead.is_some() && self.ahead.time > until)
    }

    /// Takes `state` to exactly `time`.
    pub fn reach(&mut self, stepper: &mut impl Steps, state: &mut State, time: f64) -> Outcome {
        while state.time < time {
            let step = self.plan(stepper, state, time);
            self.attempt(stepper, state, step)?;
        }
        Ok(true)
    }

    /// Finds a size that is good enough from a new `state`. It may be far below the one wanted,
    /// after an erasure or if the problem's unit of time is small.
    pub fn start(&mut self, stepper: &mut impl Steps, state: &mut State) {
        self.work_ahead = None;
        while self.step(stepper, state, state.time).is_ok() && self.work_ahead.take().is_none() {}
    }

    fn smallest(&self, state: &State) -> f64 {
        SMALLEST_STEP * state.time.max(self.stepping.dt())
    }
}
