//! A rung with what is known of it, and the keys of the rung above.

use kovaton_input::Error;
use kovaton_measure::accuracy::{GAIN_AT_SHOCKS, Gap, Norm, Verdict, error_after};

use super::rung::{Rung, norm_for};
use super::setting::{FOURTH_ORDER, Setting};
use crate::diagnose::Curves;

/// The error in time is steered toward that in space, by at most this factor in one rung.
const STEERING: f64 = 16.0;
/// Runs that differ by more than this share of the range are unresolved.
pub(super) const UNRESOLVED: f64 = 0.1;
/// Runs that differ by less than this share of the range are resolved.
const RESOLVED: f64 = 0.03;
/// While runs are unresolved, the tolerance need only fall by this factor.
const COARSE_TOLERANCE_FACTOR: f64 = 4.0;
/// With capturing, the tolerance is this share of the last largest difference, for twice the nodes.
const CAPTURED_SHARE: f64 = 0.25;

pub(super) struct Step {
    pub(super) rung: Rung,
    pub(super) setting: Setting,
    /// The differences from the rung with half the nodes, if that came just before.
    pub(super) gaps: Option<Vec<Gap>>,
    pub(super) verdict: Option<Verdict>,
    /// The share of the range by which what its grid leaves out may put it off.
    pub(super) unseen: f64,
    /// The most by which doubling the nodes divides the error.
    pub(super) gain: f64,
    /// The factor by which doubling the nodes multiplies the work.
    growth: f64,
}

impl Step {
    /// Compares `rung` with the one `below` it.
    pub(super) fn new(
        rung: Rung,
        setting: Setting,
        below: Option<&Self>,
        curves: &Curves,
    ) -> Result<Self, Error> {
        let gain = rung.gain();
        let least_growth = if rung.scenario().has_grid() { 2.0 } else { 1.1 };
        let (gaps, verdict, growth) = (None, None, least_growth);
        let mut step = Self { rung, setting, gaps, verdict, unseen: 0.0, gain, growth };
        let Some(below) = below else { return Ok(step) };
        let (times, gaps) = below.rung.compare(&step.rung)?;
        let norm = norm_for(&step.rung, &gaps);
        step.gain = if norm == Norm::L1 { GAIN_AT_SHOCKS } else { gain.min(below.gain) };
        let growth = step.rung.simulation.work_on_nodes() / below.rung.simulation.work_on_nodes();
        // Twice the nodes take at most twice the steps, once the tolerance has settled.
        step.growth = growth.clamp(least_growth, 4.0);
        if let Some(earlier) = &below.gaps {
            // The error in time follows the tolerance. With capturing, the steps were halved.
            let tighter = below.setting.tolerance / setting.tolerance;
            let in_time = if setting.captures { step.gain } else { tighter };
            // Runs that took the same steps share that error, as may runs whose steps could lose the whole range.
            let [steps, steps_below] = [&step, below].map(|step| step.rung.simulation.work().steps);
            let allowed = setting.tolerance * step.rung.size_over_range();
            let is_shared = (steps == steps_below && steps > 0) || allowed > UNRESOLVED;
            let shared = if is_shared { allowed } else { 0.0 };
            step.unseen = curves.unseen_on(step.rung.scenario().grid(), step.rung.span);
            let stiff = f64::from(norm == Norm::L1 && step.rung.is_too_stiff());
            let (gain, floor) = (step.gain.min(in_time), step.unseen.max(shared).max(stiff));
            step.verdict = Some(Verdict::new(&times, [earlier, &gaps], norm, gain, floor));
        }
        step.gaps = Some(gaps);
        Ok(step)
    }

    /// The error of the worst frame, if three runs in a row have finished.
    pub(super) fn error(&self) -> Option<f64> {
        self.verdict.as_ref()?.error_by(self.rung.scenario().end())
    }

    /// The error, if it will fall at the best rate. A resolved and smooth solution is taken to do so from
    /// two runs, since three new ones will check it.
    pub(super) fn forecast(&self) -> Option<f64> {
        match &self.verdict {
            Some(verdict) => self.error().filter(|_| verdict.is_steady),
            None if self.gain < FOURTH_ORDER || !self.rung.is_finished() => None,
            None => self.resolved_difference().map(|difference| error_after(difference, self.gain)),
        }
    }

    /// This step, unless an `earlier` one has a smaller error. One that has broken down shows the cause, and stays.
    pub(super) fn or_better(self, earlier: Option<Self>) -> Self {
        let is_final = self.verdict.is_some() && !self.rung.is_finished();
        let error = self.error().unwrap_or(f64::INFINITY);
        // Errors as large as the range say nothing, and the finer run then holds for longer.
        let is_less = |less: f64| less < error && (less < 0.5 || self.error().is_none());
        earlier.filter(|earlier| !is_final && earlier.error().is_some_and(is_less)).unwrap_or(self)
    }

