//! The key `grid.scheme`.

use serde::{Deserialize, Serialize};

/// How space is discretised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Scheme {
    /// Padé differences on five points, with implicit steps.
    #[default]
    Pade,
    /// Fourier modes, with exponential steps.
    Fourier,
    /// Galerkin's method with B-splines, with implicit steps.
    Spline,
}

impl Scheme {
    /// The word used in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pade => "pade",
            Self::Fourier => "fourier",
            Self::Spline => "spline",
        }
    }
}
