//! What is wrong with a formula, and the limits on its size.

pub(super) const MAX_LENGTH: usize = 4000;
pub(super) const MAX_DEPTH: usize = 100;

/// Why a formula cannot be read.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message} (at character {position} of the formula)")]
#[non_exhaustive]
pub struct FormulaError {
    /// What is wrong.
    pub message: String,
    /// Where, counting characters from 1.
    pub position: usize,
}

impl FormulaError {
    /// An error at the character that has so many before it.
    pub(super) fn at(before: usize, message: impl Into<String>) -> Self {
        Self { message: message.into(), position: before + 1 }
    }

    pub(super) fn too_deep(before: usize) -> Self {
        Self::at(
            before,
            format!("the formula is nested deeper than the limit of {MAX_DEPTH} levels"),
        )
    }
}
