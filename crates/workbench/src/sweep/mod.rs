//! One scenario over many values of its keys.
//!
//! Each case is an ordinary result folder, named by the fingerprint of its scenario. So a case that
//! is done is never done again, a changed one is never taken for done, and processes on any number
//! of machines need nothing but the folder to share the work.

mod axis;
mod chart;
mod memory;
mod plan;
mod range;
mod results;
mod store;
mod waves;
mod worker;

pub use axis::Axis;
pub use plan::Plan;
#[doc(hidden)]
pub use range::range_of_numbers;
#[doc(hidden)]
pub use results::plotted_column;
pub use results::{MEASUREMENTS, Tally};
pub use store::{lock, lock_with};
pub use worker::{Effort, Shard};
