//! Result folders.

mod checkpoint;
mod frames;
mod limited;
mod lock;
mod npz;
mod ownership;
mod run;
mod summary;

pub use frames::Frames;
pub use limited::take_notices;
pub use ownership::{Folder, write_atomically};
pub use run::Run;
pub use summary::{BreakdownSummary, Status, Summary};

const SCENARIO: &str = "scenario.toml";
const INITIAL: &str = "initial.npy";
const CHECKPOINT: &str = "checkpoint.bin";
const FRAMES: &str = "frames.bin";
const SOLUTION: &str = "solution.npz";
const FINAL: &str = "final.csv";
const INVARIANTS: &str = "invariants.csv";
const WAVES: &str = "waves.csv";
const SUMMARY: &str = "summary.json";

/// Every file that a run may write.
const FILES: [&str; 9] =
    [SCENARIO, INITIAL, CHECKPOINT, FRAMES, SOLUTION, FINAL, INVARIANTS, WAVES, SUMMARY];
