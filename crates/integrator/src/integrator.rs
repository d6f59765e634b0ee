//! Moves a solution through time.

use std::sync::Arc;

use kovaton_stencil::kernel::Arcs;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::adaptive::Controller;
use crate::breakdown::{Breakdown, Cause};
use crate::method::{Method, Stepping};
use crate::newton::{Newton, Work};
use crate::problem::{Compute, Problem, SetupError};
use crate::stepper::Stepper;
use crate::team::{Team, with_threads_awake};

/// A solution on its way through time, from `t = 0`.
///
/// The sequence of steps depends on the problem alone. A time between two steps is reached by a
/// side step that is then forgotten, so looking at the solution never changes it.
#[derive(Debug)]
pub struct Integrator {
    pub(crate) stepper: Stepper,
    pub(crate) controller: Option<Controller>,
    stepping: Stepping,
    pool: Option<Arc<ThreadPool>>,
}

impl Integrator {
    /// Starts from `initial`, which has one value per node.
    pub fn new(
        problem: &Problem,
        stepping: Stepping,
        compute: Compute,
        initial: &[f64],
    ) -> Result<Self, SetupError> {
        problem.check(initial)?;
        let arcs = Arcs::new(initial.len());
        let threads = compute.threads.clamp(1, arcs.panel_count());
        let pool = (threads > 1)
            .then(|| ThreadPoolBuilder::new().num_threads(threads).build().map(Arc::new));
        let pool = pool.transpose().map_err(|error| SetupError::Threads(error.to_string()))?;
        let team = Team { simd: compute.simd, threads, stride: arcs.stride() };
        let mut stepper = Stepper::new(Newton::new(problem, stepping, arcs, team), stepping);
        stepper.load(initial);
        stepper.growth.initial_height = stepper.height;
        let controller = stepping
            .tolerance()
            .map(|tolerance| Controller::new(&stepper, stepping.dt(), tolerance));
        Ok(Self { stepper, controller, stepping, pool })
    }

    /// The time of the last step: `n * dt` for fixed steps.
    pub fn time(&self) -> f64 {
        self.controller
            .as_ref()
            .map_or(self.work().steps as f64 * self.stepping.dt(), |controller| controller.time)
    }

    /// The solution at [`Self::time`].
    pub fn state(&self) -> Vec<f64> {
        self.stepper.newton.arcs.gather(&self.stepper.u)
    }

    /// Replaces the solution, keeping the time.
    pub fn set_state(&mut self, u: &[f64]) -> Result<(), SetupError> {
        self.stepper.newton.problem.check(u)?;
        self.stepper.load(u);
        let Stepper { growth, height, .. } = &mut self.stepper;
        growth.initial_height = growth.initial_height.max(*height);
        Ok(())
    }

    /// The work done so far, side steps apart.
    pub fn work(&self) -> Work {
        self.stepper.newton.work
    }

    /// Takes the steps that end at or before `time`, but at most `max_steps` of them. Returns
    /// whether there are none left.
    pub fn advance(&mut self, time: f64, max_steps: u64) -> Result<bool, Breakdown> {
        self.on_threads(|this| {
            this.take_steps(time, max_steps).map_err(|cause| this.breakdown(cause))
        })
    }

    /// Advances to `time` and returns the solution at exactly that time. For a time that has
    /// passed, it returns the present state.
    pub fn solution_at(&mut self, time: f64) -> Result<Vec<f64>, Breakdown> {
        self.advance(time, u64::MAX)?;
        let on_a_step = self.controller.is_none() && self.stepping.whole_steps(time).1 == 0.0;
        if time > self.time() && !on_a_step {
            return self.aside(|this| this.side_step(time).map(|()| this.state()));
        }
        Ok(self.state())
    }

    /// `du/dt` of the semi-discrete equation at the state `u`, which need not be the present one.
    pub fn rate_of_change(&mut self, u: &[f64]) -> Result<Vec<f64>, SetupError> {
        self.rate_of_change_at(self.time(), u)
    }

    /// The same at another `time`, on which a source may depend.
    pub fn rate_of_change_at(&mut self, time: f64, u: &[f64]) -> Result<Vec<f64>, SetupError> {
        let grid = self.stepper.newton.problem.grid();
        if u.len() != grid.nodes() {
            return Err(SetupError::Size(u.len(), grid.nodes()));
        }
        self.aside(|this| {
            let Stepper { newton, u: base, increments, .. } = &mut this.stepper;
            newton.arcs.scatter(base, |j| u[j]);
            newton.sense(base, u.iter().fold(0.0, |largest, u| u.abs().max(largest)));
            newton.solve_explicit(base, &mut increments[0], 1.0, time)?;
            Ok(newton.arcs.gather(&increments[0]))
        })
        .map_err(|breakdown| SetupError::Undefined(breakdown.place))
    }

