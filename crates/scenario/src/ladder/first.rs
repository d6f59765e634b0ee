//! The grids of rungs, for any scheme: the coarsest that can show anything of the data, and those of the frames.

use kovaton_measure::accuracy::{extremes, largest_difference};
use kovaton_stencil::Ends;

use crate::diagnose::Curves;
use crate::model::{Scenario, frame_nodes};
use crate::spec::{Edit, Scheme};

/// The first rung is not refined beyond so many cells.
const MOST_CELLS: usize = 16_384;
/// The first rung gives the narrowest wave or erasure so many cells.
const CELLS_PER_WAVE: f64 = 24.0;
/// The first rung leaves out no more of the data than can grow to this share of the range.
const HIDDEN: f64 = 0.01;
/// On the first rung the data's sawtooth is under this share of their range, or no longer shrinks, as at a jump.
const SAWTOOTH: f64 = 0.01;

/// The cells whose nodes must stay among those of every rung.
pub(super) fn given_cells(scenario: &Scenario) -> Option<usize> {
    let is_given = ["dx", "nodes"].iter().any(|key| scenario.draft.has("grid", key));
    (is_given || !scenario.has_grid()).then(|| scenario.solver_grid().cells())
}

/// The nodes of the frames of a rung of a `scheme` with so many `cells`. They include those of any given grid.
pub(super) fn frames_of_rung(request: &Scenario, scheme: Scheme, cells: usize) -> Edit<'static> {
    let smooth =
        frame_nodes(scheme, request.grid_of_cells(cells), given_cells(request).unwrap_or(1));
    Edit::FrameNodes(request.space.frame_nodes.unwrap_or(smooth))
}

/// The height of the sawtooth that has the fourth differences of the initial data on so many `cells`.
pub(super) fn sawtooth(scenario: &Scenario, cells: usize) -> f64 {
    sawtooth_of(&scenario.initial.sample(scenario.grid_of_cells(cells)), scenario.grid().ends())
}

fn sawtooth_of(u: &[f64], ends: Ends) -> f64 {
    largest_difference(u, ends, [1.0, -4.0, 6.0, -4.0, 1.0]) / 16.0
}

/// Doubles the `cells` until they show the data.
pub(super) fn showing_the_data(curves: &Curves, mut cells: usize) -> usize {
    let scenario = curves.scenario;
    let least = CELLS_PER_WAVE * scenario.grid().length() / curves.narrowest;
    let is_too_coarse = |cells: usize| {
        let grid = scenario.grid_of_cells(cells);
        let u = scenario.initial.sample(grid);
        let ((low, high), rough) = (extremes(&u), sawtooth_of(&u, grid.ends()));
        let is_steep =
            rough > SAWTOOTH * (high - low) && sawtooth(scenario, 4 * cells) < 0.5 * rough;
        (cells as f64) < least || is_steep || curves.unseen_on(grid, (low, high)) > HIDDEN
    };
    while scenario.has_grid() && 2 * cells <= MOST_CELLS && is_too_coarse(cells) {
        cells *= 2;
    }
    cells
}
