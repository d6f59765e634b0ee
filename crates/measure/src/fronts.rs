//! Finds the fronts of a solution on the line.

use std::ops::Range;

use kovaton_stencil::Grid;

/// The rate of change at a node depends on so many nodes on each side, to about eight digits.
const REACH: usize = 24;

/// A place where the solution passes a given value.
#[derive(Clone, Copy, Debug)]
pub struct Front {
    /// Where it does so.
    pub position: f64,
    /// Whether `u` grows with `x` there.
    pub rises: bool,
    /// The node before it, and its distance from that in cells.
    cell: (usize, f64),
}

/// Whether the rate of change at these `nodes` follows from the values on the grid alone.
pub(crate) fn is_clear_of_the_ends(grid: Grid, nodes: Range<usize>) -> bool {
    grid.is_ring() || (nodes.start >= REACH && nodes.end + REACH <= grid.nodes())
}

impl Front {
    /// Every place where `u` passes `value`, from left to right.
    pub fn find(grid: Grid, u: &[f64], value: f64) -> Vec<Self> {
        let front = |(j, pair): (usize, &[f64])| {
            let (share, rises) = ((value - pair[0]) / (pair[1] - pair[0]), pair[1] > pair[0]);
            let position = grid.x(j) + share * grid.dx();
            ((pair[0] < value) != (pair[1] < value)).then_some(Self {
                position,
                rises,
                cell: (j, share),
            })
        };
        u.windows(2).enumerate().filter_map(front).collect()
    }

    /// The slope of `u` across its cell.
    pub(crate) fn slope(&self, grid: Grid, u: &[f64]) -> f64 {
        (u[self.cell.0 + 1] - u[self.cell.0]) / grid.dx()
    }

    /// How fast it moves when `u` changes at `rate`. A jump from node to node has no such speed.
    pub fn velocity(&self, grid: Grid, u: &[f64], rate: &[f64]) -> Option<f64> {
        let (before, share) = self.cell;
        if !is_clear_of_the_ends(grid, before..before + 2) {
            return None;
        }
        let [left, right] = [before, before + 1].map(|j| {
            let across = |k: usize| u[j + k] - u[j - k];
            let is_smooth = (across(2) / across(1) - 2.0).abs() < 0.2;
            is_smooth.then(|| -12.0 * grid.dx() * rate[j] / (8.0 * across(1) - across(2)))
        });
        Some((1.0 - share) * left? + share * right?)
    }
}
