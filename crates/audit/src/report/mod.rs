//! The reviewer's report, in all its forms.

mod data;
pub(crate) mod files;
mod html;
mod latex;
mod markdown;

use std::path::Path;

use anyhow::Result;

use crate::audit::Audit;
use crate::digest::Digest;
pub use data::Provenance;
use files::{scenario_path, scenario_text, write};

/// Writes the page, the tables, the figures with their data, and the scenarios into `out`.
pub(crate) fn write_all(
    audit: &Audit,
    digest: &Digest,
    out: &Path,
    provenance: &Provenance,
) -> Result<()> {
    for (outcome, part) in audit.outcomes.iter().zip(&digest.parts) {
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
            write(&file("tex"), latex::table(outcome, part))?;
        }
        outcome
            .runs
            .iter()
            .try_for_each(|run| write(&out.join(scenario_path(run)), scenario_text(run)))?;
    }
    write(&out.join("report.json"), data::json(audit, digest, provenance)?)?;
    write(&out.join("index.html"), html::page(audit, digest, provenance, out))
}

/// The standing of each table and figure, and the causes. It is empty if no claim was judged.
pub(crate) fn summary(digest: &Digest) -> String {
    let (causes, mut text) = (digest.causes(), String::new());
    for part in digest.judged() {
        let own = causes.iter().filter(|caused| {
            caused.sections.iter().any(|section| section.name == part.section.name)
        });
        let ids: Vec<&str> = own.map(|caused| caused.cause.id.as_str()).collect();
        let line = format!("{:<12}{:<30}{}", part.section.name, part.standing(), ids.join(", "));
        text += &format!("{}\n", line.trim_end());
    }
    if text.is_empty() {
        return text;
    }
    for (index, caused) in causes.iter().enumerate() {
        let (gap, cause) = (if index == 0 { "\n" } else { "" }, caused.cause);
        text += &format!("{gap}{:<18}{} ({})\n", cause.id, cause.statement.title, caused.summary());
    }
    format!("{text}\n{}\n", digest.sureness())
}
