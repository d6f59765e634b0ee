//! The steep, oscillating fronts of a head-on collision.

use kovaton_scenario::Frame;

use crate::analysis::{Point, greatest, height, least};
use crate::lab::Run;

/// A shock is where the curvature is this many times the largest of the initial data.
const SHARPNESS: f64 = 10.0;
/// Sharp nodes closer than this belong to one shock. It is ten cells of the paper's grid.
const SAME_SHOCK: f64 = 0.5;
/// Two cells of the coarsest grid, and a little more, so that no node is on the boundary.
const SHOCK_REACH: f64 = 0.201;

/// The second difference over `dx^2`, at each node but the two at the ends.
pub(crate) fn curvature(run: &Run, frame: &Frame) -> Vec<Point> {
    let dx = run.grid().dx();
    run.grid()
        .points()
        .skip(1)
        .zip(frame.u.windows(3).map(|u| (u[0] - 2.0 * u[1] + u[2]) / (dx * dx)))
        .collect()
}

/// For each shock, the change of `u` from a little left of it to a little right of it.
pub(crate) fn jumps(run: &Run, frame: &Frame) -> Vec<f64> {
    let level = SHARPNESS * height(&curvature(run, run.recording().first()));
    let sharp: Vec<f64> = curvature(run, frame)
        .iter()
        .filter(|point| point.1.abs() > level)
        .map(|point| point.0)
        .collect();
    let jump = |shock: &[f64]| {
        let across = run.window(
            &frame.u,
            shock[0] - 0.5 * SAME_SHOCK,
            shock[shock.len() - 1] + 0.5 * SAME_SHOCK,
        );
        across[across.len() - 1].1 - across[0].1
    };
    sharp.chunk_by(|a, b| b - a < SAME_SHOCK).map(jump).collect()
}

/// The height of the steepest descent, within [`SHOCK_REACH`] of it, and its width: that height
/// over the steepest slope.
pub(crate) fn steepest(run: &Run, frame: &Frame) -> (f64, f64) {
    let drops = run.grid().points().zip(frame.u.windows(2).map(|pair| pair[0] - pair[1]));
    // The collision is symmetric, so one side will do, and round-off cannot choose between them.
    let (x, drop) =
        drops.skip(frame.u.len() / 2).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let around = run.window(&frame.u, x - SHOCK_REACH, x + SHOCK_REACH);
    let height =
        greatest(around.iter().map(|point| point.1)) - least(around.iter().map(|point| point.1));
    (height, height / drop * run.grid().dx())
}
