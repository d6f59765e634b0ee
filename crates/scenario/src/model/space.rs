//! The scheme of a scenario, and the grid on which it computes.

use std::sync::Arc;

use kovaton_fourier::Split;
use kovaton_stencil::Grid;

use crate::spec::Scheme;

/// By default, a frame of the Fourier scheme has at least so many nodes, and twice as many as the solver.
const FRAME_NODES: usize = 512;

#[derive(Clone, Debug)]
pub(crate) struct Space {
    /// The schemes that may run the scenario, in the order in which they are tried. Only an accuracy leaves a choice.
    pub(crate) schemes: &'static [Scheme],
    /// The equation as the Fourier scheme steps it, if that is among them.
    pub(crate) split: Option<Arc<Split>>,
    /// The grid of the keys `grid.dx` and `grid.nodes`.
    pub(crate) grid: Grid,
    /// The key `output.nodes`.
    pub(crate) frame_nodes: Option<usize>,
}

impl Space {
    pub(crate) fn scheme(&self) -> Option<Scheme> {
        if let [scheme] = self.schemes { Some(*scheme) } else { None }
    }
}

/// The nodes of smooth frames from a Fourier grid of so many `nodes`. They are a `unit` times a power of two.
pub(crate) fn frame_nodes(nodes: usize, unit: usize) -> usize {
    unit * FRAME_NODES.max(2 * nodes).div_ceil(unit).next_power_of_two()
}
