//! Implicit time stepping of the Padé semi-discretisation
//!
//! ```text
//! M dU/dt + F(U) = 0,    M = A - alpha E,
//! F(U) = (c0 B + mu D - nu E) U + B f(U) + C g(U) - A source(x, t, U).
//! ```
//!
//! A step is either solved or refused with a [`Breakdown`]. Steps do not allocate,
//! unless they need the pivoted fallback, and their bits depend neither on the vector path nor on
//! the number of threads.
//!
//! ```
//! use kovaton_equation::Equation;
//! use kovaton_integrator::{Compute, Integrator, Method, Problem, Stepping};
//! use kovaton_stencil::{Grid, Stencil};
//! use kovaton_waves::{Branch, Polarity};
//!
//! // A frame that moves with a compacton holds it still.
//! let equation = Equation::kcos().with_frame(0.5)?;
//! let wave = Branch::new(&equation, Polarity::Positive)?.with_speed(0.5)?;
//! let grid = Grid::new(40.0, 400)?;
//! let initial: Vec<f64> = grid.points().map(|x| wave.profile(x - 20.0)).collect();
//!
//! let problem = Problem::new(equation, grid, Stencil::DeFrutos);
//! let stepping = Stepping::fixed(Method::Midpoint, 0.01)?;
//! let mut integrator = Integrator::new(&problem, stepping, Compute::default(), &initial)?;
//! let u = integrator.solution_at(5.0)?;
//! assert!((u[200] - wave.amplitude()).abs() < 1e-4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adaptive;
mod bounds;
mod breakdown;
mod capture;
mod convergence;
mod fixed;
mod growth;
mod integrator;
mod jacobian;
mod method;
mod newton;
mod policy;
mod problem;
mod runaway;
mod snapshot;
mod stepper;
mod tableau;
mod team;
mod watch;

pub use breakdown::{Breakdown, Cause};
pub use integrator::Integrator;
pub use method::{Method, Stepping};
pub use newton::Work;
pub use problem::{Compute, Problem, SetupError};

/// Shared between kovaton's own crates, and not part of the public interface.
#[doc(hidden)]
pub mod kernel {
    pub use crate::adaptive::{Controller, Steps};
    pub use crate::runaway::Runaway;
    pub use crate::stepper::State;
    pub use crate::tableau::{ESDIRK6, Guess, MAX_STAGES, Tableau};
}
