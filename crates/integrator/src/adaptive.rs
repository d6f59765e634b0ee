//! Error control.
//!
//! A method with an embedded formula estimates its own error. For the others one step is compared
//! with two of half the size, which does not mistake a damped stiff mode for an error.

use crate::breakdown::Cause;
use crate::method::Stepping;
use crate::stepper::{State, Stepper};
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

#[derive(Debug)]
pub(crate) struct Controller {
    stepping: Stepping,
    tolerance: f64,
    watches: Vec<Watch>,
    /// Room for a trial, and for its whole step if it is doubled.
    trials: Vec<State>,
}

/// A step to try.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) dt: f64,
    pub(crate) end: f64,
    /// The error that it may have, beyond the tolerance.
    allowance: f64,
}

impl Controller {
    /// There is none for fixed steps.
    pub(crate) fn new(stepper: &Stepper, stepping: Stepping, state: &State) -> Option<Self> {
        let tolerance = stepping.tolerance()?;
        let parts = if stepper.tableau.error.is_some() { 1 } else { 2 };
        let watches = [Watch::fine(stepper, parts), Watch::coarse(stepper, parts)];
        let watches = watches.into_iter().flatten().collect();
        Some(Self { stepping, tolerance, watches, trials: vec![state.clone(); parts.into()] })
    }

    /// The next step from `state`. It does not pass `stop`, nor over what the watches see of the source.
    pub(crate) fn plan(&mut self, stepper: &Stepper, state: &State, stop: f64) -> Step {
        let (left, smallest) = (stop - state.time, self.smallest(state));
        let mut dt = state.next_dt.min(self.stepping.max_dt()).min(left);
        let mut allowance = NEGLIGIBLE;
        for watch in &mut self.watches {
            let (mut missed, mut strength) = watch.look_ahead(stepper, state, dt);
            let jump = watch.size_after(state.time, self.stepping.dt());
            allowance = allowance.max(BLUR * smallest * jump);
            while dt >= smallest
                && missed > self.tolerance * state.height.max(strength * dt) + allowance
            {
                dt *= 0.5;
                (missed, strength) = watch.look_ahead(stepper, state, dt);
            }
        }
        Step { dt, end: if dt == left { stop } else { state.time + dt }, allowance }
    }

    /// Tries `step`, keeps it if it is good enough, and chooses the next size.
    pub(crate) fn attempt(
        &mut self,
        stepper: &mut Stepper,
        state: &mut State,
        step: Step,
    ) -> Result<bool, Cause> {
        let (dt, order) = (step.dt, self.stepping.method().order());
        self.trials.iter_mut().for_each(|trial| trial.copy_from(state));
        let (trial, whole) = self.trials.split_at_mut(1);
        let (trial, of_halves) = (&mut trial[0], f64::from((1 << order) - 1));
        let error = match stepper.tableau.error {
            Some(weights) => stepper.step(trial, dt).map(|()| stepper.embedded_error(weights, dt)),
            None => stepper.doubled_step(trial, &mut whole[0], dt).map(|own| own / of_halves),
        };
        let power = order + u32::from(stepper.tableau.error.is_none());
        // A source may start the solution from zero, which is no scale.
        let allowed = self.tolerance * state.height.max(0.5 * trial.height) + step.allowance;
        let excess = error.map(|error| error / allowed);
        let factor =
            excess.map_or(0.0, |excess| SAFETY * libm::pow(excess, -1.0 / f64::from(power)));
        let next_dt = dt
            * if factor.is_nan() { LEAST_FACTOR } else { factor.clamp(LEAST_FACTOR, MOST_FACTOR) };
        if excess.is_ok_and(|excess| excess <= 1.0) {
            // A step that was cut short says nothing against the size that was wanted.
            trial.next_dt =
                if factor >= MOST_FACTOR { next_dt.max(state.next_dt) } else { next_dt };
            trial.time = step.end;
            std::mem::swap(state, trial);
            stepper.newton.work.steps += 1;
            return Ok(true);
        }
        stepper.newton.work.rejected_steps += 1;
        state.next_dt = next_dt;
        match self.smallest(state) {
            smallest if next_dt >= smallest => Ok(false),
            dt => Err(excess.err().unwrap_or(Cause::StepTooSmall { dt })),
        }
    }

    /// Takes `state` to exactly `time`.
    pub(crate) fn reach(
        &mut self,
        stepper: &mut Stepper,
        state: &mut State,
        time: f64,
    ) -> Result<(), Cause> {
        while state.time < time {
            let step = self.plan(stepper, state, time);
            self.attempt(stepper, state, step)?;
        }
        Ok(())
    }

    /// The first size that is good enough from `state`. It may be far below the one wanted, after an
    /// erasure or if the problem's unit of time is small.
    pub(crate) fn first_size(&mut self, stepper: &mut Stepper, state: &State) -> f64 {
        let mut copy = state.clone();
        loop {
            let (step, work) = (self.plan(stepper, &copy, f64::INFINITY), stepper.newton.work);
            if self.attempt(stepper, &mut copy, step) != Ok(false) {
                // This attempt is made again in earnest, and counts then.
                stepper.newton.work = work;
                return step.dt;
            }
        }
    }

    fn smallest(&self, state: &State) -> f64 {
        SMALLEST_STEP * state.time.max(self.stepping.dt())
    }
}
