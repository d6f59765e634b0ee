//! A condition at a wall.

use std::sync::Arc;

use super::expression::Expression;
use super::sides::{Sides, VARIABLES, read_with_unknown};
use crate::formula::function::Binary;
use crate::formula::graph::Node;
use crate::formula::read::Span;
use crate::formula::{Formula, Leaf, Lowering, MAX_ORDER, Parameters, Program, Source};

const EXAMPLE: &str = "u = sin(t), u_x = 0";

/// A sum of multiples of `u` and its derivatives at a wall, and the value that it must have at each time.
#[derive(Clone, Debug)]
pub struct Condition {
    /// The factors of `u`, `u_x` and so on. The last that is not zero is 1.
    pub factors: [f64; MAX_ORDER + 1],
    /// The value, as a formula in `t`.
    pub data: Arc<Source>,
    rate: Program<1>,
}

impl Condition {
    /// Reads conditions that are separated by commas, for a wall at `x`. They may call `u` as the `pde` does.
    pub fn parse_all(
        conditions: &str,
        x: f64,
        pde: Option<&str>,
        parameters: &Parameters,
    ) -> Result<Vec<Self>, String> {
        // A table of cases has no way to give an empty text.
        if conditions.trim() == "none" {
            return Ok(Vec::new());
        }
        let sides = pde.and_then(|pde| Sides::read(pde, parameters).ok());
        let unknown = sides.as_ref().map_or("u", |sides| &sides.unknown);
        let read = read_with_unknown(conditions, unknown, parameters);
        let mut text =
            read.map_err(|error| format!("{error}. Conditions are written as in {EXAMPLE}"))?;
        let (commas, signs) = (text.outermost(","), [text.outermost("="), text.outermost("==")]);
        let (mut signs, mut all) = (signs.concat(), Vec::new());
        signs.sort_unstable();
        for clause in
            pieces(0..text.tokens.len(), &commas).into_iter().filter(|span| !span.is_empty())
        {
            let written = text.spell(clause.clone());
            let sides = pieces(clause, &signs).into_iter().map(|side| text.parse(side));
            let sides = sides.collect::<Result<Vec<_>, _>>().map_err(|error| error.to_string())?;
            text.refuse_ambiguities().map_err(|error| error.to_string())?;
            let Some((last, others @ [_, ..])) = sides.split_last() else {
                return Err(format!("`{written}` needs a `=`, as in {EXAMPLE}"));
            };
            // In `u = u_x = 0`, each side equals the last.
            for side in others {
                let mut lowering = Lowering::new(&text, &VARIABLES);
                let [left, right] =
                    [side, last].map(|side| lowering.add(side).map_err(|error| error.to_string()));
                let root = lowering.graph.binary(Binary::Subtract, left?, right?);
                let condition = Self::of(&Expression { graph: lowering.graph, root }, x);
                all.push(condition.map_err(|why| format!("`{written}` {why}"))?);
            }
        }
        match are_independent(&all) {
            true => Ok(all),
            false => Err("one condition repeats or contradicts the others".into()),
        }
    }

    /// The condition that a `difference` is zero at `x`.
    fn of(difference: &Expression, x: f64) -> Result<Self, &'static str> {
        if difference.leaves().iter().any(|leaf| matches!(leaf, Leaf::Rate(_))) {
            return Err("has a derivative in time, which is not possible at a wall");
        }
        let mut rest = difference.rebuilt(|_, node| match node {
            Node::Variable(index) if index == Leaf::X.index() => Node::Constant(x.to_bits()),
            other => other,
        });
        let mut factors = [0.0; MAX_ORDER + 1];
        for (order, factor) in factors.iter_mut().enumerate() {
            let constant = rest.factor_of(Leaf::U(order)).and_then(|factor| factor.constant());
            *factor = constant
                .filter(|factor| factor.is_finite())
                .ok_or("must be linear in u and its derivatives, with factors that are numbers")?;
            rest = rest.without(Leaf::U(order));
        }
        let highest = factors.into_iter().rfind(|&factor| factor != 0.0);
        let highest = highest.ok_or("says nothing of u or its derivatives")?;
        let divisor = rest.graph.constant(-highest);
        rest.root = rest.graph.binary(Binary::Divide, rest.root, divisor);
        let rate = rest.partial(Leaf::T);
        Ok(Self {
            factors: factors.map(|factor| factor / highest),
            data: Source::new(&Formula::of_node(rest.graph, rest.root)).into(),
            rate: Program::new(&rate.graph, [rate.root]),
        })
    }

    /// The order of its highest derivative.
    pub fn order(&self) -> usize {
        self.factors.iter().rposition(|&factor| factor != 0.0).unwrap_or(0)
    }

    /// The value at `time`. Data that switch on at `t = 0` are on at that time.
    pub fn value(&self, time: f64) -> f64 {
        self.data.at(0.0, 0.0, time.max(f64::MIN_POSITIVE))[0]
    }

    /// How fast the value changes at `time`, or zero where that is not finite.
    pub fn rate(&self, time: f64) -> f64 {
        Some(self.rate.at(&[0.0, 0.0, time])[0]).filter(|rate| rate.is_finite()).unwrap_or(0.0)
    }
}

/// The parts of a `span` between those of the `marks` that lie in it.
fn pieces(span: Span, marks: &[usize]) -> Vec<Span> {
    let within = || marks.iter().copied().filter(|mark| span.contains(mark));
    let starts = [span.start].into_iter().chain(within().map(|mark| mark + 1));
    starts.zip(within().chain([span.end])).map(|(start, end)| start..end).collect()
}

/// Whether no sum of multiples of the `conditions` is free of `u`, by elimination from the highest derivative down.
fn are_independent(conditions: &[Condition]) -> bool {
    let mut rows = Vec::from_iter(conditions.iter().map(|condition| condition.factors));
    while let Some(row) = rows.pop() {
        let Some(order) = row.iter().rposition(|&factor| factor != 0.0) else { return false };
        for other in &mut rows {
            let share = other[order] / row[order];
            for (factor, taken) in other.iter_mut().zip(row.map(|factor| share * factor)) {
                let cancels = (*factor - taken).abs() <= 1e-12 * taken.abs();
                *factor = if cancels { 0.0 } else { *factor - taken };
            }
        }
    }
    true
}
