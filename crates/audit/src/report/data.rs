//! The report for programs: CSV and JSON.

use anyhow::Result;
use kovaton_equation::Formula;
use kovaton_plot::Figure;
use serde::Serialize;
use serde_json::{Value, json};

use super::files::scenario_path;
use crate::audit::Audit;
use crate::criterion::Verdict;
use crate::digest::{Digest, Part};
use crate::finding::Finding;
use crate::measurements::Measurement;
use crate::outcome::Outcome;
use crate::standing::{Class, Standing};

const FORMAT: u32 = 1;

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

/// Every point of a figure, before any thinning.
pub(super) fn figure_csv(figure: &Figure) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["panel", "title", "series", "x", "y"])?;
    for (panel, title, series) in figure.series() {
        series
            .points()
            .iter()
            .try_for_each(|(x, y)| writer.serialize((panel, title, series.name(), x, y)))?;
    }
    Ok(writer.into_inner()?)
}

/// The parameters of each cell, the published value, the measured one, and any variant's.
pub(super) fn table_csv(outcome: &Outcome) -> Result<Vec<u8>> {
    let cells = || outcome.section.claims.iter().filter(|claim| !claim.cell.is_empty());
    let has_variant = cells().any(|claim| outcome.measured(claim)[1].is_some());
    let mut writer = csv::Writer::from_writer(Vec::new());
    let parameters = outcome.section.columns.iter().map(String::as_str);
    writer.write_record(
        parameters.chain(["published", "measured"]).chain(has_variant.then_some("variant")),
    )?;
    let value = |measurement: Option<&Measurement>| {
        measurement.map_or(String::new(), |found| {
            found.value.map_or("breakdown".into(), |value| format!("{value:?}"))
        })
    };
    for claim in cells() {
        let number = |text: &String| {
            Formula::constant(text).map_or(text.clone(), |number| number.to_string())
        };
        let mut row: Vec<String> = claim.cell.iter().map(number).collect();
        row.push(claim.published.clone());
        row.extend(
            outcome.measured(claim).map(value).into_iter().take(1 + usize::from(has_variant)),
        );
        writer.write_record(row)?;
    }
    Ok(writer.into_inner()?)
}

fn scenarios(measurement: &Measurement) -> Vec<String> {
    measurement.runs.iter().map(scenario_path).collect()
}

fn claim(row: &Standing, outcome: &Outcome) -> Value {
    let (claim, section) = (row.claim, outcome.section);
    let [printed, variant] = outcome.measured(claim);
    let variant = variant.zip(row.variant.as_ref()).map(|(found, (_, variant))| {
        json!({ "text": variant.text, "measured": found.value, "range": row.ranges[1], "scenarios": scenarios(found) })
    });
    let qualifiers: Vec<_> = row.qualifiers.iter().map(|qualifier| qualifier.0).collect();
    let grounds: Value = row
        .qualifiers
        .iter()
        .map(|(qualifier, ground)| (qualifier.name(), ground.as_str()))
        .collect();
    json!({
        "id": claim.id, "verdict": row.verdict, "qualifiers": qualifiers, "grounds": grounds,
        "cause": row.cause.map(|cause| &cause.id), "counted_as": row.class().name(),
        "experiment": section.name, "place": claim.place, "text": claim.text,
        "published": claim.published, "measure": claim.measure,
        "measured": printed.and_then(|found| found.value), "range": row.ranges[0],
        "criterion": claim.criterion.to_string(), "reason": claim.reason, "assumes": section.assumes,
        "scenarios": printed.map(scenarios), "variant": variant,
    })
}

fn finding(finding: &Finding, part: &Part) -> Value {
    let Finding { key, refinement, levels, limit } = finding;
    let runs = levels.iter().map(|(at, entry)| json!({ "resolution": at, "value": entry.value() }));
    json!({
        "id": key.to_string(), "experiment": part.section.name, "text": part.section.findings[&key.quantity],
        "converges": limit.is_some(), "value": limit.map(|limit| limit.value),
        "error": limit.map(|limit| limit.error), "order": limit.and_then(|limit| limit.order),
        "refined": refinement.parameter, "runs": runs.collect::<Vec<_>>(), "stored": part.is_stored,
    })
}

pub(super) fn json(audit: &Audit, digest: &Digest, provenance: &Provenance) -> Result<String> {
    let (mut claims, mut measurements, mut findings) = (Vec::new(), Vec::new(), Vec::new());
    for part in &digest.parts {
        findings.extend(part.findings.iter().map(|found| finding(found, part)));
        let Some(outcome) = audit.outcome(&part.section.name) else { continue };
        claims.extend(part.rows.iter().map(|row| claim(row, outcome)));
        for found in outcome.measurements.numbers.iter().filter(|found| !found.key.is_of_a_panel())
        {
            measurements.push(json!({
                "experiment": outcome.section.name, "name": found.key.to_string(),
                "value": found.value, "scenarios": scenarios(found),
            }));
        }
    }
    let tally: Value = Verdict::ALL.map(Verdict::name).into_iter().zip(digest.tally()).collect();
    let standings: Value =
        digest.judged().map(|part| (&part.section.name, part.standing())).collect();
    let counts: Value = Class::ALL.map(Class::name).into_iter().zip(digest.counts()).collect();
    let causes: Vec<Value> = (digest.causes().iter())
        .map(|caused| {
            let (cause, ids) = (caused.cause, caused.claims.iter().map(|row| &row.claim.id));
            let text = format!("{} {}", cause.statement.title, digest.say(&cause.statement));
            json!({ "id": cause.id, "text": text, "evidence": cause.evidence, "claims": ids.collect::<Vec<_>>() })
        })
        .collect();
    let report = json!({
        "format": FORMAT, "provenance": provenance, "standings": standings, "causes": causes,
        "tally": tally, "counts": counts, "claims": claims, "findings": findings,
        "measurements": measurements,
    });
    Ok(serde_json::to_string_pretty(&report)? + "\n")
}
