//! The text of an equation as tokens.

use super::plain::plain;
use super::refusal::SUBSCRIPTS;
use crate::formula::{Formula, Parameters, is_function};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Number,
    Name,
    Function,
    Open,
    Close,
    /// So many derivatives by `x` and by `t`, of what stands before it.
    Subscript([usize; 2]),
    /// Any other character, or a comparison of two.
    Mark,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) text: String,
    /// Whether a blank comes before it.
    is_apart: bool,
}

impl Token {
    pub(super) fn is(&self, marks: &[&str]) -> bool {
        self.kind == Kind::Mark && marks.contains(&self.text.as_str())
    }

    pub(super) fn is_subscript(&self) -> bool {
        matches!(self.kind, Kind::Subscript(_))
    }
}

/// The text of some tokens, as a formula would have it.
pub(super) fn spell(tokens: &[Token]) -> String {
    let spelt = tokens
        .iter()
        .map(|token| format!("{}{}", if token.is_apart { " " } else { "" }, token.text));
    spelt.collect::<String>().trim().into()
}

/// The index of each token that is outside all brackets, the outermost brackets included.
pub(super) fn outermost(tokens: &[Token]) -> Vec<usize> {
    let mut depth = 0;
    let is_outside = |&index: &usize| {
        depth -= i32::from(tokens[index].kind == Kind::Close);
        let is_outside = depth == 0;
        depth += i32::from(tokens[index].kind == Kind::Open);
        is_outside
    };
    (0..tokens.len()).filter(is_outside).collect()
}

pub(super) fn read(text: &str, parameters: &Parameters) -> Result<Vec<Token>, String> {
    if text.chars().count() > Formula::MAX_LENGTH {
        return Err(format!("it is longer than the limit of {} characters", Formula::MAX_LENGTH));
    }
    let text = plain(text)?;
    let (mut rest, mut tokens) = (text.as_str(), Vec::new());
    while let Some(first) = rest.trim_start().chars().next() {
        let is_apart = rest.starts_with(char::is_whitespace);
        rest = rest.trim_start();
        let (kind, length) = match first {
            '0'..='9' => (Kind::Number, number_length(rest)),
            '.' if rest[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                (Kind::Number, number_length(rest))
            }
            '(' | '[' => (Kind::Open, 1),
            ')' | ']' => (Kind::Close, 1),
            '∂' | '\'' | '′' | '∇' => return Err(other_notation(&first.to_string())),
            _ if first.is_alphabetic() || first == '_' => {
                (Kind::Name, rest.find(|c| !is_in_a_name(c)).unwrap_or(rest.len()))
            }
            _ => (
                Kind::Mark,
                PAIRS
                    .iter()
                    .find(|pair| rest.starts_with(**pair))
                    .map_or(first.len_utf8(), |pair| pair.len()),
            ),
        };
        let (word, after) = rest.split_at(length);
        let name = word
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == '.')
            .split(['+', '-'])
            .next();
        if kind == Kind::Number && name.is_some_and(|name| parameters.contains_key(name)) {
            return Err(format!(
                "`{word}` may be a number, or a multiple of a parameter: write it with `*`, or without the letter"
            ));
        }
        let is_called = after.trim_start().starts_with(['(', '[']);
        let parts = if kind == Kind::Name {
            split_name(word, is_called, parameters)?
        } else {
            vec![(kind, word)]
        };
        for (index, (kind, text)) in parts.into_iter().enumerate() {
            let is_apart = if index == 0 { is_apart } else { kind == Kind::Name };
            tokens.push(Token { kind, text: text.into(), is_apart });
        }
        rest = after;
    }
    check_brackets(&tokens)?;
    check_arguments(&tokens)?;
    Ok(bracket_bare_arguments(tokens))
}

const PAIRS: [&str; 9] = ["<=", ">=", "==", "!=", "~=", "**", ".*", "./", ".^"];

fn is_in_a_name(c: char) -> bool {
    (c.is_alphanumeric() && !"⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c)) || c == '_'
}

/// With any exponent, whose sign starts no new term.
fn number_length(text: &str) -> usize {
    let digits =
        |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    let mantissa = digits(text);
    let exponent =
        text[mantissa..].strip_prefix(['e', 'E', 'd', 'D']).or(text[mantissa..].strip_prefix("*^"));
    let exponent = exponent.map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    let exponent = exponent.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    exponent.map_or(mantissa, |rest| text.len() - rest.len() + digits(rest))
}

/// A word as names and a subscript. In `uu_x`, the names before the last `u` are factors.
fn split_name<'a>(
    word: &'a str,
    is_called: bool,
    parameters: &Parameters,
) -> Result<Vec<(Kind, &'a str)>, String> {
    if parameters.contains_key(word) {
        return Ok(vec![(Kind::Name, word)]);
    }
    if is_other_notation(word, is_called) {
        return Err(other_notation(word));
    }
    let Some((at, orders)) =
        word.match_indices('_').find_map(|(at, _)| Some((at, orders(&word[at..])?)))
    else {
        if word.starts_with('_') || word.starts_with("u_") {
            return Err(format!(
                "`{word}` is not possible: there is one dimension, so derivatives are by x and t"
            ));
        }
        return Ok(vec![(if is_function(word) { Kind::Function } else { Kind::Name }, word)]);
    };
    let (mut head, mut parts) = (&word[..at], Vec::new());
    while !head.is_empty() {
        let known = parameters.keys().map(String::as_str).chain(["u", "x", "t"]);
        let first = known.filter(|name| head.starts_with(name) && word[..at].ends_with('u'));
        let first = first
            .filter(|&name| name.len() < head.len() || name == "u")
            .max_by_key(|name| name.len());
        let Some(first) = first else {
            return Err(format!(
                "`{word}` is not possible: there is one unknown, and its name is u. A factor of u must be a number, or be named in [parameters] or by --parameter"
            ));
        };
        parts.push((Kind::Name, &head[..first.len()]));
        head = &head[first.len()..];
    }
    parts.push((Kind::Subscript(orders), &word[at..]));
    Ok(parts)
}

