//! The reviewer's report, in all its forms.

mod data;
mod digest;
mod html;
mod latex;
mod markdown;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;

use crate::audit::Audit;
use crate::claims::Verdict;
use crate::lab::Run;
pub(crate) use digest::{Digest, Part};

const TITLE: &str = "The K(cos) paper, recomputed";
const CITATION: &str = "J. Garralón, F. Rus and F. R. Villatoro, “Numerical interactions between compactons and kovatons of the Rosenau-Pikovsky K(cos) equation”";
const LINK: &str = "https://arxiv.org/abs/1208.3514";
const METHOD: &str = "Every verdict is computed from a number and a stated criterion. An explanation is a variant that is consistent with the published numbers; it is not a statement of what the authors did. The paper's pictures were not available, so figures are judged by what the text and captions say of them.";

/// What produced a report.
#[derive(Clone, Debug, Serialize)]
pub struct Provenance {
    /// The commit, or `unknown` outside a git checkout.
    pub commit: String,
    /// Whether the checkout had uncommitted changes.
    pub dirty: bool,
    /// The compiler's version.
    pub compiler: String,
    /// The vector path.
    pub simd: String,
}

impl Audit<'_> {
    /// Writes the page, the tables, the figures with their data, and the scenarios into `out`.
    pub fn write_report(&self, out: &Path, provenance: &Provenance) -> Result<()> {
        for outcome in &self.outcomes {
            let file = |extension: &str| out.join(format!("{}.{extension}", outcome.section.name));
            if let Some((figure, (svg, png))) =
                outcome.findings.figure.as_ref().zip(outcome.pictures.as_ref())
            {
                write(&file("svg"), svg)?;
                write(&file("png"), png)?;
                write(&file("csv"), data::figure_csv(figure)?)?;
            }
            if !outcome.section.columns.is_empty() {
                write(&file("csv"), data::table_csv(outcome)?)?;
                write(&file("tex"), latex::table(outcome))?;
            }
            outcome
                .runs
                .iter()
                .try_for_each(|run| write(&out.join(scenario_path(run)), scenario_text(run)))?;
        }
        write(&out.join("report.json"), data::json(self, provenance)?)?;
        write(&out.join("index.html"), html::page(self, &self.digest(), provenance, out))
    }

    /// The tally of each experiment, and of all.
    pub fn summary(&self) -> String {
        let digest = self.digest();
        let line = |name: &str, tally: [usize; 3]| {
            format!("{name:<12}{:>11}{:>11}{:>16}\n", tally[0], tally[1], tally[2])
        };
        let [first, second, third] = Verdict::ALL.map(Verdict::name);
        let lines: String = digest
            .parts
            .iter()
            .filter(|part| !part.rows.is_empty())
            .map(|part| line(&part.section.name, part.tally()))
            .collect();
        format!(
            "{:<12}{first:>11}{second:>11}{third:>16}\n{lines}{}",
            "",
            line("all claims", digest.tally())
        )
    }

    fn digest(&self) -> Digest<'_> {
        Digest { paper: self.paper, parts: self.outcomes.iter().map(Part::from_outcome).collect() }
    }
}

pub(crate) fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(path, contents))
        .with_context(|| format!("cannot write {}", path.display()))
}

pub(crate) fn scenario_path(run: &Run) -> String {
    format!("scenarios/{}.toml", run.name())
}

pub(crate) fn scenario_text(run: &Run) -> String {
    run.scenario().resolved().to_string()
}

/// A number for reading: four significant digits, or three with an exponent.
pub(crate) fn number(value: f64) -> String {
    let plain = value == 0.0 || (0.01..1e5).contains(&value.abs());
    let rounded: f64 = format!("{value:.*e}", if plain { 3 } else { 2 }).parse().unwrap_or(value);
    if plain { format!("{rounded}") } else { format!("{rounded:e}") }
}

fn meaning(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Reproduced => "holds with the parameters as printed",
        Verdict::Explained => "differs as printed, and a stated variant recovers it",
        Verdict::NotReproduced => "differs, and no variant that was run recovers it",
    }
}
