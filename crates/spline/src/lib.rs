//! Galerkin's method with B-splines for `M u_t + F = 0`, on a ring or between walls.
//!
//! The solution is a spline on equal cells, and the integral of `v (M u_t + F)` vanishes for every such spline `v`.
//! Between walls `v` obeys the conditions with their data set to zero, and the conditions are the remaining equations.
//! Steps are those of ESDIRK6, with one exact Jacobian each. Their bits do not depend on the vector path.
//!
//! This crate is not part of the public interface.
//!
//! ```
//! use kovaton_equation::Equation;
//! use kovaton_equation::kernel::{Condition, Evolution};
//! use kovaton_integrator::{Problem, Stepping};
//! use kovaton_spline::{Galerkin, Layout};
//! use kovaton_stencil::{Ends, Grid};
//!
//! let (none, pi) = (Default::default(), std::f64::consts::PI);
//! let heat = Equation::general(Evolution::parse("u_t = u_xx", &none)?);
//! let cold = Condition::parse_all("u = 0", 0.0, None, &none)?;
//! let grid = Grid::new(pi, 17)?.with_ends(Ends::Walls);
//! let problem = Problem::new(heat, grid, Default::default()).with_conditions([cold.clone(), cold]);
//! let layout = Layout { degree: 7, frame_nodes: 101 };
//! let mut run = Galerkin::new(&problem, layout, Stepping::auto(1e-10)?, Default::default(), &f64::sin)?;
//! assert!((run.solution_at(1.0)?[50] - (-1.0_f64).exp()).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod band;
mod basis;
mod crawl;
mod galerkin;
mod posed;
mod projection;
mod snapshot;
mod stepper;
mod system;
mod tables;
mod vector;
mod wall;
mod weak;

pub use basis::MAX_DEGREE;
pub use galerkin::{Galerkin, Layout};
pub use posed::ShortWaves;

/// Why a run is not possible.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The equation has no expanded form.
    #[error("the spline scheme takes no lattice, and no flux with a jump or a corner")]
    Equation,
    /// The grid is a window on the line.
    #[error("the spline scheme needs a ring or walls, and takes no open ends")]
    OpenEnds,
    /// The degree, and the order of the equation.
    #[error("the degree must be from {least} to {MAX_DEGREE} for an equation of order {1}, not {0}", least = .1.max(&1))]
    Degree(usize, usize),
    /// The cells, and the degree.
    #[error("splines of degree {1} need more than {1} cells, not {0}")]
    Cells(usize, usize),
    /// The wall, 0 for the left and 1 for the right, and what is wrong with its conditions.
    #[error("{1}")]
    Wall(usize, String),
    /// The place at which the initial data are not finite.
    #[error("in the initial data, u is not a finite number at x = {0}")]
    Data(f64),
    /// The words are not a snapshot of this run.
    #[error("the saved state does not belong to this grid and method")]
    Snapshot,
}
