//! Moves a solution through time.

use std::fmt;
use std::sync::Arc;

use kovaton_equation::kernel::{Switch, Switches};
use kovaton_lanes::{Kernel, Lanes, Simd};
use kovaton_stencil::Grid;
use realfft::ComplexToReal;

use crate::adams::{Adams, PAST};
use crate::census::{Bands, Census};
use crate::etdrk4::Etdrk4;
use crate::remainder::Remainder;
use crate::spectrum::{Block, Spectrum, load, spectrum, values};
use crate::split::Split;
use crate::{Error, blur, transform};
use kovaton_integrator::kernel::Runaway;

/// Until Adams's method has a past, each of its steps is taken as so many of ETDRK4.
const SUBSTEPS: u32 = 4;
/// A time this near a step, as a share of it, is that of the step.
const SAME_TIME: f64 = 1e-14;
/// The largest size of a solution whose square is still far from overflow.
const LARGEST: f64 = 1e150;

/// How a step is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Exponential Adams: of order 6, with two evaluations a step. With dispersion it can resonate.
    Adams,
    /// ETDRK4: of order 4, with four evaluations a step, and more stable.
    Etdrk4,
}

/// A solution on its way through time, from `t = 0`. Looking at it between two steps never changes it.
pub struct Spectral {
    simd: Simd,
    dt: f64,
    pub(crate) steps: u64,
    /// The time of the last switch of the source, or zero, and the steps since then.
    pub(crate) origin: f64,
    pub(crate) since_origin: u64,
    switches: Option<Switches>,
    /// The times just before and just after a switch within the next step.
    switch: Option<[f64; 2]>,
    pub(crate) modes: Spectrum,
    /// The step that is being tried.
    next: Spectrum,
    pub(crate) remainder: Remainder,
    etdrk4: Etdrk4,
    pub(crate) adams: Option<Adams>,
    bands: Bands,
    /// The greatest sums of any step so far.
    pub(crate) most: Census,
    pub(crate) runaway: Runaway,
    /// The greatest height so far of the waves that turn too fast for the steps.
    pub(crate) fast_waves: f64,
    /// The transform of the latest frame.
    of_frames: Arc<dyn ComplexToReal<f64>>,
}

impl Spectral {
    /// Starts from `initial`, which has one value per node, with steps `dt` of a `method`.
    pub fn new(
        equation: &Split,
        grid: Grid,
        (method, dt): (Method, f64),
        simd: Simd,
        initial: &[f64],
    ) -> Result<Self, Error> {
        if !grid.is_ring() {
            return Err(Error::OpenEnds);
        } else if !(dt > 0.0 && dt.is_finite()) {
            return Err(Error::Step(dt));
        } else if initial.len() != grid.nodes() {
            return Err(Error::Size(initial.len(), grid.nodes()));
        }
        let (remainder, modes) = Remainder::new(equation, grid, initial);
        let (adams, etdrk4) = simd.run(Steppers(&remainder.rates, method, dt));
        let (next, bands) = (modes.clone(), Bands::new(grid.nodes()));
        let (steps, origin, since_origin, switches, switch, most, runaway) = Default::default();
        let of_frames = remainder.inverse.clone();
        let mut run = Self {
            simd,
            dt,
            steps,
            origin,
            since_origin,
            switches,
            switch,
            modes,
            next,
            remainder,
            etdrk4,
            adams,
            bands,
            most,
            runaway,
            fast_waves: 0.0,
            of_frames,
        };
        simd.run(Job(&mut run, Task::Start)).map(|_| run)
    }

    /// Ends a step on each of these `switches` of the source, and starts anew from there.
    pub fn with_switches(mut self, switches: Switches) -> Result<Self, Error> {
        (self.switches, self.remainder.earliest) = (Some(switches), SAME_TIME * self.dt);
        self.simd.run(Job(&mut self, Task::Start)).map(|_| self)
    }

    /// The time of the last step.
    pub fn time(&self) -> f64 {
        self.after(self.since_origin)
    }

    /// The steps taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How often the remainder has been evaluated, side steps apart.
    pub fn evaluations(&self) -> u64 {
        self.remainder.evaluations
    }

    /// The transforms and the other operations that one evaluation takes.
    pub fn cost(&self) -> [usize; 2] {
        self.remainder.cost()
    }

    /// An estimate of the most by which the grid has been too coarse for the solution so far, as a change of `u`.
    pub fn missing(&self) -> f64 {
        self.most.missing(self.remainder.nodes)
    }

    /// The change of `u` that is in doubt so far, since waves turn too fast for the steps. A wave that is wholly out
    /// of phase is off by twice its height.
    pub fn blurred(&self) -> f64 {
        2.0 * self.fast_waves
    }

