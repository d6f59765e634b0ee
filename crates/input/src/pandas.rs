//! The header that pandas gives to columns without names: their numbers, which look like data.

use kovaton_stencil::Ends;

use crate::last_value::{PRINTED_U, reach};
use crate::number::parse_number;
use crate::sheet::Line;

/// What the scenario asks of a file, which helps to tell a header from a value.
pub struct Demand<F> {
    /// The ends of its grid.
    pub ends: Ends,
    /// Whether the grid asks for just so many values.
    pub expects: F,
    /// A file that does not fit the grid is interpolated, so no reading of it is ruled out.
    pub resample: bool,
}

/// How a first line that looks like a default header is read.
#[derive(Default)]
pub(crate) struct FirstLine {
    /// If it is taken for a header, the text with names in its place.
    pub(crate) renamed: Option<String>,
    /// What to tell the user, if the other reading is possible too.
    pub(crate) doubt: Option<String>,
}

pub(crate) fn examine(text: &str, demand: &Demand<impl Fn(usize) -> bool>) -> FirstLine {
    let mut lines = Line::all(text).filter(|line| !line.is_comment());
    let Some(first) = lines.next() else { return FirstLine::default() };
    let separator = [';', '\t', ','].into_iter().find(|&mark| first.text.contains(mark));
    let labels = first.cells(separator);
    let rows = lines.map(|line| line.cells(separator));
    let (names, verdict): (&[&str], _) =
        match labels.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["0"] => (&["u"], above_one_column(&rows.collect::<Vec<_>>(), demand)),
            ["0", "1"] => (&["x", "u"], above_two_columns(&rows.collect::<Vec<_>>(), demand)),
            ["", "0"] => (&["", "u"], Verdict::HEADER),
            ["", "0", "1"] => (&["", "x", "u"], Verdict::HEADER),
            _ => return FirstLine::default(),
        };
    let header = names.join(&separator.unwrap_or(',').to_string());
    let renamed = verdict.is_header.then(|| {
        let lines = text
            .lines()
            .zip(1..)
            .map(|(line, number)| if number == first.number { &header } else { line });
        lines.collect::<Vec<_>>().join("\n")
    });
    let doubt = (!verdict.is_sure).then(|| {
        let line = first.text.trim();
        let reading = if verdict.is_header { "a header" } else { "data" };
        format!(
            "the first line, `{line}`, is read as {reading}: replace it by `{header}` if it is the header that pandas writes, or put `{header}` above it if it is data"
        )
    });
    FirstLine { renamed, doubt }
}

struct Verdict {
    is_header: bool,
    is_sure: bool,
}

impl Verdict {
    const HEADER: Self = Self { is_header: true, is_sure: true };
}

/// The verdict on a line `0`.
fn above_one_column(rows: &[Vec<String>], demand: &Demand<impl Fn(usize) -> bool>) -> Verdict {
    let Demand { ends, expects, resample } = demand;
    let column = rows.iter().filter_map(|row| row.first());
    let writer = writer_of(column.clone());
    if expects(rows.len() + 1) {
        return Verdict { is_header: false, is_sure: !resample && writer != Writer::Python };
    }
    let values: Vec<f64> = column.filter_map(|cell| parse_number(cell)).collect();
    let may_start_at_zero = leads_back_to_zero(&values);
    let may_have_both_ends =
        if *ends == Ends::Periodic { ends_at_zero(&values) } else { may_start_at_zero };
    let is_one_too_many = expects(rows.len()) && !may_have_both_ends;
    let is_two_too_many = rows.len().checked_sub(1).is_some_and(expects);
    let is_header = is_one_too_many || writer != Writer::Other;
    let cannot_be_data = !resample && (is_one_too_many && !may_start_at_zero || is_two_too_many);
    Verdict { is_header, is_sure: is_header && (cannot_be_data || writer == Writer::Python) }
}

/// The verdict on a line `0,1`. As data it is the point x = 0, so the next x must be greater.
fn above_two_columns(rows: &[Vec<String>], demand: &Demand<impl Fn(usize) -> bool>) -> Verdict {
    let next_x = rows.first().and_then(|row| parse_number(row.first()?));
    if next_x.is_some_and(|x| x <= 0.0) {
        return Verdict::HEADER;
    }
    let writer = writer_of(rows.iter().flatten());
    Verdict { is_header: false, is_sure: !demand.resample && writer != Writer::Python }
}

/// Whether zero would continue the `values` before their start.
fn leads_back_to_zero(values: &[f64]) -> bool {
    let [first, second, ..] = *values else { return true };
    first.abs() <= 2.0 * (second - first).abs() + 1e-3 * reach(values, 0.0)
}

fn ends_at_zero(values: &[f64]) -> bool {
    values.last().is_none_or(|last| last.abs() <= PRINTED_U * reach(values, 0.0))
}

/// Who wrote some numbers. That matters since Python never writes a float as `0`.
#[derive(PartialEq)]
enum Writer {
    Python,
    MaybePython,
    Other,
}

/// Python has two habits. It ends whole numbers in `.0`, as people may, and it writes the shortest
/// digits that give a double back, as JavaScript does. Only both together are proof.
fn writer_of<'a>(mut cells: impl Iterator<Item = &'a String> + Clone) -> Writer {
    let digits = |text: &str| {
        let mantissa = text.split(['e', 'E']).next().unwrap_or("");
        mantissa.replace(['-', '.', ','], "").trim_matches('0').len()
    };
    let shortest = |cell: &String| {
        parse_number(cell).is_some_and(|value| digits(cell) == digits(&format!("{value:e}")))
    };
    if !cells.clone().all(|cell| cell.contains(['.', ',', 'e']) && shortest(cell)) {
        return Writer::Other;
    }
    let has_point_zero = cells.clone().any(|cell| cell.ends_with(".0") || cell.ends_with(",0"));
    match (has_point_zero, cells.any(|cell| digits(cell) > 15)) {
        (true, true) => Writer::Python,
        (false, false) => Writer::Other,
        _ => Writer::MaybePython,
    }
}
