//! Signs that the absorbing margins of open ends have changed the solution.

use kovaton_ends::{Layer, Sign, Watch};
use kovaton_measure::accuracy::rough;
use kovaton_stencil::Grid;

use super::beyond;
use crate::model::Scenario;
use crate::spec::Edit;
use crate::warning::{SET, Warning};

/// A margin with fewer nodes reflects, however strong it is.
const FEWEST_NODES: usize = 16;

/// Warns of what the `watch` has seen. A small measured error `is_cleared` of all but a stray wave.
pub(super) fn sign(scenario: &Scenario, watch: Watch, is_cleared: bool) -> Option<Warning> {
    let (layer, grid) = (scenario.layer()?, scenario.grid());
    let at = |time: f64| format!("at t = {}", rough(time, f64::round));
    let margin = |side| format!("the margin beyond x = {}", beyond::open_end(scenario, side).0);
    let (trouble, edits) = match watch.sign {
        Some(Sign::Stray(time, side)) => {
            let trouble = format!("{} a wave has arisen in {}", at(time), margin(side));
            (trouble + ", where the level is unstable", longer(layer, grid, 4.0 * layer.length))
        }
        _ if is_cleared => return None,
        _ if (layer.cells(grid) as usize) < FEWEST_NODES => (
            format!("a margin of {} nodes reflects waves", layer.cells(grid)),
            longer(layer, grid, Layer::usual_length(grid)),
        ),
        Some(Sign::Front(time, side)) => {
            let trouble = format!("{} a large wave enters {}", at(time), margin(side));
            let longer = Edit::Margin(rough(4.0 * layer.length, f64::ceil));
            (trouble + ", which may send some of it back", vec![longer, more_room(layer, grid)])
        }
        Some(Sign::Survivor(time)) => (
            at(time) + " a wave has crossed a margin, and will come in at the other end",
            vec![Edit::Absorption(rough(10.0 * layer.absorption, f64::ceil))],
        ),
        None => return None,
    };
    Some(scenario.draft.advise("ends", format!("{trouble}: try {SET}"), &edits))
}

/// Warns that a large measured error, which the estimate for the window does not show, may be the margins'.
pub(super) fn unexplained(scenario: &Scenario) -> Option<Warning> {
    let layer = scenario.layer()?;
    let why = format!(
        "the measured error is far above the estimate for the grid and the steps, so it may come from the margins: try {SET}"
    );
    Some(scenario.draft.advise("ends", why, &longer(layer, scenario.grid(), 4.0 * layer.length)))
}

/// Lets the layers of `window` move much further than this one may.
pub(super) fn more_room(layer: Layer, window: Grid) -> Edit<'static> {
    let usual = Layer::usual_reach(window, layer.length);
    Edit::MaxMargin(rough(usual.max(4.0 * layer.reach), f64::ceil))
}

/// Gives the layers this `length`. A margin that is given stays put, so one that could move must
/// be told that it still can.
fn longer(layer: Layer, window: Grid, length: f64) -> Vec<Edit<'static>> {
    let room = (layer.reach > layer.length).then(|| more_room(layer, window));
    [Edit::Margin(rough(length, f64::ceil))].into_iter().chain(room).collect()
}
