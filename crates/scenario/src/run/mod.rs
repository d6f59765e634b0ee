//! One run of a scenario: its steps, frames, waves and checkpoint.

pub(crate) mod checkpoint;
mod journal;
mod retreat;
mod simulation;
mod tracking;

pub(crate) use checkpoint::{CHECKPOINT, START_ANEW, too_new};
pub(crate) use journal::Journal;
pub use simulation::{Ending, Event, Place, Simulation, Status};
pub use tracking::{TrackedWave, WaveKind};
