//! Error control.
//!
//! The high-order method estimates its own error. For the others one step is compared with two of
//! half the size, which works for any method and does not mistake a damped stiff mode for an error.

use kovaton_lanes::Row;

use crate::breakdown::Cause;
use crate::growth::has_left_the_solution;
use crate::method::Method;
use crate::stepper::Stepper;

/// The share of the step that the estimate allows which is tried next, and limits on the change.
const SAFETY: f64 = 0.9;
const LEAST_FACTOR: f64 = 0.25;
const MOST_FACTOR: f64 = 2.0;
/// The smallest step, relative to the first step or the time reached, whichever is larger.
const SMALLEST_STEP: f64 = 1e-9;
/// While nothing happens steps grow without limit, and could pass over all that a source does
/// later. So with a source in `t`, the high-order method keeps to this share of the time reached.
const WATCHFUL: f64 = 0.02;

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
        let field =
            || if stepper.method == Method::Esdirk6 { Vec::new() } else { stepper.u.clone() };
        Self { tolerance, first_dt: dt, time: 0.0, dt, start: field(), coarse: field() }
    }

    /// Tries a step of size `dt`, keeps it if it is good enough, and chooses the next size.
    pub(crate) fn attempt(&mut self, stepper: &mut Stepper, dt: f64) -> Result<bool, Cause> {
        let height = stepper.height;
        let embedded = stepper.method == Method::Esdirk6;
        stepper.clock = self.time;
        let error = if embedded {
            stepper.sense();
            stepper.trial(dt)
        } else {
            self.doubled(stepper, dt)
        };
        // A source may start the solution from zero, which is no scale.
        let driven = stepper.newton.problem.equation().source().is_some();
        let reached = || if embedded { stepper.trial_height() } else { stepper.height };
        let scale = if driven && error.is_ok() { height.max(reached()) } else { height };
        let excess = error.map(|error| error / (self.tolerance * scale).max(f64::MIN_POSITIVE));
        let exponent = -1.0 / f64::from(stepper.method.order() + u32::from(!embedded));
        let factor = excess.map_or(0.0, |excess| SAFETY * libm::pow(excess, exponent));
        self.dt = dt * factor.clamp(LEAST_FACTOR, MOST_FACTOR);
        if embedded
            && stepper.newton.problem.equation().source().is_some_and(|source| source.is_timed())
        {
            self.dt = self.dt.min((WATCHFUL * self.time).max(self.first_dt));
        }
        if excess.is_ok_and(|excess| excess <= 1.0) {
            if embedded {
                stepper.keep_trial(dt);
            }
            self.time += dt;
            stepper.newton.work.steps += 1;
            return Ok(true);
        }
        if !embedded {
            stepper.u.copy_from_slice(&self.start);
            stepper.height = height;
        }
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
    fn doubled(&mut self, stepper: &mut Stepper, dt: f64) -> Result<f64, Cause> {
        self.start.copy_from_slice(&stepper.u);
        let difference = stepper.doubled_step(dt, &self.start, &mut self.coarse)?;
        Ok(difference / f64::from((1 << stepper.method.order()) - 1))
    }
}
