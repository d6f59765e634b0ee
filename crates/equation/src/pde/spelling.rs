//! Joins formulas as text, with no more brackets than they need.
//!
//! What comes out goes into the fingerprints of scenarios, so its spelling must never change.

/// Whether `text` has one of these `marks` outside all brackets, after any first sign.
fn has_outside(text: &str, marks: &str) -> bool {
    let mut depth = 0;
    text.strip_prefix('-').unwrap_or(text).chars().any(|c| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        depth == 0 && marks.contains(c)
    })
}

fn is_a_product(text: &str) -> bool {
    text.parse::<f64>().is_ok() || !has_outside(text, "+-<>=≤≥&|")
}

/// Whether `text` is negated, and the rest of it as one factor.
fn as_factor(text: &str) -> (bool, String) {
    match text.strip_prefix('-') {
        _ if !is_a_product(text) => (false, format!("({text})")),
        Some(rest) => (true, rest.trim_start().into()),
        None => (false, text.into()),
    }
}

fn signed(is_negative: bool, factor: String) -> String {
    if is_negative && factor != "0" { format!("-{factor}") } else { factor }
}

pub(super) fn negated(text: &str) -> String {
    let (is_negative, factor) = as_factor(text);
    signed(!is_negative, factor)
}

pub(super) fn product(left: &str, right: &str) -> String {
    match (left, right) {
        ("1", other) | (other, "1") => other.into(),
        ("-1", other) | (other, "-1") => negated(other),
        _ => {
            let ((left_sign, left), (right_sign, right)) = (as_factor(left), as_factor(right));
            signed(left_sign != right_sign, format!("{left}*{right}"))
        }
    }
}

pub(super) fn quotient(top: &str, bottom: &str) -> String {
    if ["1", "-1"].contains(&bottom) {
        return product(top, bottom);
    }
    let (is_negative, top) = as_factor(top);
    let is_a_name = bottom.chars().all(char::is_alphabetic);
    let is_one_word = is_a_name || bottom.chars().all(|c| c.is_ascii_digit() || c == '.');
    signed(
        is_negative,
        if is_one_word { format!("{top}/{bottom}") } else { format!("{top}/({bottom})") },
    )
}

/// The sum of the `terms`, which is `0` if there are none.
pub(super) fn sum(terms: &[String]) -> String {
    let [first, rest @ ..] = terms else { return "0".into() };
    if rest.is_empty() {
        return first.clone();
    }
    let (is_negative, first) = as_factor(first);
    let more = rest.iter().map(|term| match as_factor(term) {
        (true, factor) => format!(" - {factor}"),
        (false, factor) => format!(" + {factor}"),
    });
    std::iter::once(signed(is_negative, first)).chain(more).collect()
}
