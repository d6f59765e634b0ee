//! What both solvers ask of a system and of its solution.

use crate::operator::terms;

/// The largest residual accepted, relative to the terms that make it up.
const BACKWARD_ERROR: f64 = 1e-11;

/// Why a system was not solved.
#[derive(Debug, thiserror::Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum SolveError {
    /// The system is smaller than the stencil.
    #[error("a cyclic pentadiagonal system needs at least 5 rows, not {0}")]
    TooSmall(usize),
    /// The rows or the right-hand side are not of the solver's size.
    #[error("the solver is for {0} nodes, and the system has another size")]
    Size(usize),
    /// No solution passed the residual check.
    #[error("the matrix is singular, or the system is not finite")]
    Singular,
    /// The factors do not fit.
    #[error("there is not enough memory for the pivoted solve")]
    Memory,
}

pub(crate) fn check_size(nodes: usize, rows: &[[f64; 5]], rhs: &[f64]) -> Result<(), SolveError> {
    if rows.len() == nodes && rhs.len() == nodes { Ok(()) } else { Err(SolveError::Size(nodes)) }
}

/// Whether `x` is finite and solves the system to a small backward error.
pub(crate) fn solves(rows: &[[f64; 5]], rhs: &[f64], x: &[f64]) -> bool {
    let (mut residual, mut scale) = (0.0_f64, 0.0_f64);
    for (j, row) in rows.iter().enumerate() {
        let (sum, size) = terms(row, x, j)
            .fold((-rhs[j], 0.0), |(sum, size), term| (sum + term, size + term.abs()));
        if !sum.is_finite() {
            return false;
        }
        (residual, scale) = (residual.max(sum.abs()), scale.max(size));
    }
    residual <= BACKWARD_ERROR * scale
}
