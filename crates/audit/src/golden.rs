//! The text of a golden, and the one comparison that `cargo test` and `--check` share.
//!
//! Each line is `name = value ± tolerance`, `name = under bound`, or `name = word`. A finding has
//! such a line for each resolution, and `finding name = refined in dx to order 2`. In the golden of
//! an experiment's reruns, each name starts with what was different.

use std::fmt;

use anyhow::{Context, Result};
use insta::{Comparator, Snapshot};

use crate::criterion::Verdict;
use crate::finding::{Finding, Refinement};
use crate::key::Key;
use crate::measurements::{Measurement, Tolerance};
use crate::number::number_known_to;
use crate::trial::Trial;

/// The start of the name under which a claim's verdict is kept.
const VERDICT: &str = "verdict of ";
/// The start of the name under which a finding's refinement is kept.
const FINDING: &str = "finding ";
/// The name under which the checksum of an experiment's scenarios is kept.
const SCENARIOS: &str = "checksum of the scenarios";
/// What follows the alternative in the line of a rerun.
const UNDER: &str = " | ";

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Entry {
    Number {
        value: f64,
        tolerance: f64,
    },
    /// Round-off that is under this bound. Its own digits mean nothing.
    Under(f64),
    Breakdown,
    Refined(Refinement),
    /// A verdict, a checksum, or round-off that has outgrown its bound.
    Word(String),
}

/// What a line is about.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Subject {
    Reading(Key),
    /// The id of a claim.
    Verdict(String),
    Finding(Key),
    /// The runs that a stored result comes from.
    Scenarios,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Name {
    /// In a rerun, what was different.
    pub(crate) alternative: Option<String>,
    pub(crate) subject: Subject,
}

/// The entries of one experiment, or of its reruns, in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Golden(pub(crate) Vec<(Name, Entry)>);

impl Name {
    fn read(text: &str) -> Self {
        let (alternative, rest) =
            text.split_once(UNDER).map_or((None, text), |(first, rest)| (Some(first.into()), rest));
        let subject = match (rest.strip_prefix(VERDICT), rest.strip_prefix(FINDING)) {
            (Some(id), _) => Subject::Verdict(id.into()),
            (_, Some(key)) => Subject::Finding(Key::read(key)),
            _ if rest == SCENARIOS => Subject::Scenarios,
            _ => Subject::Reading(Key::read(rest)),
        };
        Self { alternative, subject }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.alternative
            .iter()
            .try_for_each(|alternative| write!(formatter, "{alternative}{UNDER}"))?;
        match &self.subject {
            Subject::Reading(key) => key.fmt(formatter),
            Subject::Verdict(id) => write!(formatter, "{VERDICT}{id}"),
            Subject::Finding(key) => write!(formatter, "{FINDING}{key}"),
            Subject::Scenarios => formatter.write_str(SCENARIOS),
        }
    }
}

impl Entry {
    pub(crate) const OVER: &str = "over its bound";

    pub(crate) fn of(measurement: &Measurement) -> Self {
        match (measurement.value, measurement.tolerance) {
            (None, _) => Self::Breakdown,
            (Some(value), Tolerance::Relative(share)) => {
                Self::Number { value, tolerance: share * value.abs() }
            }
            (Some(value), Tolerance::Absolute(tolerance)) => Self::Number { value, tolerance },
            (Some(value), Tolerance::Bound(bound)) if value.abs() <= bound => Self::Under(bound),
            (Some(value), Tolerance::Bound(bound)) => {
                Self::Word(format!("{value:.2e}, {} {bound:e}", Self::OVER))
            }
        }
    }

    /// For reading, with at most this many digits.
    pub(crate) fn shown(&self, digits: usize) -> String {
        match *self {
            Self::Number { value, tolerance } => number_known_to(value, tolerance, digits),
            _ => self.to_string(),
        }
    }

    /// The number, or the bound on it.
    pub(crate) fn value(&self) -> Option<f64> {
        match *self {
            Self::Number { value, .. } | Self::Under(value) => Some(value),
            _ => None,
        }
    }

