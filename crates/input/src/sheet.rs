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
