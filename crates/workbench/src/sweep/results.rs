//! `results.csv`.

use std::io::{self, Write};
use std::path::Path;

use kovaton_equation::Formula;
use kovaton_scenario::{Error, Summary, Warning};

use super::chart;
use super::plan::Plan;
use super::store::{TABLE, lock, lock_with};
use super::waves::{self, Waves};
use crate::pictures;
use crate::watcher::{Silent, Watcher};

/// What the cases of a sweep came to. Cases count from 0.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tally {
    /// The cases that are not over.
    pub missing: Vec<usize>,
    /// How many broke down.
    pub broken: usize,
    /// How many did not reach their `accuracy`, or have a doubt that voids their measured error.
    pub short: usize,
    /// The cases that finished with a warning, each with its first.
    pub warned: Vec<(usize, String)>,
    /// The first warning of `warned`, with its overrides.
    #[doc(hidden)]
    pub first_warning: Option<Warning>,
    broken_cases: Vec<usize>,
    /// The measurements of each case, with NaN for none.
    table: Vec<[f64; MEASUREMENTS.len()]>,
    waves: Vec<Waves>,
}

/// The columns of numbers that every `results.csv` has. Those of its waves follow all others.
pub const MEASUREMENTS: &[&str] = &[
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
    "measured_error",
];

/// The `name` of a column that can be plotted, or the choices.
pub fn plotted_column(name: &str) -> Result<String, String> {
    match MEASUREMENTS.contains(&name) || waves::column(name).is_some() {
        true => Ok(name.into()),
        false => Err(format!(
            "the choices are {}, and those of a wave, such as speed_1 or amplitude_change_2",
            MEASUREMENTS.join(", ")
        )),
    }
}

fn measure(summary: &Summary) -> [Option<f64>; MEASUREMENTS.len()] {
    let waves = Waves::of(Some(summary));
    [
        Some(summary.time),
        Some(summary.steps as f64),
        summary.error,
        summary.invariant_drift[0],
        summary.invariant_drift[1],
        Some(summary.min_u),
        Some(summary.max_u),
        Some((summary.waves.len() + summary.waves_left_out) as f64),
        waves.value("phase_shift_1"),
        waves.value("phase_shift_2"),
        summary.breakdown.as_ref().map(|breakdown| breakdown.place),
        summary.measurement.measured_error,
    ]
}

impl Plan {
    /// Writes `results.csv` from the cases that are over, and removes the plot of any earlier one.
    pub fn gather(&self, sweep: &Path) -> Result<Tally, Error> {
        self.gather_with(sweep, &Silent)
    }

    /// Like [`Self::gather`], but tells `watcher` of a long wait for the folder.
    #[doc(hidden)]
    pub fn gather_with(&self, sweep: &Path, watcher: &impl Watcher) -> Result<Tally, Error> {
        let (mut folder, mut tally) = (lock_with(sweep, watcher)?, Tally::default());
        folder.remove_pictures()?;
        let numbers = (0..self.count())
            .map(|case| Waves::of(self.outcome(sweep, case).as_ref()).last_number());
        let of_waves = waves::columns(numbers.fold(2, usize::max));
        let of_waves =
            Vec::from_iter(of_waves.filter(|name| !MEASUREMENTS.contains(&name.as_str())));
        // A parameter or a column of labels may have such a name.
        let heading = |name: &String| {
            if self.keys().chain(self.labels()).any(|taken| taken == name) {
                format!("{name}_measured")
            } else {
                name.clone()
            }
        };
        folder.write(TABLE, |out| {
            let names = ["case"]
                .into_iter()
                .chain(self.keys())
                .chain(["status"])
                .chain(MEASUREMENTS.iter().copied())
                .chain(["folder", "warnings"]);
            let names = names.map(String::from).chain(self.labels().map(label_column));
            write_row(out, names.chain(of_waves.iter().map(heading)))?;
            for case in 0..self.count() {
                let summary = self.outcome(sweep, case);
                let status = match &summary {
                    Some(summary) => summary.status.name(),
                    None if self.has_changed(sweep, case) => "changed",
                    None => "missing",
                };
                tally.add(case, summary.as_ref());
                let values = of_waves.iter().map(|name| cell(tally.waves[case].value(name)));
                write_row(
                    out,
                    self.record(case, status, summary.as_ref()).into_iter().chain(values),
                )?;
            }
            Ok(())
        })?;
        Ok(tally)
    }