    /// The least and the greatest value that would agree with this entry.
    pub(crate) fn span(&self) -> Option<[f64; 2]> {
        match *self {
            Self::Number { value, tolerance } => Some([value - tolerance, value + tolerance]),
            Self::Under(bound) => Some([0.0, bound]),
            _ => None,
        }
    }

    fn parse(text: &str) -> Result<Self> {
        let refined =
            text.strip_prefix("refined in ").and_then(|rest| rest.split_once(" to order "));
        if let Some((parameter, order)) = refined {
            return Ok(Self::Refined(Refinement::new(parameter, order.parse()?)));
        }
        Ok(match (text.split_once(" ± "), text.strip_prefix("under ")) {
            (Some((value, tolerance)), _) => {
                Self::Number { value: value.parse()?, tolerance: tolerance.parse()? }
            }
            (_, Some(bound)) => Self::Under(bound.parse()?),
            _ if text == "breakdown" => Self::Breakdown,
            _ => Self::Word(text.into()),
        })
    }

    fn agrees_with(&self, new: &Self) -> bool {
        match (self, new) {
            // The tolerance is the code's. A golden that shows another has been edited, or is stale.
            (Self::Number { value: old, tolerance: shown }, Self::Number { value, tolerance }) => {
                (value - old).abs() <= tolerance.min(*shown)
                    && (0.25 * tolerance..=4.0 * tolerance).contains(shown)
            }
            _ => self == new,
        }
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number { value, tolerance: 0.0 } => write!(formatter, "{value} ± 0"),
            Self::Number { value, tolerance } => {
                // Two digits beyond the tolerance, and none of the round-off.
                let digits =
                    (libm::log10(value.abs() / tolerance).ceil() + 2.0).clamp(2.0, 16.0) as usize;
                write!(formatter, "{value:.digits$e} ± {tolerance:.1e}")
            }
            Self::Under(bound) => write!(formatter, "under {bound:e}"),
            Self::Breakdown => formatter.write_str("breakdown"),
            Self::Refined(Refinement { parameter, design_order }) => {
                write!(formatter, "refined in {parameter} to order {design_order}")
            }
            Self::Word(word) => formatter.write_str(word),
        }
    }
}

