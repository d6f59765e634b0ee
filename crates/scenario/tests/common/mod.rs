//! Typed problems, for the tests of more than one scheme.

use std::path::Path;

use kovaton_scenario::{Compute, Draft, Recording};

/// A problem on an `interval` up to the time `end`, with `more` overrides that are separated by semicolons.
pub fn draft(pde: &str, initial: &str, [from, to]: [f64; 2], end: f64, more: &str) -> Draft {
    let keys = format!(
        "equation.pde={pde};initial.formula={initial};grid.start={from};grid.length={};time.end={end};{more}",
        to - from
    );
    let keys = Vec::from_iter(keys.split(';').filter(|key| !key.is_empty()));
    Draft::parse("", "the test", Path::new("")).unwrap().with(&keys).unwrap()
}

pub fn record(draft: Draft) -> Recording {
    draft.check().unwrap().record(Compute::default(), |_| ()).unwrap()
}

pub fn kinds(recording: &Recording) -> Vec<&str> {
    recording.warnings().iter().map(|warning| &*warning.kind).collect()
}
