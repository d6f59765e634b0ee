//! All that capturing and error control change about a step, apart from the flux itself.

use crate::method::Stepping;
use crate::problem::Problem;
use crate::tableau::{FirstStage, Guess, Tableau};

/// The error left in a stage, relative to the largest `|u|` rounded up to a power of two.
const TOLERANCE: f64 = 1e-13;
/// Newton's tolerance with capturing, whose error is far larger. Every iteration conserves I1 anyway.
const CAPTURED_TOLERANCE: f64 = 1e-7;
/// Under error control it is at most this share of the tolerance of a step.
const SHARE_OF_STEP: f64 = 0.01;
/// Newton's share of a step's tolerance, where the estimate of the step's error sees what is left in its
/// stages.
const SHARE_OF_ESTIMATE: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    /// Where Newton's method starts in each stage.
    pub(crate) guess: Guess,
    /// The error at which it stops.
    pub(crate) stage_tolerance: f64,
    /// Whether the curvature of all terms has a known bound, by which it can stop early.
    pub(crate) knows_curvature: bool,
    /// Whether Newton's method learns the curvature from the earlier stages of a step.
    pub(crate) learns_curvature: bool,
    /// Whether a stage that fails is tried with pivoting. Halving the step is far cheaper.
    pub(crate) pivots: bool,
    /// How often a fixed step that fails may be halved.
    pub(crate) halvings: u32,
    /// Whether steps shrink as need be, so that a blow-up must be recognised to end the run.
    pub(crate) watches_growth: bool,
    /// Whether neighbouring nodes may rightly differ by any amount.
    pub(crate) may_jump: bool,
}

impl Policy {
    pub(crate) fn new(problem: &Problem, stepping: Stepping, tableau: &Tableau) -> Self {
        let captured = problem.captures_shocks();
        let embedded = stepping.tolerance().filter(|_| tableau.error.is_some());
        let of_step = SHARE_OF_STEP * stepping.tolerance().unwrap_or(1.0);
        Self {
            guess: match (tableau.first, captured) {
                (FirstStage::Explicit | FirstStage::Carried, true) => Guess::LastValue,
                (FirstStage::Carried, false) => Guess::Parabola,
                _ => Guess::LastIncrement,
            },
            stage_tolerance: match (embedded, captured) {
                (Some(tolerance), _) => SHARE_OF_ESTIMATE * tolerance,
                (None, true) => of_step.clamp(TOLERANCE, CAPTURED_TOLERANCE),
                (None, false) => TOLERANCE,
            },
            knows_curvature: !captured
                && problem.equation().source().is_none_or(|source| source.is_linear()),
            learns_curvature: embedded.is_some(),
            pivots: !captured,
            halvings: if captured { 12 } else { 0 },
            watches_growth: captured || stepping.tolerance().is_some(),
            may_jump: captured || problem.equation().family() == kovaton_equation::Family::Lattice,
        }
    }
}

impl Problem {
    /// The tolerance of `auto` if none is given. A shock is of first order anyway, and is slow to
    /// follow closely.
    #[doc(hidden)]
    pub fn usual_tolerance(&self) -> f64 {
        if self.captures_shocks() { 1e-2 } else { 1e-6 }
    }
}
