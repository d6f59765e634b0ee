//! Result folders.

mod run;
mod summary;

use kovaton_store::{FRAMES, SOLUTION};

use crate::run::CHECKPOINT;
pub use run::Run;
pub use summary::{BreakdownSummary, Summary};

const SCENARIO: &str = "scenario.toml";
const INITIAL: &str = "initial.npy";
/// The scenario as it was given, with its data, if it asks for a measured error.
const REQUEST: &str = "request.toml";
const SAMPLES: &str = "request.npy";
/// A measured result, kept until a resumed ladder has done as well.
const EARLIER: &str = "earlier.npz";
/// The points of a data file that is resampled.
const RESAMPLED: &str = "resampled-from.npy";
const FINAL: &str = "final.csv";
const INVARIANTS: &str = "invariants.csv";
const WAVES: &str = "waves.csv";
const SUMMARY: &str = "summary.json";

/// Every file that a single run may write.
const FILES: [&str; 9] =
    [SCENARIO, INITIAL, CHECKPOINT, FRAMES, SOLUTION, FINAL, INVARIANTS, WAVES, SUMMARY];