    /// The size of the next step, and an estimate of its error at every node, from two steps of
    /// half that size. There is none if one of those steps fails. The solution is not changed.
    pub fn local_error(&mut self) -> Option<(f64, Vec<f64>)> {
        let (time, dt) = (
            self.time(),
            self.controller.as_ref().map_or(self.stepping.dt(), |controller| controller.dt),
        );
        let order = self.stepping.method().order();
        // Step doubling keeps the two halves, and all other stepping the whole.
        let halves = self.controller.is_some() && self.stepping.method() != Method::Esdirk6;
        let share = 1.0 / f64::from((1 << order) - 1) + if halves { 0.0 } else { 1.0 };
        let estimate = self.aside(|Self { stepper, .. }| {
            let (start, mut coarse) = (stepper.u.clone(), stepper.u.clone());
            stepper.clock = time;
            stepper.doubled_step(dt, &start, &mut coarse)?;
            Ok(stepper.newton.arcs.gather(&coarse))
        });
        Some((dt, estimate.ok()?.into_iter().map(|difference| share * difference).collect()))
    }

    fn take_steps(&mut self, time: f64, max_steps: u64) -> Result<bool, Cause> {
        let Some(controller) = &mut self.controller else {
            let left = self.stepping.whole_steps(time).0.saturating_sub(self.work().steps);
            for _ in 0..left.min(max_steps) {
                let (dt, height) = (self.stepping.dt(), self.stepper.height);
                self.stepper.clock = self.time();
                self.stepper.regular_step(dt)?;
                self.stepper.newton.work.steps += 1;
                if self.stepper.newton.problem.captures_shocks() {
                    self.stepper.check_growth(self.time(), dt, height)?;
                }
            }
            return Ok(left <= max_steps);
        };
        let fits = |controller: &Controller| controller.time + controller.dt <= time;
        for _ in 0..max_steps {
            if !fits(controller) {
                break;
            }
            let (dt, height) = (controller.dt, self.stepper.height);
            if controller.attempt(&mut self.stepper, dt)? {
                controller.check_progress(&self.stepper)?;
                self.stepper.check_growth(controller.time, dt, height)?;
            }
        }
        Ok(!fits(controller))
    }

    fn side_step(&mut self, time: f64) -> Result<(), Cause> {
        let Some(controller) = &mut self.controller else {
            self.stepper.clock = self.time();
            return self.stepper.odd_step(self.stepping.whole_steps(time).1);
        };
        loop {
            let left = time - controller.time;
            let last = left <= controller.dt;
            if controller.attempt(&mut self.stepper, left.min(controller.dt))? && last {
                return Ok(());
            }
        }
    }

    /// Runs `detour` and puts back all that it changes.
    fn aside(
        &mut self,
        detour: impl FnOnce(&mut Self) -> Result<Vec<f64>, Cause> + Send,
    ) -> Result<Vec<f64>, Breakdown> {
        let Stepper { u, increments, height, newton, has_history, .. } = &self.stepper;
        let saved = (u.clone(), increments[0].clone(), *height, newton.work, *has_history);
        let clock = self.controller.as_ref().map(|controller| (controller.time, controller.dt));
        let outcome = self.on_threads(detour);
        let Stepper { u, increments, height, newton, has_history, .. } = &mut self.stepper;
        u.copy_from_slice(&saved.0);
        increments[0].copy_from_slice(&saved.1);
        (*height, newton.work, *has_history) = (saved.2, saved.3, saved.4);
        if let Some((controller, clock)) = self.controller.as_mut().zip(clock) {
            (controller.time, controller.dt) = clock;
        }
        outcome.map_err(|cause| self.breakdown(cause))
    }

    fn on_threads<T: Send>(&mut self, job: impl FnOnce(&mut Self) -> T + Send) -> T {
        match self.pool.clone() {
            Some(pool) => pool.install(|| with_threads_awake(|| job(self))),
            None => job(self),
        }
    }

    fn breakdown(&self, cause: Cause) -> Breakdown {
        Breakdown::new(self.time(), cause, self.state(), self.stepper.newton.problem.grid())
    }
}
