//! Travelling waves with compact support, by quadrature.
//!
//! A wave `u(x - v t)` of `u_t + f(u)_x + g(u)_xxx = 0` obeys
//!
//! ```text
//! (g'(u) u')^2 = R(u) = 2 * integral from 0 to u of (v s - f(s) + f(0)) g'(s) ds
//! ```
//!
//! and its amplitude is the first root of `R`. A [`Branch`] holds the waves of one sign.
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
mod kcos;
mod root;
mod wave;

pub use branch::{Branch, Polarity};
pub use error::WaveError;
pub use general::Limit;
pub use wave::{Kink, Wave};