    /// A bound on `|u|` at every step so far.
    pub fn reach(&self) -> f64 {
        self.most.size()
    }

    /// The solution at [`Self::time`], at the nodes.
    pub fn state(&self) -> Vec<f64> {
        transform::values_of(&values(&self.modes), self.remainder.nodes, &*self.remainder.inverse)
    }

    /// Takes the steps that end at or before `time`, but at most `max_steps` of them. Returns whether there are none
    /// left. After an error the solution is at its last good state.
    pub fn advance(&mut self, time: f64, max_steps: u64) -> Result<bool, Error> {
        self.simd.run(Job(self, Task::Steps(time, max_steps)))
    }

    /// Advances to `time`, and returns the solution at exactly that time on so many `nodes`. For a time that has passed,
    /// it is the present state.
    pub fn solution_at(&mut self, time: f64, nodes: usize) -> Result<Vec<f64>, Error> {
        self.advance(time, u64::MAX)?;
        let rest = self.switch.map_or(time, |[before, _]| before.min(time)) - self.time();
        let is_between = rest > SAME_TIME * time;
        if is_between {
            self.aside(Task::SideStep(rest))?;
        }
        Ok(self.on(nodes, &values(if is_between { &self.next } else { &self.modes })))
    }

    /// `du/dt` on so many `nodes`, for a state `u` at `time` that need not be the present one.
    pub fn rate_of_change(
        &mut self,
        time: f64,
        u: &[f64],
        nodes: usize,
    ) -> Result<Vec<f64>, Error> {
        if u.len() != self.remainder.nodes {
            return Err(Error::Size(u.len(), self.remainder.nodes));
        }
        self.aside(Task::Rate(time, spectrum(&transform::modes_of(u))))?;
        Ok(self.on(nodes, &values(&self.next)))
    }

    /// Does a `task` that leaves its result in `next`. Its work does not count.
    fn aside(&mut self, task: Task) -> Result<(), Error> {
        let (evaluations, outcome) = (self.evaluations(), self.simd.run(Job(self, task)));
        self.remainder.evaluations = evaluations;
        outcome.map(drop)
    }

    fn on(&mut self, nodes: usize, modes: &[crate::Complex]) -> Vec<f64> {
        if self.of_frames.len() != nodes {
            self.of_frames = transform::inverse(nodes);
        }
        transform::values_of(modes, self.remainder.nodes, &*self.of_frames)
    }

    /// The time so many `steps` after the origin.
    fn after(&self, steps: u64) -> f64 {
        self.origin + steps as f64 * self.dt
    }

    fn has_a_past(&self) -> bool {
        self.since_origin + 1 >= PAST as u64
    }

    pub(crate) fn look_for_a_switch(&mut self) {
        let from = self.time().max(self.remainder.earliest);
        let to = self.after(self.since_origin + 1) * (1.0 + SAME_TIME);
        self.switch = match self.switches.as_mut().map(|switches| switches.first(from, to)) {
            // Rounding must not take a stage across the switch, and a comparison may have a third value on it.
            Some(Switch::Between(before, after)) => {
                Some([before * (1.0 - SAME_TIME), after * (1.0 + SAME_TIME)])
            }
            _ => None,
        };
    }

    /// Takes up to so many `steps` that end by `until`, and tells whether there are none left.
    #[inline(always)]
    fn steps_until<V: Lanes>(
        &mut self,
        zero: V,
        until: f64,
        mut steps: u64,
    ) -> Result<bool, Error> {
        loop {
            let end = self.switch.map_or(self.after(self.since_origin + 1), |[_, after]| after);
            if end > until * (1.0 + 0.5 * SAME_TIME) {
                return Ok(true);
            } else if steps == 0 {
                return Ok(false);
            }
            self.step(zero, end)?;
            steps -= 1;
        }
    }

