//! A checked scenario, as data.

mod measurement;
mod scenario;

pub use measurement::Measurement;
pub(crate) use measurement::{Pending, Request};
pub use scenario::{Cost, Scenario};
