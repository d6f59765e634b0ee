//! Numbers for reading.

/// Four significant digits, or three with an exponent.
pub(crate) fn number(value: f64) -> String {
    rounded(value, if is_plain(value) { 4 } else { 3 })
}

/// With enough digits that a difference of the share `within` shows.
pub(crate) fn number_within(value: f64, within: f64) -> String {
    match 2.0 - libm::log10(within).floor() {
        digits if digits > 4.0 => rounded(value, digits.min(16.0) as usize),
        _ => number(value),
    }
}

fn is_plain(value: f64) -> bool {
    value == 0.0 || (0.01..1e5).contains(&value.abs())
}

fn rounded(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if is_plain(value) { format!("{rounded}") } else { format!("{rounded:e}") }
}
