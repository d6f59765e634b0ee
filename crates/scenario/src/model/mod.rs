//! A checked scenario, as data.

mod measurement;
mod scenario;
mod space;

pub use measurement::Measurement;
pub(crate) use measurement::{Pending, Request};
pub use scenario::{Cost, Scenario};
pub(crate) use space::{Space, frame_nodes};
