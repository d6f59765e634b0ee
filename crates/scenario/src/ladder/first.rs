//! The coarsest grid that can show anything of the data.

use kovaton_measure::accuracy::{extremes, largest_difference};

use crate::diagnose::Curves;
use crate::model::Scenario;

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

/// The height of the sawtooth that has the fourth differences of the initial data on so many `cells`.
pub(super) fn sawtooth(scenario: &Scenario, cells: usize) -> f64 {
    let grid = scenario.grid_of(scenario.grid().ends().nodes(cells));
    largest_difference(&scenario.initial.sample(grid), grid.ends(), [1.0, -4.0, 6.0, -4.0, 1.0])
        / 16.0
}

/// Doubles the `cells` until they show the data.
pub(super) fn showing_the_data(curves: &Curves, mut cells: usize) -> usize {
    let scenario = curves.scenario;
    let least = CELLS_PER_WAVE * scenario.grid().length() / curves.narrowest;
    let is_too_coarse = |cells: usize| {
        let grid = scenario.grid_of(scenario.grid().ends().nodes(cells));
        let ((low, high), rough) =
            (extremes(&scenario.initial.sample(grid)), sawtooth(scenario, cells));
        let is_steep =
            rough > SAWTOOTH * (high - low) && sawtooth(scenario, 4 * cells) < 0.5 * rough;
        (cells as f64) < least || is_steep || curves.unseen_on(grid, (low, high)) > HIDDEN
    };
    while scenario.has_grid() && 2 * cells <= MOST_CELLS && is_too_coarse(cells) {
        cells *= 2;
    }
    cells
}
