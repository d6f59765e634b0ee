//! The scheme of a scenario, and the grid on which it computes.

use std::sync::Arc;

use kovaton_fourier::Split;
use kovaton_stencil::Grid;

use crate::spec::Scheme;

/// By default, frames that are apart from the solver's grid have at least so many cells.
const FRAME_CELLS: usize = 512;
/// The spline scheme holds sampled data at so many places in each cell, or more.
const SAMPLES_PER_CELL: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Space {
    /// The schemes that may run the scenario, in the order in which they are tried. Only an accuracy leaves a choice.
    pub(crate) schemes: Vec<Scheme>,
    /// The equation as the Fourier scheme steps it, if that is among them.
    pub(crate) split: Option<Arc<Split>>,
    /// The degree of any splines.
    pub(crate) degree: usize,
    /// The grid of the keys `grid.dx` and `grid.nodes`.
    pub(crate) grid: Grid,
    /// The key `output.nodes`.
    pub(crate) frame_nodes: Option<usize>,
}

impl Space {
    pub(crate) fn scheme(&self) -> Option<Scheme> {
        if let [scheme] = self.schemes[..] { Some(scheme) } else { None }
    }

    /// Whether the solution is a function of `x`, whose frames may have any nodes.
    pub(crate) fn has_frames_apart(&self) -> bool {
        !self.schemes.contains(&Scheme::Pade)
    }

    /// The grid on which a refined run holds data of so many `samples`. Splines take in all that those show.
    pub(crate) fn data_grid(&self, samples: usize) -> Grid {
        let parts = match self.scheme() {
            Some(Scheme::Spline) => {
                self.grid.ends().cells(samples).div_ceil(self.grid.cells()).max(SAMPLES_PER_CELL)
            }
            _ => 1,
        };
        self.grid.with_nodes(self.grid.nodes_if_cut(parts)).unwrap_or(self.grid)
    }
}

/// The nodes of smooth frames from a `scheme` on a `grid`. Their cells are a `unit` times a power of two.
pub(crate) fn frame_nodes(scheme: Scheme, grid: Grid, unit: usize) -> usize {
    // Splines resolve a wave on fewer cells than a smooth picture takes.
    let least = FRAME_CELLS.max(grid.cells() * if scheme == Scheme::Spline { 4 } else { 2 });
    grid.ends().nodes(unit * least.div_ceil(unit).next_power_of_two())
}
