//! Why there is no such wave.

/// Why a wave does not exist.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WaveError {
    /// No wave has this speed.
    #[error("no wave has the speed {speed:?}: speeds are magnitudes, in the range {range}")]
    #[non_exhaustive]
    Speed {
        /// The speed asked for.
        speed: f64,
        /// The speeds that exist.
        range: String,
    },
    /// No wave has this amplitude.
    #[error(
        "no wave has the amplitude {amplitude:?}: amplitudes are magnitudes, in the range {range}"
    )]
    #[non_exhaustive]
    Amplitude {
        /// The amplitude asked for.
        amplitude: f64,
        /// The amplitudes that exist.
        range: String,
    },
    /// The plateau is negative or not finite.
    #[error("the plateau must be finite and not negative, not {0}")]
    Plateau(f64),
    /// The equation has no compactons of this sign, for the reason given.
    #[error("this equation has no such compactons: {0}")]
    NoCompactons(&'static str),
    /// The equation has no kink, for the reason given.
    #[error("this equation has no kinks or kovatons: {0}")]
    NoKovaton(&'static str),
    /// The quadrature met a value that is not finite.
    #[error(
        "the profile cannot be computed: the wave is too small, too large or too near its limit for double precision"
    )]
    Quadrature,
    /// The equation is of [`Family::General`](kovaton_equation::Family::General).
    #[error(
        "a speed or an amplitude gives a wave only for equations with the terms (F)_x and (G)_xxx: give this one's `velocity` instead"
    )]
    Family,
    /// No solitary wave has this velocity.
    #[error("no solitary wave has the velocity {velocity:?}: {why}")]
    #[non_exhaustive]
    Velocity {
        /// The velocity asked for.
        velocity: f64,
        /// The reason, and the velocities that have a wave where those are known.
        why: String,
    },
    /// No solitary wave of this equation can be looked for, for the reason given.
    #[error("the solitary waves of this equation cannot be computed: {0}")]
    Equation(&'static str),
    /// The iteration has not converged to a wave.
    #[error(
        "no solitary wave of this velocity was found: the iteration does not converge to a smooth one. There may be none, or it may be near the end of its branch, or so small that the equation's terms cancel"
    )]
    NotFound,
}
