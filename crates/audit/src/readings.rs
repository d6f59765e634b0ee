//! Looks measurements, findings and verdicts up by the names that prose gives them.

use anyhow::{Context, Result};

use crate::criterion::Verdict;
use crate::finding::Finding;
use crate::golden::{Entry, Golden};
use crate::key::Key;

/// What some experiments have measured.
#[derive(Clone, Debug)]
pub(crate) struct Readings {
    /// The goldens, each with the name of its experiment.
    goldens: Vec<(String, Golden)>,
    findings: Vec<Finding>,
}

impl Readings {
    pub(crate) fn new(goldens: Vec<(String, Golden)>) -> Result<Self> {
        let mut findings = Vec::new();
        for (name, golden) in &goldens {
            findings.extend(golden.findings().context(name.clone())?);
        }
        Ok(Self { goldens, findings })
    }

    pub(crate) fn finding(&self, key: &Key) -> Option<&Finding> {
        self.findings.iter().find(|finding| finding.key == *key)
    }

    /// The entry of a key. With `least of` or `greatest of` before it, the key may have a `*` for
    /// any value, and a breakdown among those that it covers is the answer.
    pub(crate) fn entry(&self, name: &str) -> Result<Entry> {
        let (pattern, sign) = match name.split_once(" of ") {
            Some(("least", pattern)) => (pattern, -1.0),
            Some(("greatest", pattern)) => (pattern, 1.0),
            _ => return self.exactly(&Key::read(name)),
        };
        let reach = |entry: &Entry| {
            entry.span().map_or(f64::INFINITY, |[low, high]| f64::max(sign * low, sign * high))
        };
        let pattern = Key::read(pattern);
        self.entries(|key| pattern.covers(key))
            .max_by(|a, b| reach(a).total_cmp(&reach(b)))
            .with_context(|| format!("nothing measures `{pattern}`"))
    }

    pub(crate) fn exactly(&self, key: &Key) -> Result<Entry> {
        let found = self.entries(|known| known == key).next();
        found.with_context(|| format!("nothing measures `{key}`"))
    }

    /// The verdicts of the claims of the experiment `name`, or of those whose ids it covers.
    pub(crate) fn verdicts(&self, name: &str) -> Vec<(&str, Verdict)> {
        let pattern = Key::read(name);
        let mut verdicts = Vec::new();
        for (experiment, golden) in &self.goldens {
            let all = golden.verdicts().map(|(_, id, verdict)| (id, verdict));
            verdicts
                .extend(all.filter(|(id, _)| experiment == name || pattern.covers(&Key::read(id))));
        }
        verdicts
    }

    /// The measurements and the findings whose keys are `wanted`.
    fn entries(&self, wanted: impl Fn(&Key) -> bool + Copy) -> impl Iterator<Item = Entry> {
        let measured = self.goldens.iter().flat_map(|(_, golden)| golden.readings());
        let found = self.findings.iter().filter(move |finding| wanted(&finding.key));
        (measured.filter(move |reading| wanted(reading.0)).map(|reading| reading.1.clone()))
            .chain(found.map(Finding::entry))
    }
}
