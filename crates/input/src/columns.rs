//! Reads `u`, or `x` and `u`, from columns of text.

use std::collections::BTreeMap;

use kovaton_stencil::Grid;

use crate::dialect::{filled, is_numeric, names, separator, without_remark};
use crate::error::{Error, excerpt};
use crate::number::parse_number;
use crate::regrid::Profile;
use crate::sheet::{Line, Separator};

/// What people and programs write for a missing value.
const MISSING: [&str; 5] = ["na", "n/a", "null", "none", "missing"];

pub(crate) fn read(text: &str, file: &str) -> Result<Profile, Error> {
    let lines = Line::all(text).map(without_remark);
    let above: Vec<Line> = lines.clone().take_while(|&line| !is_numeric(line)).collect();
    let data = lines.skip(above.len()).filter(|line| !line.is_comment());
    let mut cells = Cells { file, decimal_mark: None };
    let Some(first) = data.clone().next() else {
        return beside_text(&above, cells);
    };
    let separator = separator(data.clone().filter(|&line| is_numeric(line)), above.last().copied())
        .map_err(|message| first.error(file, message))?;
    // The usual row sets the count, so that a gap in the first is blamed on the first.
    let mut counts = BTreeMap::new();
    for line in data.clone() {
        counts.entry(filled(line, separator).len()).or_insert((0, line.number)).0 += 1;
    }
    let (count, (_, usual)) =
        counts.into_iter().max_by_key(|&(count, (rows, _))| (rows, count)).unwrap_or_default();
    let end = data.clone().last().map_or(0, |line| line.number);
    if let Some((text, number)) = text
        .lines()
        .zip(1..end)
        .find(|(text, number)| text.trim() == "\"\"" && *number + 1 >= first.number)
    {
        return Err(Line { number, text }.error(file, "this cell is empty"));
    }
    let header =
        above.iter().rev().map(|&line| (line, names(line, separator))).find(|(_, names)| {
            !names.is_empty()
                && names.len() <= count + 1
                && names.iter().any(|name| name == "x" || name == "u")
        });

    if let Some(&line) = above.last().filter(|line| !line.is_comment()) {
        if line.text.trim_end().ends_with('*') {
            return Err(line.error(
                file,
                "this is a scale factor from a display: save the numbers themselves",
            ));
        }
        let below_header = header.as_ref().map(|header| line.number > header.0.number);
        if below_header != Some(false)
            && is_damaged_row(&filled(line, separator), count, below_header.is_some())
        {
            cells.row(line, separator)?;
        }
    }
    let mut values = Vec::new();
    for line in data {
        let row = cells.row(line, separator)?;
        if row.len() != count {
            return Err(line.error(
                file,
                format!(
                    "this row has {} values, and line {usual} has {count}{}",
                    row.len(),
                    if row.len() < count { ": a cell is empty or missing" } else { "" }
                ),
            ));
        }
        values.extend(row);
    }

    let column = |index: usize| values.iter().copied().skip(index).step_by(count).collect();
    let names = header.as_ref().map_or(&[][..], |header| &header.1);
    // pandas leaves its index column unnamed, so names count from the right.
    let named = |wanted: &str| {
        let index = only(names.iter().map(|name| name == wanted))?;
        (count.saturating_sub(1)..=count)
            .contains(&names.len())
            .then(|| index + count - names.len())
    };
    match (count, named("x"), named("u")) {
        (1, ..) if names.iter().any(|name| name == "x") => {
            Err(first.error(file, "the header names x, but there is only one column: u is missing"))
        }
        (1, ..) => Ok(Profile { x: None, u: values }),
        (_, Some(x), Some(u)) => Ok(Profile { x: Some(column(x)), u: column(u) }),
        (2, _, Some(1)) if names.len() == 1 => {
            // An unnamed index counts the rows, or else it is x.
            let index: Vec<f64> = column(0);
            let counts_rows = [0.0, 1.0].contains(&index[0])
                && index.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
            Ok(Profile { x: (!counts_rows).then_some(index), u: column(1) })
        }
        (2, Some(1), _) if names.len() == 1 => {
            Err(first.error(file, "the header names only x: u is missing"))
        }
        (2, Some(1), _) | (2, _, Some(0)) => Ok(Profile { x: Some(column(1)), u: column(0) }),
        (2, ..) => Ok(Profile { x: Some(column(0)), u: column(1) }),
        // MATLAB's vectors are rows.
        (Grid::MIN_NODES.., ..) if values.len() == count => Ok(Profile { x: None, u: values }),
        (Grid::MIN_NODES.., ..) if values.len() == 2 * count => {
            Ok(Profile { u: values.split_off(count), x: Some(values) })
        }
        _ => Err(first.error(
            file,
            format!("there are {count} columns: keep u, or x and u, or name those two in a header"),
        )),
    }
}

