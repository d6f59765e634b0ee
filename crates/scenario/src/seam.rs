//! Signs that initial data or an exact solution were not meant for the grid that they are on.

use kovaton_equation::Formula;
use kovaton_input::{may_include_the_end, plainly_repeats};
use kovaton_measure::accuracy::{extremes, largest_difference};
use kovaton_stencil::Grid;

use crate::edit::Edit;
use crate::level::is_level;
use crate::scenario::Scenario;
use crate::schedule::tidy;
use crate::warning::{Warning, rough};

/// A jump at the seam counts from this share of the range,
const JUMP: f64 = 0.015;
/// if it is also this many times what the slopes on both sides would give.
const STEEPER: f64 = 2.0;
/// A formula is sampled at this many points, over this many periods on each side of the grid.
const SAMPLES: u32 = 2000;
const PERIODS: f64 = 3.0;
/// A corner at the seam counts from this share of the steepest slope,
const CORNER: f64 = 0.2;
/// if the slope turns there this many times as much as beside it.
const SHARPER: f64 = 4.0;

/// Whether the first and last of the values `u` are too close for a jump to count.
fn ends_agree(u: &[f64]) -> bool {
    let [first, .., last] = *u else { return false };
    let (low, high) = extremes(u);
    (first - last).abs() < JUMP * (high - low)
}

/// The last and first of the values `u`, if they jump there. `rise` is the change that the slopes
/// beside the seam would give. Without it, the values are taken as evenly spaced.
pub(crate) fn jump_at_the_seam(u: &[f64], rise: Option<f64>) -> Option<[f64; 2]> {
    let [first, _, .., _, last] = *u else { return None };
    let rises = || u.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let most = rise.unwrap_or(rises().take(2).chain(rises().rev().take(2)).fold(0.0, f64::max));
    let ((low, high), jump) = (extremes(u), (first - last).abs());
    let is_steep = jump > STEEPER * most;
    let shown = |u: f64| if u.abs() < 1e-6 * (high - low) { 0.0 } else { rough(u, f64::round) };
    (is_steep && !ends_agree(u) && !is_level(low, high)).then(|| [last, first].map(shown))
}

impl Scenario {
    /// What is wrong with the initial data, or else with the exact solution.
    pub(crate) fn misfit(&self) -> Option<Warning> {
        match self.grid().is_open() {
            true => self.fault_beyond().or_else(|| self.idle()),
            false => self.data_fault().or_else(|| self.idle()).or_else(|| self.exact_fault()),
        }
    }

    /// What is wrong with the initial data on a ring.
    pub(crate) fn data_fault(&self) -> Option<Warning> {
        // Interpolation smooths a jump, so samples are judged before it, on their own grid.
        if self.fault_of_samples.is_some() {
            return self.fault_of_samples.clone();
        }
        let grid = self.initial.data.as_ref().map_or(self.grid(), |data| self.grid_of(data.len()));
        let u = self.initial.sample(grid);
        // Data that vary on the grid and end as they begin need no search beyond it.
        let formula = self.initial.formula.as_ref().filter(|_| !ends_agree(&u));
        let peak = formula.and_then(|formula| self.peak_outside(formula, 0.0));
        let set = peak.map(|x| self.draft.overrides(Edit::Start(x - 0.5 * grid.length())));
        let set = set.unwrap_or_default();
        let centre = peak.map(|x| {
            format!("; the formula peaks near x = {x}, which {set} would put in the middle")
        });
        let jump = self.seam(&u).map(|[before, after]| format!("jump from {before} to {after}"));
        if let Some(trouble) = jump.or_else(|| self.corner(&u, grid)) {
            let place = format!("where x = {} wraps round to x = {}", grid.end(), grid.start());
            let open = self.draft.overrides(Edit::OpenEnds);
            let advice = format!(
                ": cut them off or make them periodic, or if they are level beyond both ends, solve on the whole line with {open}"
            );
            let (advice, set) = centre.map_or((advice, open), |centre| (centre, set));
            let why = format!("the initial data {trouble} at the seam, {place}{advice}");
            return Some(Warning::new("seam", why, set));
        }
        let data = self.initial.data.as_ref().filter(|_| self.has_grid());
        if data.is_some_and(|data| plainly_repeats(data) || repeats_on_a_slope(data, grid)) {
            let why = "the last of the initial values repeats the first, which puts a step into the data at the seam: use one node fewer";
            return Some(Warning::plain("seam", why));
        }
        let why = centre.map(|centre| format!("most of the initial data lie off the grid{centre}"));
        why.map(|why| Warning::new("off-grid", why, set))
    }

    fn idle(&self) -> Option<Warning> {
        let is_zero = self.initial_state().iter().all(|&u| u == 0.0);
        // A ladder may yet find something between these nodes.
        let may_stir = self.problem.equation().source().is_some() || self.accuracy().is_some();
        let why = "the initial data are zero on the whole grid, and will stay so";
        (is_zero && !may_stir).then(|| Warning::plain("off-grid", why))
    }

    /// The slopes on both sides of the seam in words, if `u` has a corner there that it was not given.
    fn corner(&self, u: &[f64], grid: Grid) -> Option<String> {
        let initial = &self.initial;
        let rise = |j: isize| grid.ends().value(u, j + 1) - grid.ends().value(u, j);
        let turn = |j: isize| (rise(j + 1) - rise(j - 1)).abs();
        let steepest = largest_difference(u, grid.ends(), [-1.0, 1.0]);
        let (low, high) = extremes(u);
        let is_sharp = turn(-1) > CORNER * steepest
            && turn(-1) > SHARPER * turn(1).max(turn(-3))
            && !is_level(low, high);
        // Waves wrap round, and data such as abs(sin(x)) have corners of their own.
        let has_others = || (3..u.len() as isize - 4).any(|j| turn(j) > 0.5 * turn(-1));
        let is_meant = initial.formula.as_ref().map_or_else(
            || initial.data.is_none() || has_others(),
            |formula| {
                let [inside, beyond] =
                    [1, grid.nodes() + 1].map(|j| formula.at_point(&[grid.x(j), 0.0]));
                (inside - beyond).abs() < 0.1 * turn(-1)
            },
        );
        let [before, after] = [-2, 0].map(|j| rough(rise(j) / grid.dx(), f64::round));
        (is_sharp && !is_meant && self.has_grid())
            .then(|| format!("have a corner, from the slope {before} to {after},"))
    }

    fn exact_fault(&self) -> Option<Warning> {
        let formula = self.exact.as_ref()?;
        let advice = "`error` means little: wrap it with mod, or lengthen the grid";
        if let Some([before, after]) = self.exact(self.end()).and_then(|u| self.seam(&u)) {
            let jump =
                format!("at the end exact.formula jumps from {before} to {after} at the seam");
            let why = format!("{jump}, so it is no solution on the ring and {advice}");
            return Some(Warning::plain("seam", why));
        }
        self.peak_outside(formula, self.end())?;
        let why = "by the end the wave of exact.formula has left the grid, while the computed one goes round the ring";
        Some(Warning::plain("off-grid", format!("{why}, so {advice}")))
    }

    /// The values on both sides of the seam, if `u` jumps there.
    fn seam(&self, u: &[f64]) -> Option<[f64; 2]> {
        // Neighbours on a lattice may differ by any amount.
        jump_at_the_seam(u, None).filter(|_| self.has_grid())
    }

    /// Where a formula has its one pulse, if much of that lies outside the grid.
    fn peak_outside(&self, formula: &Formula, time: f64) -> Option<f64> {
        let grid = self.grid();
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
