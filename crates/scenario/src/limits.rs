//! Limits on input, checked before anything large is allocated.

/// Nodes of a grid.
pub const NODES: usize = 100_000_000;
/// Steps of a run, `end / dt`.
pub const STEPS: f64 = 1e11;
/// Frames of a run.
pub const FRAMES: f64 = 1e7;
/// Bytes of all frames together.
pub const OUTPUT_BYTES: f64 = 1e12;
/// Waves in a scenario, and erasures too.
pub const WAVES: usize = 1000;
/// Bytes of a scenario file.
pub const SCENARIO_BYTES: u64 = 4_000_000;
/// Bytes of a data file.
pub const DATA_BYTES: u64 = kovaton_input::DATA_BYTES;
/// Parameters of a scenario.
pub const PARAMETERS: usize = 200;
/// The tightest tolerance that error control takes.
pub(crate) const TIGHTEST: f64 = 1e-12;
