//! Error control by step doubling.
//!
//! Comparing one step with two of half the size works for every method, and unlike an embedded
//! formula it does not mistake a damped stiff mode for an error.

use kovaton_lanes::Row;

use crate::breakdown::Cause;
use crate::growth::has_left_the_solution;
use crate::stepper::Stepper;

/// The share of the step that the estimate allows which is tried next, and limits on the change.
const SAFETY: f64 = 0.9;
const LEAST_FACTOR: f64 = 0.25;
const MOST_FACTOR: f64 = 2.0;
/// The smallest step, relative to the first step or the time reached, whichever is larger.
const SMALLEST_STEP: f64 = 1e-9;

#[derive(Debug)]
pub(crate) struct Controller {
    tolerance: f64,
    first_dt: f64,
    pub(crate) time: f64,
    /// The step to try next.
    pub(crate) dt: f64,
    start: Vec<Row>,
    coarse: Vec<Row>,
}

impl Controller {
    pub(crate) fn new(stepper: &Stepper, dt: f64, tolerance: f64) -> Self {
        Self {
            tolerance,
            first_dt: dt,
            time: 0.0,
            dt,
            start: stepper.u.clone(),
            coarse: stepper.u.clone(),
        }
    }

    /// Tries a step of size `dt`, keeps it if it is good enough, and chooses the next size.
    pub(crate) fn attempt(&mut self, stepper: &mut Stepper, dt: f64) -> Result<bool, Cause> {
        let height = stepper.height;
        self.start.copy_from_slice(&stepper.u);
        let error = self.error(stepper, dt);
        // A source may start the solution from zero, which is no scale.
        let driven = stepper.newton.problem.equation().source().is_some();
        let scale = if driven { height.max(stepper.height) } else { height };
        let excess = error.map(|error| error / (self.tolerance * scale).max(f64::MIN_POSITIVE));
        let exponent = -1.0 / f64::from(stepper.method.order() + 1);
        let factor = excess.map_or(0.0, |excess| SAFETY * libm::pow(excess, exponent));
        self.dt = dt * factor.clamp(LEAST_FACTOR, MOST_FACTOR);
        if excess.is_ok_and(|excess| excess <= 1.0) {
            self.time += dt;
            stepper.newton.work.steps += 1;
            return Ok(true);
        }
        stepper.u.copy_from_slice(&self.start);
        stepper.height = height;
        stepper.newton.work.rejected_steps += 1;
        let smallest = SMALLEST_STEP * self.time.max(self.first_dt);
        if self.dt < smallest {
            let growth = stepper.growth.unbounded(&stepper.newton.problem, height);
            return Err(growth.or(excess.err()).unwrap_or(Cause::StepTooSmall { dt: smallest }));
        }
        Ok(false)
    }

    /// Fails if going on would only follow the noise of the grid.
    pub(crate) fn check_progress(&self, stepper: &Stepper) -> Result<(), Cause> {
        let Stepper { newton, u, height, .. } = stepper;
        let (mean, roughness) =
            (self.time / newton.work.steps as f64, || newton.team.roughness(u) / height);
        match has_left_the_solution(&newton.problem, self.dt, mean, roughness) {
            true => Err(Cause::Unresolved),
            false => Ok(()),
        }
    }

    /// Takes two half steps, and estimates their error.
    fn error(&mut self, stepper: &mut Stepper, dt: f64) -> Result<f64, Cause> {
        stepper.clock = self.time;
        let difference = stepper.doubled_step(dt, &self.start, &mut self.coarse)?;
        Ok(difference / f64::from((1 << stepper.method.order()) - 1))
    }
}
