//! A formula whose parameters keep their names, as a sum of elementary functions of `u`.

use std::f64::consts::E;

use super::sides::VARIABLES;
use super::spelling::{negated, product, quotient, sum};
use crate::formula::function::Binary::{self, Add, Divide, Multiply, Power, Subtract};
use crate::formula::function::Unary;
use crate::formula::graph::{Graph, Id, Node};
use crate::formula::read::{Names, Text};
use crate::formula::{FormulaError, Lowering, Parameters, Program};

/// A product or a power is multiplied out to at most so many terms.
const MOST_TERMS: usize = 64;

pub(super) struct Symbolic<'a> {
    graph: Graph,
    root: Id,
    /// The variables and then the parameters, with their values.
    names: Vec<&'a str>,
    values: Vec<f64>,
    /// Whether a whole power of a sum is multiplied out, as translations have it. That can cancel badly.
    multiplies_out: bool,
}

/// The forms of a flux that have keys of their own. A constant that is added makes no difference.
pub(super) enum Shape {
    /// With its slope.
    Linear(String),
    /// `u` to this power, of this value.
    Power(String, f64),
    Cosine,
    Other,
}

/// A function of an argument that is linear in `u`.
#[derive(Clone, Copy, PartialEq)]
enum Basis {
    One,
    /// The argument and its exponent.
    Power(Id, Id),
    Call(Unary, Id),
}

/// Constant factors, each with its function.
type Sum = Vec<(Id, Basis)>;

impl<'a> Symbolic<'a> {
    pub(super) fn new(formula: &str, parameters: &'a Parameters) -> Result<Self, String> {
        let quoted = |error: FormulaError| format!("in `{formula}`, {}", error.message);
        let mut text =
            Text::new(formula, Names { variables: &VARIABLES, parameters, unknown: None })
                .map_err(quoted)?;
        let tree = text.parse(0..text.tokens.len()).map_err(quoted)?;
        let names =
            Vec::from_iter(VARIABLES.into_iter().chain(parameters.keys().map(String::as_str)));
        let mut lowering = Lowering::new(&text, &names);
        let (root, graph) = (lowering.add(&tree).map_err(quoted)?, lowering.graph);
        let values = [0.0; 3].into_iter().chain(parameters.values().copied()).collect();
        Ok(Self { graph, root, names, values, multiplies_out: true })
    }

    /// The `root` of a `graph` whose one variable is `u`.
    pub(super) fn in_u(graph: Graph, root: Id) -> Self {
        Self { graph, root, names: vec!["u"], values: vec![0.0], multiplies_out: false }
    }

    /// Whether it has `u`, `x` and `t`.
    pub(super) fn uses(&self) -> [bool; 3] {
        [0, 1, 2].map(|variable| self.graph.uses(self.root, variable))
    }

    /// The value of a formula that has none of `u`, `x` and `t`.
    pub(super) fn constant(&self) -> f64 {
        self.value(self.root)
    }

    pub(super) fn shape(&mut self) -> Shape {
        let terms = self
            .expand(self.root)
            .map(|terms| Vec::from_iter(terms.into_iter().filter(|term| term.1 != Basis::One)));
        let (u, one) = (self.graph.variable(0), self.graph.constant(1.0));
        let shape = match terms.as_deref() {
            Some([]) => Some(Shape::Linear("0".into())),
            Some(&[(factor, basis)]) if basis == Basis::Power(u, one) => {
                self.text(factor).map(Shape::Linear)
            }
            Some(&[(factor, Basis::Power(base, power))]) if [factor, base] == [one, u] => {
                self.text(power).map(|text| Shape::Power(text, self.value(power)))
            }
            Some(&[term]) if term == (one, Basis::Call(Unary::Cos, u)) => Some(Shape::Cosine),
            _ => None,
        };
        shape.unwrap_or(Shape::Other)
    }

    /// A formula whose derivative by `u` is this one, if that is a sum of powers, sines, cosines
    /// and exponentials.
    pub(super) fn primitive(&mut self) -> Option<String> {
        let terms = self.expand(self.root)?.into_iter().map(|term| self.integral(term));
        Some(sum(&terms.collect::<Option<Vec<_>>>()?))
    }

    fn integral(&mut self, (factor, basis): (Id, Basis)) -> Option<String> {
        let (u, one) = (self.graph.variable(0), self.graph.constant(1.0));
        let (argument, function, divisor, is_negative) = match basis {
            Basis::One => (u, u, one, false),
            Basis::Power(base, power) if self.graph.nodes[power].number() == Some(-1.0) => {
                let size = self.graph.unary(Unary::Abs, base);
                (base, self.graph.unary(Unary::Ln, size), one, false)
            }
            Basis::Power(base, power) => {
                let higher = self.graph.binary(Add, power, one);
                (base, self.graph.binary(Power, base, higher), higher, false)
            }
            Basis::Call(Unary::Sin, argument) => {
                (argument, self.graph.unary(Unary::Cos, argument), one, true)
            }
            Basis::Call(Unary::Cos, argument) => {
                (argument, self.graph.unary(Unary::Sin, argument), one, false)
            }
            Basis::Call(function, argument) => {
                (argument, self.graph.unary(function, argument), one, false)
            }
        };
        let slope = self.slope(argument)?;
        let divisor = Some(self.graph.binary(Multiply, divisor, slope))
            .filter(|&factor| self.value(factor).is_normal())?;
        let ratio = self.graph.binary(Divide, factor, divisor);
        let (factor, divisor) = match self.graph.nodes[ratio].number() {
            _ if factor == divisor => (one, one),
            Some(whole) if whole.fract() == 0.0 => (ratio, one),
            _ => (factor, divisor),
        };
        let text =
            quotient(&product(&self.text(factor)?, &self.text(function)?), &self.text(divisor)?);
        Some(if is_negative { negated(&text) } else { text })
    }

