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

mod check;
mod data;
mod diagnose;
mod folder;
mod ladder;
pub mod limits;
mod methods;
mod model;
mod recording;
mod run;
mod spec;
mod warning;

pub use data::PlacedWave;
pub use folder::{BreakdownSummary, Run, Summary};
pub use kovaton_input::Error;
pub use kovaton_integrator::Compute;
pub use kovaton_measure::Pulse;
#[doc(inline)]
pub use kovaton_measure::accuracy::{Divisor, Norm as ErrorNorm};
#[doc(inline)]
pub use kovaton_measure::waves::WaveKind;
pub use kovaton_store::{Folder, Frame, Frames, take_notices, write_atomically};
#[doc(hidden)]
pub use kovaton_store::{available_memory, outwait};
pub use model::{Cost, Measurement, Scenario};
pub use recording::Recording;
pub use run::{Ending, Event, Place, Simulation, Status, TrackedWave};
#[doc(hidden)]
pub use spec::Edit;
pub use spec::{Draft, Preset, Scheme, Sheet};
pub use warning::{Class, Overrides, Warning};
