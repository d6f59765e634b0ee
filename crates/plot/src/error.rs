//! The one error type.

/// A picture could not be drawn or written.
#[derive(Debug, thiserror::Error)]
#[error("cannot make the picture: {0}")]
pub struct PlotError(String);

impl PlotError {
    pub(crate) fn new(cause: impl std::fmt::Display) -> Self {
        Self(cause.to_string())
    }
}
