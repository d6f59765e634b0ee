//! Numbers as programs and spreadsheets print them.

/// Reads a number with a decimal point or comma, and an exponent as C or Fortran writes it:
/// `0,5`, `1.0D-3`, or `1.0-100`, where Fortran has no room for the letter; or as Mathematica
/// does, `1.*^-3`. It may be NaN or
/// infinite.
pub fn parse_number(text: &str) -> Option<f64> {
    let text = text.trim();
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    let text = &text.replace("*^", "e");
    let plain = |c| match c {
        ',' => '.',
        '−' | '–' => '-',
        'd' | 'D' | 'q' | 'Q' => 'e',
        _ => c,
    };
    let text: String = text.chars().map(plain).collect();
    text.parse().ok().or_else(|| {
        let (mantissa, exponent) = text.split_at(text.rfind(['+', '-'])?);
        (exponent.len() == 4 && mantissa.contains('.'))
            .then(|| format!("{mantissa}e{exponent}").parse().ok())?
    })
}
