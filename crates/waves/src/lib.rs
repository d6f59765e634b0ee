//! Travelling waves. [`Solitary`] finds that of a given velocity for any equation.
//!
//! A wave `u(x - v t)` of `u_t + f(u)_x + g(u)_xxx = 0` obeys
//!
//! ```text
//! (g'(u) u')^2 = R(u) = 2 * integral from 0 to u of (v s - f(s) + f(0)) g'(s) ds
//! ```
//!
//! and its amplitude is the first root of `R`. A [`Branch`] holds the compactons of one sign.
//!
//! ```
//! use kovaton_equation::Equation;
//! use kovaton_waves::{Branch, Polarity};
//!
//! let compactons = Branch::new(&Equation::kcos(), Polarity::Positive)?;
//! let wave = compactons.with_speed(0.5)?;
//! assert!((wave.amplitude() - std::f64::consts::FRAC_PI_2).abs() < 1e-14);
//! assert_eq!(wave.velocity(), -0.5);
//! # Ok::<(), kovaton_waves::WaveError>(())
//! ```

mod branch;
mod chebyshev;
mod error;
mod flank;
mod general;
mod iteration;
mod kcos;
mod motion;
mod ring;
mod root;
mod solitary;
mod table;
mod tails;
mod wave;

pub use branch::{Branch, Polarity};
pub use error::WaveError;
pub use general::Limit;
pub use solitary::Solitary;
pub use wave::{Kink, Wave};

type Complex = realfft::num_complex::Complex<f64>;

/// Shared between kovaton's own crates, and not part of the public interface.
#[doc(hidden)]
pub mod kernel {
    pub use crate::motion::{Jets, Motion, Operator, Term};
    pub use crate::ring::Ring;
}
