//! The reviewer's report, in all its forms.

mod data;
pub(crate) mod files;
mod html;
mod latex;
mod markdown;
mod prose;
mod section;
mod tables;
mod terminal;

use std::path::Path;

use anyhow::Result;

use crate::audit::Audit;
use crate::digest::Digest;
pub use data::Provenance;
use files::{scenario_path, scenario_text, write};
pub(crate) use terminal::summary;

/// Writes the page, the tables, the figures with their data, and the scenarios into `out`.
pub(crate) fn write_all(
    audit: &Audit,
    digest: &Digest,
    out: &Path,
    provenance: &Provenance,
) -> Result<()> {
    for (outcome, part) in audit.outcomes.iter().zip(&digest.parts) {
        let file = |extension: &str| out.join(format!("{}.{extension}", outcome.section.name));
        if let Some((svg, png)) = &outcome.pictures {
            write(&file("svg"), svg)?;
            write(&file("png"), png)?;
        }
        if let Some(figure) = &outcome.findings.figure {
            write(&file("csv"), data::figure_csv(figure)?)?;
        }
        if !outcome.section.columns.is_empty() {
            write(&file("csv"), data::table_csv(outcome)?)?;
            write(&file("tex"), latex::table(outcome, part))?;
        }
        outcome
            .runs
            .iter()
            .try_for_each(|run| write(&out.join(scenario_path(run)), scenario_text(run)))?;
    }
    write(&out.join("report.json"), data::json(audit, digest, provenance)?)?;
    write(&out.join("index.html"), html::page(audit, digest, provenance, out)?)
}
