//! The result of a step that cannot be solved.

use std::fmt;

use kovaton_stencil::Grid;

/// A step could not be solved. The integrator is still at its last good state.
#[derive(Clone, PartialEq, thiserror::Error)]
#[error("breakdown at t = {time:.6}, near x = {place:.4}: {cause}")]
#[non_exhaustive]
pub struct Breakdown {
    /// The time of the last good state.
    pub time: f64,
    /// Where that state is roughest: the largest second difference.
    pub place: f64,
    /// What went wrong in the step after it.
    pub cause: Cause,
    /// The last good state.
    pub state: Vec<f64>,
}

/// Why a run cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// Newton's method failed from every start, with and without pivoting.
    #[error("Newton's method does not converge (its last correction was {correction:.1e})")]
    #[non_exhaustive]
    NoConvergence {
        /// The largest entry of the last correction.
        correction: f64,
    },
    /// The pivoted solver found no solution.
    #[error("the Jacobian is singular")]
    Singular,
    /// The pivoted solver ran out of memory.
    #[error("there is not enough memory for the pivoted solve")]
    Memory,
    /// A flux overflowed or left its domain.
    #[error("f(u), g(u) or the source is no longer finite")]
    NotFinite,
    /// A plain non-integer power met a negative `u`.
    #[error("u became negative under a non-integer power: set odd = true to use |u|^(p-1) u")]
    NegativePower,
    /// Error control found no acceptable step.
    #[error("the tolerance needs a step below {dt:.1e}")]
    #[non_exhaustive]
    StepTooSmall {
        /// The smallest step allowed.
        dt: f64,
    },
    /// The solution is heading for infinity in a finite time.
    #[error(
        "the solution grows without bound (|u| has reached {height:.3e}, and grows ever faster)"
    )]
    #[non_exhaustive]
    Unbounded {
        /// The largest `|u|` reached.
        height: f64,
    },
    /// Error control met a sawtooth as large as the solution, and began to crawl.
    #[error("the grid no longer resolves the solution, which oscillates from node to node")]
    Unresolved,
    /// An exponential step gave a value that is not finite.
    #[error(
        "the solution is no longer finite, as when the step is too long or the grid too coarse"
    )]
    Unstable,
}

impl Cause {
    /// [`Self::Unbounded`], at this `height`.
    #[doc(hidden)]
    pub fn unbounded(height: f64) -> Self {
        Self::Unbounded { height }
    }
}

impl Breakdown {
    /// A breakdown after the `state` on `grid`, which was at `time`.
    #[doc(hidden)]
    pub fn new(time: f64, cause: Cause, state: Vec<f64>, grid: Grid) -> Self {
        let n = state.len();
        let roughness =
            |&j: &usize| (state[(j + n - 1) % n] - 2.0 * state[j] + state[(j + 1) % n]).abs();
        let roughest = (0..n).max_by(|a, b| roughness(a).total_cmp(&roughness(b))).unwrap_or(0);
        Self { time, place: grid.x(roughest), cause, state }
    }
}

// The state would flood a failed test or an `unwrap`.
impl fmt::Debug for Breakdown {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
