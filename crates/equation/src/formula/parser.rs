//! A Pratt parser for formulas.

use std::collections::{BTreeMap, HashSet};
use std::f64::consts::{E, PI};

use super::advice;
use super::calls::Call;
use super::error::{FormulaError, MAX_DEPTH, MAX_LENGTH};
use super::function::{Binary, Unary};
use super::graph::{Graph, Id, Node};

// How tightly each operator binds. A sign binds less than a power, so -x^2 is -(x^2).
const OR: u8 = 1;
const AND: u8 = 2;
const COMPARISON: u8 = 3;
const SUM: u8 = 4;
const PRODUCT: u8 = 5;
const POWER: u8 = 6;

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Plain(Binary),
    /// A product without its sign.
    Beside,
    /// Whether the sides are swapped, and whether the result is negated.
    Less(bool, bool),
    /// Whether the result is negated.
    Differs(bool),
    And,
    Or,
}

/// Longer spellings come before their beginnings.
const OPERATORS: [(&str, Operator, u8); 22] = [
    ("+", Operator::Plain(Binary::Add), SUM),
    ("-", Operator::Plain(Binary::Subtract), SUM),
    ("**", Operator::Plain(Binary::Power), POWER),
    ("^", Operator::Plain(Binary::Power), POWER),
    (".^", Operator::Plain(Binary::Power), POWER),
    ("*", Operator::Plain(Binary::Multiply), PRODUCT),
    (".*", Operator::Plain(Binary::Multiply), PRODUCT),
    ("/", Operator::Plain(Binary::Divide), PRODUCT),
    ("./", Operator::Plain(Binary::Divide), PRODUCT),
    ("<=", Operator::Less(true, true), COMPARISON),
    ("≤", Operator::Less(true, true), COMPARISON),
    (">=", Operator::Less(false, true), COMPARISON),
    ("≥", Operator::Less(false, true), COMPARISON),
    ("<", Operator::Less(false, false), COMPARISON),
    (">", Operator::Less(true, false), COMPARISON),
    ("==", Operator::Differs(true), COMPARISON),
    ("!=", Operator::Differs(false), COMPARISON),
    ("~=", Operator::Differs(false), COMPARISON),
    ("&&", Operator::And, AND),
    ("&", Operator::And, AND),
    ("||", Operator::Or, OR),
    ("|", Operator::Or, OR),
];

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const MODULES: [&str; 3] = ["np.", "numpy.", "math."];

pub(super) struct Parsed {
    pub(super) graph: Graph,
    pub(super) root: Id,
    /// For each part that another language reads otherwise, both readings.
    pub(super) doubts: Vec<String>,
}

pub(super) fn parse(
    text: &str,
    variables: &[&str],
    parameters: &BTreeMap<String, f64>,
) -> Result<Parsed, FormulaError> {
    // Text pasted from a document has these for the minus sign and the product.
    let plain = |c| match c {
        '−' | '–' => '-',
        '×' | '·' | '⋅' => '*',
        _ => c,
    };
    let text: Vec<char> = text.chars().take(MAX_LENGTH + 1).map(plain).collect();
    let (graph, conditions, doubts) = Default::default();
    let mut parser = Parser {
        text,
        at: 0,
        depth: 0,
        variables,
        parameters,
        graph,
        conditions,
        doubts,
        power_end: None,
    };
    if parser.text.len() > MAX_LENGTH {
        parser.at = MAX_LENGTH;
        return parser
            .fail(format!("the formula is longer than the limit of {} characters", MAX_LENGTH));
    }
    parser.refuse_a_definition()?;
    let root = parser.expression(OR)?;
    match parser.peek() {
        None => Ok(Parsed { graph: parser.graph, root, doubts: parser.doubts }),
        Some(c @ (')' | ']')) => parser.fail(format!("this `{c}` closes nothing")),
        Some(',') => parser.fail("unexpected `,`: write decimals with a point".into()),
        Some(_) => parser.unexpected("an operator"),
    }
}

struct Parser<'a> {
    text: Vec<char>,
    at: usize,
    depth: usize,
    variables: &'a [&'a str],
    parameters: &'a BTreeMap<String, f64>,
    graph: Graph,
    /// Results of comparisons. As a factor, one cuts off even what is undefined.
    conditions: HashSet<Id>,
    doubts: Vec<String>,
    /// Where the last bare exponent ended.
    power_end: Option<usize>,
}

