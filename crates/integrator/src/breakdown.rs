//! The result of a step that cannot be solved.

use std::fmt;

use kovaton_stencil::{Ends, Grid};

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
    /// The factor of the highest even derivative has the wrong sign.
    #[error(
        "the term with {order} derivatives has a sign that makes the shortest waves grow fastest, so the problem is ill-posed"
    )]
    #[non_exhaustive]
    IllPosed {
        /// The order of that derivative.
        order: usize,
    },
    /// In an equation of odd order, the direction of short waves at a wall does not fit its number of conditions.
    #[error("short waves {} at this wall, so the equation needs {needed} there, and with {} the problem is ill-posed", if *.given < *.needed { "come in" } else { "go out" }, conditions(*.given), needed = conditions(*.needed))]
    #[non_exhaustive]
    Conditions {
        /// The conditions that the wall has.
        given: usize,
        /// The conditions that it needs.
        needed: usize,
    },
    /// Error control has met ripples as short as the cells, and crawls.
    #[error("the steps have collapsed, and the solution ripples from cell to cell")]
    Collapse,
    /// A term of a general equation overflowed or left its domain.
    #[error(
        "a term of the equation or of a wall's data has overflowed, or is undefined, as a root is of a negative u"
    )]
    Undefined,
}

/// A `count` of conditions, in words.
fn conditions(count: usize) -> String {
    match count {
        0 => "no condition".into(),
        1 => "1 condition".into(),
        _ => format!("{count} conditions"),
    }
}

impl Cause {
    /// [`Self::Unbounded`], at this `height`.
    #[doc(hidden)]
    pub fn unbounded(height: f64) -> Self {
        Self::Unbounded { height }
    }

    /// [`Self::NoConvergence`], after this last `correction`.
    #[doc(hidden)]
    pub fn no_convergence(correction: f64) -> Self {
        Self::NoConvergence { correction }
    }

    /// [`Self::IllPosed`], by the derivative of this `order`.
    #[doc(hidden)]
    pub fn ill_posed(order: usize) -> Self {
        Self::IllPosed { order }
    }

    /// [`Self::Conditions`], with these counts.
    #[doc(hidden)]
    pub fn conditions(given: usize, needed: usize) -> Self {
        Self::Conditions { given, needed }
    }
}

impl Breakdown {
    /// A breakdown after the `state` on `grid`, which was at `time`.
    #[doc(hidden)]
    pub fn new(time: f64, cause: Cause, state: Vec<f64>, grid: Grid) -> Self {
        // An open window is stepped as part of a ring, so only walls part the ends.
        let ends = if grid.has_walls() { Ends::Walls } else { Ends::Periodic };
        let u = |j: isize| ends.value(&state, j);
        let roughness = |j: usize| (u(j as isize - 1) - 2.0 * state[j] + u(j as isize + 1)).abs();
        let roughest =
            (0..state.len()).max_by(|&a, &b| roughness(a).total_cmp(&roughness(b))).unwrap_or(0);
        Self { time, place: grid.x(roughest), cause, state }
    }
}

// The state would flood a failed test or an `unwrap`.
impl fmt::Debug for Breakdown {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
