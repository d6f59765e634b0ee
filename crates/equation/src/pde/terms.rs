//! Takes one side of an equation apart into terms.

use super::refusal::refusal;
use super::token::{Kind, Token, outermost, spell};
use crate::formula::text::{negated, product};
use crate::formula::{Parameters, Symbolic};

const POWERS: &[&str] = &["^", "**", ".^", "⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "⁻"];
const COMPARISONS: &[&str] = &["<", ">", "<=", ">=", "==", "!=", "~=", "≤", "≥", "&", "|"];

/// A constant `factor` times a derivative of a formula. One without derivatives is part of the source.
#[derive(Debug)]
pub(super) struct Term {
    pub(super) factor: String,
    pub(super) formula: String,
    /// By `x`, and by `t`.
    pub(super) orders: [usize; 2],
    /// As it was written.
    pub(super) text: String,
}

pub(super) fn of_sum(tokens: &[Token], parameters: &Parameters) -> Result<Vec<Term>, String> {
    if !tokens.iter().any(Token::is_subscript) {
        let text = spell(tokens);
        Symbolic::new(&text, parameters)?;
        return Ok(vec![Term { factor: "1".into(), formula: text.clone(), orders: [0, 0], text }]);
    }
    let outer = outermost(tokens);
    if let Some(&at) = outer.iter().find(|&&at| tokens[at].is(COMPARISONS)) {
        let advice = if tokens[at].text == "|" {
            "write a magnitude as abs(...)"
        } else {
            "put the condition in brackets"
        };
        return Err(format!("`{}` cannot stand beside a derivative: {advice}", tokens[at].text));
    }
    // A sign after an operator belongs to the factor that follows it.
    let follows_a_value = |at: usize| {
        at > 0 && (tokens[at - 1].kind != Kind::Mark || tokens[at - 1].is(&POWERS[3..]))
    };
    let starts = outer.into_iter().filter(|&at| tokens[at].is(&["+", "-"]) && follows_a_value(at));
    let bounds: Vec<usize> = [0].into_iter().chain(starts).chain([tokens.len()]).collect();
    let each = bounds.windows(2).map(|span| of_summand(&tokens[span[0]..span[1]], parameters));
    Ok(each.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}

/// A product, of which at most one factor has derivatives.
fn of_summand(tokens: &[Token], parameters: &Parameters) -> Result<Vec<Term>, String> {
    let signs = tokens.iter().take_while(|token| token.is(&["+", "-"])).count();
    let (signs, tokens) = tokens.split_at(signs);
    let Some(first) = tokens.iter().position(Token::is_subscript) else {
        return scaled(of_sum(tokens, parameters)?, sign_of(signs), "", parameters);
    };
    let (text, outer) = (spell(tokens), outermost(tokens));
    // The factor is u, or a bracket or a call, with the subscripts after it.
    let last = outer.iter().rposition(|&at| at < first).ok_or_else(|| stray(&text))?;
    let (start, close) = match tokens[outer[last]].kind {
        Kind::Open => (outer[last], outer[last + 1]),
        Kind::Close => (outer[last - 1], outer[last]),
        _ if tokens[outer[last]].text == "u" => (outer[last], outer[last]),
        _ => return Err(stray(&text)),
    };
    let end =
        close + 1 + tokens[close + 1..].iter().take_while(|token| token.is_subscript()).count();
    let is_call = start < close && start > 0 && tokens[start - 1].kind == Kind::Function;
    let (before, after) = (&tokens[..start - usize::from(is_call)], &tokens[end..]);
    let inner_signs = before.iter().rev().take_while(|token| token.is(&["+", "-"])).count();
    let (before, inner_signs) = before.split_at(before.len() - inner_signs);
    let is_nonlinear = (is_call && first < close)
        || after.iter().any(Token::is_subscript)
        || after.first().is_some_and(|token| token.is(POWERS))
        || before.last().is_some_and(|token| token.is(&POWERS[..3]) || token.is(&["/", "./"]));
    if is_nonlinear {
        return Err(refusal(&text, "is a power, a product or a function of derivatives"));
    }
    let inside = if is_call || start == close {
        &tokens[start - usize::from(is_call)..=close]
    } else {
        &tokens[start + 1..close]
    };
    let mut terms = of_sum(inside, parameters)?;
    for token in &tokens[close + 1..end] {
        let Kind::Subscript(more) = token.kind else { continue };
        for term in &mut terms {
            term.orders = [0, 1].map(|k| term.orders[k] + more[k]);
            term.text.clone_from(&text);
        }
    }
    let factor =
        product(&product(sign_of(signs), sign_of(inner_signs)), &coefficient(before, after));
    scaled(terms, &factor, &text, parameters)
}

fn stray(text: &str) -> String {
    format!("in `{text}` a subscript follows neither u nor a bracket: write (u^2)_x, or u_x")
}

fn sign_of(signs: &[Token]) -> &'static str {
    if signs.iter().filter(|token| token.text == "-").count() % 2 == 0 { "1" } else { "-1" }
}

/// The factors `before` and `after` a derivative, as one formula.
fn coefficient(before: &[Token], after: &[Token]) -> String {
    let is_times =
        |token: Option<&Token>| usize::from(token.is_some_and(|token| token.is(&["*", ".*"])));
    let or_one =
        |tokens: &[Token], is_given: bool| if is_given { spell(tokens) } else { "1".into() };
    let left = or_one(&before[..before.len() - is_times(before.last())], !before.is_empty());
    // In print, a fraction of two numbers that leads a term ends with the second.
    let left = match before {
        [top, line, bottom, rest @ ..]
            if [top.kind, bottom.kind] == [Kind::Number; 2]
                && line.is(&["/"])
                && rest.first().is_some_and(|token| token.kind != Kind::Mark) =>
        {
            format!(
                "{}*{}",
                spell(&before[..3]),
                spell(&rest[..rest.len() - is_times(rest.last())])
            )
        }
        _ => left,
    };
    match after.first() {
        Some(first) if first.is(&["/", "./"]) => left + &spell(after),
        first => product(&left, &or_one(&after[is_times(first)..], first.is_some())),
    }
}

/// The `terms` of `text` times a `factor`. If that depends on `u`, `p(u) u_x` becomes `(P(u))_x`.
fn scaled(
    terms: Vec<Term>,
    factor: &str,
    text: &str,
    parameters: &Parameters,
) -> Result<Vec<Term>, String> {
    let [of_u, of_x, of_t] = Symbolic::new(factor, parameters)?.uses();
    let scale = |term: Term| match term.orders {
        _ if !(of_u || of_x || of_t) => Ok(Term { factor: product(factor, &term.factor), ..term }),
        [0, 0] => Ok(Term { formula: product(factor, &term.formula), ..term }),
        _ if of_x || of_t => Err(refusal(text, "has a coefficient in x or t")),
        [1, 0] if term.formula == "u" => {
            let whole = product(&term.factor, factor);
            let formula = Symbolic::new(&whole, parameters)?.primitive().ok_or_else(|| {
                format!("`{text}` cannot be integrated here: write it as (F)_x, where F' = {whole}")
            })?;
            Ok(Term { factor: "1".into(), formula, text: text.into(), ..term })
        }
        [1, 0] => Err(format!("write `{text}` as (F)_x, or as p(u) u_x")),
        _ => Err(refusal(text, "has a coefficient in u on a derivative other than u_x")),
    };
    terms.into_iter().map(scale).collect()
}

impl Term {
    /// The term on the other side of the equation.
    pub(super) fn moved(self) -> Self {
        Self { factor: negated(&self.factor), ..self }
    }
}
