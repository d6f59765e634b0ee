//! Reads `u`, or `x` and `u`, from columns of text.

use kovaton_stencil::Grid;

use super::sheet::{Line, Separator};
use super::{Profile, parse_number};
use crate::error::{Error, excerpt};

pub(super) fn read(text: &str, file: &str) -> Result<Profile, Error> {
    let lines = Line::all(text).map(without_remark);
    let above: Vec<Line> = lines.clone().take_while(|&line| !is_numeric(line)).collect();
    let data = lines.skip(above.len()).filter(|line| !line.is_comment());
    let Some(first) = data.clone().next() else {
        let message = "there are no rows of numbers: expected one column (u) or two (x, u)";
        return Err(above.last().map_or_else(
            || Error::input(format!("{file}: {message}")),
            |line| line.error(file, message),
        ));
    };
    let separator = separator(data.clone().filter(|&line| is_numeric(line)), above.last().copied())
        .map_err(|message| first.error(file, message))?;
    let count = filled(first, separator).len();
    // Blank cells are dropped, so a first row that is damaged must not pass for a header.
    if let Some(&line) = above.last().filter(|line| !line.is_comment()) {
        let cells = filled(line, separator);
        let starts_like_a_number = |cell: &String| {
            cell.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
        };
        if cells.len() == count
            && cells.first().is_some_and(starts_like_a_number)
            && !cells[0].contains(' ')
        {
            numbers(line, separator, file, &mut None)?;
        }
        if line.text.trim_end().ends_with('*') {
            return Err(line.error(
                file,
                "this is a scale factor from a display: save the numbers themselves",
            ));
        }
    }

    let (mut values, mut decimal_mark) = (Vec::new(), None);
    for line in data {
        let row = numbers(line, separator, file, &mut decimal_mark)?;
        if row.len() != count {
            return Err(line.error(
                file,
                format!("this row has {} values, and line {} has {count}", row.len(), first.number),
            ));
        }
        values.extend(row);
    }
    let column = |index: usize| values.iter().copied().skip(index).step_by(count).collect();
    let names = above
        .iter()
        .rev()
        .map(|&line| names(line, separator))
        .find(|names| !names.is_empty() && names.len() <= count + 1);
    // pandas leaves its index column unnamed, so names count from the right.
    let named = |wanted: &str| {
        let names = names
            .as_ref()
            .filter(|names| (count.saturating_sub(1)..=count).contains(&names.len()))?;
        Some(names.iter().position(|name| name == wanted)? + count - names.len())
    };
    let only_u_is_named = names.as_ref().is_some_and(|names| names == &["u"]);
    match (count, named("x"), named("u")) {
        (1, ..) => Ok(Profile { x: None, u: values }),
        (_, Some(x), Some(u)) => Ok(Profile { x: Some(column(x)), u: column(u) }),
        (2, _, Some(1)) if only_u_is_named => Ok(Profile { x: None, u: column(1) }),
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

/// Cuts off a comment that follows the values.
fn without_remark(line: Line) -> Line {
    let start = Line { text: line.text.split(['#', '!']).next().unwrap_or(""), ..line };
    if is_numeric(start) { start } else { line }
}

/// Whether a line holds only numbers, whatever its separator.
fn is_numeric(line: Line) -> bool {
    let mut pieces = line
        .text
        .split(|c: char| c.is_whitespace() || ",;|\"'".contains(c))
        .filter(|piece| !piece.is_empty())
        .peekable();
    pieces.peek().is_some() && pieces.all(|piece| parse_number(piece).is_some())
}

fn separator<'a>(
    rows: impl Iterator<Item = Line<'a>> + Clone,
    header: Option<Line>,
) -> Result<Separator, &'static str> {
    let texts = rows.map(|line| line.text.trim());
    if let Some(mark) =
        [';', '|'].into_iter().find(|&mark| texts.clone().any(|text| text.contains(mark)))
    {
        return Ok(Some(mark));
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

fn filled(line: Line, separator: Separator) -> Vec<String> {
    let mut cells = line.cells(separator);
    cells.retain(|cell| !cell.is_empty());
    cells
}

/// The column names on a line, in lower case and without units or arguments: `U(x) [m]` is `u`.
fn names(line: Line, separator: Separator) -> Vec<String> {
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
    let first_word = |cell: String| cell.chars().take_while(|c| c.is_alphabetic()).collect();
    filled(Line { text: &bare, ..line }, separator).into_iter().map(first_word).collect()
}

fn numbers(
    line: Line,
    separator: Separator,
    file: &str,
    decimal_mark: &mut Option<char>,
) -> Result<Vec<f64>, Error> {
    let number = |cell: String| {
        let fail = |reason: &str| Err(line.error(file, format!("`{}` {reason}", excerpt(&cell))));
        let Some(number) = parse_number(&cell) else {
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
            Some(mark) if *decimal_mark.get_or_insert(mark) != mark => fail(
                "has another decimal mark than the numbers before it: use one, and no thousands separators",
            ),
            _ => Ok(number),
        }
    };
    filled(line, separator).into_iter().map(number).collect()
}
