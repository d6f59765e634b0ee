//! Moves a spline through time.

use kovaton_integrator::kernel::{Controller, Runaway, State};
use kovaton_integrator::{Breakdown, Cause, Problem, Stepping, Work};
use kovaton_lanes::Simd;
use kovaton_stencil::Grid;

use crate::Error;
use crate::basis::{Basis, MAX_DEGREE, Nodal};
use crate::crawl::Crawl;
use crate::posed::{self, Evidence, Leading, ShortWaves};
use crate::projection::MOST_HALVINGS;
use crate::stepper::Stepper;
use crate::vector::flat;

/// The splines of a run, and the nodes at which they are seen.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The degree, which is at least the order of the equation.
    pub degree: usize,
    /// The nodes of a frame.
    pub frame_nodes: usize,
}

/// A solution on its way through time, from `t = 0`.
///
/// A time between two steps is reached by side steps on a copy, so looking at the solution never changes it.
#[derive(Debug)]
pub struct Galerkin {
    pub(crate) stepper: Stepper,
    pub(crate) state: State,
    /// There is none for fixed steps.
    pub(crate) controller: Option<Controller>,
    pub(crate) runaway: Runaway,
    pub(crate) crawl: Crawl,
    stepping: Stepping,
    leading: Leading,
    frames: (Grid, Nodal),
}

impl Galerkin {
    /// Starts from the spline on the cells of the problem's grid that is nearest to the `initial` function of `x`.
    /// The method is ESDIRK6, which `stepping` must name.
    pub fn new(
        problem: &Problem,
        layout: Layout,
        stepping: Stepping,
        simd: Simd,
        initial: &dyn Fn(f64) -> f64,
    ) -> Result<Self, Error> {
        let (grid, Layout { degree, frame_nodes }) = (problem.grid(), layout);
        let equation = problem.equation().evolution().ok_or(Error::Equation)?;
        if grid.is_open() {
            return Err(Error::OpenEnds);
        } else if !(equation.order().max(1)..=MAX_DEGREE).contains(&degree) {
            return Err(Error::Degree(degree, equation.order()));
        } else if grid.cells() <= degree {
            return Err(Error::Cells(grid.cells(), degree));
        } else if grid.has_walls() {
            posed::count(equation.order(), problem.conditions())?;
        }
        let (basis, frames) =
            (Basis { grid, degree }, grid.with_nodes(frame_nodes).unwrap_or(grid));
        let mut stepper = Stepper::new(basis, &equation, problem.conditions(), stepping, simd);
        stepper
            .prepare()
            .map_err(|_| Error::Wall(0, "the conditions do not determine u_t".into()))?;
        let nearest = stepper.nearest(initial, MOST_HALVINGS, 0.0).map_err(Error::Data)?;
        let state = State { next_dt: stepping.dt(), ..nearest };
        Ok(Self {
            controller: Controller::new(problem, simd, stepping, &state),
            stepper,
            state,
            runaway: Runaway::default(),
            crawl: Crawl::default(),
            stepping,
            leading: Leading::new(&equation),
            frames: (frames, Nodal::new(&basis, frames.nodes())),
        })
    }

    /// The time of the last step.
    pub fn time(&self) -> f64 {
        self.state.time
    }

    /// The solution at [`Self::time`], at the nodes of a frame.
    pub fn frame(&self) -> Vec<f64> {
        self.frames.1.values(flat(&self.state.u))
    }

    /// The work done so far, side steps apart.
    pub fn work(&self) -> Work {
        self.stepper.work
    }

    /// The operations that one value of `F` takes.
    pub fn operations(&self) -> usize {
        self.stepper.weak.operations()
    }

    /// What the equation now does to the shortest waves.
    pub fn short_waves(&mut self) -> ShortWaves {
        self.leading.short_waves(&mut self.stepper.weak, &self.state)
    }

    /// Fails if the problem is ill-posed at the present state.
    pub fn check(&mut self) -> Result<(), Breakdown> {
        self.fault(Evidence::Stretch).map_or(Ok(()), Err)
    }

