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

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;

use crate::audit::Audit;
use crate::digest::Digest;
pub use data::Provenance;
use files::{scenario_path, scenario_text, write};
pub(crate) use terminal::summary;

/// What the files of one report are made from.
pub(crate) struct Report<'a> {
    pub(crate) audit: &'a Audit<'a>,
    pub(crate) digest: &'a Digest<'a>,
    /// The PNG of each part that has a picture, fresh or stored, by the name of its experiment.
    pub(crate) pictures: BTreeMap<&'a str, Vec<u8>>,
    /// The folder to write to.
    pub(crate) out: &'a Path,
}

/// Writes the page, the tables, the figures with their data, and the scenarios.
pub(crate) fn write_all(report: &Report, provenance: &Provenance) -> Result<()> {
    let Report { audit, digest, out, .. } = report;
    for part in &digest.parts {
        part.runs
            .iter()
            .try_for_each(|run| write(&out.join(scenario_path(run)), scenario_text(run)))?;
        let Some(outcome) = audit.outcome(&part.section.name) else { continue };
        let file = |extension: &str| out.join(format!("{}.{extension}", part.section.name));
        if let Some((svg, png)) = &outcome.pictures {
            write(&file("svg"), svg)?;
            write(&file("png"), png)?;
        }
        if let Some(figure) = &outcome.measurements.figure {
            write(&file("csv"), data::figure_csv(figure)?)?;
        }
        if !part.section.columns.is_empty() {
            write(&file("csv"), data::table_csv(outcome)?)?;
            write(&file("tex"), latex::table(outcome, part))?;
        }
    }
    write(&out.join("report.json"), data::json(audit, digest, provenance)?)?;
    write(&out.join("index.html"), html::page(report, provenance)?)
}
