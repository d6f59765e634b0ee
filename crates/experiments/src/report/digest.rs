//! What the page and the Markdown both show, from fresh results or from the goldens.

use anyhow::{Context, Result};

use super::number;
use crate::audit::{Outcome, VARIANT};
use crate::claims::{Claim, Paper, Section, Verdict};
use crate::findings::DIGEST;
use crate::golden::{Entry, Golden, VERDICT};
use crate::lab::Run;

pub(crate) struct Digest<'a> {
    pub(crate) paper: &'a Paper,
    pub(crate) parts: Vec<Part<'a>>,
}

/// One experiment.
pub(crate) struct Part<'a> {
    pub(super) section: &'a Section,
    pub(super) rows: Vec<(&'a Claim, Verdict)>,
    pub(super) runs: Vec<Run>,
    pub(super) has_figure: bool,
    /// Each measurement's name, and its value as shown.
    values: Vec<(String, String)>,
}

/// Measurements that decide no claim: controls, and the results of studies.
pub(super) struct Table {
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
    /// The leading columns that hold parameters.
    keys: usize,
}

impl<'a> Part<'a> {
    pub(super) fn from_outcome(outcome: &Outcome<'a>) -> Self {
        let shown = |value: Option<f64>| value.map_or("breakdown".into(), number);
        Self {
            section: outcome.section,
            rows: outcome.judgements.iter().map(|judged| (judged.claim, judged.verdict)).collect(),
            runs: outcome.runs.clone(),
            has_figure: outcome.pictures.is_some(),
            values: outcome
                .findings
                .measurements
                .iter()
                .map(|measurement| (measurement.name.clone(), shown(measurement.value)))
                .collect(),
        }
    }

    pub(crate) fn from_golden(
        section: &'a Section,
        golden: &Golden,
        runs: Vec<Run>,
    ) -> Result<Self> {
        let row = |claim: &'a Claim| {
            let kept = golden.get(&format!("{VERDICT}{}", claim.id));
            let verdict = Verdict::ALL
                .into_iter()
                .find(|verdict| kept == Some(&Entry::Word(verdict.name().into())));
            Ok((
                claim,
                verdict.with_context(|| {
                    format!("the golden of {} has no verdict of {}", section.name, claim.id)
                })?,
            ))
        };
        let shown = |entry: &Entry| match entry {
            Entry::Number { value, .. } => number(*value),
            other => other.to_string(),
        };
        let numbers = golden.0.iter().filter(|entry| !entry.0.starts_with(VERDICT));
        Ok(Self {
            section,
            rows: section.claims.iter().map(row).collect::<Result<_>>()?,
            runs,
            has_figure: golden.0.iter().any(|entry| entry.0.starts_with(DIGEST)),
            values: numbers.map(|(name, entry)| (name.clone(), shown(entry))).collect(),
        })
    }

    pub(super) fn tally(&self) -> [usize; 3] {
        Verdict::ALL.map(|verdict| self.rows.iter().filter(|row| row.1 == verdict).count())
    }

    /// A claim's number as printed, and that of its variant if one was run.
    pub(super) fn measured(&self, claim: &Claim) -> (&str, Option<&str>) {
        (
            self.value(&claim.measurement).unwrap_or(""),
            self.value(&format!("{}{VARIANT}", claim.measurement)),
        )
    }

    /// The variants that were run, in words.
    pub(super) fn variants(&self) -> Vec<&str> {
        let run = self.rows.iter().filter(|row| self.measured(row.0).1.is_some());
        let mut variants: Vec<&str> = run.map(|row| row.0.variant.as_str()).collect();
        variants.dedup();
        variants
    }

    /// Lays out the other measurements: `quantity:key=value` has a row for each value of the keys,
    /// in one table for each set of keys.
    pub(super) fn tables(&self) -> Vec<Table> {
        let decides = |name: &str| {
            self.rows.iter().any(|row| row.0.measurement == name.trim_end_matches(VARIANT))
        };
        let mut tables: Vec<Table> = Vec::new();
        for (name, value) in
            self.values.iter().filter(|(name, _)| !name.starts_with(DIGEST) && !decides(name))
        {
            let (quantity, pairs) = name.split_once(':').map_or(
                ("value", vec![("quantity", name.as_str())]),
                |(quantity, key)| {
                    (quantity, key.split(',').filter_map(|pair| pair.split_once('=')).collect())
                },
            );
            let (keys, cells): (Vec<String>, Vec<String>) =
                pairs.into_iter().map(|(key, cell)| (key.into(), cell.into())).unzip();
            let index = place(
                &mut tables,
                |table| table.header[..table.keys] == keys,
                || Table { header: keys.clone(), rows: Vec::new(), keys: keys.len() },
            );
            let table = &mut tables[index];
            let column = place(&mut table.header, |known| known == quantity, || quantity.into());
            let row = place(&mut table.rows, |row| row.starts_with(&cells), || cells.clone());
            table.rows.iter_mut().for_each(|row| row.resize(table.header.len(), String::new()));
            table.rows[row][column].clone_from(value);
        }
        tables
    }

    fn value(&self, name: &str) -> Option<&str> {
        self.values.iter().find(|value| value.0 == name).map(|value| value.1.as_str())
    }
}

/// The index of the item that `matches`, which is made if there is none.
fn place<T>(items: &mut Vec<T>, matches: impl Fn(&T) -> bool, make: impl FnOnce() -> T) -> usize {
    items.iter().position(matches).unwrap_or_else(|| {
        items.push(make());
        items.len() - 1
    })
}

impl Digest<'_> {
    pub(super) fn tally(&self) -> [usize; 3] {
        std::array::from_fn(|k| self.parts.iter().map(|part| part.tally()[k]).sum())
    }

    /// Replaces each `{name}` by that measurement. Fails if its experiment was not run.
    pub(super) fn fill(&self, text: &str) -> Result<String> {
        let mut pieces = text.split('{');
        let start = pieces.next().unwrap_or("").to_owned();
        pieces.try_fold(start, |done, piece| {
            let (name, rest) = piece.split_once('}').context("a brace is not closed")?;
            let value =
                self.parts.iter().find_map(|part| part.value(name)).with_context(|| {
                    format!("claims.toml names `{name}`, which nothing measures")
                })?;
            Ok(done + value + rest)
        })
    }
}
