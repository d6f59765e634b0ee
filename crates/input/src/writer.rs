//! What the spelling of a file's numbers shows about whether its writer would spell zero as `0`.

use crate::number::parse_number;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Writer {
    /// The file has both habits of Python, which never writes a float as `0`: whole numbers end in `.0`,
    /// and others have the shortest digits that give a double back, even if they are more than 15.
    Python,
    /// The file has one of Python's two habits. People share `.0`, and JavaScript the long digits.
    MaybePython,
    /// The file pads decimals with zeros, as `%.6f` does, so a zero would have been padded too.
    Padding,
    /// Nothing speaks against its writing `0`.
    Other,
}

impl Writer {
    pub(crate) fn of<'a>(cells: impl Iterator<Item = &'a String> + Clone) -> Self {
        let any = |test: fn(&str) -> bool| cells.clone().any(|cell| test(cell));
        if cells.clone().all(|cell| is_a_shortest_float(cell)) {
            let has_point_zero = any(|cell| cell.ends_with(".0") || cell.ends_with(",0"));
            match (has_point_zero, any(|cell| digits(cell) > 15)) {
                (true, true) => return Self::Python,
                (true, false) | (false, true) => return Self::MaybePython,
                (false, false) => {}
            }
        }
        if any(is_padded) { Self::Padding } else { Self::Other }
    }
}

fn is_a_shortest_float(cell: &str) -> bool {
    let is_shortest = |value: f64| digits(cell) == digits(&format!("{value:e}"));
    cell.contains(['.', ',', 'e']) && parse_number(cell).is_some_and(is_shortest)
}

fn is_padded(cell: &str) -> bool {
    cell.contains(['.', ',']) && mantissa(cell).ends_with('0')
}

/// The number of significant digits.
fn digits(cell: &str) -> usize {
    mantissa(cell).replace(['-', '.', ','], "").trim_matches('0').len()
}

fn mantissa(cell: &str) -> &str {
    cell.split(['e', 'E']).next().unwrap_or("")
}
