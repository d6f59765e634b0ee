//! Recomputes the tables and figures of Garralón, Rus and Villatoro's paper on the K(cos) equation
//! (arXiv:1208.3514), and judges its claims.
//!
//! Experiments ask for runs and turn them into measurements and figures. The claims are data, in
//! `paper/claims.toml`, and meet the measurements only when verdicts are computed. This crate
//! serves `cargo xtask reproduce`, and its interface may change in any release.

mod analysis;
mod audit;
mod catalog;
mod claims;
mod findings;
mod golden;
mod lab;
mod paper;
mod radiation;
mod report;
mod repository;
mod shocks;
mod studies;

pub use audit::Audit;
pub use catalog::{Experiment, Pace};
pub use golden::Tolerant;
pub use report::Provenance;
pub use repository::Repository;