impl Parser<'_> {
    fn expression(&mut self, weakest: u8) -> Result<Id, FormulaError> {
        if self.depth > MAX_DEPTH {
            return self.fail(format!(
                "the formula is nested deeper than the limit of {} levels",
                MAX_DEPTH
            ));
        }
        self.depth += 1;
        let (start, mut left) = (self.at, self.operand()?);
        // The last operator at this level, and where its right side began.
        let mut last: Option<(Operator, u8, usize)> = None;
        if let Some(power) = self.superscript()? {
            left = self.graph.binary(Binary::Power, left, power);
        }
        while let Some((operator, strength, width)) =
            self.operator().filter(|found| found.1 >= weakest)
        {
            let (before, after) = (self.at, self.at + width);
            if operator == Operator::Beside {
                self.refuse_a_doubtful_product(matches!(
                    last,
                    Some((Operator::Plain(Binary::Divide), ..))
                ))?;
            }
            self.at = after;
            let right = self.expression((strength + 1).min(POWER))?;
            if let Some((_, COMPARISON, middle)) = last.filter(|_| strength == COMPARISON) {
                let [all, first, second, rest] =
                    [0..start, start..before, middle..self.at, self.at..self.text.len()]
                        .map(|span| self.slice(span));
                self.at = before;
                return self.fail(format!("languages read a chain of comparisons differently: write `{all}({first})&({second}){rest}`"));
            }
            if strength == POWER
                && self.text[after..self.at]
                    .iter()
                    .all(|&c| c.is_alphanumeric() || "-.".contains(c))
            {
                self.power_end = Some(self.at);
            }
            if strength <= AND {
                self.doubt_a_scaled_condition([left, right], start);
            }
            (left, last) = (self.combine(operator, left, right), Some((operator, strength, after)));
        }
        self.depth -= 1;
        Ok(left)
    }

    fn combine(&mut self, operator: Operator, left: Id, right: Id) -> Id {
        let graph = &mut self.graph;
        let (holds, negated) = match operator {
            Operator::Beside | Operator::Plain(Binary::Multiply) => {
                let cuts = self.conditions.contains(&left) || self.conditions.contains(&right);
                return graph.binary(
                    if cuts { Binary::Chain } else { Binary::Multiply },
                    left,
                    right,
                );
            }
            Operator::Plain(operation) => return graph.binary(operation, left, right),
            Operator::Less(false, negated) => (graph.binary(Binary::Less, left, right), negated),
            Operator::Less(true, negated) => (graph.binary(Binary::Less, right, left), negated),
            Operator::Differs(negated) => (graph.differs(left, right), negated),
            Operator::And | Operator::Or => {
                let [left, right] = [left, right].map(|side| graph.truth(side));
                (
                    graph.binary(
                        if operator == Operator::And { Binary::Multiply } else { Binary::Max },
                        left,
                        right,
                    ),
                    false,
                )
            }
        };
        let holds = if negated { graph.not(holds) } else { holds };
        if graph.nodes[holds].number().is_none() {
            self.conditions.insert(holds);
        }
        holds
    }

    fn operator(&mut self) -> Option<(Operator, u8, usize)> {
        let next = self.peek()?;
        let spelt = OPERATORS.iter().find(|known| self.sees(known.0));
        let spelt =
            spelt.map(|&(text, operator, strength)| (operator, strength, text.chars().count()));
        spelt.or((next.is_alphabetic() || "(√".contains(next)).then_some((
            Operator::Beside,
            PRODUCT,
            0,
        )))
    }

    /// `1/2 x` and `e^2x` mean one thing in print and another in Mathematica.
    fn refuse_a_doubtful_product(&self, after_division: bool) -> Result<(), FormulaError> {
        let doubt = match (after_division, self.power_end == Some(self.at)) {
            (true, _) => "divisor",
            (_, true) => "exponent",
            _ => return Ok(()),
        };
        let (before, after) = (self.slice(0..self.at), self.slice(self.at..self.text.len()));
        self.fail(format!("it is unclear where the {doubt} ends: write `{}*{after}`, or put all of the {doubt} in brackets", before.trim_end()))
    }

    /// In `a & b*0.3` the factor only decides whether the side is zero. Julia scales the result.
    fn doubt_a_scaled_condition(&mut self, sides: [Id; 2], start: usize) {
        let is_scaled = |side: &Id| match self.graph.nodes[*side] {
            Node::Binary(Binary::Chain, a, b) => {
                [a, b].iter().any(|side| !self.conditions.contains(side))
            }
            Node::Binary(Binary::Divide, a, _) => self.conditions.contains(&a),
            _ => false,
        };
        if sides.iter().any(is_scaled) {
            self.doubts.push(advice::on_a_scaled_condition(self.slice(start..self.at).trim()));
        }
    }

    /// `u = ...`, `@(x) ...` and `lambda x: ...`.
    fn refuse_a_definition(&self) -> Result<(), FormulaError> {
        let text = self.slice(0..self.text.len());
        let body = match text.trim_start() {
            handle if handle.starts_with("@(") => handle.split_once(')'),
            lambda if lambda.starts_with("lambda ") && lambda.contains(':') => {
                lambda.split_once(':')
            }
            other => other.split_once('=').filter(|(left, right)| {
                !left.ends_with(['<', '>', '!', '~']) && !right.starts_with('=')
            }),
        };
        body.map_or(Ok(()), |(_, body)| {
            self.fail(format!(
                "give the right-hand side alone: `{}`",
                body.trim().trim_end_matches(';')
            ))
        })
    }

    fn operand(&mut self) -> Result<Id, FormulaError> {
        match self.peek() {
            Some(sign @ ('-' | '+')) => {
                self.at += 1;
                let inner = self.expression(POWER)?;
                Ok(if sign == '-' { self.graph.unary(Unary::Negate, inner) } else { inner })
            }
            Some('√') => {
                self.at += 1;
                let inner = self.arguments((1, 1))?[0];
                Ok(self.graph.unary(Unary::Sqrt, inner))
            }
            Some('(' | '[') => Ok(self.arguments((1, 1))?[0]),
            Some('0'..='9' | '.') => self.number(),
            Some(c) if c.is_alphabetic() => self.name(),
            Some('|') => self.fail("write a magnitude as abs(...)".into()),
            Some(_) => self.unexpected("a number, a name or `(`"),
            None => self.fail("the formula ends where a value is expected".into()),
        }
    }

    /// A list in round or square brackets.
    fn arguments(&mut self, (least, most): (usize, usize)) -> Result<Vec<Id>, FormulaError> {
        let (open, close) = if self.peek() == Some('[') { ('[', ']') } else { ('(', ')') };
        self.expect(open)?;
        let mut arguments = vec![self.expression(OR)?];
        while arguments.len() < least || (arguments.len() < most && self.peek() == Some(',')) {
            self.expect(',')?;
            arguments.push(self.expression(OR)?);
        }
        self.expect(close)?;
        Ok(arguments)
    }

    fn superscript(&mut self) -> Result<Option<Id>, FormulaError> {
        let raised = self.take(|c| SUPERSCRIPTS.contains(c));
        if raised.is_empty() {
            return Ok(None);
        }
        let lowered = |c| {
            SUPERSCRIPTS
                .chars()
                .zip("0123456789-".chars())
                .find(|pair| pair.0 == c)
                .map(|pair| pair.1)
        };
        match raised.chars().filter_map(lowered).collect::<String>().parse() {
            Ok(power) => Ok(Some(self.graph.constant(power))),
            Err(_) => {
                self.at -= 1;
                self.fail(format!("`{raised}` is not a power"))
            }
        }
    }

    fn number(&mut self) -> Result<Id, FormulaError> {
        let start = self.at;
        let mut digits = self.take(|c| c.is_ascii_digit() || c == '.');
        // In MATLAB's 1.5.*x the second point belongs to the operator.
        if digits.matches('.').count() == 2 && digits.ends_with('.') {
            digits.pop();
            self.at -= 1;
        }
        let marker = match self.text[self.at..] {
            ['e' | 'E' | 'd' | 'D', ..] => 1,
            ['*', '^', ..] => 2,
            _ => 0,
        };
        if let (1.., ['0'..='9', ..] | ['+' | '-', '0'..='9', ..]) =
            (marker, &self.text[self.at + marker..])
        {
            let letter = self.at;
            digits.extend(['e', self.text[self.at + marker]]);
            self.at += marker + 1;
            digits += &self.take(|c| c.is_ascii_digit());
            let (factor, rest) = (self.slice(start..letter), self.slice(letter..self.at));
            if rest.split(['+', '-']).next().is_some_and(|name| self.parameters.contains_key(name))
            {
                self.doubts.push(advice::on_an_exponent(&factor, &rest, &digits));
            }
        }
        let Ok(value) = digits.parse() else {
            self.at = start;
            return self.fail(format!("`{digits}` is not a number"));
        };
        Ok(self.graph.constant(value))
    }

    fn name(&mut self) -> Result<Id, FormulaError> {
        self.at += MODULES.iter().find(|module| self.sees(module)).map_or(0, |module| module.len());
        let start = self.at;
        let name = self.take(|c| (c.is_alphanumeric() && !SUPERSCRIPTS.contains(c)) || c == '_');
        if name.is_empty() {
            return self.fail("expected a name after the point".into());
        }
        let lower = name.to_lowercase();
        if let Some(&value) = self.parameters.get(&name) {
            return Ok(self.graph.constant(value));
        }
        // T is usually a period, so only the variable of a formula in one has any letter case.
        let is_it = |known: &&str| {
            name == *known || (self.variables.len() == 1 && name.eq_ignore_ascii_case(known))
        };
        if let Some(index) = self.variables.iter().position(is_it) {
            return Ok(self.graph.variable(index));
        }
        match (lower.as_str(), Call::named(&lower)) {
            ("pi" | "π", _) => Ok(self.graph.constant(PI)),
            ("e", _) => Ok(self.graph.constant(E)),
            (_, Some(call)) => self.call(call),
            _ => {
                let hint = advice::on_unknown(
                    &name,
                    self.sees("(") || self.sees("["),
                    self.variables,
                    self.parameters,
                );
                self.at = start;
                self.fail(format!("unknown name `{name}`: {hint}"))
            }
        }
    }

    /// The arguments of a function, after any power in the manner of `sech^2(x)`.
    fn call(&mut self, call: Call) -> Result<Id, FormulaError> {
        let start = self.at;
        let power =
            if self.sees("^") && self.text.get(self.at + 1).is_some_and(char::is_ascii_digit) {
                self.at += 1;
                Some(self.number()?)
            } else {
                self.superscript()?
            };
        let inverse = |power: Id| self.graph.nodes[power].number().is_some_and(|power| power < 0.0);
        if self.sees("^-") || power.is_some_and(inverse) {
            self.at = start;
            return self
                .fail("this may be the inverse or a power: write asin(x), or sin(x)^-1".into());
        }
        let arguments = self.arguments(call.arity()).map_err(|mut error| {
            if call.is_elliptic() && error.message.starts_with("expected `,`") {
                error.message +=
                    ": sn, cn and dn take x and the parameter m, the square of the modulus k";
            }
            error
        })?;
        let u = self.variables.iter().position(|name| *name == "u");
        if call.is_elliptic()
            && u.is_some_and(|u| self.graph.uses(arguments[arguments.len() - 1], u))
        {
            return self.fail("the parameter m of an elliptic function cannot depend on u".into());
        }
        let value = call.build(&mut self.graph, &arguments);
        Ok(power.map_or(value, |power| self.graph.binary(Binary::Power, value, power)))
    }

    fn expect(&mut self, wanted: char) -> Result<(), FormulaError> {
        if self.peek() != Some(wanted) {
            return self.unexpected(&format!("`{wanted}`"));
        }
        self.at += 1;
        Ok(())
    }

    fn unexpected<T>(&self, wanted: &str) -> Result<T, FormulaError> {
        let (before, after) = (self.slice(0..self.at), self.slice(self.at..self.text.len()));
        self.fail(match self.text.get(self.at) {
            Some('\'') if before.ends_with('u') => advice::on_derivative("x"),
            Some('%') => "write a remainder as mod(a, b)".into(),
            Some(c @ '0'..='9') if wanted != "`(`" => format!(
                "expected an operator before `{c}`: if it is a product, write `{}*{after}`",
                before.trim_end()
            ),
            Some(c) => format!("expected {wanted}, not `{}`", c.escape_debug()),
            None => format!("expected {wanted}"),
        })
    }

    fn peek(&mut self) -> Option<char> {
        self.take(char::is_whitespace);
        self.text.get(self.at).copied()
    }

    fn sees(&self, text: &str) -> bool {
        text.chars().enumerate().all(|(k, c)| self.text.get(self.at + k) == Some(&c))
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let taken: String = self.text[self.at..].iter().take_while(|&&c| wanted(c)).collect();
        self.at += taken.chars().count();
        taken
    }

    fn slice(&self, span: std::ops::Range<usize>) -> String {
        self.text[span].iter().collect()
    }

    fn fail<T>(&self, message: String) -> Result<T, FormulaError> {
        Err(FormulaError { message, position: self.at + 1 })
    }
}
