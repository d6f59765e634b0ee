//! The values that keys take in a sweep.

use std::path::Path;

use kovaton_equation::Formula;
use kovaton_scenario::{Draft, Error, Sheet};
use serde::{Deserialize, Serialize};

use super::range::{self, MAX_CASES};
use crate::watcher::Watcher;

/// Keys that change together: one for `--vary`, and a file's columns for `--cases`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    pub(super) keys: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
    /// The names of a file's columns that are no keys, and their text in each row.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) labels: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) remarks: Vec<Vec<String>>,
}

impl Axis {
    /// One key with its `values`, each spelt as for [`Draft::set`].
    pub fn new(key: &str, values: Vec<String>) -> Result<Self, Error> {
        if values.is_empty() || values.iter().any(|value| value.trim().is_empty()) {
            return Err(Error::input(format!(
                "{key} needs at least one value to vary over, and none that is empty"
            )));
        }
        let rows = values.into_iter().map(|value| vec![value]).collect();
        Ok(Self { keys: vec![key.trim().into()], rows, labels: Vec::new(), remarks: Vec::new() })
    }

    /// Reads `KEY=A,B,C`, in which any item may be a range.
    pub fn parse(text: &str, watcher: &impl Watcher) -> Result<Self, Error> {
        let fail = |message: &str| Error::input(format!("--vary {text}: {message}"));
        let (key, list) = text
            .split_once('=')
            .ok_or_else(|| fail("expected KEY=VALUES, such as equation.mu=1e-5,1e-4"))?;
        let (mut depth, mut rows) = (0, Vec::new());
        // A comma inside brackets belongs to a formula or a list.
        let items = list.split(|c| {
            depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
            c == ',' && depth == 0
        });
        for item in items.map(str::trim) {
            match item.split_once(':') {
                _ if item.is_empty() => return Err(fail("a value is empty")),
                Some((from, _)) if Formula::constant(from).is_ok() => {
                    let hint = range::as_steps(item).map_or(String::new(), |range| {
                        format!("for steps, as in MATLAB, write {range}")
                    });
                    let values = range::values(item)
                        .map_err(|why| fail([why, &hint].join("; ").trim_end_matches("; ")))?;
                    if !hint.is_empty() {
                        watcher.tell(&format!(
                            "note: {item} is FROM:TO:COUNT, and gives {} values; {hint}",
                            values.len()
                        ));
                    }
                    rows.extend(values);
                }
                _ => rows.push(item.to_owned()),
            }
            if rows.len() > MAX_CASES {
                return Err(fail("that is over the limit of a million cases"));
            }
        }
        Self::new(key, rows)
    }

    /// The values that it runs through, in a line.
    pub(super) fn describe(&self) -> String {
        const ENDS: usize = 5;
        let row = |row: &Vec<String>| {
            if row.len() == 1 { row[0].clone() } else { format!("({})", row.join(", ")) }
        };
        let (count, list) = (self.rows.len(), |rows: &[Vec<String>]| {
            rows.iter().map(row).collect::<Vec<_>>().join(", ")
        });
        let values = match count > 3 * ENDS {
            true => format!(
                "{}, ..., {} ({count} values)",
                list(&self.rows[..ENDS]),
                list(&self.rows[count - ENDS..])
            ),
            false => list(&self.rows),
        };
        format!("{} = {values}", row(&self.keys))
    }

    /// Whether the last row is labelled as a total or a mean, or has a label and holds the sums of the others.
    pub(super) fn ends_in_a_total(&self) -> bool {
        const WORDS: [&str; 7] = ["total", "totals", "subtotal", "sum", "sums", "average", "mean"];
        let (Some((last, above @ [_, _, ..])), Some(labels)) =
            (self.rows.split_last(), self.remarks.last())
        else {
            return false;
        };
        let is_sum = |(column, cell): (usize, &String)| {
            let sum: Result<f64, _> = above.iter().map(|row| Formula::constant(&row[column])).sum();
            sum.ok()
                .zip(cell.parse::<f64>().ok())
                .is_some_and(|(sum, cell)| (sum - cell).abs() <= 1e-6 * sum.abs())
        };
        let mut words = labels.iter().flat_map(|label| label.split(|c: char| !c.is_alphabetic()));
        // One value after two others is their sum too often by chance, as in 1, 2, 3.
        let are_sums = above.len() * last.len() > 2 && last.iter().enumerate().all(is_sum);
        words.any(|word| WORDS.contains(&&*word.to_lowercase())) || (are_sums && !labels.is_empty())
    }

    /// The columns that are no keys, although they hold nothing but numbers.
    pub(super) fn unused_numbers(&self) -> impl Iterator<Item = &String> {
        let is_number = |cell: &String| Formula::constant(&cell.replace(',', ".")).is_ok();
        let holds_numbers = move |column: usize| {
            let mut cells = self
                .remarks
                .iter()
                .filter_map(move |row| row.get(column))
                .filter(|cell| !cell.is_empty())
                .peekable();
            cells.peek().is_some() && cells.all(is_number)
        };
        self.labels
            .iter()
            .enumerate()
            .filter(move |label| holds_numbers(label.0))
            .map(|label| label.1)
    }

    /// The rows of a file of cases for `draft`.
    pub fn from_file(path: &Path, draft: &Draft) -> Result<Self, Error> {
        let Sheet { header, rows, labels, mut remarks, .. } = Sheet::read_for(path, draft)?;
        remarks.retain(|row| !row.is_empty());
        if rows.is_empty() {
            return Err(Error::input(format!(
                "{}: there are no cases below the header",
                path.display()
            )));
        }
        Ok(Self { keys: header, rows, labels, remarks })
    }
}