    /// Takes the step that ends at `end`.
    #[inline(always)]
    fn step<V: Lanes>(&mut self, zero: V, end: f64) -> Result<(), Error> {
        let (start, has_a_past, count) = (self.time(), self.has_a_past(), substeps(&self.adams));
        match (self.switch, self.adams.as_mut().filter(|_| has_a_past)) {
            (Some([before, _]), _) => self.side_step(zero, (before - start).max(0.0)),
            (_, Some(adams)) => {
                adams.step(zero, &mut self.remainder, end, &self.modes, &mut self.next)
            }
            _ => {
                self.next.copy_from_slice(&self.modes);
                self.etdrk4.steps(zero, &mut self.remainder, (start, count), &mut self.next);
            }
        }
        let census = self.census_of_next(zero);
        if self.runaway.follow(census.as_ref().map_or(f64::INFINITY, Census::size), end, self.dt) {
            return Err(Error::Unbounded);
        }
        self.most = self.most.max(&census?);
        std::mem::swap(&mut self.modes, &mut self.next);
        (self.origin, self.since_origin) =
            if self.switch.is_some() { (end, 0) } else { (self.origin, self.since_origin + 1) };
        self.steps += 1;
        self.prepare(zero);
        if self.remainder.depends_on_u() && blur::is_due(self.since_origin) {
            let remainders = match &self.adams {
                Some(adams) => &adams.past[0],
                None => {
                    self.remainder.evaluate(zero, end, &self.modes, &mut self.etdrk4.remainders[0]);
                    &self.etdrk4.remainders[0]
                }
            };
            // Since the swap, `next` holds the modes before the step.
            let spectra = [&self.next, &self.modes, &self.remainder.rates, remainders];
            self.fast_waves =
                self.fast_waves.max(blur::height(self.dt, spectra.map(Vec::as_slice)));
        }
        Ok(())
    }

    /// Puts the solution into `next` that comes after the `rest` of a time, which is less than a step.
    #[inline(always)]
    fn side_step<V: Lanes>(&mut self, zero: V, rest: f64) {
        if let Some(adams) = self.adams.as_ref().filter(|_| self.has_a_past()) {
            return adams.between(
                zero,
                &self.remainder.rates,
                rest / self.dt,
                &self.modes,
                &mut self.next,
            );
        }
        let (start, count) = (self.time(), substeps(&self.adams));
        self.next.copy_from_slice(&self.modes);
        let mut side = Etdrk4::new(zero, &self.remainder.rates, rest / f64::from(count));
        side.steps(zero, &mut self.remainder, (start, count), &mut self.next);
    }

    /// Gets ready for the step after the present state.
    #[inline(always)]
    fn prepare<V: Lanes>(&mut self, zero: V) {
        let time = self.time();
        if let Some(adams) = &mut self.adams {
            adams.remember(zero, &mut self.remainder, time, &self.modes);
        }
        self.look_for_a_switch();
    }

    #[inline(always)]
    fn census_of_next<V: Lanes>(&self, zero: V) -> Result<Census, Error> {
        let census = self.bands.count(zero, &self.next);
        if census.size() <= LARGEST { Ok(census) } else { Err(Error::NotFinite(self.time())) }
    }
}

// The modes would flood a failed test.
impl fmt::Debug for Spectral {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} nodes at t = {}", self.remainder.nodes, self.time())
    }
}

/// The steps of ETDRK4 that make one step.
fn substeps(adams: &Option<Adams>) -> u32 {
    if adams.is_some() { SUBSTEPS } else { 1 }
}

/// Computes the weights of a method, for modes with some rates and a step of some size.
struct Steppers<'a>(&'a [Block], Method, f64);

impl Kernel for Steppers<'_> {
    type Output = (Option<Adams>, Etdrk4);

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let Self(rates, method, dt) = self;
        let adams = if method == Method::Adams { Some(Adams::new(zero, rates, dt)) } else { None };
        let etdrk4 = Etdrk4::new(zero, rates, dt / f64::from(substeps(&adams)));
        (adams, etdrk4)
    }
}

enum Task {
    /// Counts the initial data, and gets ready for the first step.
    Start,
    /// Takes the steps up to a time, but at most so many.
    Steps(f64, u64),
    /// Puts the solution after so much time into `next`.
    SideStep(f64),
    /// Puts the rate of change of some modes at some time into `next`.
    Rate(f64, Spectrum),
}

/// A task for the vector path. It tells whether it is done.
struct Job<'a>(&'a mut Spectral, Task);

impl Kernel for Job<'_> {
    type Output = Result<bool, Error>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        let Self(run, task) = self;
        match task {
            Task::Steps(until, steps) => return run.steps_until(zero, until, steps),
            Task::Start => {
                run.most = run.bands.count(zero, &run.modes);
                run.runaway.follow(run.most.size(), 0.0, run.dt);
                run.prepare(zero);
                return Ok(true);
            }
            Task::SideStep(rest) => run.side_step(zero, rest),
            Task::Rate(time, modes) => {
                run.remainder.evaluate(zero, time, &modes, &mut run.next);
                for ((rate, mode), linear) in
                    run.next.iter_mut().zip(&modes).zip(&run.remainder.rates)
                {
                    *rate = load(zero, rate).plus(linear, load(zero, mode)).block();
                }
            }
        }
        run.census_of_next(zero).map(|_| true)
    }
}
