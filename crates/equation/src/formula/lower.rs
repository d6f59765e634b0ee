//! Turns a tree into a graph: names become numbers or variables, and derivatives are expanded.

use std::collections::HashSet;
use std::f64::consts::{E, PI};

use super::advice;
use super::calls::Call;
use super::error::FormulaError;
use super::function::{Binary, Unary};
use super::graph::{Graph, Id, Node};
use super::read::{Form, Kind, Operator, Text, Tree};

pub(crate) struct Lowering<'a, 'b> {
    text: &'b Text<'a>,
    /// The names that become variables, whether or not they are parameters.
    variables: &'b [&'b str],
    pub(crate) graph: Graph,
    /// Results of comparisons. As a factor, one cuts off even what is undefined.
    conditions: HashSet<Id>,
    /// For each part that another language reads otherwise, both readings.
    pub(crate) doubts: Vec<String>,
}

impl<'a, 'b> Lowering<'a, 'b> {
    pub(crate) fn new(text: &'b Text<'a>, variables: &'b [&'b str]) -> Self {
        let (graph, conditions, doubts) = (Graph::default(), HashSet::new(), text.doubts.clone());
        Self { text, variables, graph, conditions, doubts }
    }

    /// Adds a `tree` to the graph.
    pub(crate) fn add(&mut self, tree: &Tree) -> Result<Id, FormulaError> {
        Ok(match &tree.form {
            Form::Number(value) => self.graph.constant(*value),
            Form::Name => self.name(tree.span.start)?,
            Form::Bracket(inner) | Form::Signed(false, inner) => self.add(inner)?,
            Form::Signed(true, inner) => {
                let inner = self.add(inner)?;
                self.graph.unary(Unary::Negate, inner)
            }
            Form::Power(parts) => {
                let (base, exponent) = (self.add(&parts[0])?, self.add(&parts[1])?);
                self.graph.binary(Binary::Power, base, exponent)
            }
            Form::Chain(first, rest) => {
                let mut left = self.add(first)?;
                for (operator, operand) in rest {
                    let right = self.add(operand)?;
                    if [Operator::And, Operator::Or].contains(operator)
                        && [left, right].into_iter().any(|side| self.is_a_scaled_condition(side))
                    {
                        let written = self.text.spell(tree.span.start..operand.span.end);
                        self.doubts.push(advice::on_a_scaled_condition(&written));
                    }
                    left = self.combine(*operator, left, right);
                }
                left
            }
            Form::Call(call, arguments) => self.call(*call, arguments, tree)?,
            Form::Derivative(operand, orders) => {
                let fail = |why: String| self.text.error(tree.span.start, why);
                if self.text.names.unknown.is_none() {
                    return Err(fail(advice::on_derivative(
                        &("x".repeat(orders[0]) + &"t".repeat(orders[1])),
                    )));
                }
                let operand = self.add(operand)?;
                let written = || self.text.spell(tree.span.clone());
                self.graph
                    .total_derivative(operand, *orders)
                    .map_err(|why| fail(format!("`{}` {why}", written())))?
            }
        })
    }

    fn name(&mut self, at: usize) -> Result<Id, FormulaError> {
        let (name, parameters) = (self.text.tokens[at].name(), self.text.names.parameters);
        // T is usually a period, so only the variable of a formula in one has any letter case.
        let has_any_case = self.variables.len() == 1 && !parameters.contains_key(name);
        let is_it =
            |known: &&str| name == *known || (has_any_case && name.eq_ignore_ascii_case(known));
        if let Some(index) = self.variables.iter().position(is_it) {
            return Ok(self.graph.variable(index));
        }
        let built_in = match name.to_lowercase().as_str() {
            "pi" | "π" => Some(PI),
            "e" => Some(E),
            _ => None,
        };
        let unknown = || {
            let next = self.text.tokens.get(at + 1);
            let is_called =
                next.is_some_and(|next| next.kind == Kind::Mark && next.is_one_of(&["(", "["]));
            self.text.error(at, advice::on_unknown(name, is_called, self.text.names))
        };
        let value = parameters.get(name).copied().or(built_in).ok_or_else(unknown)?;
        Ok(self.graph.constant(value))
    }

    fn call(&mut self, call: Call, arguments: &[Tree], whole: &Tree) -> Result<Id, FormulaError> {
        let values =
            arguments.iter().map(|argument| self.add(argument)).collect::<Result<Vec<_>, _>>()?;
        let (last, u) = (arguments.len() - 1, self.variables.iter().position(|name| *name == "u"));
        let has_u = u.is_some_and(|u| self.graph.uses(values[last], u));
        if call.is_elliptic() && (has_u || self.text.has_a_derivative(&arguments[last])) {
            let why = "the parameter m of an elliptic function cannot depend on u";
            return Err(self.text.error(arguments[last].span.start, why));
        }
        let (name, close) =
            (&self.text.tokens[whole.span.start], &self.text.tokens[whole.span.end - 1]);
        if call.is_elliptic() && name.text.starts_with(['J', 'E']) && close.is(")") {
            self.doubts.push(advice::on_a_modulus(
                &name.text,
                &self.text.spell(arguments[last].span.clone()),
            ));
        }
        Ok(call.build(&mut self.graph, &values))
    }

    /// In `a & b*0.3` the factor only decides whether the side is zero. Julia scales the result.
    fn is_a_scaled_condition(&self, side: Id) -> bool {
        match self.graph.nodes[side] {
            Node::Binary(Binary::Chain, a, b) => {
                [a, b].iter().any(|factor| !self.conditions.contains(factor))
            }
            Node::Binary(Binary::Divide, a, _) => self.conditions.contains(&a),
            _ => false,
        }
    }

    fn combine(&mut self, operator: Operator, left: Id, right: Id) -> Id {
        use Operator::*;
        let graph = &mut self.graph;
        let holds = match operator {
            Add => return graph.binary(Binary::Add, left, right),
            Subtract => return graph.binary(Binary::Subtract, left, right),
            Divide => return graph.binary(Binary::Divide, left, right),
            Multiply | Beside => {
                let cuts = self.conditions.contains(&left) || self.conditions.contains(&right);
                return graph.binary(
                    if cuts { Binary::Chain } else { Binary::Multiply },
                    left,
                    right,
                );
            }
            Less | AtLeast => graph.binary(Binary::Less, left, right),
            Greater | AtMost => graph.binary(Binary::Less, right, left),
            Equal | Unequal => graph.differs(left, right),
            And | Or => {
                let [left, right] = [left, right].map(|side| graph.truth(side));
                graph.binary(
                    if operator == And { Binary::Multiply } else { Binary::Max },
                    left,
                    right,
                )
            }
        };
        let holds =
            if [AtLeast, AtMost, Equal].contains(&operator) { graph.not(holds) } else { holds };
        if graph.nodes[holds].number().is_none() {
            self.conditions.insert(holds);
        }
        holds
    }
}
