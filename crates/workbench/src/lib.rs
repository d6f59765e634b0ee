//! Sweeps, convergence studies and pictures: what the command and the Python package share.
//!
//! Nothing here prints. Long jobs report to a [`Watcher`], which can also stop them.
//!
//! ```
//! use kovaton_scenario::{Compute, Draft};
//! use kovaton_workbench::{Convergence, Refine, Silent};
//!
//! let study = Convergence::new(&Draft::preset("smooth")?, Refine::Dx, 3)?;
//! let levels = study.run(Compute::default(), &Silent)?.levels;
//! assert!(levels[2].order.is_some_and(|order| (order - 4.0).abs() < 0.1));
//! # Ok::<(), kovaton_scenario::Error>(())
//! ```

mod converge;
pub mod pictures;
mod report;
pub mod sweep;
mod watcher;
mod wave_table;

pub use converge::{Convergence, Level, Orders, Refine};
pub use report::{breakdown_message, facts, problem_facts, short};
pub use watcher::{Silent, Watcher};
#[doc(hidden)]
pub use wave_table::{rounded_to_error, with_error};