/// The place of the one match. Two columns of one name, such as `u1` and `u2`, name none.
fn only(matches: impl Iterator<Item = bool>) -> Option<usize> {
    let mut places = matches.enumerate().filter(|found| found.1).map(|found| found.0);
    places.next().filter(|_| places.next().is_none())
}

/// Whether the line above the numbers is a first row gone wrong, rather than a title or units.
fn is_damaged_row(cells: &[String], count: usize, below_header: bool) -> bool {
    let suspect = |cell: &String| {
        let starts_like_a_number =
            cell.trim_start_matches(['-', '+', '.']).starts_with(char::is_numeric);
        let missing =
            MISSING.contains(&cell.to_lowercase().as_str()) || cell.starts_with(['#', '*']);
        missing
            || if below_header {
                cell.contains(char::is_numeric)
            } else {
                starts_like_a_number && !cell.contains(' ')
            }
    };
    (below_header || cells.len() == count) && cells.iter().any(suspect)
}

/// Reads a table in which no row is all numbers, by the columns that its header calls `x` and `u`.
fn beside_text(lines: &[Line], mut cells: Cells) -> Result<Profile, Error> {
    let header = lines.iter().enumerate().find_map(|(index, &line)| {
        let separator = [';', '\t', ',', '|'].into_iter().find(|&mark| line.text.contains(mark));
        let place = |wanted: &str| {
            only(
                line.cells(separator)
                    .iter()
                    .map(|cell| names(Line { text: cell, ..line }, Some('\t')) == [wanted]),
            )
        };
        Some((index, separator, place("x"), place("u")?))
    });
    let Some((index, separator, x, u)) = header.filter(|header| header.0 + 1 < lines.len()) else {
        let message = "there are no rows of numbers: expected one column (u) or two (x, u)";
        return Err(lines.last().map_or_else(
            || Error::input(format!("{}: {message}", cells.file)),
            |line| line.error(cells.file, message),
        ));
    };
    let mut column = |place: usize| -> Result<Vec<f64>, Error> {
        let rows = lines[index + 1..].iter().filter(|line| !line.is_comment());
        rows.map(|&line| {
            cells.number(line, line.cells(separator).get(place).map_or("", String::as_str))
        })
        .collect()
    };
    Ok(Profile { x: x.map(&mut column).transpose()?, u: column(u)? })
}

/// Turns cells into numbers, and holds a file to one decimal mark.
struct Cells<'a> {
    file: &'a str,
    decimal_mark: Option<char>,
}

impl Cells<'_> {
    fn row(&mut self, line: Line, separator: Separator) -> Result<Vec<f64>, Error> {
        filled(line, separator).iter().map(|cell| self.number(line, cell)).collect()
    }

    fn number(&mut self, line: Line, cell: &str) -> Result<f64, Error> {
        let fail =
            |reason: &str| Err(line.error(self.file, format!("`{}` {reason}", excerpt(cell))));
        let Some(number) = parse_number(cell) else {
            let grouped = cell.contains(['.', ','])
                && parse_number(&cell.replace(['.', ',', ' ', '\''], "")).is_some();
            return fail(if grouped {
                "is not a number: remove any thousands separators"
            } else {
                "is not a number"
            });
        };
        match cell.chars().find(|c| ".,".contains(*c)) {
            _ if !number.is_finite() => fail("is not a finite number"),
            Some(mark) if *self.decimal_mark.get_or_insert(mark) != mark => fail(
                "has another decimal mark than the numbers before it: use one, and no thousands separators",
            ),
            _ => Ok(number),
        }
    }
}
