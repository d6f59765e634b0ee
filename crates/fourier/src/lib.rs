//! Pseudospectral stepping of `M u_t + F = 0` on a ring, where the stiff part of `F` is linear with constant
//! coefficients.
//!
//! Each Fourier mode obeys `v' = L v + N`. The linear part `L` is integrated exactly, and the remainder `N` is
//! evaluated at the nodes. Steps are of one size, unless a source switches within one, and do not allocate. Their bits may differ between machines by
//! round-off, since the transforms choose their code by the CPU.
//!
//! This crate is not part of the public interface.
//!
//! ```
//! use kovaton_equation::kernel::Evolution;
//! use kovaton_fourier::{Method, Spectral, Split};
//! use kovaton_stencil::Grid;
//!
//! let kdv = Split::new(&Evolution::parse("u_t + 6 u u_x + u_xxx = 0", &Default::default())?)?;
//! let grid = Grid::new(40.0, 256)?;
//! let soliton: Vec<f64> = grid.points().map(|x| 2.0 / (x - 16.0).cosh().powi(2)).collect();
//! let mut run = Spectral::new(&kdv, grid, (Method::Adams, 1e-3), Default::default(), &soliton)?;
//! assert!((run.solution_at(1.0, 512)?[256] - 2.0).abs() < 1e-8);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adams;
mod blur;
mod census;
mod etdrk4;
mod interpolant;
mod phi;
mod remainder;
mod snapshot;
mod spectral;
mod spectrum;
mod split;
mod transform;

pub use interpolant::Interpolant;
pub use spectral::{Method, Spectral};
pub use split::Split;

type Complex = realfft::num_complex::Complex<f64>;

/// Why an equation or a run is not possible.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The order of a derivative whose coefficient is not constant.
    #[error(
        "the derivative of order {0} is stiff, and the Fourier scheme needs its coefficient to be constant"
    )]
    Stiff(usize),
    /// The order of a derivative whose sign is wrong.
    #[error(
        "with this sign of the derivative of order {0}, the shortest waves grow fastest, so the problem is ill-posed"
    )]
    IllPosed(usize),
    /// The grid is no ring.
    #[error("the Fourier scheme needs a ring, and the ends are not joined")]
    OpenEnds,
    /// The time step.
    #[error("the time step must be positive and finite, not {0}")]
    Step(f64),
    /// The number of values, and of nodes.
    #[error("there are {0} values for a grid of {1} nodes")]
    Size(usize, usize),
    /// The time of the last good state.
    #[error("the solution or its rate of change is not finite after t = {0}")]
    NotFinite(f64),
    /// The solution is heading for infinity in a finite time.
    #[error("the solution grows without bound")]
    Unbounded,
    /// The words are not a snapshot of this run.
    #[error("the saved state does not belong to this grid and method")]
    Snapshot,
}
