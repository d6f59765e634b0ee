//! The claims of one experiment, as its file in `paper/claims/` has them.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::criterion::Criterion;
use crate::key::{Key, key};
use crate::statement::Statement;

/// A stated change to the printed set-up.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Variant {
    /// What the report calls it, beside a number.
    #[serde(skip)]
    pub(crate) name: String,
    pub(crate) text: String,
    /// If a parameter was chosen to match the paper: what fixed it, and what it then predicts.
    pub(crate) fitted: Option<String>,
    /// If it was settled after a first result was seen: how.
    pub(crate) revised: Option<String>,
}

/// What the report says about one experiment.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Section {
    #[serde(skip)]
    pub(crate) name: String,
    pub(crate) title: String,
    /// Paragraphs on what was done or proved, which state no measured result.
    #[serde(default)]
    pub(crate) method: Vec<String>,
    /// What its picture shows, and with which parameters.
    pub(crate) caption: Option<String>,
    /// The panels of a picture that sets a table's published cells beside measurements.
    #[serde(default, rename = "panel")]
    pub(crate) panels: Vec<Comparison>,
    #[serde(default, rename = "result")]
    pub(crate) results: Vec<Statement>,
    /// What the table of its findings calls each quantity.
    #[serde(default)]
    pub(crate) findings: BTreeMap<String, String>,
    /// The page of the manual that has this section, if the report does not.
    pub(crate) manual: Option<String>,
    /// What the paper leaves open and the runs assume, for all claims of the section.
    #[serde(default)]
    pub(crate) assumes: String,
    /// The variant that a claim falls back on, unless it names its own.
    variant: Option<String>,
    /// What was chosen to match the paper, for all claims that say nothing else.
    fitted: Option<String>,
    /// The parameters that tell the cells of a table apart.
    #[serde(default)]
    pub(crate) columns: Vec<String>,
    #[serde(default)]
    cells: Vec<Cells>,
    #[serde(default, rename = "claim")]
    pub(crate) claims: Vec<Claim>,
}

/// One panel. Each key has a `*` for the parameter along the horizontal axis.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Comparison {
    pub(crate) title: String,
    pub(crate) axes: [String; 2],
    /// The ids of the cells.
    pub(crate) published: String,
    /// A label and a key for each curve.
    pub(crate) curves: Vec<[String; 2]>,
}

/// Cells of a table that share a criterion. A row is its parameters, the published value, and
/// perhaps the name of its variant.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Cells {
    id: String,
    place: String,
    measure: String,
    /// A cell agrees within this share.
    within: f64,
    reason: String,
    /// Whether the cells are errors, for which smaller is better.
    #[serde(default)]
    errors: bool,
    round_off: Option<RoundOff>,
    rows: Vec<Vec<String>>,
}

/// Published values up to `below` have no digits to reproduce, and count as bounds.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct RoundOff {
    below: f64,
    /// No bound is tighter than this.
    allowance: f64,
    reason: String,
    /// Why the larger values no longer count as bounds.
    revised: String,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Claim {
    pub(crate) id: String,
    pub(crate) place: String,
    pub(crate) text: String,
    pub(crate) published: String,
    /// What the deciding number is.
    pub(crate) measure: String,
    pub(crate) criterion: Criterion,
    /// The value from which a one-sided limit of our own choosing is a margin.
    pub(crate) origin: Option<f64>,
    pub(crate) reason: String,
    /// Formulas for values that would contradict the claim, if a modest error in ours would not.
    #[serde(default)]
    pub(crate) contrary: Vec<String>,
    /// The published value, if ours may be merely no larger.
    pub(crate) bound: Option<f64>,
    /// Why the measure or its criterion was changed after its first result was seen.
    pub(crate) revised: Option<String>,
    /// What was chosen to match the paper, beyond what its variant says.
    pub(crate) fitted: Option<String>,
    variant: Option<String>,
    #[serde(skip)]
    pub(crate) fallback: Option<Variant>,
    /// The parameters of a table's cell; empty for a claim in the text.
    #[serde(skip)]
    pub(crate) cell: Vec<String>,
    /// The deciding measurement.
    #[serde(skip, default = "unnamed")]
    pub(crate) key: Key,
    /// The earlier claim that this one repeats. The file gives it where a symmetry makes two claims
    /// one; claims that rest on the very same measurement are found.
    pub(crate) duplicate_of: Option<String>,
    /// The headline of the result that accounts for any change of its verdict in reruns.
    #[serde(skip)]
    pub(crate) accounted_for: Option<String>,
}

