//! Initial data from a file or an array. They are placed once, and are then a function of `x`.

use std::sync::Arc;

use kovaton_input::Profile;
use kovaton_measure::accuracy::{interpolate, interpolate_at, interpolate_roughly, range};
use kovaton_stencil::Grid;

/// Data that end with an open window are judged by this share of them.
const OUTER: f64 = 0.02;

#[derive(Clone, Debug)]
pub(crate) struct Sampled {
    /// Evenly spaced values, as they were placed. With `accuracy` or `verify` they need not be one to a node.
    pub(crate) placed: Arc<Vec<f64>>,
    /// What a scenario stores: the `placed` values, or for a refined one those at its nodes.
    pub(crate) values: Arc<Vec<f64>>,
    /// The file as it was read, if it may have been resampled.
    pub(crate) file: Option<Arc<Profile>>,
}

impl Sampled {
    pub(crate) fn on(&self, grid: Grid) -> Vec<f64> {
        match self.values.len() == grid.nodes() {
            true => self.values.to_vec(),
            false => interpolate(&self.placed, grid.ends(), grid.nodes()),
        }
    }

    /// The data on `grid` by other rules of interpolation. Their difference is the error of the data.
    pub(crate) fn rival_on(&self, grid: Grid) -> Vec<f64> {
        let placed_on = grid.with_nodes(self.placed.len()).unwrap_or(grid);
        let rival = self.file.as_ref().and_then(|file| file.rival(placed_on).ok());
        let placed = rival.as_ref().map_or(&*self.placed, |rival| &rival.0);
        interpolate_roughly(placed, grid.ends(), grid.nodes())
    }

    /// The data on `grid` from every second sample, if their cells are even in number.
    pub(crate) fn thinned(&self, grid: Grid) -> Option<Vec<f64>> {
        let kept = Vec::from_iter(self.placed.iter().copied().step_by(2));
        let at =
            |node: usize| interpolate_at(&kept, grid.ends(), node as f64 / grid.cells() as f64);
        grid.ends()
            .cells(self.placed.len())
            .is_multiple_of(2)
            .then(|| (0..grid.nodes()).map(at).collect())
    }

    /// How much the data vary at the left (0) or right (1) end of `window`, and in any part beyond it.
    pub(crate) fn variation_at(&self, side: usize, window: Grid) -> f64 {
        let (x, u) =
            self.file.as_ref().map_or((None, &*self.placed), |file| (file.x.as_ref(), &file.u));
        let is_beyond =
            |x: &&f64| if side == 0 { **x < window.start() } else { **x > window.end() };
        let beyond = x.map_or(0, |x| x.iter().filter(is_beyond).count());
        let count = (beyond + ((OUTER * u.len() as f64) as usize).max(2)).min(u.len());
        range(if side == 0 { &u[..count] } else { &u[u.len() - count..] })
    }
}
