//! What is wrong with a formula, and the limits on its size.

pub(super) const MAX_LENGTH: usize = 4000;
pub(super) const MAX_DEPTH: usize = 100;

/// Why a formula cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("{message} (at character {position} of the formula)")]
#[non_exhaustive]
pub struct FormulaError {
    /// What is wrong.
    pub message: String,
    /// Where, counting characters from 1.
    pub position: usize,
}