    /// The work that it would still take to reach an `accuracy`, if each doubling `gains` this factor.
    pub(super) fn work_to(&self, accuracy: f64, gains: f64) -> f64 {
        let doublings = |error: f64| libm::log2(error / accuracy) / libm::log2(gains);
        let doublings = self.error().or(self.forecast()).map_or(1.0, doublings).max(1.0);
        if self.rung.is_finished() && gains > 1.0 { self.work_of(doublings) } else { f64::INFINITY }
    }

    /// The least work that the `accuracy` may still take, if three runs have shown anything of that.
    /// Convergence may gather speed, but not at a shock, and not from a standstill.
    pub(super) fn work_if_all_goes_well(&self, accuracy: f64) -> Option<f64> {
        let Verdict { norm, fall, .. } = self.verdict.as_ref()?;
        let gains = if *norm == Norm::L1 { 2.0 } else { self.gain.min(fall * fall) };
        Some(self.work_to(accuracy, gains))
    }

    /// The work of so many more `doublings`.
    pub(super) fn work_of(&self, doublings: f64) -> f64 {
        let series = (libm::pow(self.growth, doublings) - 1.0) / (self.growth - 1.0);
        self.rung.simulation.work_on_nodes() * self.growth * series
    }

    /// The keys with twice the nodes, unless the tolerance cannot fall any further.
    pub(super) fn doubled(&self) -> Option<Setting> {
        let Setting { nodes, tolerance, captures, .. } = self.setting;
        let nodes = if self.rung.scenario().has_grid() { 2 * nodes } else { nodes };
        if captures {
            return Some(self.captured(nodes));
        }
        let is_near = self.difference().is_some_and(|difference| difference < UNRESOLVED);
        let least = if is_near { self.gain.max(2.0) } else { COARSE_TOLERANCE_FACTOR };
        let tighter = (self.gain * self.imbalance()).max(least);
        Some(self.controlled(nodes, tighter)).filter(|next| 2.0 * next.tolerance <= tolerance)
    }

    /// This grid with a tolerance that leaves room to fall, unless round-off is what is left.
    pub(super) fn loosened(&self) -> Option<Setting> {
        let tolerance = 1e-3 * self.difference()?.max(self.unseen) / self.rung.size_over_range();
        let has_room = tolerance > 1e3 * self.setting.tolerance && self.rung.scenario().has_grid();
        has_room.then(|| self.setting.with(self.setting.nodes, tolerance, f64::INFINITY))
    }

    /// The keys of the first of three new rungs.
    pub(super) fn leap_to(&self, nodes: usize) -> Setting {
        let tighter = libm::pow(nodes as f64 / self.setting.nodes as f64, libm::log2(self.gain));
        let tighter = tighter * self.imbalance();
        if self.setting.captures { self.captured(nodes) } else { self.controlled(nodes, tighter) }
    }

    fn controlled(&self, nodes: usize, tighter: f64) -> Setting {
        // Steps that stayed at a limit would hide their error, which is of sixth order.
        let max_dt = self.setting.max_dt / libm::pow(tighter, 1.0 / 6.0);
        self.setting.with(nodes, self.setting.tolerance / tighter, max_dt)
    }

    /// At a shock a tighter tolerance makes error control crawl, so the steps shrink with the grid.
    fn captured(&self, nodes: usize) -> Setting {
        let (simulation, ratio) = (&self.rung.simulation, self.setting.nodes as f64 / nodes as f64);
        let mean_step = simulation.time() / simulation.work().steps as f64;
        let is_first = self.gaps.is_none() && mean_step > 0.0;
        let longest = self.setting.max_dt.min(if is_first { mean_step } else { f64::INFINITY });
        let tolerance =
            self.difference().map_or(1.0, |gap| CAPTURED_SHARE * gap * ratio * ratio * 4.0);
        self.setting.with(nodes, tolerance.min(self.setting.tolerance), longest * ratio)
    }

    /// The largest difference from the rung below, over the range.
    fn difference(&self) -> Option<f64> {
        Gap::worst(self.gaps.as_ref()?, Norm::Max)
    }

    /// The largest difference from the rung below, if both runs resolve the solution.
    pub(super) fn resolved_difference(&self) -> Option<f64> {
        self.difference().filter(|&difference| difference < RESOLVED)
    }

    /// Whether its `difference` has fallen at under half the best order, from one `before` on so many `nodes`.
    pub(super) fn has_stalled(&self, difference: f64, (before, nodes): (f64, usize)) -> bool {
        let doublings = libm::log2(self.setting.nodes as f64 / nodes as f64);
        // A lattice keeps its nodes, and tightens its tolerance instead.
        let doublings = if self.rung.scenario().has_grid() { doublings } else { 1.0 };
        difference * libm::pow(self.gain, 0.5 * doublings) > before
    }

    /// By how much the cheap estimate finds the error in time too large. It only steers.
    fn imbalance(&self) -> f64 {
        // It sees little of the error of radiation, which is what open ends are for.
        let least = if self.setting.layer.is_some() { 1.0 } else { 1.0 / STEERING };
        match self.rung.simulation.monitor.estimate() {
            Ok([space, time]) if space > 0.0 => (time / space).clamp(least, STEERING),
            _ => 1.0,
        }
    }
}
