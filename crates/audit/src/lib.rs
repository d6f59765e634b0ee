//! The harness of an audit: it runs experiments, judges a paper's claims, extrapolates findings,
//! keeps goldens and writes the report. It knows no paper; one brings a list of
//! [`Experiment`]s and a folder of claims.
//!
//! This crate serves `cargo xtask reproduce`, and its interface may change in any release.

mod alternative;
mod audit;
mod claims;
mod comparison;
mod convergence;
mod criterion;
mod digest;
mod experiment;
mod finding;
mod golden;
mod headline;
mod key;
mod lab;
mod laxity;
mod measurements;
mod number;
mod outcome;
mod paper;
mod probe;
mod readings;
mod report;
mod repository;
mod standing;
mod statement;
mod trial;

pub use alternative::Alternative;
pub use audit::{Agenda, Audit};
pub use convergence::Limit;
pub use experiment::{Experiment, Pace};
pub use finding::Refinement;
pub use golden::Tolerant;
pub use key::{Key, key};
pub use lab::{Analysis, Lab};
pub use measurements::{Level, Measurements, Tolerance};
pub use probe::Probe;
pub use report::Provenance;
pub use repository::Repository;
pub use trial::Trial;
