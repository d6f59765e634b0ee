//! Moves a solution through time.

use std::sync::Arc;

use kovaton_equation::Family;
use kovaton_stencil::kernel::Arcs;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::adaptive::Controller;
use crate::breakdown::{Breakdown, Cause};
use crate::fixed::{Series, halve};
use crate::growth::{Growth, check_resolution, far};
use crate::method::Stepping;
use crate::newton::{Newton, Work};
use crate::policy::Policy;
use crate::problem::{Compute, Problem, SetupError};
use crate::stepper::{State, Stepper};
use crate::team::{Team, with_threads_awake};
use crate::watch::{FEW_NODES, Watch};

/// A solution on its way through time, from `t = 0`.
///
/// The sequence of steps depends on the problem and the stops alone. A time between two steps is
/// reached by side steps on a copy, so looking at the solution never changes it.
#[derive(Debug)]
pub struct Integrator {
    pub(crate) stepper: Stepper,
    pub(crate) state: State,
    pub(crate) pace: Pace,
    pub(crate) growth: Growth,
    stepping: Stepping,
    pool: Option<Arc<ThreadPool>>,
}

/// How the sizes of the steps come about.
#[derive(Debug)]
pub(crate) enum Pace {
    Fixed(Series),
    Controlled(Box<Controller>),
}

