//! Derivatives that are written with the sign ∂: `∂_x^3 u`, `∂^2 u/∂x^2` and `∂/∂x (u^2)`.

use super::parser::{PRODUCT, Parsed, Parser};
use super::{Form, Kind};

const FORMS: &str = "derivatives are by x and t, and are written as ∂_x^2 u, ∂^2 u/∂x^2 or u_xx";

impl Parser<'_, '_> {
    /// A derivative that starts with the next token, which is ∂.
    pub(super) fn partial(&mut self) -> Parsed {
        let start = self.at;
        self.at += 1;
        let order = self.order()?;
        let (operand, orders) = match self.peek(0).map(|token| token.kind) {
            Some(Kind::Subscript(orders)) => {
                self.at += 1;
                let times = if order.is_some() { order } else { self.order()? }.unwrap_or(1);
                if times > 1 && orders[0] + orders[1] > 1 {
                    let why = "the power may count the derivatives in the subscript, or repeat them all: write ∂_{xx}, or ∂_x^4";
                    return Err(self
                        .text
                        .error(start, format!("in `{}`, {why}", self.text.spell(start..self.at))));
                }
                (self.subscripted()?, orders.map(|count| count * times))
            }
            _ if self.sees_a_denominator() => {
                let orders = self.denominator(start, order)?;
                (self.subscripted()?, orders)
            }
            _ if !(0..).map_while(|ahead| self.peek(ahead)).any(|token| token.is("∂")) => {
                return self.fail(FORMS);
            }
            _ => (self.chain(PRODUCT)?, self.denominator(start, order)?),
        };
        Ok(self.since(start, Form::Derivative(operand.into(), orders)))
    }

    /// Whether `/∂x` or `/∂t` comes next.
    pub(super) fn sees_a_denominator(&self) -> bool {
        self.sees(&["/"]) && self.variable_at(1).is_some()
    }

    /// 0 for `∂x` and 1 for `∂t`, if one of them is so many tokens `ahead`.
    fn variable_at(&self, ahead: usize) -> Option<usize> {
        let name =
            self.peek(ahead + 1).filter(|_| self.peek(ahead).is_some_and(|token| token.is("∂")))?;
        ["x", "t"].iter().position(|variable| name.is(variable))
    }

    /// The derivatives by `x` and by `t` under the line of a derivative of this `order`, which begins at `start`.
    fn denominator(&mut self, start: usize, order: Option<usize>) -> Parsed<[usize; 2]> {
        if !self.sees_a_denominator() {
            return Err(self.text.error(start, FORMS));
        }
        self.at += 1;
        let mut orders = [0, 0];
        while let Some(variable) = self.variable_at(0) {
            self.at += 2;
            orders[variable] += self.order()?.unwrap_or(1);
        }
        if orders[0] + orders[1] != order.unwrap_or(1) {
            let why = format!(
                "the orders above and below the line of `{}` differ",
                self.text.spell(start..self.at)
            );
            return Err(self.text.error(start, why));
        }
        Ok(orders)
    }

    /// The 3 of `^3`, `^(3)` or `³`, if one of them comes next.
    fn order(&mut self) -> Parsed<Option<usize>> {
        let is_raised = self.eat(&["^"]);
        if !is_raised && !self.sees_a(Kind::Superscript) {
            return Ok(None);
        }
        let is_bracketed = is_raised && self.eat(&["("]);
        let value = self
            .peek(0)
            .filter(|token| matches!(token.kind, Kind::Number | Kind::Superscript))
            .and_then(|token| token.value());
        let Some(order) = (1..=9_u8).find(|&order| value == Some(order.into())) else {
            return self.fail("the order of a derivative is one digit");
        };
        self.at += 1;
        if is_bracketed {
            self.expect(")")?;
        }
        Ok(Some(order.into()))
    }
}
