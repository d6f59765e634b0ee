//! Open ends: a window on the line, with a hidden margin beyond each end. `docs/ends.md` has the method.
//!
//! This crate serves `kovaton-scenario`, and is not part of the public interface.

mod layer;
mod margin;
mod retreat;
mod watch;

pub use layer::Layer;
pub use margin::Margin;
pub use watch::{Sign, Watch};
