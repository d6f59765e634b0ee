//! Moves a solution through time.

use kovaton_lanes::{Kernel, Lanes, Simd};
use kovaton_stencil::Grid;
use realfft::RealFftPlanner;

use crate::adams::{Adams, PAST};
use crate::etdrk4::Etdrk4;
use crate::remainder::Remainder;
use crate::spectrum::{Block, Spectrum, load, values};
use crate::split::Split;
use crate::{Complex, Error};

/// Until Adams's method has a past, each of its steps is taken as so many of ETDRK4.
const SUBSTEPS: u32 = 4;
/// A time this near a step, as a share of it, is that of the step.
const SAME_TIME: f64 = 1e-14;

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
    steps: u64,
    modes: Spectrum,
    /// The step that is being tried.
    next: Spectrum,
    remainder: Remainder,
    etdrk4: Etdrk4,
    adams: Option<Adams>,
    /// Keeps the transforms of frames.
    planner: RealFftPlanner<f64>,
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
        if grid.is_open() {
            return Err(Error::OpenEnds);
        } else if !(dt > 0.0 && dt.is_finite()) {
            return Err(Error::Step(dt));
        } else if initial.len() != grid.nodes() {
            return Err(Error::Size(initial.len(), grid.nodes()));
        }
        let (remainder, modes) = Remainder::new(equation, grid, initial);
        let (adams, etdrk4) = simd.run(Steppers(&remainder.rates, method, dt));
        let (next, planner) = (modes.clone(), RealFftPlanner::new());
        let mut run = Self { simd, dt, steps: 0, modes, next, remainder, etdrk4, adams, planner };
        if simd.run(Job(&mut run, Task::Start)) { Ok(run) } else { Err(Error::NotFinite(0.0)) }
    }

    /// The time of the last step.
    pub fn time(&self) -> f64 {
        self.steps as f64 * self.dt
    }

    /// How often the remainder has been evaluated, side steps apart. Each takes a transform to the nodes for every
    /// derivative in it, and one or two back.
    pub fn evaluations(&self) -> u64 {
        self.remainder.evaluations
    }

    /// Takes the steps that end at or before `time`, but at most `max_steps` of them. Returns whether there are none
    /// left. After an error the solution is at its last finite state.
    pub fn advance(&mut self, time: f64, max_steps: u64) -> Result<bool, Error> {
        let wanted = ((time / self.dt * (1.0 + SAME_TIME)) as u64).saturating_sub(self.steps);
        match self.simd.run(Job(self, Task::Steps(wanted.min(max_steps)))) {
            true => Ok(wanted <= max_steps),
            false => Err(Error::NotFinite(self.time())),
        }
    }

    /// Advances to `time`, and returns the solution at exactly that time on so many `nodes`, of which there must be at
    /// least as many as the run has. For a time that has passed, it is the present state.
    pub fn solution_at(&mut self, time: f64, nodes: usize) -> Result<Vec<f64>, Error> {
        if nodes < self.remainder.nodes {
            return Err(Error::Size(self.remainder.nodes, nodes));
        }
        self.advance(time, u64::MAX)?;
        let (rest, evaluations) = (time - self.time(), self.evaluations());
        let is_between = rest > SAME_TIME * time;
        if is_between && !self.simd.run(Job(self, Task::SideStep(rest))) {
            return Err(Error::NotFinite(self.time()));
        }
        self.remainder.evaluations = evaluations;
        let mut modes = values(if is_between { &self.next } else { &self.modes });
        // On more nodes, the sawtooth is a cosine, and so half of it belongs to the negative wave number.
        if nodes > self.remainder.nodes && self.remainder.nodes.is_multiple_of(2) {
            modes[self.remainder.nodes / 2] *= 0.5;
        }
        modes.resize(nodes / 2 + 1, Complex::ZERO);
        let mut u = vec![0.0; nodes];
        // The sizes fit, and the mean and the sawtooth are real.
        let _ = self.planner.plan_fft_inverse(nodes).process(&mut modes, &mut u);
        Ok(u)
    }

    fn has_a_past(&self) -> bool {
        self.steps + 1 >= PAST as u64
    }

    /// Takes one step, and tells whether it is finite.
    #[inline(always)]
    fn step<V: Lanes>(&mut self, zero: V) -> bool {
        let (start, end, has_a_past) =
            (self.time(), (self.steps + 1) as f64 * self.dt, self.has_a_past());
        let count = substeps(&self.adams);
        match self.adams.as_mut().filter(|_| has_a_past) {
            Some(adams) => adams.step(zero, &mut self.remainder, end, &self.modes, &mut self.next),
            None => {
                self.next.copy_from_slice(&self.modes);
                self.etdrk4.steps(zero, &mut self.remainder, (start, count), &mut self.next);
            }
        }
        if !are_finite(zero, &self.next) {
            return false;
        }
        std::mem::swap(&mut self.modes, &mut self.next);
        self.steps += 1;
        self.remember(zero);
        true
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

    #[inline(always)]
    fn remember<V: Lanes>(&mut self, zero: V) {
        let time = self.time();
        if let Some(adams) = &mut self.adams {
            adams.remember(zero, &mut self.remainder, time, &self.modes);
        }
    }
}

/// The steps of ETDRK4 that make one step.
fn substeps(adams: &Option<Adams>) -> u32 {
    if adams.is_some() { SUBSTEPS } else { 1 }
}

/// Whether the `modes` are finite, and so far from overflow that `u` is too.
#[inline(always)]
fn are_finite<V: Lanes>(zero: V, modes: &[Block]) -> bool {
    let mut squares = zero;
    for block in modes {
        let modes = load(zero, block);
        squares = squares + (modes.re * modes.re).plus(modes.im, modes.im);
    }
    squares.row().0.iter().all(|sum| sum.is_finite())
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
    /// Gives Adams's method the remainder of the initial data.
    Start,
    Steps(u64),
    /// Puts the solution after so much time into `next`.
    SideStep(f64),
}

/// A task for the vector path. It tells whether the steps were finite.
struct Job<'a>(&'a mut Spectral, Task);

impl Kernel for Job<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> bool {
        let Self(run, task) = self;
        match task {
            Task::Start => {
                run.remember(zero);
                are_finite(zero, &run.modes)
            }
            Task::Steps(mut left) => {
                while left > 0 && run.step(zero) {
                    left -= 1;
                }
                left == 0
            }
            Task::SideStep(rest) => {
                run.side_step(zero, rest);
                are_finite(zero, &run.next)
            }
        }
    }
}
