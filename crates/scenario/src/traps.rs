//! Known traps in a valid scenario.

use kovaton_measure::accuracy::extremes;

use crate::edit::Edit;
use crate::initial::PlacedWave;
use crate::scenario::Scenario;
use crate::warning::Warning;

/// With fewer nodes across it, a wave's radiation is within sight on a plot.
const NODES_PER_WAVE: f64 = 40.0;
/// Velocities this close are equal.
pub(crate) const STILL: f64 = 1e-12;

impl Scenario {
    /// All of [`Self::notes`], [`Self::faults`] and [`Self::risks`], in words.
    pub fn warnings(&self) -> Vec<String> {
        let faults = self.faults().into_iter().map(|fault| fault.message);
        self.notes().iter().cloned().chain(faults).chain(self.risks()).collect()
    }

    /// What was noticed while reading, and does no harm if it was meant.
    pub fn notes(&self) -> &[String] {
        &self.notes.plain
    }

    /// Signs that the problem is not the one that was meant. No run can clear them.
    pub fn faults(&self) -> Vec<Warning> {
        let has_alien_waves = !self.waves().is_empty() && self.problem.equation().alpha() > 0.0;
        let why = "[[wave]] gives the waves of the equation without alpha, so they will not keep their shape";
        let alien = has_alien_waves.then(|| Warning::plain("waves", why));
        let others = [self.misfit(), self.overlap(), alien].into_iter().flatten();
        self.doubts.iter().cloned().chain(others).collect()
    }

    fn overlap(&self) -> Option<Warning> {
        let by = |a: &PlacedWave, b: &PlacedWave| {
            let apart = self.grid().wrap(b.center - a.center);
            let ([a_left, a_right], [b_left, b_right]) = (a.wave.span(), b.wave.span());
            if apart > 0.0 { a_right - b_left - apart } else { b_right - a_left + apart }
        };
        let Some((names, by)) = self.first_pair(by) else {
            let is_lifted = |own: &PlacedWave| {
                !own.wave.is_front() && self.initial.fronts_at(own.center).abs() > 1e-9
            };
            let wave = 1 + self.waves().iter().position(is_lifted)?;
            let why = format!(
                "wave {wave} stands on the high level of a kink, so their sum is not a solution"
            );
            return Some(Warning::plain("overlap", why));
        };
        let why = format!("{names} overlap by {by:.3}, so their sum is not a solution");
        Some(Warning::plain("overlap", why + ": move them apart"))
    }

    /// What may have been misread, and what may go wrong in the run, each with what to do about it.
    pub fn risks(&self) -> Vec<String> {
        self.foreseen().into_iter().map(|risk| risk.message).collect()
    }

    /// The same with their overrides as data.
    #[doc(hidden)]
    pub fn foreseen(&self) -> Vec<Warning> {
        let guesses = self.notes.guesses.iter().map(|guess| Warning::plain("data", guess));
        guesses.chain(self.risks_of_the_grid()).collect()
    }

    fn risks_of_the_grid(&self) -> Vec<Warning> {
        let (equation, grid, waves) = (self.problem.equation(), self.grid(), self.waves());
        if !self.has_grid() || self.accuracy().is_some() {
            return Vec::new();
        }
        // On a ring any two waves of different velocities meet.
        let approach = |a: &PlacedWave, b: &PlacedWave| {
            let closing = (a.wave.velocity() - b.wave.velocity()) * (b.center - a.center).signum();
            if grid.is_open() { closing - STILL } else { closing.abs() - STILL }
        };
        let head_on = self.first_pair(|a, b| {
            let opposed = -a.wave.profile(0.0) * b.wave.profile(0.0);
            if grid.is_open() { opposed.min(approach(a, b)) } else { opposed }
        });
        let overtaking = self.first_pair(approach);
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
}
