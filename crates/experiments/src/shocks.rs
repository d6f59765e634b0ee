//! The steep fronts of a head-on collision.

use kovaton_audit::Trial;
use kovaton_plot::{Map, Panel, Series};
use kovaton_scenario::Frame;

use crate::analysis::{Point, fit_line, greatest, height, peak};

/// A shock is where the curvature is this many times the largest of the initial data.
pub(crate) const SHARPNESS: f64 = 10.0;
/// Sharp nodes closer than this belong to one shock. It is ten cells of the paper's grid.
const SAME_SHOCK: f64 = 0.5;
/// The layer is compared with the exact one within this many times mu of its steepest point.
const LAYER_REACH: f64 = 6.0;

/// The second difference over `dx^2`, at each node but the two at the ends.
pub(crate) fn curvature(run: &Trial, frame: &Frame) -> Vec<Point> {
    let dx = run.grid().dx();
    run.grid()
        .points()
        .skip(1)
        .zip(frame.u.windows(3).map(|u| (u[0] - 2.0 * u[1] + u[2]) / (dx * dx)))
        .collect()
}

/// For each shock, the change of `u` from a little left of it to a little right of it.
pub(crate) fn jumps(run: &Trial, frame: &Frame, sharpness: f64) -> Vec<f64> {
    let level = run.threshold(sharpness) * height(&curvature(run, run.recording().first()));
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
    sharp.chunk_by(|a, b| b - a < run.threshold(SAME_SHOCK)).map(jump).collect()
}

/// The steepest slope between two nodes, and the left one of those nodes.
pub(crate) fn steepest(run: &Trial, frame: &Frame) -> (f64, usize) {
    let slopes = frame.u.windows(2).map(|pair| (pair[1] - pair[0]) / run.grid().dx()).zip(0..);
    // The collision is symmetric, so one side will do, and round-off cannot choose between them.
    slopes
        .take(frame.u.len() / 2)
        .max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))
        .unwrap_or_default()
}

/// The steepest shock of K(cos), against the distance from its middle in units of mu.
pub(crate) struct Layer {
    pub(crate) computed: Vec<Point>,
    /// The solution of `mu u_x = G - cos u` that has the same value and slope in the middle.
    pub(crate) exact: Vec<Point>,
}

impl Layer {
    pub(crate) fn new(run: &Trial, frame: &Frame) -> Self {
        let (mu, (slope, node)) = (run.scenario().problem().equation().mu(), steepest(run, frame));
        let (cell, middle) = (run.grid().dx() / mu, frame.u[node].midpoint(frame.u[node + 1]));
        let level = mu * slope + libm::cos(middle);
        let exact_at = |distance: f64| {
            const STEPS: u32 = 2000;
            let (step, rate) = (distance / f64::from(STEPS), |u: f64| level - libm::cos(u));
            (0..STEPS).fold(middle, |u, _| u + step * rate(u + 0.5 * step * rate(u)))
        };
        let reach = (LAYER_REACH / cell) as usize;
        let computed: Vec<Point> = (node + 1 - reach..=node + reach)
            .map(|j| ((j as f64 - node as f64 - 0.5) * cell, frame.u[j]))
            .collect();
        Self {
            exact: computed.iter().map(|point| (point.0, exact_at(point.0))).collect(),
            computed,
        }
    }

    /// How often the computed layer turns against its own direction, from node to node.
    pub(crate) fn reversals(&self) -> usize {
        let way = self.computed[self.computed.len() - 1].1 - self.computed[0].1;
        self.computed.windows(2).filter(|pair| way * (pair[1].1 - pair[0].1) < 0.0).count()
    }

    /// The largest difference between the two, over the height of the shock.
    pub(crate) fn mismatch(&self) -> f64 {
        let jump = self.computed[0].1 - self.computed[self.computed.len() - 1].1;
        greatest(self.computed.iter().zip(&self.exact).map(|(a, b)| (a.1 - b.1).abs())) / jump.abs()
    }
}

/// The first `x` at which `|u|` is pi/2: the middle of the kink that leaves to the left.
pub(crate) fn left_kink(run: &Trial, frame: &Frame) -> f64 {
    let (level, u) = (std::f64::consts::FRAC_PI_2, &frame.u);
    let crossing = u.windows(2).position(|pair| pair[1].abs() >= level);
    crossing.map_or(f64::NAN, |j| {
        run.grid().x(j) + run.grid().dx() * (level - u[j].abs()) / (u[j + 1].abs() - u[j].abs())
    })
}

/// The integral of `|u|`.
pub(crate) fn area(run: &Trial, frame: &Frame) -> f64 {
    run.grid().dx() * frame.u.iter().map(|u| u.abs()).sum::<f64>()
}

/// The slope of the line fitted to the largest `|u|` between two times.
pub(crate) fn growth_rate(run: &Trial, from: f64, to: f64) -> f64 {
    let within = run.frames().iter().filter(|frame| (from..=to).contains(&frame.time));
    fit_line(&within.map(|frame| (frame.time, peak(frame))).collect::<Vec<_>>()).0
}

/// The solution over `t` and from `from` to `to` in `x`. The frames must be evenly spaced.
pub(crate) fn space_time(run: &Trial, from: f64, to: f64) -> Panel {
    let row = |frame: &Frame| {
        let points = run.window(&frame.u, from, to);
        points.iter().step_by(points.len().div_ceil(1000)).map(|point| point.1).collect()
    };
    let map =
        Map::new("u", (from, to), (0.0, run.last().time), run.frames().iter().map(row).collect());
    Panel::new("x", "t").map(map)
}

/// The largest `|u|` against time.
pub(crate) fn heights(run: &Trial) -> Series {
    Series::line(run.frames().iter().map(|frame| (frame.time, peak(frame))))
}
