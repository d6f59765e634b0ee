//! A Pratt parser for formulas.

use std::f64::consts::{E, PI};

use super::function::{Binary, Unary};
use super::graph::{Graph, Id};
use super::{Formula, FormulaError};

// How tightly each operator binds. A sign binds less than a power, so -x^2 is -(x^2).
const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const POWER: u8 = 3;

pub(super) fn parse(text: &str, variable: &str) -> Result<(Graph, Id), FormulaError> {
    // Text pasted from a document has these for the minus sign and the product.
    let plain = |c| match c {
        '−' | '–' => '-',
        '×' | '·' => '*',
        _ => c,
    };
    let text: Vec<char> = text.chars().take(Formula::MAX_LENGTH + 1).map(plain).collect();
    let mut parser = Parser { text, at: 0, depth: 0, variable, graph: Graph::default() };
    if parser.text.len() > Formula::MAX_LENGTH {
        parser.at = Formula::MAX_LENGTH;
        return parser.fail(format!(
            "the formula is longer than the limit of {} characters",
            Formula::MAX_LENGTH
        ));
    }
    let root = parser.expression(SUM)?;
    match parser.peek() {
        None => Ok((parser.graph, root)),
        Some(')') => parser.fail("this `)` closes nothing".into()),
        Some(',') => parser.fail("unexpected `,`: write decimals with a point".into()),
        Some(c) => {
            parser.fail(format!("expected an operator before `{c}`: write products with `*`"))
        }
    }
}

struct Parser<'a> {
    text: Vec<char>,
    at: usize,
    depth: usize,
    variable: &'a str,
    graph: Graph,
}

impl Parser<'_> {
    fn expression(&mut self, weakest: u8) -> Result<Id, FormulaError> {
        if self.depth > Formula::MAX_DEPTH {
            return self.fail(format!(
                "the formula is nested deeper than the limit of {} levels",
                Formula::MAX_DEPTH
            ));
        }
        self.depth += 1;
        let mut left = self.operand()?;
        while let Some((operation, strength, width)) =
            self.operator().filter(|found| found.1 >= weakest)
        {
            self.at += width;
            let right = self.expression((strength + 1).min(POWER))?;
            left = self.graph.binary(operation, left, right);
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operator(&mut self) -> Option<(Binary, u8, usize)> {
        Some(match self.peek()? {
            '+' => (Binary::Add, SUM, 1),
            '-' => (Binary::Subtract, SUM, 1),
            '*' if self.text.get(self.at + 1) == Some(&'*') => (Binary::Power, POWER, 2),
            '*' => (Binary::Multiply, PRODUCT, 1),
            '/' => (Binary::Divide, PRODUCT, 1),
            '^' => (Binary::Power, POWER, 1),
            _ => return None,
        })
    }

    fn operand(&mut self) -> Result<Id, FormulaError> {
        match self.peek() {
            Some(sign @ ('-' | '+')) => {
                self.at += 1;
                let inner = self.expression(POWER)?;
                Ok(if sign == '-' { self.graph.unary(Unary::Negate, inner) } else { inner })
            }
            Some('(') => self.bracketed(),
            Some('0'..='9' | '.') => self.number(),
            Some(c) if c.is_alphabetic() => self.name(),
            Some(c) => {
                self.fail(format!("expected a number, a name or `(`, not `{}`", c.escape_debug()))
            }
            None => self.fail("the formula ends where a value is expected".into()),
        }
    }

    fn bracketed(&mut self) -> Result<Id, FormulaError> {
        self.expect('(')?;
        let inner = self.expression(SUM)?;
        self.expect(')')?;
        Ok(inner)
    }

    fn number(&mut self) -> Result<Id, FormulaError> {
        let start = self.at;
        let mut digits = self.take(|c| c.is_ascii_digit() || c == '.');
        if let ['e' | 'E' | 'd' | 'D', '0'..='9', ..]
        | ['e' | 'E' | 'd' | 'D', '+' | '-', '0'..='9', ..] = self.text[self.at..]
        {
            digits.extend(['e', self.text[self.at + 1]]);
            self.at += 2;
            digits += &self.take(|c| c.is_ascii_digit());
        }
        let Ok(value) = digits.parse() else {
            self.at = start;
            return self.fail(format!("`{digits}` is not a number"));
        };
        Ok(self.graph.constant(value))
    }

    fn name(&mut self) -> Result<Id, FormulaError> {
        let start = self.at;
        let name = self.take(|c| c.is_alphanumeric() || c == '_');
        match name.to_lowercase().as_str() {
            _ if name.eq_ignore_ascii_case(self.variable) => Ok(self.graph.variable()),
            "pi" | "π" => Ok(self.graph.constant(PI)),
            "e" => Ok(self.graph.constant(E)),
            "max" => self.extremum(false),
            "min" => self.extremum(true),
            lower => match Unary::NAMED.iter().find(|(known, _)| *known == lower) {
                Some(&(_, function)) => {
                    let argument = self.bracketed()?;
                    Ok(self.graph.unary(function, argument))
                }
                None => {
                    self.at = start;
                    let hint = match (self.text.get(start + name.chars().count()), self.variable) {
                        (Some('('), _) => format!(
                            "the functions are {}, min and max",
                            Unary::NAMED.map(|named| named.0).join(", ")
                        ),
                        (_, "") => "this value must be a constant, such as 2/pi".into(),
                        (_, variable) => format!("the variable is `{variable}`"),
                    };
                    self.fail(format!("unknown name `{name}`: {hint}"))
                }
            },
        }
    }

    /// `max(a, b)`, or `min(a, b)` as `-max(-a, -b)`.
    fn extremum(&mut self, least: bool) -> Result<Id, FormulaError> {
        self.expect('(')?;
        let a = self.expression(SUM)?;
        self.expect(',')?;
        let b = self.expression(SUM)?;
        self.expect(')')?;
        let flip = |graph: &mut Graph, id| if least { graph.unary(Unary::Negate, id) } else { id };
        let (a, b) = (flip(&mut self.graph, a), flip(&mut self.graph, b));
        let largest = self.graph.binary(Binary::Max, a, b);
        Ok(flip(&mut self.graph, largest))
    }

    fn expect(&mut self, wanted: char) -> Result<(), FormulaError> {
        if self.peek() != Some(wanted) {
            return self.fail(format!("expected `{wanted}`"));
        }
        self.at += 1;
        Ok(())
    }

    fn peek(&mut self) -> Option<char> {
        self.take(char::is_whitespace);
        self.text.get(self.at).copied()
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let taken: String = self.text[self.at..].iter().take_while(|&&c| wanted(c)).collect();
        self.at += taken.chars().count();
        taken
    }

    fn fail<T>(&self, message: String) -> Result<T, FormulaError> {
        Err(FormulaError { message, position: self.at + 1 })
    }
}
