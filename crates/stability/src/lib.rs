//! Whether a solitary wave is stable, from the eigenvalues of the equation for a small change of it.
//!
//! ```
//! use kovaton_equation::{Equation, Formula};
//! use kovaton_stability::Spectrum;
//! use kovaton_waves::Solitary;
//!
//! let kdv = Equation::custom(Formula::parse("3*u^2", "u")?, Formula::parse("u", "u")?);
//! let waves = Solitary::new(&kdv)?;
//! let spectrum = Spectrum::new(&waves, &waves.with_velocity(1.0, None)?)?;
//! assert_eq!(spectrum.growth_rate(), Some(0.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod eigen;
mod linearisation;
mod spectrum;
mod verdict;

pub use spectrum::Spectrum;
pub use verdict::Eigenvalue;

/// Why a wave has no spectrum.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StabilityError {
    /// The wave, of this kind, has compact support.
    #[error(
        "the stability of this {0} is not computed: the linearisation about a compacton, a kovaton or a kink is singular at its edges. Perturb it in a run instead"
    )]
    Compact(String),
    /// The wave needs more than so many unknowns.
    #[error(
        "the spectrum cannot be computed: this wave is too sharp for its length, and needs more than {0} unknowns"
    )]
    Size(usize),
    /// The matrix is not finite, or its eigenvalues were not found.
    #[error(
        "the spectrum cannot be computed: the linearised equation is not finite, or the QR algorithm fails on it"
    )]
    Eigenvalues,
}
