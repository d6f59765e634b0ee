//! How far each kind of measurement may move before its golden fails.

use kovaton_audit::Tolerance;

/// Quadrature and symbols, which involve no time stepping.
pub(crate) const CLOSED_FORM: Tolerance = Tolerance::Relative(1e-9);
/// Features of order one of a smooth run, which round-off moves by about 1e-10.
pub(crate) const SMOOTH: Tolerance = Tolerance::Relative(1e-6);
/// Features of a run through shocks, where Newton's method stops earlier.
pub(crate) const SHOCKED: Tolerance = Tolerance::Relative(2e-5);
/// Errors and radiation of 1e-6 or so, on which round-off weighs more.
pub(crate) const FAINT: Tolerance = Tolerance::Relative(2e-3);
/// Features of a growing instability, and those found by thresholds, which jump by a node.
pub(crate) const SENSITIVE: Tolerance = Tolerance::Relative(2e-2);
/// Counts, and shares of a few cases.
pub(crate) const COUNT: Tolerance = Tolerance::Absolute(0.0);
/// Which step fails depends on details of Newton's method.
pub(crate) const BREAKDOWN_TIME: Tolerance = Tolerance::Absolute(0.1);
/// Round-off whose size is the finding. Its bits repeat, but its digits mean nothing.
pub(crate) const ROUND_OFF_SIZE: Tolerance = Tolerance::Relative(0.2);
