//! Text to rows of cells.

use std::path::Path;

use crate::error::Error;
use crate::limits;

/// What sets cells apart. `None` is any run of blanks.
pub(super) type Separator = Option<char>;

/// A line that holds something, with its number.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) number: usize,
    pub(super) text: &'a str,
}

impl<'a> Line<'a> {
    /// The lines that are not blank. A spreadsheet's blank row still has its separators.
    pub(super) fn all(text: &'a str) -> impl Iterator<Item = Self> + Clone {
        let lines = text.lines().enumerate().map(|(index, text)| Self { number: index + 1, text });
        lines
            .filter(|line| line.text.contains(|c: char| !c.is_whitespace() && !",;|\"".contains(c)))
    }

    pub(super) fn is_comment(self) -> bool {
        let text = self.text.trim_start_matches([' ', '\t', '"', ',', ';']);
        let marked = text.starts_with(['#', '%', '!'])
            || text.starts_with("//")
            || text.to_ascii_lowercase().starts_with("sep=");
        marked && !self.has_spreadsheet_error()
    }

    /// A cell such as `#N/A` looks like a comment, but stands where a value should be.
    pub(super) fn has_spreadsheet_error(self) -> bool {
        ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"]
            .iter()
            .any(|error| self.text.contains(error))
    }

    /// The cells, trimmed and without their quotes.
    pub(super) fn cells(self, separator: Separator) -> Vec<String> {
        let clean = |cell: &str| cell.trim().trim_matches(['"', '\'']).trim().to_owned();
        match separator {
            None => self.text.split_whitespace().map(clean).collect(),
            Some(separator) => {
                let mut quoted = false;
                let splits = |c| {
                    quoted ^= c == '"';
                    c == separator && !quoted
                };
                self.text.split(splits).map(clean).collect()
            }
        }
    }

    pub(super) fn error(self, file: &str, message: impl std::fmt::Display) -> Error {
        Error::at_line(file, self.number, self.text, message)
    }
}

/// A small table of text whose header names scenario keys, such as the cases of a sweep.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sheet {
    /// The keys, in lower case.
    pub header: Vec<String>,
    /// The rows, each as long as the header. Numbers are spelt with a decimal point.
    pub rows: Vec<Vec<String>>,
}

impl Sheet {
    /// Reads a CSV or TSV file in any common encoding. Lines above the header are skipped.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let (text, file) =
            (super::read_text(path, limits::DATA_BYTES)?, path.display().to_string());
        let mut lines = Line::all(&text).filter(|line| !line.is_comment());
        let separator =
            |line: Line| [';', '\t', ',', '|'].into_iter().find(|&c| line.text.contains(c));
        let names_a_key = |cell: &String| {
            cell.to_lowercase().split_once('.').is_some_and(|(section, _)| {
                !section.is_empty() && crate::keys::section_index(section).is_ok()
            })
        };
        let Some(header) = lines.find(|&line| line.cells(separator(line)).iter().any(names_a_key))
        else {
            return Err(Error::input(format!(
                "{file}: no line names scenario keys, as the header `equation.mu,grid.dx` does"
            )));
        };
        // One column has no separator, so a comma in it is a decimal comma.
        let separator = separator(header).or((header.cells(None).len() == 1).then_some('\t'));
        let names = header.cells(separator);
        let named = |column: usize| names.get(column).is_some_and(|name| !name.is_empty());
        let header: Vec<String> =
            names.iter().filter(|name| !name.is_empty()).map(|name| name.to_lowercase()).collect();
        let row = |line: Line| {
            let (kept, stray): (Vec<_>, Vec<_>) = line
                .cells(separator)
                .into_iter()
                .enumerate()
                .filter(|cell| !cell.1.is_empty())
                .partition(|cell| named(cell.0));
            // A first column without a name is a row index.
            if kept.len() != header.len() || stray.iter().any(|cell| cell.0 > 0) {
                return Err(line.error(
                    &file,
                    format!("expected one value for each of the {} keys", header.len()),
                ));
            }
            if let Some((_, cell)) = kept.iter().find(|(_, cell)| {
                cell.strip_prefix('(')
                    .and_then(|rest| rest.strip_suffix(')'))
                    .and_then(super::parse_number)
                    .is_some()
            }) {
                return Err(line.error(&file, format!("`{cell}` may be a spreadsheet's way to write a negative number: use a minus sign, or no brackets")));
            }
            Ok(kept
                .into_iter()
                .map(|(_, cell)| {
                    super::parse_number(&cell)
                        .map_or(cell, |number| crate::draft::Value::Number(number).to_string())
                })
                .collect())
        };
        Ok(Self { rows: lines.map(row).collect::<Result<_, _>>()?, header })
    }
}
