//! The header that pandas gives to columns without names: their numbers, which look like data.

use kovaton_stencil::Ends;

use crate::last_value::{PRINTED_U, reach};
use crate::number::parse_number;
use crate::sheet::Line;

/// What the first line of a file turned out to be.
pub(crate) enum FirstLine {
    /// A default header. This is the text with names in its place.
    Header(String),
    /// Values, which could also have been such a header.
    Doubtful,
    Other,
}

pub(crate) fn examine(text: &str, ends: Ends, expected: impl Fn(usize) -> bool) -> FirstLine {
    let mut lines = Line::all(text).filter(|line| !line.is_comment());
    let Some(first) = lines.next() else { return FirstLine::Other };
    let separator = [';', '\t', ','].into_iter().find(|&mark| first.text.contains(mark));
    let labels = first.cells(separator);
    let (indexed, names): (bool, &[&str]) =
        match labels.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["0"] => (false, &["u"]),
            ["0", "1"] => (false, &["x", "u"]),
            ["", "0"] => (true, &["", "u"]),
            ["", "0", "1"] => (true, &["", "x", "u"]),
            _ => return FirstLine::Other,
        };
    let rows: Vec<Vec<String>> = lines.map(|line| line.cells(separator)).collect();
    let column = |index: usize| rows.iter().filter_map(move |row| row.get(index));
    let is_header = match names.len() {
        _ if indexed => true,
        // As values the line would be the point x = 0, so the next x would be greater.
        2 => column(0).next().and_then(|x| parse_number(x)).is_some_and(|x| x <= 0.0),
        _ if expected(rows.len() + 1) => false,
        _ => {
            let values: Vec<f64> = column(0).filter_map(|cell| parse_number(cell)).collect();
            is_from_python(column(0)) || (expected(rows.len()) && !may_follow_zero(&values, ends))
        }
    };
    if is_header {
        let header = names.join(&separator.unwrap_or(',').to_string());
        let lines = text
            .lines()
            .zip(1..)
            .map(|(line, number)| if number == first.number { &header } else { line });
        FirstLine::Header(lines.collect::<Vec<_>>().join("\n"))
    } else if names.len() == 1 && !expected(rows.len() + 1) {
        FirstLine::Doubtful
    } else {
        FirstLine::Other
    }
}

/// Whether zero and then the `values` can be data that include both ends of the interval.
fn may_follow_zero(values: &[f64], ends: Ends) -> bool {
    let [first, second, .., last] = *values else { return true };
    let largest = reach(values, 0.0);
    match ends {
        Ends::Periodic => last.abs() <= PRINTED_U * largest,
        _ => first.abs() <= 2.0 * (second - first).abs() + 1e-3 * largest,
    }
}

/// Python never writes a float as `0`. It shows itself by a `.0`, or by the shortest digits that
/// give a double back, where those are more than other programs print.
fn is_from_python<'a>(mut cells: impl Iterator<Item = &'a String> + Clone) -> bool {
    let digits = |text: &str| {
        let mantissa = text.split(['e', 'E']).next().unwrap_or("");
        mantissa.replace(['-', '.', ','], "").trim_matches('0').len()
    };
    let shortest = |cell: &String| {
        parse_number(cell).is_some_and(|value| digits(cell) == digits(&format!("{value:e}")))
    };
    cells.clone().all(|cell| cell.contains(['.', ',', 'e']) && shortest(cell))
        && cells.any(|cell| cell.ends_with(".0") || cell.ends_with(",0") || digits(cell) > 15)
}