    /// The slope of a part that is linear in `u`.
    fn slope(&mut self, id: Id) -> Option<Id> {
        let line = Basis::Power(self.graph.variable(0), self.graph.constant(1.0));
        let mut terms = self.expand(id)?;
        terms.retain(|term| term.1 != Basis::One);
        if let [(slope, basis)] = terms[..] { (basis == line).then_some(slope) } else { None }
    }

    fn expand(&mut self, id: Id) -> Option<Sum> {
        let (one, minus) = (self.graph.constant(1.0), self.graph.constant(-1.0));
        match self.graph.nodes[id] {
            _ if !self.graph.uses(id, 0) => Some(vec![(id, Basis::One)]),
            Node::Variable(_) => Some(vec![(one, Basis::Power(id, one))]),
            Node::Unary(Unary::Negate, a) => {
                self.expand(a).and_then(|terms| self.times(&terms, &[(minus, Basis::One)]))
            }
            Node::Unary(Unary::Sqrt, a) => {
                let half = self.graph.constant(0.5);
                self.power(a, half)
            }
            Node::Unary(function @ (Unary::Sin | Unary::Cos | Unary::Exp), a) => {
                Some(vec![(one, Basis::Call(function, a))])
            }
            Node::Binary(Power, a, b) if self.graph.nodes[a].number() == Some(E) => {
                Some(vec![(one, Basis::Call(Unary::Exp, b))])
            }
            Node::Binary(Power, a, b) if !self.graph.uses(b, 0) => self.power(a, b),
            Node::Binary(operation @ (Add | Subtract), a, b) => {
                let (mut left, right) = (self.expand(a)?, self.expand(b)?);
                let sign = if operation == Add { one } else { minus };
                self.times(&right, &[(sign, Basis::One)])?
                    .into_iter()
                    .for_each(|term| self.gather(&mut left, term));
                Some(left)
            }
            Node::Binary(Multiply, a, b) => {
                let (left, right) = (self.expand(a)?, self.expand(b)?);
                self.times(&left, &right)
            }
            Node::Binary(Divide, a, b) if !self.graph.uses(b, 0) => {
                let terms = self.expand(a)?.into_iter();
                Some(
                    terms
                        .map(|(factor, basis)| (self.graph.binary(Divide, factor, b), basis))
                        .collect(),
                )
            }
            Node::Binary(Divide, a, b) => {
                let (left, right) = (self.expand(a)?, self.power(b, minus)?);
                self.times(&left, &right)
            }
            _ => None,
        }
    }

    fn power(&mut self, base: Id, exponent: Id) -> Option<Sum> {
        let is_whole =
            |id: Id| self.graph.nodes[id].number().is_some_and(|number| number.fract() == 0.0);
        if let Node::Binary(Power, inner, inner_exponent) = self.graph.nodes[base]
            && is_whole(exponent)
            && !self.graph.uses(inner_exponent, 0)
        {
            let both = self.graph.binary(Multiply, inner_exponent, exponent);
            return self.power(inner, both);
        }
        let (terms, one) = (self.expand(base)?, self.graph.constant(1.0));
        match (
            &terms[..],
            self.graph.nodes[exponent].number().filter(|number| number.fract() == 0.0),
        ) {
            // A whole power of a power is one, whatever the sign of u.
            (&[(factor, Basis::Power(inner, power))], Some(_)) => {
                let [factor, power] = [(Power, factor), (Multiply, power)]
                    .map(|(operation, id)| self.graph.binary(operation, id, exponent));
                Some(vec![(factor, Basis::Power(inner, power))])
            }
            (_, Some(count @ 2.0..=12.0)) if self.multiplies_out => {
                (1..count as u32).try_fold(terms.clone(), |so_far, _| self.times(&so_far, &terms))
            }
            _ => Some(vec![(one, Basis::Power(base, exponent))]),
        }
    }

    fn times(&mut self, left: &[(Id, Basis)], right: &[(Id, Basis)]) -> Option<Sum> {
        let mut terms = Vec::new();
        for (&(a, first), &(b, second)) in
            left.iter().flat_map(|a| right.iter().map(move |b| (a, b)))
        {
            let basis = match (first, second) {
                (Basis::One, other) | (other, Basis::One) => other,
                (Basis::Power(base, p), Basis::Power(same, q)) if base == same => {
                    Basis::Power(base, self.graph.binary(Add, p, q))
                }
                _ => return None,
            };
            let factor = self.factor(Multiply, a, b);
            self.gather(&mut terms, (factor, basis));
        }
        (terms.len() <= MOST_TERMS).then_some(terms)
    }

    fn factor(&mut self, operation: Binary, a: Id, b: Id) -> Id {
        match [a, b].map(|id| self.graph.nodes[id].number()) {
            [_, Some(-1.0)] if operation == Multiply => self.graph.unary(Unary::Negate, a),
            _ => self.graph.binary(operation, a, b),
        }
    }

    /// Adds a term to any with the same function.
    fn gather(&mut self, terms: &mut Sum, (factor, basis): (Id, Basis)) {
        match terms.iter_mut().find(|term| term.1 == basis) {
            Some(term) => term.0 = self.factor(Add, term.0, factor),
            None => terms.push((factor, basis)),
        }
    }

    fn value(&self, id: Id) -> f64 {
        Program::new(&self.graph, [id]).at(&self.values)[0]
    }

    fn text(&self, id: Id) -> Option<String> {
        self.graph.print(id, &self.names)
    }
}