    /// Takes the steps that end at or before `time`, but at most `max_steps` of them. Returns whether there are none left.
    pub fn advance(&mut self, time: f64, max_steps: u64) -> Result<bool, Breakdown> {
        for _ in 0..max_steps {
            if self.has_come_to(time) {
                break;
            }
            let start = self.time();
            if self.take_step(time).map_err(|cause| self.explain(cause))? {
                self.follow(self.time() - start)?;
            }
        }
        Ok(self.has_come_to(time))
    }

    /// Advances to `time`, and returns the solution at exactly that time, at the nodes of a frame.
    pub fn solution_at(&mut self, time: f64) -> Result<Vec<f64>, Breakdown> {
        self.advance(time, u64::MAX)?;
        let (mut side, work, rest) =
            (self.state.clone(), self.work(), self.stepping.whole_steps(time).1);
        let outcome = match &mut self.controller {
            Some(controller) => controller.reach(&mut self.stepper, &mut side, time).map(drop),
            None if rest > 0.0 && time > side.time => self.stepper.step(&mut side, rest),
            None => Ok(()),
        };
        self.stepper.work = work;
        outcome.map_err(|cause| self.explain(cause))?;
        if self.leading.may_change {
            self.fault_at(&side, Evidence::Stretch).map_or(Ok(()), Err)?;
        }
        Ok(self.frames.1.values(flat(&side.u)))
    }

    /// `du/dt` at the nodes of a frame, for the smooth solution `u` at `time`. There is none if it is not finite.
    pub fn rate_of_change(&mut self, time: f64, u: &dyn Fn(f64) -> f64) -> Option<Vec<f64>> {
        let mut state = self.stepper.nearest(u, 0, time).ok()?;
        self.stepper.settle(&mut state).ok()?;
        Some(self.frames.1.values(flat(&state.rate)))
    }

    fn has_come_to(&self, time: f64) -> bool {
        match &self.controller {
            Some(controller) => controller.has_come_to(&self.state, time),
            None => self.work().steps >= self.stepping.whole_steps(time).0,
        }
    }

    /// Tries one step toward `time`, and tells whether the state has moved on.
    fn take_step(&mut self, time: f64) -> Result<bool, Cause> {
        if let Some(controller) = &mut self.controller {
            return controller.step(&mut self.stepper, &mut self.state, time);
        }
        self.stepper.step(&mut self.state, self.stepping.dt())?;
        self.stepper.work.steps += 1;
        self.state.time = self.work().steps as f64 * self.stepping.dt();
        Ok(true)
    }

    /// Looks for a reason to stop, after a step of `dt`.
    fn follow(&mut self, dt: f64) -> Result<(), Breakdown> {
        let steps = self.work().steps;
        // Error control follows a blow-up until its steps fail, and fixed steps may leap over it.
        if self.runaway.follow(self.state.height, self.time(), dt) && self.controller.is_none() {
            return Err(self.breakdown(Cause::unbounded(self.state.height)));
        }
        // With a given factor of the highest derivative, the cells set a floor to the steps.
        if self.controller.is_some()
            && self.leading.depends_on_u
            && self.crawl.follow(&self.stepper.weak.basis, &self.state, steps)
        {
            return Err(self.explain(Cause::Collapse));
        }
        if self.leading.may_change || steps == 1 { self.check() } else { Ok(()) }
    }

    /// The breakdown of a run whose steps have failed for this `cause`, or for a deeper one.
    fn explain(&mut self, cause: Cause) -> Breakdown {
        match self.runaway.gathers_speed() {
            true => self
                .fault(Evidence::Point)
                .unwrap_or_else(|| self.breakdown(Cause::unbounded(self.state.height))),
            false => self.fault(Evidence::Trace).unwrap_or_else(|| self.breakdown(cause)),
        }
    }

    fn fault(&mut self, evidence: Evidence) -> Option<Breakdown> {
        self.fault_at(&self.state.clone(), evidence)
    }

    fn fault_at(&mut self, state: &State, evidence: Evidence) -> Option<Breakdown> {
        let counts = self.stepper.conditions.each_ref().map(Vec::len);
        let (cause, place) = self.leading.fault(&mut self.stepper.weak, state, counts, evidence)?;
        let mut breakdown = self.breakdown(cause);
        breakdown.place = place;
        Some(breakdown)
    }

    fn breakdown(&self, cause: Cause) -> Breakdown {
        Breakdown::new(self.time(), cause, self.frame(), self.frames.0)
    }
}
