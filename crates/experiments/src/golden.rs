//! The text of a golden, and the one comparison that `cargo test` and `--check` share.
//!
//! Each line is `name = value ± tolerance`, `name = under bound`, or `name = word`.

use std::fmt;

use anyhow::{Context, Result};
use insta::{Comparator, Snapshot};

use crate::findings::{Measurement, Tolerance};

/// The start of the name under which a claim's verdict is kept.
pub(crate) const VERDICT: &str = "verdict of ";

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Entry {
    Number {
        value: f64,
        tolerance: f64,
    },
    /// Round-off that is under this bound. Its own digits mean nothing.
    Under(f64),
    /// A verdict, a breakdown, or round-off that has outgrown its bound.
    Word(String),
}

/// The entries of one experiment, in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Golden(pub(crate) Vec<(String, Entry)>);

impl Entry {
    pub(crate) const OVER: &str = "over its bound";

    pub(crate) fn of(measurement: &Measurement) -> Self {
        match (measurement.value, measurement.tolerance) {
            (None, _) => Self::Word("breakdown".into()),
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

    fn parse(text: &str) -> Result<Self> {
        Ok(match (text.split_once(" ± "), text.strip_prefix("under ")) {
            (Some((value, tolerance)), _) => {
                Self::Number { value: value.parse()?, tolerance: tolerance.parse()? }
            }
            (_, Some(bound)) => Self::Under(bound.parse()?),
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
            Self::Word(word) => formatter.write_str(word),
        }
    }
}

impl Golden {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let entry = |line: &str| {
            let (name, entry) = line.rsplit_once(" = ").context("no ` = `")?;
            anyhow::Ok((name.to_owned(), Entry::parse(entry)?))
        };
        text.lines()
            .map(|line| entry(line).with_context(|| format!("cannot read the line `{line}`")))
            .collect::<Result<_>>()
            .map(Self)
    }

    pub(crate) fn of_snapshot(snapshot: &Snapshot) -> Result<Self> {
        Self::parse(&snapshot.as_text().context("the snapshot is not text")?.to_string())
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Entry> {
        self.0.iter().find(|entry| entry.0 == name).map(|entry| &entry.1)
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
