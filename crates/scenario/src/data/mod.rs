//! The initial data, as a function of `x`.

mod initial;
mod placement;
mod sampled;

pub use initial::PlacedWave;
pub(crate) use initial::{Erasure, Initial};
pub(crate) use placement::Room;
pub(crate) use sampled::Sampled;
