//! A checked scenario, as data.

mod measurement;
mod scenario;

pub(crate) use measurement::Request;
pub use measurement::{Divisor, ErrorNorm, Measurement};
pub use scenario::{Cost, Scenario};