impl Integrator {
    /// Starts from `initial`, which has one value per node.
    pub fn new(
        problem: &Problem,
        stepping: Stepping,
        compute: Compute,
        initial: &[f64],
    ) -> Result<Self, SetupError> {
        if problem.grid().is_open() {
            return Err(SetupError::OpenEnds);
        }
        let is_of_the_family =
            problem.equation().family() != Family::General && problem.grid().is_ring();
        let tableau = stepping.method().tableau().filter(|_| is_of_the_family);
        let tableau = tableau.ok_or(SetupError::Scheme)?;
        problem.check(initial)?;
        let (arcs, policy) = (Arcs::new(initial.len()), Policy::new(problem, stepping, tableau));
        let threads = compute.threads.clamp(1, arcs.panel_count());
        let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build());
        let pool = pool.transpose().map_err(|error| SetupError::Threads(error.to_string()))?;
        let team =
            Team { simd: compute.simd, threads, stride: arcs.stride(), panels: arcs.panel_count() };
        let stepper = Stepper::new(Newton::new(problem, policy, arcs, team), tableau);
        let state = stepper.state(0.0, initial, stepping.dt());
        let pace = match Controller::new(problem, compute.simd, stepping, &state) {
            Some(controller) => Pace::Controlled(controller.into()),
            None => Pace::Fixed(Series::new(&stepper, &state)),
        };
        let growth =
            Growth { explained: state.height, source: problem.probe(compute.simd, FEW_NODES) };
        let mut integrator =
            Self { stepper, state, pace, growth, stepping, pool: pool.map(Arc::new) };
        integrator.start_afresh();
        Ok(integrator)
    }

    /// Makes a step of error control end on each of these times. Fixed steps keep their size.
    pub fn with_stops(mut self, times: impl IntoIterator<Item = f64>) -> Self {
        if let Pace::Controlled(controller) = &mut self.pace {
            controller.stops = times.into_iter().collect();
        }
        self
    }

    /// Makes error control take the largest `|u|` as at least `height`, so that it does not follow
    /// the last traces of a wave that is being absorbed.
    #[doc(hidden)]
    pub fn with_least_height(mut self, height: f64) -> Self {
        if let Pace::Controlled(controller) = &mut self.pace {
            controller.least_height = height;
        }
        self
    }

    /// Goes on from where `earlier` is, with the present solution. That had another grid.
    #[doc(hidden)]
    pub fn take_over_from(&mut self, earlier: &Self) {
        self.state = self.stepper.state(earlier.time(), &self.state(), earlier.state.next_dt);
        self.stepper.newton.work = earlier.work();
        self.growth.explained = earlier.growth.explained;
        self.start_afresh();
    }

    /// The time of the last step: `n * dt` for fixed steps.
    pub fn time(&self) -> f64 {
        self.state.time
    }

    /// The solution at [`Self::time`].
    pub fn state(&self) -> Vec<f64> {
        self.stepper.newton.arcs.gather(&self.state.u)
    }

    /// Replaces the solution, keeping the time.
    pub fn set_state(&mut self, u: &[f64]) -> Result<(), SetupError> {
        self.stepper.newton.problem.check(u)?;
        self.state = self.stepper.state(self.time(), u, self.state.next_dt);
        self.growth.explained = self.growth.explained.max(self.state.height);
        self.start_afresh();
        Ok(())
    }

    /// The work done so far, side steps apart.
    pub fn work(&self) -> Work {
        self.stepper.newton.work
    }

    /// Takes the steps that end at or before `time`, but at most `max_steps` of them. Returns
    /// whether there are none left.
    pub fn advance(&mut self, time: f64, max_steps: u64) -> Result<bool, Breakdown> {
        self.on_threads(|integrator| integrator.take_steps(time, max_steps))
            .map_err(|cause| self.breakdown(cause))
    }

    /// Advances to `time` and returns the solution at exactly that time. For a time that has
    /// passed, it returns the present state.
    pub fn solution_at(&mut self, time: f64) -> Result<Vec<f64>, Breakdown> {
        self.advance(time, u64::MAX)?;
        let rest = self.stepping.whole_steps(time).1;
        if time <= self.time() || (self.stepping.tolerance().is_none() && rest == 0.0) {
            return Ok(self.state());
        }
        let reached = self.aside(|Self { stepper, state, pace, growth, .. }| {
            let (mut side, halvings) = (state.clone(), stepper.newton.policy.halvings);
            let outcome = match pace {
                Pace::Controlled(controller) => {
                    controller.reach(stepper, &mut side, time).map(drop)
                }
                Pace::Fixed(..) => (stepper.step(&mut side, rest))
                    .or_else(|cause| halve(stepper, &mut side, rest, halvings, cause)),
            };
            outcome.map_err(|cause| growth.unbounded(&stepper.newton, &side).unwrap_or(cause))?;
            Ok(stepper.newton.arcs.gather(&side.u))
        });
        reached.map_err(|cause| self.breakdown(cause))
    }

    /// `du/dt` of the semi-discrete equation at the state `u`, which need not be the present one.
    pub fn rate_of_change(&mut self, u: &[f64]) -> Result<Vec<f64>, SetupError> {
        self.rate_of_change_at(self.time(), u)
    }

    /// `du/dt` of the semi-discrete equation at the state `u` and at `time`, on which a source may depend.
    pub fn rate_of_change_at(&mut self, time: f64, u: &[f64]) -> Result<Vec<f64>, SetupError> {
        let nodes = self.stepper.newton.arcs.nodes();
        if u.len() != nodes {
            return Err(SetupError::Size(u.len(), nodes));
        }
        let rate = self.aside(|Self { stepper, .. }| {
            let base = stepper.state(time, u, 0.0).u;
            stepper.newton.fit_flux(&base);
            stepper.newton.solve_explicit(&base, &mut stepper.stages[0], 1.0, time)?;
            Ok(stepper.newton.arcs.gather(&stepper.stages[0]))
        });
        rate.map_err(|cause| SetupError::Undefined(self.breakdown(cause).place))
    }

    /// The size of the next step, and an estimate of its error at every node, from two steps of
    /// half that size. There is none if one of those steps fails. The solution is not changed.
    pub fn local_error(&mut self) -> Option<(f64, Vec<f64>)> {
        let of_halves = 1.0 / f64::from((1 << self.stepping.method().order()) - 1);
        self.aside(|Self { stepper, state, pace, .. }| {
            // Step doubling keeps the two halves, and all other stepping the whole.
            let keeps_whole = matches!(pace, Pace::Fixed(_)) || stepper.tableau.error.is_some();
            let dt = match pace {
                Pace::Fixed(_) => state.next_dt,
                Pace::Controlled(controller) => controller.plan(stepper, state, f64::INFINITY).dt,
            };
            let mut whole = state.clone();
            stepper.doubled_step(&mut state.clone(), &mut whole, dt).ok()?;
            let share = of_halves + f64::from(keeps_whole);
            Some((
                dt,
                stepper.newton.arcs.gather(&whole.u).iter().map(|error| share * error).collect(),
            ))
        })
    }

    /// The most that fixed steps have missed of a source in `t` up to `end`, as a change of `u`.
    /// Error control has none, since it shortens a step that it sees to miss anything.
    #[doc(hidden)]
    pub fn missed_source(&self, end: f64) -> f64 {
        let Self { stepper, state, stepping, .. } = self;
        let all =
            || Watch::all(&stepper.newton.problem, stepper.newton.team.simd, stepper.tableau, 1);
        let watch = || stepping.tolerance().is_none().then(all)?.into_iter().next();
        let missed = |u: &dyn Fn(usize) -> f64| {
            watch().map_or(0.0, |watch| watch.look_back(u, stepping.dt(), end))
        };
        // A wave that has moved on may have been under any pulse.
        let top = self.growth.explained.max(state.height).copysign(far(&stepper.newton, state));
        missed(&|node| stepper.newton.arcs.value(&state.u, node)).max(missed(&|_| top))
    }

    /// About how many values of a source in `t` error control has looked at between the stages of its steps.
    #[doc(hidden)]
    pub fn looks_at_the_source(&self) -> f64 {
        let Pace::Controlled(controller) = &self.pace else { return 0.0 };
        let tried = self.work().steps + self.work().rejected_steps + 1;
        controller.watches.iter().map(|watch| watch.looks_in(tried)).sum()
    }

    /// Forgets what earlier steps say of the next, since the state is new.
    fn start_afresh(&mut self) {
        self.on_threads(|Self { stepper, state, pace, .. }| match pace {
            Pace::Controlled(controller) => controller.start(stepper, state),
            Pace::Fixed(series) => series.knows_past = false,
        });
    }

    fn take_steps(&mut self, until: f64, max_steps: u64) -> Result<bool, Cause> {
        let Self { stepper, state, pace, growth, stepping, .. } = self;
        let (last_fixed, mut left) = (stepping.whole_steps(until).0, max_steps);
        loop {
            let (start, before) = (state.time, state.height);
            match pace {
                Pace::Fixed(..) if stepper.newton.work.steps >= last_fixed => return Ok(true),
                Pace::Controlled(controller) if controller.has_come_to(state, until) => {
                    return Ok(true);
                }
                _ if left == 0 => return Ok(false),
                Pace::Fixed(series) => series.step(stepper, state, growth)?,
                Pace::Controlled(controller) => {
                    let tried = controller.step(stepper, state, until);
                    let blame = |cause| growth.unbounded(&stepper.newton, state).unwrap_or(cause);
                    if tried.map_err(blame)? {
                        check_resolution(&stepper.newton, state)?;
                    }
                }
            }
            growth.follow(&stepper.newton, before, state.time - start, state)?;
            left -= 1;
        }
    }

    /// Runs a `detour` on copies of the state. Its work does not count.
    fn aside<T: Send>(&mut self, detour: impl FnOnce(&mut Self) -> T + Send) -> T {
        let (work, outcome) = (self.work(), self.on_threads(detour));
        self.stepper.newton.work = work;
        outcome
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
