//! Small tools for measuring.

use kovaton_audit::{Level, Trial};
use kovaton_scenario::Frame;
use kovaton_waves::{Branch, Polarity};

pub(crate) type Point = (f64, f64);

/// How near to 0 or to pi counts as at a critical point of the phase plane.
pub(crate) const NEAR: f64 = 0.05;

pub(crate) fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

pub(crate) fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

/// The largest value over the smallest.
pub(crate) fn spread(values: &[f64]) -> f64 {
    greatest(values.iter().copied()) / least(values.iter().copied())
}

/// The largest magnitude of the second coordinates.
pub(crate) fn height(points: &[Point]) -> f64 {
    greatest(points.iter().map(|point| point.1.abs()))
}

/// The least-squares slope and intercept.
pub(crate) fn fit_line(points: &[Point]) -> (f64, f64) {
    let mean = |of: fn(&Point) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
    let (x, y) = (mean(|point| point.0), mean(|point| point.1));
    let slope = points.iter().map(|point| (point.0 - x) * (point.1 - y)).sum::<f64>()
        / points.iter().map(|point| (point.0 - x) * (point.0 - x)).sum::<f64>();
    (slope, y - slope * x)
}

/// The first and the last `x` at which the magnitude exceeds `level`; NaN if it never does.
pub(crate) fn extent(points: &[Point], level: f64) -> (f64, f64) {
    let mut above = points.iter().filter(|point| point.1.abs() > level).map(|point| point.0);
    let first = above.next().unwrap_or(f64::NAN);
    (first, above.next_back().unwrap_or(first))
}

/// The net mass as a share of the mass of both signs.
pub(crate) fn imbalance(points: &[Point]) -> f64 {
    points.iter().map(|point| point.1).sum::<f64>().abs()
        / points.iter().map(|point| point.1.abs()).sum::<f64>()
}

/// The share of the runs that broke down.
pub(crate) fn share_broken<'a>(runs: impl IntoIterator<Item = &'a Trial>) -> f64 {
    let broken: Vec<bool> = runs.into_iter().map(|run| run.finished().is_none()).collect();
    broken.iter().filter(|&&broken| broken).count() as f64 / broken.len() as f64
}

/// The runs of a list of cases.
pub(crate) fn runs_of<T>(cases: &[(T, Trial)]) -> impl Iterator<Item = &Trial> + Clone {
    cases.iter().map(|case| &case.1)
}

/// The levels of a finding, from one run at each spacing.
pub(crate) fn levels(
    runs: &[Trial],
    measure: impl Fn(&Trial) -> Option<f64>,
) -> impl Iterator<Item = Level> {
    runs.iter().map(move |run| Level {
        resolution: run.grid().dx(),
        value: measure(run),
        runs: vec![run.clone()],
    })
}

/// How far the highest point of a frame is left of the lowest, as a share of the ring. It turns
/// positive when a compacton and an anticompacton have passed through each other.
pub(crate) fn changed_places(frame: &Frame) -> f64 {
    let (nodes, by_height) =
        (0..frame.u.len(), |a: &usize, b: &usize| frame.u[*a].total_cmp(&frame.u[*b]));
    let [highest, lowest] = [nodes.clone().max_by(by_height), nodes.min_by(by_height)]
        .map(|node| node.unwrap_or(0) as f64);
    (lowest - highest) / frame.u.len() as f64
}

/// How far the pulse at `position` is from the exact compacton of its amplitude, relative to that.
pub(crate) fn shape_mismatch(
    run: &Trial,
    frame: &Frame,
    position: f64,
    amplitude: f64,
) -> anyhow::Result<f64> {
    let wave = Branch::new(run.scenario().problem().equation(), Polarity::Positive)?
        .with_amplitude(amplitude)?;
    let under = run.window(&frame.u, position - 0.5 * wave.width(), position + 0.5 * wave.width());
    Ok(greatest(under.iter().map(|(x, u)| (u - wave.profile(x - position)).abs())) / amplitude)
}

/// How far below pi the solution dips between its first and its last node near pi.
pub(crate) fn plateau_dip(frame: &Frame) -> f64 {
    let near_pi = |u: &f64| *u > 3.1;
    let (first, last) = (
        frame.u.iter().position(near_pi).unwrap_or(0),
        frame.u.iter().rposition(near_pi).unwrap_or(0),
    );
    std::f64::consts::PI - least(frame.u[first..=last].iter().copied())
}

/// The pulses of a frame that stand out by `prominence`, which must be `N`, from left to right.
pub(crate) fn exactly<const N: usize>(
    run: &Trial,
    frame: &Frame,
    prominence: f64,
) -> anyhow::Result<[kovaton_scenario::Pulse; N]> {
    let found = run.pulses(frame, prominence).try_into();
    found.map_err(|found: Vec<_>| {
        anyhow::anyhow!("{} has {} waves at t = {}, not {N}", run.name(), found.len(), frame.time)
    })
}

/// The slopes at the nodes where `u` is near `point`.
pub(crate) fn slopes_near(run: &Trial, frame: &Frame, point: f64) -> impl Iterator<Item = f64> {
    let near = run.threshold(NEAR);
    frame
        .u
        .iter()
        .zip(run.slope(frame))
        .filter(move |(u, _)| (*u - point).abs() < near)
        .map(|(_, slope)| slope)
}

/// The largest `|u|` of a frame.
pub(crate) fn peak(frame: &Frame) -> f64 {
    greatest(frame.u.iter().map(|u| u.abs()))
}

/// The values of `fine` at the nodes of a grid of `nodes` nodes, which must be among its own.
pub(crate) fn coarsened(fine: &Frame, nodes: usize) -> Vec<f64> {
    fine.u.iter().copied().step_by(fine.u.len() / nodes).collect()
}
