//! What is wrong with a scenario or with its result. All of it is gathered in `judgement.rs`.

pub(crate) mod beyond;
pub(crate) mod blame;
pub(crate) mod judgement;
mod margins;
mod monitor;
mod narrow;
pub(crate) mod pulses;
pub(crate) mod remedies;
pub(crate) mod sampler;
mod seam;
pub(crate) mod traps;

pub(crate) use monitor::Monitor;
pub(crate) use narrow::Curves;
pub(crate) use traps::STILL;