fn unnamed() -> Key {
    key("")
}

impl Claim {
    /// The key of the measurement on its variant.
    pub(crate) fn variant_key(&self) -> Key {
        self.key.clone().on_variant(true)
    }

    /// Whether `name`, which may have a `*` for a parameter, is its id.
    pub(crate) fn is_named(&self, name: &str) -> bool {
        Key::read(name).covers(&Key::read(&self.id))
    }
}

impl Section {
    /// `Table 1` of `Table 1: the error of a compacton`.
    pub(crate) fn label(&self) -> &str {
        self.title.split(':').next().unwrap_or(&self.title)
    }

    /// Makes claims of the cells, and gives every claim its key and its variant.
    pub(crate) fn complete(&mut self, variants: &BTreeMap<String, Variant>) -> Result<()> {
        self.claims.iter_mut().for_each(|claim| claim.key = key(&claim.id));
        let cells =
            self.cells.iter().flat_map(|cells| cells.rows.iter().map(|row| self.cell(cells, row)));
        let cells = cells.collect::<Result<Vec<_>>>()?;
        self.claims.splice(0..0, cells);
        for index in 0..self.claims.len() {
            let (earlier, [claim, ..]) = self.claims.split_at_mut(index) else { break };
            if let Some(id) = &claim.duplicate_of {
                let is_earlier = earlier.iter().any(|other| other.id == *id);
                ensure!(is_earlier, "{} repeats {id}, which is no earlier claim", claim.id);
            }
            if let Some(other) = earlier.iter().find(|other| other.key == claim.key) {
                claim.duplicate_of = Some(other.id.clone());
            }
            claim.fitted = claim.fitted.take().or_else(|| self.fitted.clone());
            if let Some(name) = claim.variant.as_ref().or(self.variant.as_ref()) {
                let variant =
                    variants.get(name).with_context(|| format!("there is no variant {name}"))?;
                claim.fallback = Some(Variant { name: name.clone(), ..variant.clone() });
            }
        }
        for result in &self.results {
            for name in &result.accounts_for {
                let mut named =
                    self.claims.iter_mut().filter(|claim| claim.is_named(name)).peekable();
                ensure!(named.peek().is_some(), "`{name}` names no claim of {}", self.name);
                named.for_each(|claim| claim.accounted_for = Some(result.title.clone()));
            }
        }
        Ok(())
    }

    fn cell(&self, cells: &Cells, row: &[String]) -> Result<Claim> {
        let (cell, rest) = row.split_at(self.columns.len().min(row.len()));
        let published = rest.first().with_context(|| format!("{}: bad row {row:?}", cells.id))?;
        let keyed = |quantity: &str| {
            self.columns
                .iter()
                .zip(cell)
                .fold(key(quantity), |key, (column, value)| key.at(column, value))
        };
        let value: Option<f64> = (published != "blow-up").then(|| published.parse()).transpose()?;
        let (criterion, reason, revised) = match (value, &cells.round_off) {
            (None, _) => {
                (Criterion::BreaksDown, "The paper's dash marks a run that blows up.", None)
            }
            (Some(value), Some(rule)) if value <= rule.below => {
                (Criterion::AtMost(value.max(rule.allowance)), rule.reason.as_str(), None)
            }
            (Some(value), rule) => (
                Criterion::Near(value, cells.within),
                cells.reason.as_str(),
                rule.as_ref().map(|rule| rule.revised.clone()),
            ),
        };
        let words: Vec<String> = self
            .columns
            .iter()
            .zip(cell)
            .map(|(column, value)| format!("{column} = {value}"))
            .collect();
        Ok(Claim {
            id: keyed(&cells.id).to_string(),
            place: cells.place.clone(),
            text: words.join(", "),
            published: published.clone(),
            measure: cells.measure.clone(),
            criterion,
            origin: None,
            reason: reason.into(),
            contrary: Vec::new(),
            bound: value.filter(|_| cells.errors),
            revised,
            fitted: None,
            variant: rest.get(1).cloned(),
            fallback: None,
            cell: cell.to_vec(),
            key: keyed(&self.name),
            duplicate_of: None,
            accounted_for: None,
        })
    }
}
