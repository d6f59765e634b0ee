//! Known traps in a valid scenario.

use kovaton_equation::{Family, Formula};
use kovaton_measure::accuracy::extremes;

use crate::edit::Edit;
use crate::initial::{PlacedWave, repeats_its_start};
use crate::scenario::Scenario;
use crate::schedule::tidy;
use crate::warning::{Warning, rough};

/// With fewer nodes across it, a wave's radiation is within sight on a plot.
const NODES_PER_WAVE: f64 = 40.0;
/// Velocities this close are equal.
pub(crate) const STILL: f64 = 1e-12;
/// A jump at the seam counts from this share of the range,
const JUMP: f64 = 0.015;
/// if it is also this many times what the slopes on both sides would give.
const STEEPER: f64 = 2.0;
/// A formula is sampled at this many points, over this many periods on each side of the grid.
const SAMPLES: u32 = 2000;
const PERIODS: f64 = 3.0;

impl Scenario {
    /// All of [`Self::notes`], [`Self::faults`] and [`Self::risks`], in words.
    pub fn warnings(&self) -> Vec<String> {
        let faults = self.faults().into_iter().map(|fault| fault.message);
        self.notes.iter().cloned().chain(faults).chain(self.risks()).collect()
    }

    /// What was noticed while reading, and does no harm if it was meant.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Signs that the problem is not the one that was meant. No run can clear them.
    pub fn faults(&self) -> Vec<Warning> {
        let of_ring = self.data_fault().or_else(|| self.exact_fault());
        let has_alien_waves = !self.waves().is_empty() && self.problem.equation().alpha() > 0.0;
        let why = "[[wave]] gives the waves of the equation without alpha, so they will not keep their shape";
        let alien = has_alien_waves.then(|| Warning::plain("waves", why));
        let others = [of_ring, self.overlap(), alien].into_iter().flatten();
        self.doubts.iter().cloned().chain(others).collect()
    }

