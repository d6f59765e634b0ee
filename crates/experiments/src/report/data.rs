//! The report for programs: CSV and JSON.

use anyhow::Result;
use kovaton_equation::Formula;
use kovaton_plot::Figure;
use serde_json::{Value, json};

use super::{Provenance, scenario_path};
use crate::audit::{Audit, Outcome};
use crate::findings::{DIGEST, Measurement};

const FORMAT: u32 = 1;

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
    let cells = || outcome.judgements.iter().filter(|judged| !judged.claim.cell.is_empty());
    let has_variant = cells().any(|judged| judged.variant.is_some());
    let mut writer = csv::Writer::from_writer(Vec::new());
    let parameters = outcome.section.columns.iter().map(String::as_str);
    writer.write_record(
        parameters.chain(["published", "measured"]).chain(has_variant.then_some("variant")),
    )?;
    let value = |measurement: &Measurement| {
        measurement.value.map_or("breakdown".into(), |value| format!("{value:?}"))
    };
    for judged in cells() {
        let mut row: Vec<String> = judged
            .claim
            .cell
            .iter()
            .map(|text| Formula::constant(text).map_or(text.clone(), |number| number.to_string()))
            .collect();
        row.extend([judged.claim.published.clone(), value(&judged.printed)]);
        row.extend(has_variant.then(|| judged.variant.as_ref().map_or(String::new(), value)));
        writer.write_record(row)?;
    }
    Ok(writer.into_inner()?)
}

pub(super) fn json(audit: &Audit, provenance: &Provenance) -> Result<String> {
    let scenarios =
        |measurement: &Measurement| measurement.runs.iter().map(scenario_path).collect::<Vec<_>>();
    let (mut claims, mut measurements) = (Vec::new(), Vec::new());
    for Outcome { section, judgements, findings, .. } in &audit.outcomes {
        claims.extend(judgements.iter().map(|judged| {
            let claim = judged.claim;
            json!({
                "id": claim.id, "verdict": judged.verdict, "experiment": section.name, "place": claim.place, "text": claim.text,
                "published": claim.published, "measure": claim.measure, "measured": judged.printed.value,
                "criterion": claim.criterion.to_string(), "reason": claim.reason, "assumes": section.assumes,
                "scenarios": scenarios(&judged.printed),
                "variant": judged.variant.as_ref().map(|variant| json!({ "text": claim.variant, "measured": variant.value, "scenarios": scenarios(variant) })),
            })
        }));
        measurements.extend(findings.measurements.iter().filter(|measurement| !measurement.name.starts_with(DIGEST)).map(|measurement| {
            json!({ "experiment": section.name, "name": measurement.name, "value": measurement.value, "scenarios": scenarios(measurement) })
        }));
    }
    let tally: Value = crate::claims::Verdict::ALL
        .into_iter()
        .map(|verdict| verdict.name())
        .zip(audit.digest().tally())
        .collect();
    let report = json!({ "format": FORMAT, "provenance": provenance, "tally": tally, "claims": claims, "measurements": measurements });
    Ok(serde_json::to_string_pretty(&report)? + "\n")
}