    /// Plots one of the [`MEASUREMENTS`] or a column of a wave, with any errors, or by default the most telling that has values.
    pub fn plot(&self, sweep: &Path, tally: &Tally, column: Option<&str>) -> Result<(), Error> {
        let values = |name: &str| {
            let mut values = tally.column(name);
            // All else that a run had measured when it broke down is not that of its end.
            let is_of_the_breakdown = ["time", "breakdown_place"].contains(&name);
            let broken = if is_of_the_breakdown { &[] } else { &tally.broken_cases[..] };
            broken.iter().for_each(|&case| values[case] = f64::NAN);
            let errors = tally.column(&waves::error_column(name).unwrap_or_default());
            chart::figure(self, name, [&values, &errors], broken)
        };
        let defaults = &["time", "error", "I2_drift"][usize::from(tally.broken == 0)..];
        match (column.map_or_else(|| defaults.iter().find_map(|name| values(name)), values), column)
        {
            (Some(figure), _) => pictures::save(&mut lock(sweep)?, "results", &figure),
            (None, Some(name)) if tally.missing.is_empty() => {
                let why = match name {
                    "error" => {
                        "there is no exact solution: give exact.formula, or start from one [[wave]]"
                    }
                    "measured_error" => "that takes --verify or an accuracy",
                    "breakdown_place" => "none broke down",
                    _ => "see the column in the table",
                };
                Err(Error::input(format!(
                    "{TABLE} is written, but no case has a value of `{name}` to plot; {why}"
                )))
            }
            (None, _) => Ok(()),
        }
    }

    fn record(&self, case: usize, status: &str, summary: Option<&Summary>) -> Vec<String> {
        let values = summary.map_or([None; MEASUREMENTS.len()], measure);
        let warnings = summary.map_or(String::new(), |summary| match summary.estimated_error {
            None if summary.warnings.is_empty() && summary.measurement.runs.is_none() => {
                "unchecked".into()
            }
            _ => summary
                .warnings
                .iter()
                .map(|warning| warning.kind.as_str())
                .collect::<Vec<_>>()
                .join(" "),
        });
        let mut record = vec![(case + 1).to_string()];
        record.extend(self.values(case).map(inert));
        record.push(status.into());
        record.extend(values.map(cell));
        record.extend([format!("cases/{}", self.folders[case]), warnings]);
        record.extend(self.remarks(case).map(as_text));
        record
    }
}

impl Tally {
    /// The value of each case in the column `name`, with NaN for none.
    fn column(&self, name: &str) -> Vec<f64> {
        match MEASUREMENTS.iter().position(|&known| known == name) {
            Some(index) => self.table.iter().map(|row| row[index]).collect(),
            None => self.waves.iter().map(|waves| waves.value(name).unwrap_or(f64::NAN)).collect(),
        }
    }

    fn add(&mut self, case: usize, summary: Option<&Summary>) {
        let values = summary.map_or([None; MEASUREMENTS.len()], measure);
        self.table.push(values.map(|value| value.unwrap_or(f64::NAN)));
        self.waves.push(Waves::of(summary));
        self.short += usize::from(summary.is_some_and(Summary::falls_short));
        match summary {
            None => self.missing.push(case),
            Some(summary) if summary.breakdown.is_some() => {
                self.broken += 1;
                self.broken_cases.push(case);
            }
            Some(summary) => {
                let first = summary.warnings.first();
                self.warned.extend(first.map(|warning| (case, warning.to_string())));
                self.first_warning = self.first_warning.take().or_else(|| first.cloned());
            }
        }
    }
}

fn cell(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| format!("{value:?}").trim_end_matches(".0").to_owned())
}

/// Quotes a cell that holds any separator, since a spreadsheet may split at more than commas.
fn write_row(out: &mut impl Write, cells: impl IntoIterator<Item = String>) -> io::Result<()> {
    let quoted = |cell: String| match cell.contains([',', ';', '\t', '"', '\n', '\r']) {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell,
    };
    writeln!(out, "{}", cells.into_iter().map(quoted).collect::<Vec<_>>().join(","))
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