    fn data_fault(&self) -> Option<Warning> {
        let (u, grid) = (self.initial_state(), self.grid());
        // Data that vary on the grid and end as they begin need no search beyond it.
        let (low, high) = extremes(&u);
        let ends_differ = (u[0] - u[u.len() - 1]).abs() >= JUMP * (high - low);
        let formula = self.initial.formula.as_ref().filter(|_| ends_differ);
        let peak = formula.and_then(|formula| self.peak_outside(formula, 0.0));
        let set = peak.map(|x| self.draft.overrides(Edit::Start(x - 0.5 * grid.length())));
        let set = set.unwrap_or_default();
        let centre = peak.map(|x| {
            format!("; the formula peaks near x = {x}, which {set} would put in the middle")
        });
        if let Some([before, after]) = self.seam(&u) {
            let place = format!("where x = {} wraps round to x = {}", grid.end(), grid.start());
            let advice = centre.as_deref().unwrap_or(": cut them off, or make them periodic");
            let jump = format!("the initial data jump from {before} to {after} at the seam");
            return Some(Warning::new("seam", format!("{jump}, {place}{advice}"), set));
        }
        if self.initial.data.as_ref().is_some_and(|data| repeats_its_start(data)) && self.has_grid()
        {
            let why = "the last of the initial values repeats the first, which puts a step into the data at the seam: use one node fewer";
            return Some(Warning::plain("seam", why));
        }
        let is_idle = (low, high) == (0.0, 0.0) && self.problem.equation().source().is_none();
        // A ladder may yet find something between these nodes.
        let is_idle = is_idle && self.accuracy().is_none();
        let idle =
            is_idle.then(|| "the initial data are zero on the whole grid, and will stay so".into());
        let why = centre.map(|centre| format!("most of the initial data lie off the grid{centre}"));
        Some(Warning::new("off-grid", why.or(idle)?, set))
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

    fn overlap(&self) -> Option<Warning> {
        let by = |a: &PlacedWave, b: &PlacedWave| {
            0.5 * (a.wave.width() + b.wave.width()) - self.grid().wrap(a.center - b.center).abs()
        };
        let (names, by) = self.first_pair(by)?;
        let why = format!("{names} overlap by {by:.3}, so their sum is not a solution");
        Some(Warning::plain("overlap", why + ": move them apart"))
    }

    /// What may go wrong in the run, each with what to do about it. The run itself will tell.
    pub fn risks(&self) -> Vec<String> {
        self.foreseen().into_iter().map(|risk| risk.message).collect()
    }

    /// The same with their overrides as data.
    #[doc(hidden)]
    pub fn foreseen(&self) -> Vec<Warning> {
        let (equation, grid, waves) = (self.problem.equation(), self.grid(), self.waves());
        if equation.family() == Family::Lattice || self.accuracy().is_some() {
            return Vec::new();
        }
        let head_on = self.first_pair(|a, b| -a.wave.profile(0.0) * b.wave.profile(0.0));
        let overtaking =
            self.first_pair(|a, b| (a.wave.velocity() - b.wave.velocity()).abs() - STILL);
        let still = waves.first().map(|first| -first.wave.velocity());
        let inviscid = equation.mu() == 0.0 && equation.nu() <= 0.0 && equation.alpha() == 0.0;
        let capture = self.draft.overrides(Edit::Capture(true));
        let shocks = match (head_on, overtaking, still) {
            _ if self.problem.captures_shocks() => None,
            (Some((names, _)), ..) if grid.dx() > equation.mu() => Some(format!(
                "{names} meet head-on sooner or later, and make shocks of width about mu, which this grid cannot resolve: capture them with {capture}"
            )),
            _ if !inviscid => None,
            (_, Some((names, _)), _) => Some(format!(
                "{names} collide sooner or later, and with mu = 0 a collision usually breaks down: try {capture}, or mu = 1e-3, which multiplies u_xxxx"
            )),
            (.., Some(still)) if (equation.c0() - still).abs() > STILL => Some(format!(
                "wave 1 moves over the grid with mu = 0, which often breaks down: hold it still with c0 = {still}, or try {capture}"
            )),
            (.., None) if self.starts_on_a_degenerate_level() => Some(format!(
                "the dispersion vanishes within the range of the initial data, and with mu = 0 such runs often break down: try {capture}"
            )),
            _ => None,
        };
        let widths =
            (1..).zip(waves.iter().map(|placed| placed.wave.width() - placed.wave.plateau()));
        let coarse = widths.min_by(|a, b| a.1.total_cmp(&b.1)).and_then(|(wave, width)| {
            let (nodes, dx) = (width / grid.dx(), width / NODES_PER_WAVE);
            let why =
                format!("the grid is too coarse for wave {wave}, which spans {nodes:.0} nodes");
            (nodes < NODES_PER_WAVE)
                .then(|| Warning::plain("space", format!("{why}: use dx below {dx:.3}")))
        });
        shocks.map(|risk| Warning::new("shocks", risk, capture)).into_iter().chain(coarse).collect()
    }

    /// The first two waves whose `measure` is positive, in words, and that measure.
    fn first_pair(
        &self,
        measure: impl Fn(&PlacedWave, &PlacedWave) -> f64,
    ) -> Option<(String, f64)> {
        let waves = self.waves();
        let mut pairs = (0..waves.len()).flat_map(|i| (i + 1..waves.len()).map(move |j| (i, j)));
        let (i, j) = pairs.find(|&(i, j)| measure(&waves[i], &waves[j]) > 0.0)?;
        Some((format!("waves {} and {}", i + 1, j + 1), measure(&waves[i], &waves[j])))
    }

    fn starts_on_a_degenerate_level(&self) -> bool {
        let (low, high) = extremes(&self.initial_state());
        high > low && self.can_form_shocks(low, high)
    }

    /// The values on both sides of the seam, if `u` jumps there.
    fn seam(&self, u: &[f64]) -> Option<[f64; 2]> {
        let (last, (low, high)) = (u.len() - 1, extremes(u));
        let beside = [u[1] - u[0], u[2] - u[1], u[last] - u[last - 1], u[last - 1] - u[last - 2]];
        let (least, most) = extremes(&beside);
        let jump = (u[0] - u[last]).abs();
        let is_level = high - low <= 1e-9 * high.max(-low);
        let jumps = jump > JUMP * (high - low) && jump > STEEPER * most.max(-least) && !is_level;
        let shown = |u: f64| if u.abs() < 1e-6 * (high - low) { 0.0 } else { rough(u, f64::round) };
        // Neighbours on a lattice may differ by any amount.
        let has_sites = self.problem.equation().family() == Family::Lattice;
        (jumps && !has_sites).then(|| [u[last], u[0]].map(shown))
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
