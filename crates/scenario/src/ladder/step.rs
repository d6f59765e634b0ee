//! A rung with what is known of it, and what a scheme says of its refinement.

use kovaton_input::Error;
use kovaton_measure::accuracy::{Gap, Norm, Trust, Verdict};

use super::rung::{Rung, norm_for};
use crate::diagnose::Curves;
use crate::model::Scenario;
use crate::spec::Edit;

/// Runs that differ by more than this share of the range are unresolved.
pub(super) const UNRESOLVED: f64 = 0.1;
/// Convergence gathers speed if differences fall by this many times the factor before.
const FASTER: f64 = 1.5;
/// A damped wave loses up to about 1.5 tolerances in a step. Only some of those steps stand out, so each counts for so many.
const LOSS: f64 = 4.0;

/// A rung that is yet to be run.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) nodes: usize,
    pub(super) edits: Vec<Edit<'static>>,
    /// Whether it refines the rung before it, and so is compared with that.
    pub(super) follows: bool,
    /// The work that it is expected to take.
    pub(super) work: f64,
}

/// How the rungs of one scheme are chosen, and how far their differences can be trusted.
pub(super) trait Refinement {
    /// The first rung for an `accuracy`, unless the scheme does not serve the problem.
    fn first(&self, curves: &Curves, accuracy: f64) -> Option<Plan>;

    /// The rung after the `last`, on the way to the error `aim` with so much work `left`. There is none if
    /// round-off allows no better run.
    fn next(&self, request: &Scenario, last: &Step, aim: f64, left: f64) -> Option<Plan>;

    /// The trust in the `gaps` between a `step` and the one `below`. There is none unless they show all its errors.
    fn trust(&self, step: &Step, below: &Step, gaps: &[Gap]) -> Option<Trust>;

    /// The share of the range by which what the grid of a `rung` leaves out may put it off.
    fn unseen(&self, rung: &Rung, curves: &Curves) -> f64;

    /// The share of the source that the steps of a `rung` pass over. Error control passes over nothing.
    fn passed_over(&self, _rung: &Rung) -> f64 {
        0.0
    }

    /// Whether the error of a `rung` may soon fall at the best rate, however slowly it does yet.
    fn may_gather_speed(&self, _rung: &Rung) -> bool {
        false
    }

    /// The most by which doubling the resolution of a `rung` divides its error, in this `norm`.
    fn gain(&self, rung: &Rung, norm: Norm) -> f64;
}

pub(super) struct Step {
    pub(super) rung: Rung,
    /// The differences from the rung below, if it follows one.
    pub(super) gaps: Option<Vec<Gap>>,
    /// The largest difference between the two rungs below.
    pub(super) before: Option<f64>,
    /// Whether it has ended like the rung below, and whether that had the same grid.
    pub(super) is_a_repeat: bool,
    pub(super) keeps_the_grid: bool,
    /// The factor by which `time.dt` is less than that of the rung below.
    pub(super) shortening: f64,
    pub(super) verdict: Option<Verdict>,
    /// The share of the range by which what its grid leaves out may put it off. It is known with a verdict.
    pub(super) unseen: f64,
    /// The share of the source that its steps pass over.
    pub(super) passed_over: f64,
    /// The most by which doubling the resolution divides the error.
    pub(super) gain: f64,
    /// Whether its runs are near each other, and their differences may be about to fall at the best rate.
    gathers_speed: bool,
    /// The factor by which doubling the resolution multiplies the work.
    growth: f64,
}