impl Golden {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let entry = |line: &str| {
            let (name, entry) = line.rsplit_once(" = ").context("no ` = `")?;
            anyhow::Ok((Name::read(name), Entry::parse(entry)?))
        };
        text.lines()
            .map(|line| entry(line).with_context(|| format!("cannot read the line `{line}`")))
            .collect::<Result<_>>()
            .map(Self)
    }

    pub(crate) fn of_snapshot(snapshot: &Snapshot) -> Result<Self> {
        Self::parse(&snapshot.as_text().context("the snapshot is not text")?.to_string())
    }

    pub(crate) fn reading(&self, key: &Key) -> Option<&Entry> {
        self.readings().find(|reading| reading.0 == key).map(|reading| reading.1)
    }

    /// The measurements, in order.
    pub(crate) fn readings(&self) -> impl Iterator<Item = (&Key, &Entry)> {
        self.0.iter().filter_map(|(name, entry)| match &name.subject {
            Subject::Reading(key) => Some((key, entry)),
            _ => None,
        })
    }

    /// The measurements as they were handed in, but without their runs.
    pub(crate) fn measurements(&self) -> impl Iterator<Item = Measurement> {
        self.readings().map(|(key, entry)| {
            let tolerance = match *entry {
                Entry::Number { tolerance, .. } => Tolerance::Absolute(tolerance),
                _ => Tolerance::Bound(entry.value().unwrap_or(0.0)),
            };
            Measurement { key: key.clone(), value: entry.value(), tolerance, runs: Vec::new() }
        })
    }

    /// The findings, each extrapolated from the measurements of its levels.
    pub(crate) fn findings(&self) -> Result<Vec<Finding>> {
        let levels = || self.readings().map(|(key, entry)| (key, entry.clone()));
        let findings = self.0.iter().filter_map(|(name, entry)| match (&name.subject, entry) {
            (Subject::Finding(key), Entry::Refined(how)) => Some(Finding::new(key, how, levels())),
            _ => None,
        });
        findings.collect()
    }

    /// The line that ties a stored result to its `runs`.
    pub(crate) fn checksum_line(runs: &[Trial]) -> (Name, Entry) {
        let fingerprints: String = runs.iter().map(|run| run.scenario().fingerprint()).collect();
        let checksum = format!("{:08x}", crc32fast::hash(fingerprints.as_bytes()));
        (Name { alternative: None, subject: Subject::Scenarios }, Entry::Word(checksum))
    }

    /// The verdicts, each with the alternative under which it was reached and the id of its claim.
    pub(crate) fn verdicts(&self) -> impl Iterator<Item = (Option<&str>, &str, Verdict)> {
        self.0.iter().filter_map(|(name, entry)| match (&name.subject, entry) {
            (Subject::Verdict(id), Entry::Word(word)) => {
                Some((name.alternative.as_deref(), id.as_str(), Verdict::named(word)?))
            }
            _ => None,
        })
    }

    fn get(&self, name: &Name) -> Option<&Entry> {
        self.0.iter().find(|entry| entry.0 == *name).map(|entry| &entry.1)
    }

    /// One line for each entry in which `new` has left this golden.
    pub(crate) fn drifts(&self, new: &Self) -> Vec<String> {
        let changed = self.0.iter().filter_map(|(name, old)| match (old, new.get(name)) {
            (_, Some(new)) if old.agrees_with(new) => None,
            (
                Entry::Number { value: old, tolerance: shown },
                Some(Entry::Number { value, tolerance }),
            ) => {
                let edited = if (value - old).abs() <= *tolerance {
                    format!(", but the golden shows {shown:.1e}")
                } else {
                    String::new()
                };
                Some(format!(
                    "{name}: old {old:e}, new {value:e}, tolerance {tolerance:.1e}{edited}"
                ))
            }
            (_, Some(new)) => Some(format!("{name}: old {old}, new {new}, tolerance none")),
            (_, None) => Some(format!("{name}: old {old}, but it is no longer measured")),
        });
        let added = new
            .0
            .iter()
            .filter(|entry| self.get(&entry.0).is_none())
            .map(|(name, new)| format!("{name}: new {new}, but it is missing from the golden"));
        changed.chain(added).collect()
    }
}

impl fmt::Display for Golden {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(name, entry)| writeln!(formatter, "{name} = {entry}"))
    }
}

/// Makes insta compare goldens within their tolerances.
#[derive(Clone, Copy, Debug)]
pub struct Tolerant;

impl Comparator for Tolerant {
    fn matches(&self, reference: &Snapshot, test: &Snapshot) -> bool {
        matches!((Golden::of_snapshot(reference), Golden::of_snapshot(test)), (Ok(old), Ok(new)) if old.drifts(&new).is_empty())
    }

    fn dyn_clone(&self) -> Box<dyn Comparator> {
        Box::new(*self)
    }
}

#[cfg(test)]
mod tests {
    use super::Golden;

    #[test]
    fn last_bits_pass_and_real_changes_do_not() {
        let old = Golden::parse("a = 1.000e-6 ± 1e-9\nb = under 1e-12\nc = reproduced").unwrap();
        let drifts = |new: &str| old.drifts(&Golden::parse(new).unwrap());
        assert!(drifts("a = 1.0004e-6 ± 1e-9\nb = under 1e-12\nc = reproduced").is_empty());
        let found = drifts("a = 1.002e-6 ± 1e-9\nb = 3e-9, over its bound 1e-12\nd = explained");
        assert_eq!(found[0], "a: old 1e-6, new 1.002e-6, tolerance 1.0e-9");
        assert!(
            found[1].contains("3e-9")
                && found[2].contains("no longer")
                && found[3].contains("missing")
        );
        assert_eq!(drifts("a = 1e-6 ± 1e-12\nb = under 1e-12\nc = explained").len(), 2);
        assert_eq!(drifts("a = NaN ± 1e-9\nb = under 1e-12\nc = reproduced").len(), 1);
    }
}
