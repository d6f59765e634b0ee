//! The keys of an absorbing layer, and how kovaton chooses them.
//!
//! They do not depend on the end time, so that a run can be taken further. They are not stored with
//! it, so checkpoints depend on these rules.

use kovaton_equation::Equation;
use kovaton_measure::accuracy::{extremes, is_level, largest_difference, rough};
use kovaton_stencil::Grid;

use crate::margin::DETAIL;

/// The usual layer is this share of the window, and has at least so many nodes.
const USUAL_SHARE: f64 = 0.5;
const USUAL_NODES: f64 = 32.0;
/// A layer may usually move out until the margin is so many windows long.
const USUAL_REACH: f64 = 16.0;
/// The usual rate of damping at the seam, in crossings of the layer by the fastest wave.
const CROSSINGS: f64 = 300.0;
/// The usual damping is at least this many times the rate at which the source makes a level unstable.
const OVER_GROWTH: f64 = 1e4;
/// The wave number that is assumed with level data, in radians per cell.
const LEVEL_PER_CELL: f64 = 0.25;
/// The values of `u` at which the speeds are looked at.
const SAMPLES: u32 = 16;

/// The absorbing part of a margin.
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    /// The key `margin`, since a margin is at first just its layer.
    pub length: f64,
    /// The key `max_margin`: how far from the window its outer edge may move.
    pub reach: f64,
    /// The rate of damping at that edge.
    pub absorption: f64,
}

impl Layer {
    /// The length of a layer beyond this `window`, if none is given.
    pub fn usual_length(window: Grid) -> f64 {
        (USUAL_SHARE * window.length()).max(USUAL_NODES * window.dx())
    }

    /// How far a layer of this `length` may move from the `window`, if that is not given.
    pub fn usual_reach(window: Grid, length: f64) -> f64 {
        USUAL_REACH * window.length() + length
    }

    /// The rate of damping for a layer of this `length`, with the initial data `u` on `grid`.
    pub fn usual_absorption(equation: &Equation, grid: Grid, u: &[f64], length: f64) -> f64 {
        let first = largest_difference(u, grid.ends(), [-1.0, 1.0]);
        let second = largest_difference(u, grid.ends(), [1.0, -2.0, 1.0]);
        let (low, high) = extremes(u);
        // Level data say nothing of the waves that a source will make.
        let is_level = is_level(low, high);
        let (low, high) = if is_level { (low - 1.0, high + 1.0) } else { (low, high) };
        let per_cell = if is_level { LEVEL_PER_CELL } else { second / first };
        let k = (per_cell.min(1.0) / grid.dx()).max(1.0 / (DETAIL * length));
        // The group velocity of the wave number k, and the rate at which such a wave diffuses.
        let speed = |u: f64| {
            let carried = (equation.f(u).slope + equation.c0()).abs();
            let diffused = equation.nu().abs() * k + equation.mu() * k * k * k;
            carried + 3.0 * equation.g(u).slope.abs() * k * k + diffused
        };
        let values = (0..=SAMPLES).map(|n| low + (high - low) * f64::from(n) / f64::from(SAMPLES));
        let fastest = values.map(speed).filter(|speed| speed.is_finite()).fold(0.0, f64::max);
        let growth =
            |x: f64, u: f64| equation.source().map_or(0.0, |source| source.at(u, x, 0.0)[1]);
        let growth = growth(grid.start(), u[0]).max(growth(grid.end(), u[u.len() - 1]));
        let rate = (CROSSINGS * fastest / length).max(OVER_GROWTH * growth);
        // Where nothing moves, any rate will do.
        if rate.is_normal() { rough(rate, f64::ceil) } else { 1.0 }
    }

    /// The nodes of the layer, at the spacing of `window`.
    pub fn cells(self, window: Grid) -> f64 {
        (self.length / window.dx() * (1.0 - 1e-9)).ceil()
    }

    /// A layer with this rate of damping, and so many times the length.
    pub fn times(self, factor: f64) -> Self {
        Self { length: factor * self.length, reach: factor * self.reach, ..self }
    }
}
