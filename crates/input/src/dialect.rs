//! Works out how a data file separates and names its columns.

use crate::number::parse_number;
use crate::sheet::{Line, Separator};

/// Cuts off a comment that follows the values.
pub(crate) fn without_remark(line: Line) -> Line {
    let start = Line { text: line.text.split(['#', '!']).next().unwrap_or(""), ..line };
    if is_numeric(start) && !line.has_spreadsheet_error() { start } else { line }
}

/// Whether a line holds only numbers, whatever its separator.
pub(crate) fn is_numeric(line: Line) -> bool {
    let mut pieces = line
        .text
        .split(|c: char| c.is_whitespace() || ",;|\"'".contains(c))
        .filter(|piece| !piece.is_empty())
        .peekable();
    pieces.peek().is_some() && pieces.all(|piece| parse_number(piece).is_some())
}

pub(crate) fn separator<'a>(
    rows: impl Iterator<Item = Line<'a>> + Clone,
    header: Option<Line>,
) -> Result<Separator, &'static str> {
    let texts = rows.map(|line| line.text.trim());
    if let Some(mark) =
        [';', '|'].into_iter().find(|&mark| texts.clone().any(|text| text.contains(mark)))
    {
        return Ok(Some(mark));
    }
    if texts.clone().all(|text| {
        text.contains('\t')
            && text.split('\t').all(|cell| cell.trim().trim_matches(',') == cell.trim())
    }) {
        return Ok(Some('\t'));
    }
    // A decimal comma has a digit on each side, and there is one at most in a word.
    let separates = |word: &str| {
        let word = word.trim_matches('"');
        word.split_once(',').is_some_and(|(whole, fraction)| {
            let whole = whole.trim_start_matches(['-', '+', '−']);
            !whole.bytes().all(|byte| byte.is_ascii_digit())
                || whole.is_empty()
                || !fraction.starts_with(|c: char| c.is_ascii_digit())
                || fraction.contains([',', '.'])
        })
    };
    let mut words = texts.clone().flat_map(str::split_whitespace);
    if words.any(separates) {
        return Ok(Some(','));
    }
    // What is left in doubt is a file in which every line is like `12,5`.
    if !texts.clone().all(|text| text.contains(',') && !text.contains(['"', ' ', '\t'])) {
        return Ok(None);
    }
    match header.map(|header| names(header, Some(','))).as_deref() {
        Some([name]) if name == "u" => Ok(None),
        Some([a, b]) if [a, b].iter().any(|name| *name == "x" || *name == "u") => Ok(Some(',')),
        _ => Err(
            "the comma could be a decimal mark or could separate two columns: add the header `u` or `x,u`",
        ),
    }
}

pub(crate) fn filled(line: Line, separator: Separator) -> Vec<String> {
    let mut cells = line.cells(separator);
    cells.retain(|cell| !cell.is_empty());
    cells
}

/// The column names on a line, in lower case and without units or arguments: `U(x) [m]` is `u`.
pub(crate) fn names(line: Line, separator: Separator) -> Vec<String> {
    let (mut depth, mut bare) = (0_usize, String::new());
    for c in line.text.trim_start_matches(['#', '%', '!', '/', ' ']).chars() {
        match c {
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ if depth == 0 => bare.extend(c.to_lowercase()),
            _ => {}
        }
    }
    // A header need not be separated as its rows are.
    let separator = separator.into_iter().chain([',', ';', '\t']).find(|&mark| bare.contains(mark));
    let first_word = |cell: String| {
        cell.chars()
            .take_while(|&c| c.is_alphabetic() || c == '_')
            .collect::<String>()
            .trim_end_matches('_')
            .to_owned()
    };
    filled(Line { text: &bare, ..line }, separator).into_iter().map(first_word).collect()
}
