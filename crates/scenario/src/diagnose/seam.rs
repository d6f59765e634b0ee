//! Signs that the data, the source or an exact solution were not meant for the ring that they are on.

use kovaton_equation::{Family, Formula};
use kovaton_input::{may_include_the_end, plainly_repeats};
use kovaton_measure::accuracy::{corner_at_the_seam, ends_agree, jump_at_the_seam, range, rough};
use kovaton_stencil::Grid;

use super::{beyond, sampler};
use crate::model::Scenario;
use crate::spec::{Edit, tidy};
use crate::warning::{SET, Warning};

/// A formula is sampled at this many points, over this many periods on each side of the grid.
const SAMPLES: u32 = 2000;
const PERIODS: f64 = 3.0;
/// A source is looked at so many times, on so many nodes.
const SOURCE_TIMES: u32 = 8;
const SOURCE_NODES: usize = 512;

const WALLS: &str = "make the ends walls with --left and --right (`left` and `right` in [grid])";

/// What is wrong with the initial data.
pub(super) fn of_data(scenario: &Scenario) -> Option<Warning> {
    let (initial, placed) =
        (&scenario.initial, scenario.initial.data.as_ref().map(|data| &data.placed));
    // Interpolation smooths a jump, so samples are judged before it, on their own grid.
    let grid = placed.map_or(scenario.grid(), |placed| scenario.grid_of(placed.len()));
    let u = initial.sample(grid);
    // Data that vary on the grid and end as they begin need no search beyond it.
    let formula = initial.formula.as_ref().filter(|_| !ends_agree(&u));
    let peak = formula.and_then(|formula| peak_outside(grid, formula, 0.0));
    let advise = |kind, trouble| {
        let advice = match peak {
            None if scenario.problem.equation().family() == Family::General => {
                return Warning::plain(
                    kind,
                    format!("{trouble}: cut them off or make them periodic, or {WALLS}"),
                );
            }
            Some(x) => {
                format!("; the formula peaks near x = {x}, which {SET} would put in the middle")
            }
            None => format!(
                ": cut them off or make them periodic, or {WALLS}, or if they are level beyond both ends, solve on the whole line with {SET}"
            ),
        };
        let edit = peak.map_or(Edit::OpenEnds, |x| Edit::Start(x - 0.5 * grid.length()));
        scenario.draft.advise(kind, format!("{trouble}{advice}"), &[edit])
    };
    let formula = initial.formula.as_ref().map(|formula| |x| formula.at_point(&[x, 0.0]));
    // Waves wrap round, and neighbours on a lattice may differ by any amount.
    let has_a_seam = scenario.has_grid() && !initial.is_of_waves();
    if let Some(flaw) = flaw(&u, grid, formula).filter(|_| has_a_seam) {
        return Some(advise("seam", format!("the initial data {flaw}")));
    }
    if has_a_seam && placed.is_some_and(|u| plainly_repeats(u) || repeats_on_a_slope(u, grid)) {
        let why = "the last of the initial values repeats the first, which puts a step into the data at the seam: use one node fewer";
        return Some(Warning::plain("seam", why));
    }
    peak.map(|_| advise("off-grid", "most of the initial data lie off the grid".into()))
}

/// Warns if the source has a jump or a corner at the seam, for the largest `u` of the data near there.
pub(super) fn of_source(scenario: &Scenario) -> Option<Warning> {
    let source = scenario.problem.equation().source().filter(|_| scenario.has_grid())?;
    source.profiles().next().map(drop)?;
    let (grid, data) = (scenario.grid_of(SOURCE_NODES), scenario.initial_state());
    let outer = data.len().div_ceil(20);
    let beside = data[..outer].iter().chain(&data[data.len() - outer..]);
    let u = beside.copied().max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    let at = |time: f64| move |x: f64| source.at(u, x, time)[0];
    let times = sampler::times(scenario, scenario.end(), SOURCE_TIMES);
    let curves =
        Vec::from_iter(times.iter().map(|&time| Vec::from_iter(grid.points().map(at(time)))));
    // Its shape does not matter while a source is all but off, or too weak to change the data.
    let weak = beyond::LEVEL * range(&data) / scenario.end();
    let least = curves.iter().map(|curve| 0.1 * range(curve)).fold(weak, f64::max);
    let mut strong = curves.iter().zip(times).filter(|(curve, _)| range(curve) >= least);
    let (flaw, time) =
        strong.find_map(|(curve, time)| Some((flaw(curve, grid, Some(at(time)))?, time)))?;
    let (time, advice) = (rough(time, f64::round), format!("make it periodic, or {WALLS}"));
    let is_general = scenario.problem.equation().family() == Family::General;
    let what = if is_general { "a coefficient or of the source" } else { "the source" };
    Some(Warning::plain("seam", format!("at t = {time} the values of {what} {flaw}: {advice}")))
}

