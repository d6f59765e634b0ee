//! Looks measurements and verdicts up by the names that prose gives them.

use anyhow::{Context, Result};

use crate::criterion::Verdict;
use crate::golden::{Entry, Golden};
use crate::key::Key;

/// The goldens of some experiments, each with the experiment's name.
#[derive(Clone, Debug)]
pub(crate) struct Readings<'a>(pub(crate) Vec<(&'a str, &'a Golden)>);

impl<'a> Readings<'a> {
    /// The entry of a key. With `least of` or `greatest of` before it, the key may have a `*` for
    /// any value, and a breakdown among those that it covers is the answer.
    pub(crate) fn entry(&self, name: &str) -> Result<&'a Entry> {
        let (pattern, sign) = match name.split_once(" of ") {
            Some(("least", pattern)) => (pattern, -1.0),
            Some(("greatest", pattern)) => (pattern, 1.0),
            _ => return self.exactly(&Key::read(name)),
        };
        let reach = |entry: &Entry| {
            entry.span().map_or(f64::INFINITY, |[low, high]| f64::max(sign * low, sign * high))
        };
        let pattern = Key::read(pattern);
        let covered = self.all().filter(|reading| pattern.covers(reading.0));
        covered
            .map(|reading| reading.1)
            .max_by(|a, b| reach(a).total_cmp(&reach(b)))
            .with_context(|| format!("nothing measures `{pattern}`"))
    }

    pub(crate) fn exactly(&self, key: &Key) -> Result<&'a Entry> {
        let found = self.all().find(|reading| reading.0 == key);
        found.map(|reading| reading.1).with_context(|| format!("nothing measures `{key}`"))
    }

    /// The verdicts of the claims of the experiment `name`, or of those whose ids it covers.
    pub(crate) fn verdicts(&self, name: &str) -> Vec<(&'a str, Verdict)> {
        let pattern = Key::read(name);
        let mut verdicts = Vec::new();
        for &(experiment, golden) in &self.0 {
            let all = golden.verdicts().map(|(_, id, verdict)| (id, verdict));
            verdicts
                .extend(all.filter(|own| experiment == name || pattern.covers(&Key::read(own.0))));
        }
        verdicts
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = (&'a Key, &'a Entry)> {
        self.0.iter().flat_map(|(_, golden)| golden.readings())
    }
}
