//! Makes the signs of print and the commands of TeX plain.

/// TeX that is only spacing or size, and TeX for a product.
const COMMANDS: [(&str, &str); 9] = [
    ("\\left", ""),
    ("\\right", ""),
    ("\\,", " "),
    ("\\;", " "),
    ("\\!", ""),
    ("$", ""),
    ("\\cdot", "*"),
    ("\\times", "*"),
    ("\\tfrac", "\\frac"),
];

pub(super) fn plain(text: &str) -> Result<String, String> {
    let is_an_escape = |c: char| c.is_control() && !"\n\r\t".contains(c);
    if text.contains(is_an_escape) || text.contains("\nu ") || text.contains("\nu*") {
        return Err("a backslash, as in \\nu, seems to have been read as an escape: leave it out, or use 'single quotes' in TOML and r\"...\" in Python".into());
    }
    if text.contains("]{") {
        return Err("write a root as a power, such as u^(1/3)".into());
    }
    let text = COMMANDS.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to));
    // What each open brace is closed by.
    let mut closers = Vec::new();
    let (mut plain, mut needs_divisor) = (String::new(), false);
    for c in text.trim_end().trim_end_matches([',', '.', ';']).chars() {
        match c {
            '−' | '–' => plain.push('-'),
            '×' | '·' | '⋅' => plain.push('*'),
            'ₓ' => plain.push_str("_x"),
            'ₜ' => plain.push_str("_t"),
            '\\' => plain.push(' '),
            '{' if plain.ends_with('_') => closers.push(" "),
            '{' if plain.ends_with(" frac") => {
                plain.replace_range(plain.len() - "frac".len().., "((");
                closers.push(")/");
            }
            '{' => {
                closers.push(if std::mem::take(&mut needs_divisor) { "))" } else { ")" });
                plain.push('(');
            }
            '}' => {
                let closer = closers.pop().unwrap_or(")");
                plain.push_str(closer);
                needs_divisor = closer == ")/";
            }
            _ if closers.last() == Some(&" ") && (c == ',' || c.is_whitespace()) => {}
            _ => plain.push(c),
        }
    }
    Ok(plain)
}
