//! The paper's claims, read from `paper/claims.toml`, and how a number decides each.

use std::fmt;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::report::number;

const FORMAT: u32 = 1;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Paper {
    format: u32,
    #[serde(rename = "finding")]
    pub(crate) findings: Vec<Finding>,
    #[serde(rename = "section")]
    pub(crate) sections: Vec<Section>,
}

/// A headline. Its text may name measurements in braces.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Finding {
    pub(crate) title: String,
    pub(crate) text: String,
    pub(crate) sections: Vec<String>,
}

/// What the report says about one experiment.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Section {
    pub(crate) name: String,
    pub(crate) title: String,
    /// Paragraphs, which may name measurements in braces.
    pub(crate) text: Vec<String>,
    /// What the paper leaves open and the runs assume, for all claims of the section.
    #[serde(default)]
    pub(crate) assumes: String,
    /// The variant that a claim falls back on, unless it names its own.
    #[serde(default)]
    variant: String,
    /// The parameters that tell the cells of a table apart.
    #[serde(default)]
    pub(crate) columns: Vec<String>,
    #[serde(default)]
    cells: Vec<Cells>,
    #[serde(default, rename = "claim")]
    pub(crate) claims: Vec<Claim>,
}

/// Cells of a table that share a criterion. A row is its parameters, then the published value.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Cells {
    id: String,
    place: String,
    measure: String,
    /// A cell agrees within this share, or else it is a bound, with `allowance` for round-off.
    within: Option<f64>,
    #[serde(default)]
    allowance: f64,
    reason: String,
    rows: Vec<Vec<String>>,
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
    pub(crate) reason: String,
    #[serde(default)]
    pub(crate) variant: String,
    /// The parameters of a table's cell; empty for a claim in the text.
    #[serde(skip)]
    pub(crate) cell: Vec<String>,
    /// The name of the deciding measurement.
    #[serde(skip)]
    pub(crate) measurement: String,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Criterion {
    /// A value, and the share of it by which the measurement may differ.
    Near(f64, f64),
    Between(f64, f64),
    AtMost(f64),
    AtLeast(f64),
    Above(f64),
    Below(f64),
    BreaksDown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    Reproduced,
    Explained,
    NotReproduced,
}

impl Paper {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let mut paper: Self = toml::from_str(text)?;
        ensure!(paper.format == FORMAT, "unknown format {}", paper.format);
        for section in &mut paper.sections {
            section.claims.iter_mut().for_each(|claim| claim.measurement.clone_from(&claim.id));
            let cells = section
                .cells
                .iter()
                .flat_map(|cells| cells.rows.iter().map(|row| section.cell(cells, row)))
                .collect::<Result<Vec<_>>>()?;
            section.claims.splice(0..0, cells);
            section
                .claims
                .iter_mut()
                .filter(|claim| claim.variant.is_empty())
                .for_each(|claim| claim.variant.clone_from(&section.variant));
        }
        let mut ids = std::collections::BTreeSet::new();
        if let Some(claim) = paper
            .sections
            .iter()
            .flat_map(|section| &section.claims)
            .find(|claim| !ids.insert(&claim.id))
        {
            bail!("two claims have the id {}", claim.id);
        }
        Ok(paper)
    }

    pub(crate) fn section(&self, name: &str) -> Result<&Section> {
        self.sections
            .iter()
            .find(|section| section.name == name)
            .with_context(|| format!("claims.toml has no section {name}"))
    }
}

impl Section {
    fn cell(&self, cells: &Cells, row: &[String]) -> Result<Claim> {
        let (published, cell) = row
            .split_last()
            .filter(|row| row.1.len() == self.columns.len())
            .with_context(|| format!("{}: bad row {row:?}", cells.id))?;
        let key = self
            .columns
            .iter()
            .zip(cell)
            .map(|(column, value)| format!("{column}={value}"))
            .collect::<Vec<_>>()
            .join(",");
        let (criterion, reason) = match (published.as_str(), cells.within) {
            ("blow-up", _) => {
                (Criterion::BreaksDown, "The paper's dash marks a run that blows up.")
            }
            (value, Some(share)) => (Criterion::Near(value.parse()?, share), cells.reason.as_str()),
            (value, None) => (
                Criterion::AtMost(value.parse::<f64>()?.max(cells.allowance)),
                cells.reason.as_str(),
            ),
        };
        Ok(Claim {
            id: format!("{}:{key}", cells.id),
            place: cells.place.clone(),
            text: key.replace('=', " = ").replace(',', ", "),
            published: published.clone(),
            measure: cells.measure.clone(),
            criterion,
            reason: reason.into(),
            variant: String::new(),
            cell: cell.to_vec(),
            measurement: format!("{}:{key}", self.name),
        })
    }
}

impl Criterion {
    /// `None` stands for a run that broke down before it could be measured.
    fn accepts(self, value: Option<f64>) -> bool {
        let Some(value) = value else { return matches!(self, Self::BreaksDown) };
        match self {
            Self::Near(target, share) => (value - target).abs() <= share * target.abs(),
            Self::Between(low, high) => (low..=high).contains(&value),
            Self::AtMost(limit) => value <= limit,
            Self::AtLeast(limit) => value >= limit,
            Self::Above(limit) => value > limit,
            Self::Below(limit) => value < limit,
            Self::BreaksDown => false,
        }
    }

    /// The verdict from the run as printed and, if one was run, the variant.
    pub(crate) fn verdict(self, printed: Option<f64>, variant: Option<Option<f64>>) -> Verdict {
        if self.accepts(printed) {
            Verdict::Reproduced
        } else if variant.is_some_and(|variant| self.accepts(variant)) {
            Verdict::Explained
        } else {
            Verdict::NotReproduced
        }
    }
}

impl fmt::Display for Criterion {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Near(target, share) => {
                write!(formatter, "within {}% of {}", number(100.0 * share), number(target))
            }
            Self::Between(low, high) => {
                write!(formatter, "from {} to {}", number(low), number(high))
            }
            Self::AtMost(limit) => write!(formatter, "at most {}", number(limit)),
            Self::AtLeast(limit) => write!(formatter, "at least {}", number(limit)),
            Self::Above(limit) => write!(formatter, "above {}", number(limit)),
            Self::Below(limit) => write!(formatter, "below {}", number(limit)),
            Self::BreaksDown => formatter.write_str("the run breaks down"),
        }
    }
}

impl Verdict {
    pub(crate) const ALL: [Self; 3] = [Self::Reproduced, Self::Explained, Self::NotReproduced];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::Explained => "explained",
            Self::NotReproduced => "not-reproduced",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Criterion, Verdict};

    #[test]
    fn a_variant_explains_only_what_fails_as_printed() {
        let near = Criterion::Near(-2.0, 0.1);
        assert_eq!(near.verdict(Some(-2.1), Some(Some(5.0))), Verdict::Reproduced);
        assert_eq!(near.verdict(None, Some(Some(-1.9))), Verdict::Explained);
        assert_eq!(near.verdict(Some(-2.3), Some(None)), Verdict::NotReproduced);
        assert_eq!(near.verdict(Some(f64::NAN), None), Verdict::NotReproduced);
        assert_eq!(Criterion::BreaksDown.verdict(Some(1e-9), None), Verdict::NotReproduced);
        assert_eq!(Criterion::BreaksDown.verdict(None, None), Verdict::Reproduced);
    }
}
