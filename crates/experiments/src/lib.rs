//! Recomputes the tables and figures of Garralón, Rus and Villatoro's paper on the K(cos) equation
//! (arXiv:1208.3514).
//!
//! Experiments ask for runs and turn them into measurements and figures. The claims are data, in
//! `paper/claims/`, and meet the measurements only in `kovaton-audit`. This crate serves
//! `cargo xtask reproduce`, and its interface may change in any release.

mod analysis;
mod catalog;
mod overtaking;
mod paper;
mod plain_scheme;
mod radiation;
mod ripples;
mod shocks;
mod studies;
mod theory;
mod threshold;
mod tolerances;

pub use catalog::EXPERIMENTS;
pub use kovaton_audit::{Audit, Experiment, Pace, Provenance, Repository, Tolerant};