/// The derivatives by `x` and by `t` in a subscript such as `_xxt` or `_3x`.
fn orders(subscript: &str) -> Option<[usize; 2]> {
    let (mut orders, mut count) = ([0, 0], None);
    for c in subscript.chars().filter(|&c| c != '_') {
        match c {
            'x' | 't' => orders[usize::from(c == 't')] += count.take().unwrap_or(1),
            '2'..='9' if count.is_none() => count = c.to_digit(10).map(|digit| digit as usize),
            _ => return None,
        }
    }
    (count.is_none() && orders != [0, 0]).then_some(orders)
}

fn is_other_notation(word: &str, is_called: bool) -> bool {
    const OPERATORS: [&str; 10] = [
        "d",
        "diff",
        "derivative",
        "gradient",
        "grad",
        "laplace",
        "laplacian",
        "lap",
        "div",
        "differentiate",
    ];
    let lower = word.to_lowercase();
    let is_by = |rest: &str| !rest.is_empty() && rest.chars().all(|c| "xt".contains(c));
    let is_glued = lower.strip_prefix(['u', 'd']).is_some_and(is_by);
    let is_leibniz = ["du", "d2u", "d3u", "dudt", "dudx"].contains(&lower.as_str());
    let is_operator = ["partial", "d_", "d2_"].iter().any(|start| lower.starts_with(start));
    is_glued || is_leibniz || is_operator || (is_called && OPERATORS.contains(&lower.as_str()))
}

fn other_notation(word: &str) -> String {
    format!("`{word}` is not how derivatives are written here: use subscripts, as in {SUBSCRIPTS}")
}

fn check_brackets(tokens: &[Token]) -> Result<(), String> {
    let mut depth = 0_usize;
    for token in tokens {
        depth = match token.kind {
            Kind::Open if depth == Formula::MAX_DEPTH => {
                return Err(format!("it is nested deeper than the limit of {depth} levels"));
            }
            Kind::Open => depth + 1,
            Kind::Close => {
                depth.checked_sub(1).ok_or(format!("a `{}` closes nothing", token.text))?
            }
            _ => depth,
        };
    }
    if depth == 0 { Ok(()) } else { Err("a bracket is not closed".into()) }
}

/// `u(1 - u)` is a product, but `u(x + 1)` may be meant as a value of `u`.
fn check_arguments(tokens: &[Token]) -> Result<(), String> {
    for at in (1..tokens.len()).filter(|&at| {
        tokens[at].kind == Kind::Open && !tokens[at].is_apart && tokens[at - 1].text == "u"
    }) {
        let call = &tokens[at - 1..=at + outermost(&tokens[at..])[1]];
        let has =
            |names: &[&str]| call[1..].iter().any(|token| names.contains(&token.text.as_str()));
        if has(&["x", "t"]) && !has(&["u"]) {
            return Err(format!(
                "`{}` is not possible: u has no arguments here, so no shift or delay. Write a product as u*(...)",
                spell(call)
            ));
        }
    }
    Ok(())
}

/// `cos u` becomes `cos(u)`, where nothing more could belong to the argument.
fn bracket_bare_arguments(tokens: Vec<Token>) -> Vec<Token> {
    let is_bare = |index: usize| {
        let ends = match &tokens[index + 1..] {
            [] => true,
            [next, after, ..] if next.kind == Kind::Name => after.is_subscript(),
            [next, ..] => next.kind == Kind::Close || next.is(&["+", "-", "="]),
        };
        index > 0
            && tokens[index - 1].kind == Kind::Function
            && tokens[index].kind == Kind::Name
            && ends
    };
    let tight = |kind, text: &str| Token { kind, text: text.into(), is_apart: false };
    let each = tokens.iter().enumerate().flat_map(|(index, token)| match is_bare(index) {
        true => {
            vec![tight(Kind::Open, "("), tight(token.kind, &token.text), tight(Kind::Close, ")")]
        }
        false => vec![token.clone()],
    });
    each.collect()
}