/// A jump or a corner of the values `u` at the seam, in words. They may be those of a `formula`.
fn flaw(u: &[f64], grid: Grid, formula: Option<impl Fn(f64) -> f64>) -> Option<String> {
    let flaw = jump(u).or_else(|| {
        let mismatch =
            formula.map(|formula| formula(grid.x(grid.nodes() + 1)) - formula(grid.x(1)));
        let [before, after] =
            corner_at_the_seam(u, mismatch)?.map(|rise| rough(rise / grid.dx(), f64::round));
        Some(format!("have a corner, from the slope {before} to {after},"))
    })?;
    let (start, end) = (grid.start(), grid.end());
    Some(format!("{flaw} at the seam, where x = {end} wraps round to x = {start}"))
}

fn jump(u: &[f64]) -> Option<String> {
    let [before, after] = jump_at_the_seam(u, None)?.map(|u| rough(u, f64::round));
    Some(format!("jump from {before} to {after}"))
}

/// What is wrong with the exact solution, at the end.
pub(super) fn of_exact(scenario: &Scenario) -> Option<Warning> {
    let (formula, end) = (scenario.exact.as_ref()?, scenario.end());
    let advice = "`error` means little: wrap it with mod, or lengthen the grid";
    if let Some(jump) = scenario.exact(end).and_then(|u| jump(&u)).filter(|_| scenario.has_grid()) {
        let trouble = format!("at the end the values of exact.formula {jump} at the seam");
        let why = format!("{trouble}, so it is no solution on the ring and {advice}");
        return Some(Warning::plain("seam", why));
    }
    peak_outside(scenario.grid(), formula, end)?;
    let why = "by the end the wave of exact.formula has left the grid, while the computed one goes round the ring";
    Some(Warning::plain("off-grid", format!("{why}, so {advice}")))
}

/// Where a formula has its one pulse, if much of that lies outside the grid.
fn peak_outside(grid: Grid, formula: &Formula, time: f64) -> Option<f64> {
    let from = grid.start() - PERIODS * grid.length();
    let span = (2.0 * PERIODS + 1.0) * grid.length();
    let level = formula.at_point(&[from, time]);
    let places = (0..=SAMPLES).map(|k| from + span * f64::from(k) / f64::from(SAMPLES));
    let points: Vec<_> =
        places.map(|x| (x, (formula.at_point(&[x, time]) - level).abs())).collect();
    let (top, height) = points.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let is_high = |point: &&(f64, f64)| point.1 > 0.5 * height;
    let (left, right) = (points.iter().find(is_high)?.0, points.iter().rfind(is_high)?.0);
    // Periodic data, steps and ramps are high far and wide.
    let width = right - left;
    let one_pulse = width < 0.9 * grid.length() && points[SAMPLES as usize].1 < 0.01 * height;
    let outside = left < grid.start() || right >= grid.end();
    let unit = libm::pow(10.0, libm::log10(span / f64::from(SAMPLES)).ceil());
    (one_pulse && outside).then(|| tidy((top / unit).round() * unit) + 0.0)
}

/// Whether the last of the samples `u` repeats the first on a slope, so that it can only be the same
/// point of the ring.
fn repeats_on_a_slope(u: &[f64], ring: Grid) -> bool {
    let [first, second, .., before, last] = *u else { return false };
    let (rise, fall) = (second - first, last - before);
    may_include_the_end(u, ring)
        && (rise - fall).abs() < 0.5 * rise.abs()
        && (first - last).abs() < 1e-3 * rise.abs()
}
