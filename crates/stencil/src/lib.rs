//! Five-point Padé operators on a periodic grid, and solvers for the systems that they give.
//!
//! ```
//! use kovaton_stencil::{LaneSolver, Simd, Stencil};
//!
//! // The derivative of sin x is B/A applied to it.
//! let (stencil, dx) = (Stencil::DeFrutos, std::f64::consts::TAU / 64.0);
//! let u: Vec<f64> = (0..64).map(|j| (f64::from(j) * dx).sin()).collect();
//! let mut slope = stencil.b(dx).apply(&u);
//! let rows = vec![stencil.a().weights(); 64];
//! LaneSolver::new(64, Simd::default())?.solve(&rows, &mut slope)?;
//! assert!((slope[0] - 1.0).abs() < 1e-9);
//! # Ok::<(), kovaton_stencil::SolveError>(())
//! ```

mod arcs;
mod coupling;
mod grid;
mod operator;
mod panel;
mod pivoted;
mod relation;
mod solver;
mod sweep;
mod system;

pub use grid::{Ends, Grid, GridError};
pub use kovaton_lanes::{Simd, SimdError};
pub use operator::{Operator, Stencil};
pub use pivoted::PivotedSolver;
pub use solver::LaneSolver;
pub use system::SolveError;

/// The parts of the lane solver, which the integrator fuses with its Newton iteration.
/// They are shared between kovaton's own crates and are not part of the public interface.
#[doc(hidden)]
pub mod kernel {
    pub use crate::arcs::Arcs;
    pub use crate::coupling::couple;
    pub use crate::panel::{Bands, HALO, Panel, Scratch};
    pub use crate::sweep::{BLOCK, Block};
}
