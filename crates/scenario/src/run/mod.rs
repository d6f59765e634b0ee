//! One run of a scenario: its steps, frames, waves and checkpoint.

pub(crate) mod checkpoint;
mod engine;
mod fourier;
mod journal;
mod pade;
mod retreat;
mod simulation;
mod spline;
mod tracking;
mod witness;

pub(crate) use checkpoint::{CHECKPOINT, START_ANEW, too_new};
pub use engine::Event;
pub(crate) use journal::Journal;
pub use simulation::{Ending, Place, Simulation, Status};
pub use tracking::TrackedWave;
pub(crate) use witness::Witness;
