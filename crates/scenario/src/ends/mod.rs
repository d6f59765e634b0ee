//! Open ends: a window on the line, with a hidden margin beyond each end. `docs/ends.md` has the method.

mod layer;
mod margin;
mod watch;

pub(crate) use layer::Layer;
pub(crate) use margin::Margin;
pub(crate) use watch::{Sign, Watch};
