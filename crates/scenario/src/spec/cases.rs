//! The cases of a sweep, from a spreadsheet.

use std::path::Path;

use kovaton_input::{Error, Line, Separator, parse_number, read_text};

use super::draft::Draft;
use super::keys::{self, PARAMETERS};
use super::value::Value;
use crate::limits;

/// Keys that came after the first release, when columns of labels could already have their names.
const LATER_KEYS: [&str; 7] = [
    "grid.scheme",
    "grid.degree",
    "grid.left",
    "grid.right",
    "output.nodes",
    "output.prominence",
    "wave.velocity",
];

/// A small table of text whose header names scenario keys, such as the cases of a sweep.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sheet {
    /// The keys, in lower case but for the names of parameters.
    pub header: Vec<String>,
    /// The rows, each as long as the header. Numbers are spelt with a decimal point.
    pub rows: Vec<Vec<String>>,
    /// The names of the other columns, such as labels and remarks.
    pub labels: Vec<String>,
    /// The cells of the columns of labels, row by row.
    pub remarks: Vec<Vec<String>>,
}

enum Column {
    Key(String),
    Label(String),
    Unnamed,
}

impl Sheet {
    /// Reads a CSV or TSV file in any common encoding. Lines above the header are skipped.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::read_for(path, &Draft::default())
    }

    /// Reads cases for `draft`, whose parameters a column may name without `parameters.`.
    pub fn read_for(path: &Path, draft: &Draft) -> Result<Self, Error> {
        let (text, file) = (read_text(path, limits::DATA_BYTES)?, path.display().to_string());
        let lines: Vec<Line> = Line::records(&text);
        let names_keys = |line: &Line| {
            let is_key = |cell: &str| {
                stands_alone(cell, draft) || (!cell.contains(' ') && has_a_section(cell))
            };
            header_cells(*line).0.iter().any(|cell| is_key(cell))
        };
        // NumPy writes its header as a comment, which is then the last of those that name keys.
        let plain = lines.iter().position(|line| !line.is_comment() && names_keys(line));
        let commented = || lines.iter().rposition(|line| line.is_comment() && names_keys(line));
        let why = "no line names scenario keys, as the header `equation.mu,grid.dx` does";
        let at = plain.or_else(commented).ok_or_else(|| Error::in_file(path, why))?;
        let (names, mut separator) = header_cells(lines[at]);
        let columns = names.iter().map(|name| column(name, draft)).collect::<Result<Vec<_>, _>>();
        let columns = columns.map_err(|message| lines[at].error(&file, message))?;
        // A label such as #1 is no comment.
        let numbered = |line: &&Line| {
            let rest = line.text.trim_start_matches('"').strip_prefix('#').unwrap_or("");
            matches!(columns[0], Column::Label(_)) && rest.starts_with(char::is_numeric)
        };
        let mut body = lines[at + 1..].iter().filter(|line| !line.is_comment() || numbered(line));
        if plain.is_none() && columns.len() > 1 {
            // A commented header is typed by hand, and need not be separated as its rows are.
            separator = body.clone().next().and_then(|&line| separator_of(line));
        }
        let mut sheet = Self::default();
        for column in &columns {
            match column {
                Column::Key(key) => sheet.header.push(key.clone()),
                Column::Label(label) => sheet.labels.push(label.clone()),
                Column::Unnamed => {}
            }
        }
        body.try_for_each(|line| {
            sheet.push(line.cells(separator), &columns).map_err(|why| line.error(&file, why))
        })?;
        Ok(sheet)
    }

    fn push(&mut self, cells: Vec<String>, columns: &[Column]) -> Result<(), String> {
        let (mut row, mut remarks, keys) = (Vec::new(), Vec::new(), self.header.len());
        for index in 0..cells.len().max(columns.len()) {
            let cell = cells.get(index).map_or("", String::as_str);
            match columns.get(index) {
                Some(Column::Label(_)) => remarks.push(cell.to_owned()),
                Some(Column::Key(_)) if !cell.is_empty() => row.push(value(cell)?),
                // A first column without a name is a row index.
                Some(Column::Unnamed) | None if cell.is_empty() || index == 0 => {}
                _ => return Err(format!("expected one value for each of the {keys} keys")),
            }
        }
        self.rows.push(row);
        self.remarks.push(remarks);
        Ok(())
    }
}

fn separator_of(line: Line) -> Separator {
    [';', '\t', ',', '|'].into_iter().find(|&mark| line.text.contains(mark))
}

fn header_cells(line: Line) -> (Vec<String>, Separator) {
    let line = Line { text: line.text.trim_start_matches(['#', '%', '!', '/', ' ']), ..line };
    // One column has no separator, so a comma in it is a decimal comma.
    let separator = separator_of(line).or((line.cells(None).len() == 1).then_some('\t'));
    (line.cells(separator), separator)
}

/// Whether it is a key that needs no section.
fn stands_alone(name: &str, draft: &Draft) -> bool {
    draft.has(PARAMETERS, name) || ["accuracy", "max_work"].contains(&name)
}

fn has_a_section(name: &str) -> bool {
    let section = name.split_once('.').filter(|parts| !parts.0.is_empty() && !parts.1.is_empty());
    section.is_some_and(|(section, _)| keys::section_index(&section.to_lowercase()).is_ok())
}

/// A name that could be meant as a key is never taken for a label, or a whole column would be
/// silently left out of the runs.
fn column(name: &str, draft: &Draft) -> Result<Column, String> {
    let lower = name.to_lowercase();
    if name.is_empty() {
        return Ok(Column::Unnamed);
    }
    if stands_alone(name, draft) {
        return Ok(Column::Key(name.into()));
    }
    match name.split_once('.') {
        Some((section, key)) if section.eq_ignore_ascii_case(PARAMETERS) => {
            return Ok(Column::Key(format!("parameters.{key}")));
        }
        Some((_, key)) if has_a_section(name) || !(key.is_empty() || name.contains(' ')) => {
            return Ok(Column::Key(lower));
        }
        _ => {}
    }
    let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let without_unit = letters(lower.split(['(', '[']).next().unwrap_or(""));
    let without_digits = without_unit.replace(char::is_numeric, "");
    let near = |full: &str| strsim::damerau_levenshtein(&letters(full), &without_digits) <= 1;
    let keys = keys::SECTIONS.iter().skip(1).flat_map(|(section, names)| {
        names.iter().map(move |name| (format!("{section}.{name}"), *name))
    });
    let keys = keys.filter(|(full, _)| !LATER_KEYS.contains(&full.as_str()));
    let parameters = draft.parameters().map(|entry| (format!("parameters.{}", entry.0), entry.0));
    match keys.chain(parameters).find(|(full, bare)| letters(bare) == without_unit || near(full)) {
        Some((full, _)) => Err(format!(
            "the column `{name}` is no key: write `{full}`, or give a column of labels another name"
        )),
        None => Ok(Column::Label(name.into())),
    }
}

fn value(cell: &str) -> Result<String, String> {
    let in_brackets = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match in_brackets.and_then(parse_number) {
        Some(_) => Err(format!(
            "`{cell}` may be a spreadsheet's way to write a negative number: use a minus sign, or no brackets"
        )),
        None => {
            Ok(parse_number(cell).map_or(cell.into(), |number| Value::Number(number).to_string()))
        }
    }
}
