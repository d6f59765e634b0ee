//! Finds the terms of the five-point family in the tree of one side of an equation.

use super::refusal::refusal;
use super::spelling::{negated, product};
use super::symbolic::Symbolic;
use crate::formula::read::{Form, Operator, Span, Text, Tree};

/// A constant `factor` times a derivative of a formula. One without derivatives is part of the source.
#[derive(Debug)]
pub(super) struct Term {
    pub(super) factor: String,
    pub(super) formula: String,
    /// By `x`, and by `t`.
    pub(super) orders: [usize; 2],
    /// As it was written.
    pub(super) written: String,
}

pub(super) fn of_sum(text: &Text, sum: &Tree) -> Result<Vec<Term>, String> {
    if !text.has_a_derivative(sum) {
        return Ok(vec![Term::plain(text, sum.span.clone())?]);
    }
    let mut terms = Vec::new();
    for (operator, summand) in sum.operands(&[Operator::Add, Operator::Subtract]) {
        terms.extend(of_product(text, summand, operator == Operator::Subtract)?);
    }
    Ok(terms)
}

/// The terms of a product, which `is_subtracted` or added. At most one of its factors has derivatives.
fn of_product(text: &Text, whole: &Tree, is_subtracted: bool) -> Result<Vec<Term>, String> {
    let factors = whole.factors();
    let (is_negated, first) = factors[0].1.unsigned();
    let (span, sign) = (first.span.start..whole.span.end, sign_of(is_negated != is_subtracted));
    let mut derived = (0..factors.len()).filter(|&index| text.has_a_derivative(factors[index].1));
    let Some(index) = derived.next() else {
        return scaled(text, vec![Term::plain(text, span)?], sign, "");
    };
    let ((is_negated, factor), written) = (factors[index].1.unsigned(), text.spell(span));
    let is_linear = derived.next().is_none() && factors[index].0 != Operator::Divide;
    let terms = match &factor.form {
        Form::Bracket(inner) if is_linear => of_sum(text, inner)?,
        Form::Derivative(operand, more) if is_linear => {
            let inside = if let Form::Bracket(inner) = &operand.form { inner } else { operand };
            let derive = |term: Term| {
                let orders = [term.orders[0] + more[0], term.orders[1] + more[1]];
                Term { orders, written: written.clone(), ..term }
            };
            of_sum(text, inside)?.into_iter().map(derive).collect()
        }
        _ => return Err(refusal(&written, "is a power, a product or a function of derivatives")),
    };
    let sign = product(sign, sign_of(is_negated && index > 0));
    scaled(text, terms, &product(&sign, &coefficient(text, &factors, index)), &written)
}

fn sign_of(is_negative: bool) -> &'static str {
    if is_negative { "-1" } else { "1" }
}

/// All `factors` but the one at `index` as one formula, without the signs that lead the first.
fn coefficient(text: &Text, factors: &[(Operator, &Tree)], index: usize) -> String {
    let (before, after) = (&factors[..index], &factors[index + 1..]);
    let left = match before {
        [] => "1".into(),
        // The parser has taken this for a fraction of two numbers that ends with the second.
        [(_, top), (Operator::Divide, bottom), (Operator::Beside, next), ..] => {
            let rest = text.spell(next.span.start..before[index - 1].1.span.end);
            format!("{}*{rest}", text.spell(top.unsigned().1.span.start..bottom.span.end))
        }
        [(_, first), ..] => text.spell(first.unsigned().1.span.start..before[index - 1].1.span.end),
    };
    let end = factors[factors.len() - 1].1.span.end;
    match after.first() {
        None => product(&left, "1"),
        Some((Operator::Divide, _)) => left + &text.spell(factors[index].1.span.end..end),
        Some((_, next)) => product(&left, &text.spell(next.span.start..end)),
    }
}

/// Some `terms` times a `factor`, as they were `written`. If that depends on `u`, `p(u) u_x` becomes `(P(u))_x`.
fn scaled(text: &Text, terms: Vec<Term>, factor: &str, written: &str) -> Result<Vec<Term>, String> {
    let parameters = text.names.parameters;
    let [of_u, of_x, of_t] = Symbolic::new(factor, parameters)?.uses();
    let scale = |term: Term| match term.orders {
        _ if !(of_u || of_x || of_t) => Ok(Term { factor: product(factor, &term.factor), ..term }),
        [0, 0] => Ok(Term { formula: product(factor, &term.formula), ..term }),
        _ if of_x || of_t => Err(refusal(written, "has a coefficient in x or t")),
        [1, 0] if term.formula == "u" => {
            let whole = product(&term.factor, factor);
            let formula = Symbolic::new(&whole, parameters)?.primitive().ok_or_else(|| {
                format!(
                    "`{written}` cannot be integrated here: write it as (F)_x, where F' = {whole}"
                )
            })?;
            Ok(Term { factor: "1".into(), formula, written: written.into(), ..term })
        }
        [1, 0] => Err(format!("write `{written}` as (F)_x, or as p(u) u_x")),
        _ => Err(refusal(written, "has a coefficient in u on a derivative other than u_x")),
    };
    terms.into_iter().map(scale).collect()
}

impl Term {
    /// The tokens of a `span` that has no derivatives. Its names are checked.
    fn plain(text: &Text, span: Span) -> Result<Self, String> {
        let formula = text.spell(span);
        Symbolic::new(&formula, text.names.parameters)?;
        Ok(Self { factor: "1".into(), written: formula.clone(), formula, orders: [0, 0] })
    }

    /// The term on the other side of the equation.
    pub(super) fn moved(self) -> Self {
        Self { factor: negated(&self.factor), ..self }
    }
}
