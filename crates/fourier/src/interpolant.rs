//! The trigonometric polynomial through values on a ring.

use std::f64::consts::TAU;

use kovaton_lanes::{Kernel, Lanes, Simd};
use kovaton_stencil::Grid;

use crate::census::{Bands, Census};
use crate::spectrum::{Block, spectrum};
use crate::{Complex, transform};

/// Newton's method finds a crest from the nearest node in fewer iterations than this.
const ITERATIONS: usize = 6;

/// The smoothest periodic function that has some values at the nodes of a grid.
#[derive(Clone, Debug)]
pub struct Interpolant {
    grid: Grid,
    modes: Vec<Complex>,
}

impl Interpolant {
    /// The function through the values `u`, one for each node of `grid`.
    pub fn new(grid: Grid, u: &[f64]) -> Self {
        Self { grid, modes: transform::modes_of(u) }
    }

    /// Its values at so many `nodes` of the same ring.
    pub fn on(&self, nodes: usize) -> Vec<f64> {
        transform::values_of(&self.modes, self.grid.nodes(), &*transform::inverse(nodes))
    }

    /// Its value at `x`, and its first two derivatives.
    pub fn at(&self, x: f64) -> [f64; 3] {
        let unit = TAU / self.grid.length();
        let turn = Complex::cis(unit * (x - self.grid.start()));
        let (mut wave, mut sums) = (Complex::ONE, [self.modes[0].re, 0.0, 0.0]);
        for (number, mode) in self.modes.iter().enumerate().skip(1) {
            wave *= turn;
            let term = mode * wave * if 2 * number == self.grid.nodes() { 1.0 } else { 2.0 };
            let k = unit * number as f64;
            sums = [sums[0] + term.re, sums[1] - k * term.im, sums[2] - k * k * term.re];
        }
        sums
    }

    /// The place of the crest or trough within a cell of `x`, if there is one.
    pub fn top_near(&self, x: f64) -> Option<f64> {
        let step = |x: f64| Some(self.at(x)).map(|[_, slope, curvature]| x - slope / curvature);
        let places = std::iter::successors(Some(x), |&x| step(x));
        let mut near = places.take_while(|place| (place - x).abs() <= self.grid.dx());
        near.nth(ITERATIONS).map(|top| self.grid.fold(top))
    }

    /// An estimate of how far it is from the function whose samples it was given.
    pub fn missing(&self) -> f64 {
        let nodes = self.grid.nodes();
        Simd::default().run(Count(&Bands::new(nodes), &spectrum(&self.modes))).missing(nodes)
    }
}

struct Count<'a>(&'a Bands, &'a [Block]);

impl Kernel for Count<'_> {
    type Output = Census;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Census {
        self.0.count(zero, self.1)
    }
}
