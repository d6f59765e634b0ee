//! Result folders.

mod checkpoint;
mod run;
mod summary;

use kovaton_input::Error;
use kovaton_store::{FRAMES, SOLUTION};
pub use run::Run;
pub use summary::{BreakdownSummary, Summary};

const SCENARIO: &str = "scenario.toml";
const INITIAL: &str = "initial.npy";
const CHECKPOINT: &str = "checkpoint.bin";
const FINAL: &str = "final.csv";
const INVARIANTS: &str = "invariants.csv";
const WAVES: &str = "waves.csv";
const SUMMARY: &str = "summary.json";

/// Every file that a run may write.
const FILES: [&str; 9] =
    [SCENARIO, INITIAL, CHECKPOINT, FRAMES, SOLUTION, FINAL, INVARIANTS, WAVES, SUMMARY];

fn too_new(path: &std::path::Path, what: &str, format: impl std::fmt::Display) -> Error {
    let why = format!("the {what} has format {format}, which needs a later version of kovaton");
    Error::in_file(path, why)
}
