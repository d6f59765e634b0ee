//! An equation as two trees.

use crate::formula::read::{Kind, Names, Text, Token, Tree};
use crate::formula::{FormulaError, Parameters, advice};

pub(super) const VARIABLES: [&str; 3] = ["u", "x", "t"];
pub(super) const EXAMPLE: &str = "u_t + 6 u u_x + u_xxx = 0";

/// The left side and the right side of an equation, whose tokens call the unknown `u`.
pub(super) struct Sides<'a> {
    pub(super) text: Text<'a>,
    pub(super) trees: [Tree; 2],
    /// The name of the unknown as it was written.
    pub(super) unknown: String,
}

impl<'a> Sides<'a> {
    pub(super) fn read(pde: &str, parameters: &'a Parameters) -> Result<Self, FormulaError> {
        let names = Names { variables: &VARIABLES, parameters, unknown: Some("u") };
        let unknown = other_unknown(&Text::new(pde, names)?.tokens).unwrap_or("u").to_owned();
        let mut text = read_with_unknown(pde, &unknown, parameters)?;
        let (([at], _) | ([], [at])) = (&text.outermost("=")[..], &text.outermost("==")[..]) else {
            // A bracket that is not closed hides the sign.
            let unclosed = text
                .parse(0..text.tokens.len())
                .err()
                .filter(|error| error.message.contains(['(', ')']));
            return Err(
                unclosed.unwrap_or(text.error(0, format!("it needs one `=`, as in {EXAMPLE}")))
            );
        };
        let trees = [text.parse(0..*at)?, text.parse(at + 1..text.tokens.len())?];
        Ok(Self { text, trees, unknown })
    }
}

/// The tokens of a `text` in this `unknown`, which they call `u`.
pub(super) fn read_with_unknown<'a>(
    text: &str,
    unknown: &str,
    parameters: &'a Parameters,
) -> Result<Text<'a>, FormulaError> {
    let names = Names { variables: &VARIABLES, parameters, unknown: Some("u") };
    let mut text = Text::new(text, Names { unknown: Some(unknown), ..names })?.with_names(names);
    check_the_names(&text)?;
    check_the_arguments(&mut text)?;
    Ok(text)
}

/// The name that has the first derivative in `t`, unless the equation has a `u`.
fn other_unknown(tokens: &[Token]) -> Option<&str> {
    let follows_partial = |at: usize| at > 0 && tokens[at - 1].is("∂");
    let is_by_t = |at: &usize| match tokens[*at].kind {
        Kind::Subscript([_, by_t]) => by_t > 0,
        _ => tokens[*at].is("t") && follows_partial(*at),
    };
    let mark =
        (0..tokens.len()).find(is_by_t).filter(|_| !tokens.iter().any(|token| token.is("u")))?;
    let is_free = |at: &usize| tokens[*at].kind == Kind::Name && !tokens[*at].is_one_of(&VARIABLES);
    // The name comes before the mark in `h_t` and `∂h/∂t`, and after it in `∂_t h` and `∂/∂t h`.
    let starts_it = |at: usize| tokens[at].is("∂") && !tokens[at + 1].is_one_of(&VARIABLES);
    let before = (0..mark).rev().take_while(|&at| !starts_it(at));
    before.chain(mark..tokens.len()).find(is_free).map(|at| tokens[at].text.as_str())
}

/// Refuses the derivatives of other programs, and then a subscript on any name but the unknown.
fn check_the_names(text: &Text) -> Result<(), FormulaError> {
    let is_subscript = |token: &Token| matches!(token.kind, Kind::Subscript(_));
    for (at, token) in text.tokens.iter().enumerate().filter(|item| item.1.kind == Kind::Name) {
        let is_called = text
            .tokens
            .get(at + 1)
            .is_some_and(|next| next.is_one_of(&["(", "["]) || is_subscript(next));
        if let Some(why) = advice::on_other_notation(token.name(), is_called, text.names) {
            return Err(text.error(at, why));
        }
    }
    for (at, pair) in text.tokens.windows(2).enumerate() {
        let is_exponent = at > 0 && text.tokens[at - 1].is("^");
        let why = match pair[0].kind {
            _ if !is_subscript(&pair[1]) || pair[0].is("u") || is_exponent => continue,
            Kind::Constant | Kind::Number => {
                "a parameter or a number has no derivative, and cannot be the unknown"
            }
            Kind::Name => {
                "there is one unknown, so a system cannot be solved. A factor of it must be a number, or be named in [parameters] or by --parameter"
            }
            _ => continue,
        };
        return Err(text.error(at, format!("`{}` is not possible: {why}", text.spell(at..at + 2))));
    }
    Ok(())
}

/// `u(1 - u)` is a product, but `u(x + 1)` and `u_x(0)` may be meant as values elsewhere.
fn check_the_arguments(text: &mut Text) -> Result<(), FormulaError> {
    const WHY: &str =
        "the unknown has no arguments here, so no shift or delay. Write a product with `*`";
    for at in 0..text.tokens.len() {
        let subscripts = text.tokens[at + 1..]
            .iter()
            .take_while(|token| matches!(token.kind, Kind::Subscript(_)))
            .count();
        let Some(call) = text.call_at(at + subscripts).filter(|_| text.tokens[at].is("u")) else {
            continue;
        };
        let (inside, error) =
            (&text.tokens[call.start + 2..call.end - 1], text.error(call.start + 1, WHY));
        let has = |names: &[&str]| inside.iter().any(|token| token.is_one_of(names));
        if has(&["x", "t"]) && !has(&["u"]) {
            return Err(error);
        } else if matches!(inside, [Token { kind: Kind::Number, .. }]) {
            text.ambiguities.push(error);
        }
    }
    Ok(())
}
