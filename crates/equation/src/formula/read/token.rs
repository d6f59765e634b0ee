//! Cuts plain text into tokens. Nothing is refused here.

use super::Names;
use super::tex::Letter;
use crate::formula::calls::Call;

pub(super) const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const MODULES: [&str; 3] = ["np.", "numpy.", "math."];
const PAIRS: [&str; 11] = ["<=", ">=", "==", "!=", "~=", "&&", "||", "**", ".*", "./", ".^"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Number,
    /// A parameter, `pi` or `e`.
    Constant,
    Function(Call),
    /// A variable, or a name that is not known.
    Name,
    /// So many derivatives by `x` and by `t`.
    Subscript([usize; 2]),
    /// A power such as `²`.
    Superscript,
    /// An operator, a bracket, or any other character.
    Mark,
}

#[derive(Clone)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) text: String,
    /// The number of its first character in the source.
    pub(super) at: usize,
    /// Whether a blank comes before it in the plain text.
    pub(super) is_apart: bool,
    /// Whether the parser has found it to be the argument of a function, without brackets.
    pub(super) is_bare_argument: bool,
}

impl Token {
    pub(crate) fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub(crate) fn is_one_of(&self, texts: &[&str]) -> bool {
        texts.contains(&self.text.as_str())
    }

    /// A name without any module, such as `np.`.
    pub(crate) fn name(&self) -> &str {
        self.text.rsplit('.').next().unwrap_or_default()
    }

    /// The start of the exponent of a number, which may also be read as a name: `d` in `2d+1`.
    pub(crate) fn name_in_the_exponent(&self) -> Option<&str> {
        let exponent = self.text.trim_start_matches(is_in_a_mantissa).split(['+', '-']).next();
        exponent.filter(|name| self.kind == Kind::Number && name.starts_with(char::is_alphabetic))
    }

    /// The value of a number or a superscript, if it is well formed.
    pub(super) fn value(&self) -> Option<f64> {
        let lowered = |c: char| match SUPERSCRIPTS
            .chars()
            .zip("0123456789-".chars())
            .find(|pair| pair.0 == c)
        {
            Some((_, digit)) => digit,
            None if "dD".contains(c) => 'e',
            None => c,
        };
        self.text.replace("*^", "e").chars().map(lowered).collect::<String>().parse().ok()
    }

    /// By how much it changes the depth of brackets.
    pub(super) fn nesting(&self) -> i32 {
        i32::from(self.is_one_of(&["(", "["])) - i32::from(self.is_one_of(&[")", "]"]))
    }
}

pub(super) fn cut(letters: &[Letter], names: Names) -> Vec<Token> {
    let text: String = letters.iter().map(|letter| letter.0).collect();
    let place_of_byte = Vec::from_iter(letters.iter().flat_map(|&(c, at)| vec![at; c.len_utf8()]));
    let (mut rest, mut tokens) = (text.as_str(), Vec::<Token>::new());
    while let Some(first) = rest.trim_start().chars().next() {
        let is_apart = rest.starts_with(char::is_whitespace);
        rest = rest.trim_start();
        let (kind, length) = match first {
            _ if rest
                .strip_prefix('.')
                .unwrap_or(rest)
                .starts_with(|c: char| c.is_ascii_digit()) =>
            {
                (Kind::Number, number_length(rest))
            }
            _ if SUPERSCRIPTS.contains(first) => {
                (Kind::Superscript, run(rest, |c| SUPERSCRIPTS.contains(c)))
            }
            // In `∂_th`, the subscript ends before the `h`.
            '_' | 'ₓ' | 'ₜ' if tokens.last().is_some_and(|last| last.is("∂")) => {
                (Kind::Name, run(rest, |c| is_in_a_subscript(c) || "ₓₜ".contains(c)))
            }
            _ if first.is_alphabetic() || first == '_' => {
                let mut module = MODULES.iter().filter_map(|module| rest.strip_prefix(module));
                let name =
                    module.find(|name| name.starts_with(char::is_alphabetic)).unwrap_or(rest);
                (Kind::Name, rest.len() - name.len() + run(name, is_in_a_name))
            }
            _ => (
                Kind::Mark,
                if PAIRS.iter().any(|pair| rest.starts_with(pair)) { 2 } else { first.len_utf8() },
            ),
        };
        let (at, word) = (place_of_byte[text.len() - rest.len()], &rest[..length]);
        let parts =
            if kind == Kind::Name { parts_of(word, names) } else { vec![(kind, word.into())] };
        for (index, (kind, text)) in parts.into_iter().enumerate() {
            let is_apart = if index == 0 { is_apart } else { !matches!(kind, Kind::Subscript(_)) };
            let text =
                if kind == Kind::Name && names.unknown == Some(&text) { "u".into() } else { text };
            tokens.push(Token { kind, text, at, is_apart, is_bare_argument: false });
        }
        rest = &rest[length..];
    }
    tokens
}