impl Step {
    /// Compares `rung` with the one `below` it.
    pub(super) fn new(rung: Rung, below: Option<&Self>, curves: &Curves) -> Result<Self, Error> {
        let refinement = rung.refinement();
        let growth = if rung.scenario().has_grid() { 2.0 } else { 1.1 };
        let (gain, (gaps, before, verdict)) =
            (refinement.gain(&rung, Norm::Max), Default::default());
        // No later verdict is of longer steps, so what has been seen stays so.
        let is_seen =
            below.is_some_and(|below| below.passed_over == 0.0 && below.rung.is_finished());
        let passed_over = if is_seen { 0.0 } else { refinement.passed_over(&rung) };
        let mut step = Self {
            rung,
            gaps,
            before,
            is_a_repeat: false,
            keeps_the_grid: false,
            shortening: 1.0,
            verdict,
            unseen: 0.0,
            passed_over,
            gain,
            gathers_speed: false,
            growth,
        };
        let Some(below) = below else { return Ok(step) };
        let (times, gaps) = below.rung.compare(&step.rung)?;
        step.rung.simulation.witness = Some(below.rung.witness());
        let norm = norm_for(&step.rung, &gaps);
        step.gain =
            if norm == Norm::L1 { refinement.gain(&step.rung, norm) } else { gain.min(below.gain) };
        // Twice the nodes take at most twice the steps, once the tolerance has settled.
        step.growth = (step.rung.work() / below.rung.work()).clamp(growth, 4.0);
        let [dt, longer] = [&step, below].map(|step| step.rung.scenario().stepping.dt());
        (step.before, step.shortening) = (below.difference(), longer / dt);
        step.is_a_repeat = step.rung.ends_like(&below.rung);
        step.keeps_the_grid =
            step.rung.scenario().solver_grid() == below.rung.scenario().solver_grid();
        let trusted = below
            .gaps
            .as_ref()
            .and_then(|earlier| Some((earlier, refinement.trust(&step, below, &gaps)?)));
        if let Some((earlier, trust)) = trusted {
            step.unseen = refinement.unseen(&step.rung, curves);
            let trust = Trust { floor: trust.floor.max(step.unseen), ..trust };
            let verdict = Verdict::new(&times, [earlier, &gaps], norm, trust);
            let is_faster =
                below.verdict.as_ref().is_none_or(|before| verdict.fall > FASTER * before.fall);
            step.gathers_speed = is_faster
                && verdict.difference < UNRESOLVED
                && refinement.may_gather_speed(&step.rung);
            step.verdict = Some(verdict);
        }
        step.gaps = Some(gaps);
        Ok(step)
    }

    /// The error of the worst frame, if three runs in a row have finished.
    pub(super) fn error(&self) -> Option<f64> {
        self.verdict.as_ref()?.error_by(self.rung.scenario().end())
    }

    /// The error, if it will go on to fall at the best rate.
    pub(super) fn forecast(&self) -> Option<f64> {
        self.error().filter(|_| self.verdict.as_ref().is_some_and(|verdict| verdict.is_steady))
    }

    /// The largest difference from the rung below, over the range.
    pub(super) fn difference(&self) -> Option<f64> {
        Gap::worst(self.gaps.as_ref()?, Norm::Max)
    }

    /// The error in time that it may share with the step `below`, under error control. Runs that took the same steps
    /// share theirs, as may runs whose steps could lose the whole range.
    pub(super) fn shared_with(&self, below: &Self) -> f64 {
        let ([steps, fewer], allowed) =
            ([self, below].map(Self::steps), self.tolerance_over_range());
        if (steps == fewer && steps > 0.0) || allowed > UNRESOLVED { allowed } else { 0.0 }
    }

    /// The size of a fast wave that its steps, and those of the step `below`, may have damped away before any frame.
    /// The sign of that is more steps than a finer grid or a tighter tolerance explains.
    pub(super) fn wiped_out(&self, below: &Self) -> f64 {
        // Sixth order explains the sixth root of the tightening, and the cube root leaves a margin.
        let explained =
            libm::cbrt(below.tolerance_over_range() / self.tolerance_over_range()).max(2.0);
        LOSS * self.tolerance_over_range() * (self.steps() - explained * below.steps()).max(0.0)
    }

    pub(super) fn steps(&self) -> f64 {
        self.rung.simulation.work().steps as f64
    }

    /// What error control lets a step be off by, as a share of the range.
    pub(super) fn tolerance_over_range(&self) -> f64 {
        self.rung.scenario().stepping.tolerance().unwrap_or(1.0) * self.rung.size_over_range()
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
        let doublings = self.error().map_or(1.0, doublings).max(1.0);
        if self.rung.is_finished() && gains > 1.0 { self.work_of(doublings) } else { f64::INFINITY }
    }

    /// The least work that the `accuracy` may still take, if three runs have shown anything of that.
    /// Convergence may gather speed, but not at a shock, and not from a standstill.
    pub(super) fn work_if_all_goes_well(&self, accuracy: f64) -> Option<f64> {
        let Verdict { norm, fall, .. } = self.verdict.as_ref()?;
        let gains = match norm {
            Norm::L1 => 2.0,
            _ if self.gathers_speed => self.gain,
            _ => self.gain.min(fall * fall),
        };
        Some(self.work_to(accuracy, gains))
    }

    /// The work of so many more `doublings`.
    pub(super) fn work_of(&self, doublings: f64) -> f64 {
        let series = (libm::pow(self.growth, doublings) - 1.0) / (self.growth - 1.0);
        self.rung.work() * self.growth * series
    }
}
