//! From a scenario file to a checked simulation, and from there to a result folder.
//!
//! A [`Draft`] is a scenario as written, with any overrides. Checking it gives a [`Scenario`],
//! which runs in memory with [`Scenario::record`] or a [`Simulation`], or to disk as a [`Run`].
//!
//! ```
//! use kovaton_scenario::{Compute, Draft};
//!
//! let mut draft = Draft::preset("compacton")?;
//! draft.set("time.end=2")?;
//! let scenario = draft.check()?;
//! let recording = scenario.record(Compute::default(), |_| ())?;
//! let error = scenario.error(recording.last());
//! assert!(error.is_some_and(|error| error < 1e-4));
//! # Ok::<(), kovaton_scenario::Error>(())
//! ```

mod cases;
mod check;
mod checkpoint;
mod draft;
mod edit;
mod ends;
mod folder;
mod initial;
mod journal;
mod judgement;
mod keys;
mod ladder;
mod level;
pub mod limits;
mod measurement;
mod monitor;
mod presets;
mod recording;
mod remedies;
mod scenario;
mod schedule;
mod seam;
mod simulation;
mod tracking;
mod traps;
mod value;
mod warning;

pub use cases::Sheet;
pub use draft::Draft;
#[doc(hidden)]
pub use edit::Edit;
pub use folder::{BreakdownSummary, Run, Summary};
pub use initial::PlacedWave;
pub use kovaton_input::Error;
pub use kovaton_integrator::Compute;
pub use kovaton_measure::Pulse;
pub use kovaton_store::{Folder, Frame, Frames, take_notices, write_atomically};
#[doc(hidden)]
pub use kovaton_store::{available_memory, outwait};
pub use measurement::{ErrorNorm, Measurement};
pub use presets::Preset;
pub use recording::Recording;
pub use scenario::{Cost, Scenario};
pub use simulation::{Ending, Event, Place, Simulation, Status};
pub use tracking::{TrackedWave, WaveKind};
pub use warning::{Overrides, Warning};
