//! `results.csv`.

use std::io;
use std::path::Path;

use kovaton_equation::Formula;
use kovaton_scenario::{Error, Folder, Summary};

use super::plan::{self, Plan};
use super::{PlotChoice, chart, worker};
use crate::{Exit, console, pictures};

const FILE: &str = "results.csv";
/// The missing cases that are named in a message; the file marks them all.
const NAMED: usize = 20;

pub(super) const MEASUREMENTS: [&str; 11] = [
    "time",
    "steps",
    "error",
    "I1_drift",
    "I2_drift",
    "min_u",
    "max_u",
    "waves",
    "phase_shift_1",
    "phase_shift_2",
    "breakdown_place",
];

fn measure(summary: &Summary) -> [Option<f64>; MEASUREMENTS.len()] {
    let shift = |number| {
        summary
            .waves
            .iter()
            .find(|found| found.wave == Some(number))
            .and_then(|found| found.phase_shift)
    };
    [
        Some(summary.time),
        Some(summary.steps as f64),
        summary.error,
        summary.invariant_drift[0],
        summary.invariant_drift[1],
        Some(summary.min_u),
        Some(summary.max_u),
        Some(summary.waves.len() as f64),
        shift(1),
        shift(2),
        summary.breakdown.as_ref().map(|breakdown| breakdown.place),
    ]
}

/// Writes the table and its plot from the cases that are over. Fails if any is missing.
pub(super) fn gather(plan: &Plan, sweep: &Path, choice: &PlotChoice) -> Result<Exit, Error> {
    let mut folder = plan::lock(sweep)?;
    let (mut missing, mut broken, mut table) = (Vec::new(), 0, Vec::new());
    folder.write(FILE, |out| {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(
            ["case"]
                .into_iter()
                .chain(plan.keys())
                .chain(["status"])
                .chain(MEASUREMENTS)
                .chain(["folder"])
                .map(String::from)
                .chain(plan.labels().map(label_column)),
        )?;
        for case in 0..plan.folders.len() {
            let summary = worker::outcome(&plan.folder(sweep, case));
            let values = summary.as_ref().map_or([None; MEASUREMENTS.len()], measure);
            let mut record = vec![(case + 1).to_string()];
            record.extend(plan.values(case).map(inert));
            record.push(summary.as_ref().map_or("missing", |summary| summary.status.name()).into());
            record.extend(values.map(|value| {
                value.map_or(String::new(), |value| {
                    format!("{value:?}").trim_end_matches(".0").into()
                })
            }));
            record.push(format!("cases/{}", plan.folders[case]));
            record.extend(plan.remarks(case).map(as_text));
            writer.write_record(record)?;
            missing.extend(summary.is_none().then_some(case));
            broken += usize::from(summary.is_some_and(|summary| summary.breakdown.is_some()));
            table.push(values.map(|value| value.unwrap_or(f64::NAN)));
        }
        writer.flush()
    })?;

    if !choice.no_plots {
        let column = |name: &str| {
            MEASUREMENTS
                .iter()
                .position(|known| *known == name)
                .map_or(Vec::new(), |k| table.iter().map(|row| row[k]).collect())
        };
        let has_errors = column("error").iter().any(|error| error.is_finite());
        let name = choice.plot.as_deref().unwrap_or(if broken > 0 {
            "time"
        } else if has_errors {
            "error"
        } else {
            "I2_drift"
        });
        pictures::save(&mut folder, "results", &chart::figure(plan, name, &column(name)))?;
    }
    let count = plan.folders.len();
    console::print(format!(
        "{count} cases: {} finished, {broken} broke down, {} missing. See {}",
        count - broken - missing.len(),
        missing.len(),
        sweep.join(FILE).display()
    ))?;
    missing
        .iter()
        .take(NAMED)
        .for_each(|&case| console::tell(format!("missing: {}", plan.describe(case))));
    if missing.is_empty() {
        return Ok(Exit::Done);
    }
    console::tell(format!(
        "{FILE} marks all missing cases. Run them with: kovaton sweep --out {}",
        console::quoted(sweep)
    ));
    Ok(Exit::Failed)
}

/// Keeps the table of an earlier plan under a free name, since it is the index of its cases.
pub(super) fn retire(folder: &mut Folder) -> Result<(), Error> {
    let Ok(table) = std::fs::read(folder.path().join(FILE)) else { return Ok(()) };
    let name = (1..u32::MAX)
        .map(|k| format!("results-earlier-{k}.csv"))
        .find(|name| !folder.path().join(name).exists())
        .unwrap_or_default();
    console::tell(format!("The earlier table is kept as {name}."));
    folder.write(&name, |out| io::Write::write_all(out, &table))
}

/// A value as a cell: a number if it is one, and otherwise text that no spreadsheet will evaluate.
fn inert(value: &str) -> String {
    match Formula::constant(value) {
        _ if value.parse::<f64>().is_ok() => value.into(),
        Ok(number) => format!("{number:?}"),
        Err(_) => as_text(value),
    }
}

fn as_text(text: &str) -> String {
    let evaluated = text.starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    if evaluated { format!("'{text}") } else { text.into() }
}

/// The name of a column of labels, which must not be that of another column.
fn label_column(label: &str) -> String {
    let taken = MEASUREMENTS
        .iter()
        .chain(&["case", "status", "warnings", "folder"])
        .any(|name| *name == label);
    if taken { format!("{label}_label") } else { as_text(label) }
}