/// The bytes at the start of `text` that are `wanted`.
fn run(text: &str, wanted: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(wanted).len()
}

pub(crate) fn is_in_a_name(c: char) -> bool {
    (c.is_alphanumeric() && !SUPERSCRIPTS.contains(c)) || c == '_'
}

fn is_in_a_mantissa(c: char) -> bool {
    c.is_ascii_digit() || c == '.'
}

fn is_in_a_subscript(c: char) -> bool {
    "_xt23456789".contains(c)
}

fn number_length(text: &str) -> usize {
    let (mantissa, rest) = text.split_at(run(text, is_in_a_mantissa));
    // In MATLAB's 1.5.*x the second point belongs to the operator.
    if mantissa.matches('.').count() == 2 && mantissa.ends_with('.') {
        return mantissa.len() - 1;
    }
    let exponent = rest.strip_prefix(['e', 'E', 'd', 'D']).or(rest.strip_prefix("*^"));
    let digits =
        exponent.map_or("", |exponent| exponent.strip_prefix(['+', '-']).unwrap_or(exponent));
    match run(digits, |c| c.is_ascii_digit()) {
        0 => mantissa.len(),
        count => text.len() - digits.len() + count,
    }
}

fn kind_of(word: &str, names: Names) -> Kind {
    let name = word.rsplit('.').next().unwrap_or_default();
    let lower = name.to_lowercase();
    if names.parameters.contains_key(name) {
        Kind::Constant
    } else if names.variables.contains(&name) || names.unknown == Some(name) {
        Kind::Name
    } else if name == "e" || ["pi", "π"].contains(&lower.as_str()) {
        Kind::Constant
    } else {
        Call::named(&lower).map_or(Kind::Name, Kind::Function)
    }
}

/// A word as names and subscripts, as in `auu_xu_xx`. One that is known, or cannot be read so, is one name.
fn parts_of(word: &str, names: Names) -> Vec<(Kind, String)> {
    // A formula without variables has no derivatives, so its words stay whole.
    let is_whole = |word: &str| {
        names.variables.is_empty()
            || names.variables.contains(&word)
            || names.parameters.contains_key(word)
    };
    let plain =
        if is_whole(word) { word.into() } else { word.replace('ₓ', "_x").replace('ₜ', "_t") };
    let parts = (!is_whole(&plain)).then(|| with_subscripts(&plain, names)).flatten();
    parts.unwrap_or_else(|| vec![(kind_of(&plain, names), plain)])
}

fn with_subscripts(word: &str, names: Names) -> Option<Vec<(Kind, String)>> {
    let (unknown, mut rest, mut parts) = (names.unknown.unwrap_or("u"), word, Vec::new());
    while !rest.is_empty() {
        if rest == unknown && !parts.is_empty() {
            parts.push((Kind::Name, rest.into()));
            break;
        }
        let (factors, subscript, after) = rest.match_indices('_').find_map(|(at, _)| {
            let (subscript, after) = rest[at..].split_at(run(&rest[at..], is_in_a_subscript));
            let subscript = (Kind::Subscript(orders(subscript)?), subscript.to_owned());
            // An equation may have another unknown than the one that is assumed.
            let other = || names.unknown.filter(|_| after.is_empty()).map(|_| vec![&rest[..at]]);
            let factors = factors_of(&rest[..at], unknown, names).or_else(other)?;
            (after.is_empty() || after.starts_with(unknown)).then_some((factors, subscript, after))
        })?;
        parts.extend(factors.into_iter().map(|factor| (kind_of(factor, names), factor.to_owned())));
        parts.push(subscript);
        rest = after;
    }
    Some(parts)
}

/// The known names that make up a `product` which ends in the `unknown`, the longest first.
fn factors_of<'a>(mut product: &'a str, unknown: &str, names: Names) -> Option<Vec<&'a str>> {
    let mut factors = Vec::new();
    while !product.is_empty() {
        let known = names.parameters.keys().map(String::as_str).chain([unknown, "x", "t"]);
        let fits =
            |name: &&str| product.strip_prefix(name).is_some_and(|rest| rest.ends_with(unknown));
        let first = if product == unknown {
            unknown.len()
        } else {
            known.filter(fits).map(str::len).max()?
        };
        factors.push(&product[..first]);
        product = &product[first..];
    }
    Some(factors)
}

/// The derivatives by `x` and by `t` in a subscript such as `_xxt` or `_3x`.
fn orders(subscript: &str) -> Option<[usize; 2]> {
    let (mut orders, mut count) = ([0, 0], None);
    for c in subscript.chars().filter(|&c| c != '_') {
        match c {
            'x' | 't' => orders[usize::from(c == 't')] += count.take().unwrap_or(1),
            _ if count.is_none() => count = c.to_digit(10).map(|digit| digit as usize),
            _ => return None,
        }
    }
    (count.is_none() && orders != [0, 0]).then_some(orders)
}
