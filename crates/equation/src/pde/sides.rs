//! An equation as two trees.

use crate::formula::read::{Kind, Names, Text, Token, Tree};
use crate::formula::{FormulaError, Parameters};

pub(super) const VARIABLES: [&str; 3] = ["u", "x", "t"];
pub(super) const EXAMPLE: &str = "u_t + 6 u u_x + u_xxx = 0";

/// The left side and the right side of an equation, whose tokens call the unknown `u`.
pub(super) struct Sides<'a> {
    pub(super) text: Text<'a>,
    pub(super) trees: [Tree; 2],
}

impl<'a> Sides<'a> {
    pub(super) fn read(pde: &str, parameters: &'a Parameters) -> Result<Self, FormulaError> {
        let names = Names { variables: &VARIABLES, parameters, unknown: Some("u") };
        let mut text = Text::new(pde, names)?;
        if let Some(unknown) = other_unknown(&text.tokens) {
            text = Text::new(pde, Names { unknown: Some(unknown), ..names })?.with_names(names);
        }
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
        check_the_unknown(&text)?;
        let trees = [text.parse(0..*at)?, text.parse(at + 1..text.tokens.len())?];
        Ok(Self { text, trees })
    }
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

/// Refuses a subscript on any other name, and the unknown with arguments.
fn check_the_unknown(text: &Text) -> Result<(), FormulaError> {
    for (at, pair) in text.tokens.windows(2).enumerate() {
        let is_other =
            matches!(pair[0].kind, Kind::Name | Kind::Constant | Kind::Number) && !pair[0].is("u");
        let is_exponent = at > 0 && text.tokens[at - 1].is("^");
        if is_other && !is_exponent && matches!(pair[1].kind, Kind::Subscript(_)) {
            let why = "there is one unknown, which is no parameter, so a system cannot be solved. A factor of it must be a number, or be named in [parameters] or by --parameter";
            return Err(
                text.error(at, format!("`{}` is not possible: {why}", text.spell(at..at + 2)))
            );
        }
        // `u(1 - u)` is a product, but `u(x + 1)` may be meant as a value of `u`.
        let Some(call) = text.call_at(at).filter(|_| pair[0].is("u")) else { continue };
        let has = |names: &[&str]| {
            text.tokens[call.clone()][1..].iter().any(|token| token.is_one_of(names))
        };
        if has(&["x", "t"]) && !has(&["u"]) {
            let why = "u has no arguments here, so no shift or delay. Write a product as u*(...)";
            return Err(text.error(at, format!("`{}` is not possible: {why}", text.spell(call))));
        }
    }
    Ok(())
}
