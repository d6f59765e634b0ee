//! Measures a solution: its waves and their background, and how far it can be trusted.
//!
//! ```
//! use kovaton_measure::Pulse;
//! use kovaton_stencil::Grid;
//!
//! let grid = Grid::new(40.0, 400)?;
//! let u: Vec<f64> = grid.points().map(|x| 1.0 - 0.5 / (x - 30.0).cosh()).collect();
//! let [hollow] = Pulse::against_background(grid, &u, 0.05)[..] else { panic!("one wave") };
//! assert!((hollow.position - 30.0).abs() < 1e-6 && (hollow.height + 0.5).abs() < 1e-3);
//! # Ok::<(), kovaton_stencil::GridError>(())
//! ```

mod background;
mod budget;
mod defect;
mod fronts;
mod gap;
mod pulses;
mod roster;
mod sample;
mod sampling;
mod seam;
mod sighting;
mod size;
mod verdict;

#[doc(hidden)]
pub use fronts::Front;
pub use pulses::Pulse;

/// Close looks at waves, and their numbers. They are shared between kovaton's own crates, and not part of the public interface.
#[doc(hidden)]
pub mod waves {
    pub use crate::roster::{Member, Roster};
    pub use crate::sighting::{Scene, Sighting, WaveKind};
}

/// Estimates and measurements of the error. They are shared between kovaton's own crates, and not part of the
/// public interface.
#[doc(hidden)]
pub mod accuracy {
    pub use crate::background::extremes;
    pub use crate::budget::Budget;
    pub use crate::defect::defect;
    pub use crate::gap::{Gap, Norm, grows_exponentially};
    pub use crate::sample::{Sample, Sampler};
    pub use crate::sampling::{
        LeftOut, interpolate, interpolate_at, interpolate_roughly, over, spread,
    };
    pub use crate::seam::{corner_at_the_seam, ends_agree, jump_at_the_seam};
    pub use crate::size::{
        Divisor, FAINT, Floor, ROUND_OFF, is_level, largest_difference, range, rough, sawtooth,
    };
    pub use crate::verdict::{GAIN_AT_SHOCKS, Trust, Verdict, error_after};
}
