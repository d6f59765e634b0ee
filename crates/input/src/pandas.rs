//! The header that pandas gives to columns without names: their numbers, which look like data.

use kovaton_stencil::Ends;

use crate::last_value::{PRINTED_U, reach};
use crate::number::parse_number;
use crate::sheet::Line;
use crate::writer::Writer;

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
    let cells = first.cells(separator);
    let labels: Vec<&str> = cells.iter().map(String::as_str).collect();
    let rows = lines.map(|line| line.cells(separator));
    let (names, verdict): (&[&str], _) = match labels[..] {
        ["0"] => (&["u"], above_one_column(&rows.collect::<Vec<_>>(), demand)),
        ["0", "1"] => (&["x", "u"], above_two_columns(&rows.collect::<Vec<_>>(), demand.resample)),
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

/// A header is sure if x or Python's spelling shows it. Data are sure if the spelling does not speak
/// against them and `resample` is off, since a file that does not fit the grid is then refused.
struct Verdict {
    is_header: bool,
    is_sure: bool,
}

impl Verdict {
    const HEADER: Self = Self { is_header: true, is_sure: true };

    fn data(writer: Writer, resample: bool) -> Self {
        Self { is_header: false, is_sure: writer == Writer::Other && !resample }
    }
}

/// The verdict on a line `0`.
fn above_one_column(rows: &[Vec<String>], demand: &Demand<impl Fn(usize) -> bool>) -> Verdict {
    let column = rows.iter().filter_map(|row| row.first());
    let writer = Writer::of(column.clone());
    if (demand.expects)(rows.len() + 1) {
        return Verdict::data(writer, demand.resample);
    }
    let values: Vec<f64> = column.filter_map(|cell| parse_number(cell)).collect();
    let fits_without_it = (demand.expects)(rows.len()) && !may_follow_zero(&values, demand.ends);
    let is_header = fits_without_it || matches!(writer, Writer::Python | Writer::MaybePython);
    Verdict { is_header, is_sure: writer == Writer::Python }
}

/// The verdict on a line `0,1`. As data it is the point x = 0, so the next x must be greater.
fn above_two_columns(rows: &[Vec<String>], resample: bool) -> Verdict {
    let next_x = rows.first().and_then(|row| parse_number(row.first()?));
    match next_x.is_some_and(|x| x <= 0.0) {
        true => Verdict::HEADER,
        false => Verdict::data(Writer::of(rows.iter().flatten()), resample),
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
