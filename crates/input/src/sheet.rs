//! Text to rows of cells.

use crate::error::Error;

/// What sets cells apart. `None` is any run of blanks.
pub type Separator = Option<char>;

/// A line that holds something, with its number.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// Counting from 1.
    pub number: usize,
    /// Without its end.
    pub text: &'a str,
}

impl<'a> Line<'a> {
    /// The lines that are not blank. A spreadsheet's blank row still has its separators.
    pub fn all(text: &'a str) -> impl Iterator<Item = Self> + Clone {
        let lines = text.lines().enumerate().map(|(index, text)| Self { number: index + 1, text });
        lines
            .filter(|line| line.text.contains(|c: char| !c.is_whitespace() && !",;|\"".contains(c)))
    }

    /// The lines of `text`, where a cell in quotes may hold line breaks.
    pub fn records(text: &'a str) -> Vec<Self> {
        let (mut records, mut rest, mut number) = (Vec::new(), text, 1);
        while !rest.is_empty() {
            let line = rest.lines().next().unwrap_or("");
            let is_comment = Self { number, text: line }.is_comment();
            let length = if is_comment { None } else { record_length(rest) };
            let (record, after) = rest.split_at(length.unwrap_or(line.len()));
            records.extend(Self::all(record).next().map(|_| Self { number, text: record }));
            number += 1 + record.matches('\n').count();
            rest = after.get(1..).unwrap_or("");
        }
        records
    }

    /// Whether it is a comment.
    pub fn is_comment(self) -> bool {
        let text = self.text.trim_start_matches([' ', '\t', '"', ',', ';']);
        let marked = text.starts_with(['#', '%', '!'])
            || text.starts_with("//")
            || text.to_ascii_lowercase().starts_with("sep=");
        marked && !self.has_spreadsheet_error()
    }

    /// A cell such as `#N/A` looks like a comment, but stands where a value should be.
    pub fn has_spreadsheet_error(self) -> bool {
        ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"]
            .iter()
            .any(|error| self.text.contains(error))
    }

    /// The cells, trimmed and without their quotes.
    pub fn cells(self, separator: Separator) -> Vec<String> {
        let clean = |cell: &str| cell.trim().trim_matches(['"', '\'']).trim().to_owned();
        match separator {
            None => self.text.split_whitespace().map(clean).collect(),
            // Setting up a reader costs more than a whole line of plain numbers.
            Some(separator) if !self.text.contains('"') => {
                self.text.split(separator).map(clean).collect()
            }
            Some(separator) => {
                // The reader takes a quote for one only straight after a separator.
                let pieces: Vec<&str> = self.text.split(separator).collect();
                let opening = |piece| match str::trim_start(piece) {
                    quoted if quoted.starts_with('"') => quoted,
                    _ => piece,
                };
                let text = pieces
                    .into_iter()
                    .map(opening)
                    .collect::<Vec<_>>()
                    .join(&separator.to_string());
                let mut builder = csv::ReaderBuilder::new();
                let reader = builder
                    .has_headers(false)
                    .delimiter(separator as u8)
                    .from_reader(text.as_bytes());
                reader
                    .into_records()
                    .flatten()
                    .flat_map(|row| row.iter().map(clean).collect::<Vec<_>>())
                    .collect()
            }
        }
    }

    /// An error that quotes it.
    pub fn error(self, file: &str, message: impl std::fmt::Display) -> Error {
        Error::at_line(file, self.number, self.text, message)
    }
}

/// The bytes up to the first line break outside quotes. There are none if a quote is a cell by
/// itself, is never closed or is closed in the middle of a cell, since it is then a mark such as a ditto.
fn record_length(text: &str) -> Option<usize> {
    let (mut is_quoted, mut starts_a_cell, mut was_closed) = (false, true, false);
    for (at, c) in text.char_indices() {
        let is_separator = ",;\t|".contains(c);
        let closes = c == '"' && is_quoted;
        match c {
            '\n' if !is_quoted => return Some(at),
            '"' if starts_a_cell && text[at + 1..].starts_with(['\n', ',', ';', '\t']) => {
                return None;
            }
            '"' if is_quoted || starts_a_cell || was_closed => is_quoted = !is_quoted,
            _ if was_closed && !is_separator && c != ' ' => return None,
            _ => {}
        }
        was_closed = closes;
        starts_a_cell = !is_quoted && (is_separator || (starts_a_cell && c == ' '));
    }
    (!is_quoted).then_some(text.len())
}
