//! Numbers for reading.

/// Four significant digits, or three with an exponent.
pub(crate) fn number(value: f64) -> String {
    rounded(value, usual_digits(value))
}

/// With enough digits that a difference of the share `within` shows.
pub(crate) fn number_within(value: f64, within: f64) -> String {
    match 2.0 - libm::log10(within).floor() {
        digits if digits > 4.0 => rounded(value, digits.min(16.0) as usize),
        _ => number(value),
    }
}

/// With at most `most` digits, and none beyond the first that `uncertainty` touches.
pub(crate) fn number_known_to(value: f64, uncertainty: f64, most: usize) -> String {
    let known = decade(value) - decade(uncertainty) + 1.0;
    rounded(value, known.min(most.min(usual_digits(value)) as f64).max(1.0) as usize)
}

/// `value ± uncertainty`, both to the first digit of the uncertainty. That is rounded up, and so
/// far that the interval shown holds the exact one.
pub(crate) fn number_with_uncertainty(value: f64, uncertainty: f64) -> String {
    if !is_plain(value) {
        let power = decade(value);
        let [value, uncertainty] = [value, uncertainty].map(|size| size / libm::exp10(power));
        return format!("({})e{power}", number_with_uncertainty(value, uncertainty));
    }
    let decimals = (-decade(uncertainty)).clamp(0.0, 12.0);
    let unit = libm::exp10(-decimals);
    let middle = (value / unit).round() * unit;
    // Round-off in the last bits must not cost a whole unit.
    let reach = ((uncertainty + (value - middle).abs()) / unit - 1e-9).ceil() * unit;
    format!("{middle:.0$} ± {reach:.0$}", decimals as usize)
}

/// With the digits that show a tenth of `change`.
pub(crate) fn number_showing(value: f64, change: f64) -> String {
    let digits = (decade(value) - decade(change) + 2.0).clamp(2.0, 9.0);
    match is_plain(value) {
        true => format!("{value:.*}", (digits - 1.0 - decade(value)).clamp(0.0, 12.0) as usize),
        false => format!("{value:.*e}", digits as usize - 1),
    }
}

fn decade(value: f64) -> f64 {
    libm::log10(value.abs()).floor()
}

fn usual_digits(value: f64) -> usize {
    if is_plain(value) { 4 } else { 3 }
}

fn is_plain(value: f64) -> bool {
    value == 0.0 || (0.01..1e5).contains(&value.abs())
}

fn rounded(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if is_plain(value) { format!("{rounded}") } else { format!("{rounded:e}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_stop_at_the_uncertainty() {
        assert_eq!(number_known_to(21.913, 0.1, 4), "21.9");
        assert_eq!(number_known_to(1.9e-10, 1e-10, 4), "2e-10");
        assert_eq!(number_known_to(0.636742, 0.0, 3), "0.637");
        assert_eq!(number_known_to(0.0, 0.0, 3), "0");
    }

    #[test]
    fn the_interval_shown_holds_the_exact_one() {
        assert_eq!(number_with_uncertainty(222.604, 0.194), "222.6 ± 0.2");
        assert_eq!(number_with_uncertainty(222.64, 0.194), "222.6 ± 0.3");
        assert_eq!(number_with_uncertainty(222.934, 3.2), "223 ± 4");
        assert_eq!(number_with_uncertainty(-4.8024e-4, 1.2e-7), "(-4.802 ± 0.002)e-4");
    }
}
