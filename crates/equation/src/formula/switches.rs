//! Finds the times that a source names: where a comparison, `floor`, `mod`, `sign`, `abs`, `min` or
//! `max` changes its branch, and where a linear part such as `t - 70` vanishes.
//!
//! Interval arithmetic shows that nothing switches within a span of time, and bisection does the rest.
//! A switch that also depends on `x` is found as it enters each of several parts of the grid.

use super::function::{Binary, Unary};
use super::graph::{Graph, Id, Node};
use super::interval::{self, ANYTHING, Interval};
use super::source::Source;
use super::staged::{T, U, X};

/// A switch is bracketed to this share of its time.
const BRACKET: f64 = 1e-15;
/// A search gives up after so many intervals. One bisection takes about a hundred.
const MOST_INTERVALS: u32 = 2000;
/// A survey searches so many pieces of a run apart, and ends after so many switches.
const PIECES: u32 = 100;
const MOST_SWITCHES: usize = 1000;
/// The parts of the grid, if a switch depends on `x`.
const PARTS: usize = 16;

/// Which switches are looked for. Each choice includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// Jumps that are at one time for every `x`.
    JumpsInTime,
    /// All jumps.
    Jumps,
    /// Jumps, corners, and the zeros of linear parts.
    All,
}

/// The switches of some sources, on one interval of `x`.
#[derive(Clone, Debug)]
pub struct Switches {
    /// The operations that the switches need, each with its place in `values`.
    nodes: Vec<(Id, Node)>,
    /// Nodes whose values are constant between switches.
    watched: Vec<(Id, Scope)>,
    /// Whether a jump depends on both `u` and `t`, so that its time is not known beforehand.
    is_tied_to_u: bool,
    /// The parts of the interval of `x`.
    parts: Vec<Interval>,
    values: Vec<Interval>,
    /// The watched values in each part, at the start of a search.
    at_start: Vec<Interval>,
}

/// The outcome of a search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Switch {
    /// Nothing switches.
    None,
    /// The first switch lies between these times.
    Between(f64, f64),
    /// The search has given up.
    Lost,
}

impl Switches {
    /// The switches of all `sources` for `x` within `domain`, or `None` if they name no time.
    pub fn of(sources: &[&Source], domain: [f64; 2]) -> Option<Self> {
        let mut graph = Graph::default();
        let roots = Vec::from_iter(sources.iter().map(|source| source.formula.add_to(&mut graph)));
        let used = graph.needed_for(&roots);
        let (mut uses, mut watched, mut is_tied_to_u) = (Vec::<u8>::new(), Vec::new(), false);
        let mut has_x = false;
        for (id, is_used) in used.into_iter().enumerate() {
            let node = graph.nodes[id];
            let variables = match node {
                Node::Variable(index) => [U, X, T].get(index).copied().unwrap_or(U),
                Node::Constant(_) => 0,
                Node::Unary(_, a) => uses[a],
                Node::Binary(_, a, b) => uses[a] | uses[b],
            };
            let branch = branch_of(&mut graph, id).filter(|_| is_used && variables & T != 0);
            let jumps = branch == Some(id);
            let scope = if variables & X == 0 { Scope::JumpsInTime } else { Scope::Jumps };
            let scope = if jumps { scope } else { Scope::All };
            watched.extend(branch.filter(|_| variables & U == 0).map(|branch| (branch, scope)));
            has_x |= branch.is_some() && variables & (U | X) == X;
            is_tied_to_u |= jumps && variables & U != 0;
            // Between its own switches, a jump does not change with t.
            uses.push(if jumps { variables & !T } else { variables });
        }
        for centre in
            sources.iter().flat_map(|source| source.centres_in_time()).filter(|&time| time > 0.0)
        {
            let (t, centre) = (graph.variable(2), graph.constant(centre));
            watched.push((graph.binary(Binary::Less, t, centre), Scope::All));
        }
        let needed = graph.needed_for(&Vec::from_iter(watched.iter().map(|&(id, _)| id)));
        let nodes = graph.nodes.iter().copied().enumerate().filter(|&(id, _)| needed[id]).collect();
        let count = if has_x { PARTS } else { 1 };
        let edge = |k: usize| domain[0] + (domain[1] - domain[0]) * k as f64 / count as f64;
        let parts = (0..count).map(|k| [edge(k), edge(k + 1)]).collect();
        let values = vec![ANYTHING; graph.nodes.len()];
        let at_start = vec![ANYTHING; count * watched.len()];
        let names_a_time = is_tied_to_u || !watched.is_empty();
        names_a_time.then_some(Self { nodes, watched, is_tied_to_u, parts, values, at_start })
    }

    /// The first switch after `from`, which is positive, and up to `to`. A corner that cannot be located
    /// does not hide a jump.
    pub fn first(&mut self, from: f64, to: f64) -> Switch {
        match self.search(from, to, Scope::All) {
            Switch::Lost => self.search(from, to, Scope::Jumps),
            found => found,
        }
    }

    /// The times of the first thousand switches in `scope` up to `end`, or `None` if one cannot be located.
    pub fn survey(&mut self, end: f64, scope: Scope) -> Option<Vec<f64>> {
        let (mut times, mut time) = (Vec::new(), BRACKET * end);
        while time < end && times.len() < MOST_SWITCHES {
            let to = (time + end / f64::from(PIECES)).min(end);
            time = match self.search(time, to, scope) {
                Switch::None => to,
                Switch::Lost => return None,
                Switch::Between(_, after) => {
                    times.push(after);
                    // A comparison may have a third value at the very time.
                    after * (1.0 + 10.0 * BRACKET)
                }
            };
        }
        (!self.is_tied_to_u || scope != Scope::Jumps).then_some(times)
    }

    fn search(&mut self, from: f64, to: f64, scope: Scope) -> Switch {
        for part in 0..self.parts.len() {
            self.evaluate(part, [from, from]);
            let kept = self.at_start[part * self.watched.len()..].iter_mut();
            kept.zip(&self.watched).for_each(|(kept, &(id, _))| *kept = self.values[id]);
        }
        let (mut time, mut width) = (from, to - from);
        for _ in 0..MOST_INTERVALS {
            let next = (time + width).min(to);
            if time >= to {
                return Switch::None;
            } else if self.is_as_at_start([time, next], scope) {
                (time, width) = (next, 2.0 * width);
            } else if width > BRACKET * time {
                width *= 0.5;
            } else if self.is_as_at_start([next, next], scope) {
                time = next;
            } else {
                return Switch::Between(time, next);
            }
        }
        Switch::Lost
    }

    fn is_as_at_start(&mut self, times: Interval, scope: Scope) -> bool {
        (0..self.parts.len()).all(|part| {
            self.evaluate(part, times);
            let mut pairs = self.watched.iter().zip(&self.at_start[part * self.watched.len()..]);
            pairs.all(|(&(id, least), kept)| least > scope || self.values[id] == *kept)
        })
    }

    fn evaluate(&mut self, part: usize, times: Interval) {
        for &(id, node) in &self.nodes {
            self.values[id] = match node {
                Node::Variable(1) => self.parts[part],
                Node::Variable(2) => times,
                Node::Variable(_) => ANYTHING,
                Node::Constant(bits) => [f64::from_bits(bits); 2],
                Node::Unary(function, a) => interval::unary(function, self.values[a]),
                Node::Binary(operation, a, b) => {
                    interval::binary(operation, self.values[a], self.values[b])
                }
            };
        }
    }
}

/// A node that tells which branch the node `id` takes. For a jump, it is that node itself.
fn branch_of(graph: &mut Graph, id: Id) -> Option<Id> {
    match graph.nodes[id] {
        Node::Unary(Unary::Floor | Unary::Sign, _) | Node::Binary(Binary::Less, ..) => Some(id),
        Node::Unary(Unary::Abs, a) => Some(graph.unary(Unary::Sign, a)),
        Node::Binary(Binary::Max, a, b) => Some(graph.binary(Binary::Less, a, b)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::Formula;

    fn survey(text: &str, scope: Scope) -> Option<Vec<f64>> {
        let formula = Formula::parse_with(text, &["u", "x", "t"], &Default::default()).unwrap();
        Switches::of(&[&Source::new(&formula)], [0.0, 1.0])
            .map_or(Some(vec![]), |mut all| all.survey(100.0, scope))
    }

    #[test]
    fn every_named_time_is_found() {
        let half = 0.9999_f64.acos();
        for (text, times) in [
            ("(t>70)(t<70.01) sin(x)", vec![70.0, 70.01]),
            ("mod(t + 1, 40) < 1e-6", vec![39.0, 39.000001, 79.0, 79.000001]),
            ("heaviside(t - 3) u", vec![3.0]),
            (
                "cos(t/10) < -0.9999",
                [1.0, 3.0].map(|k| [k * PI - half, k * PI + half].map(|t| 10.0 * t)).concat(),
            ),
            ("max(0, 1 - 100 abs(t - 5))", vec![4.99, 5.0, 5.01]),
            ("exp(-(1e4 (t - 8))^2)", vec![8.0]),
            ("if((u > 0) & (t^2 > 49), 1, 0)", vec![7.0]),
            ("t > 60 + x", (0..16).map(|k| 60.0 + f64::from(k) / 16.0).collect()),
            ("sin(t) u + (x < 0.5) + (u > 0)", vec![]),
        ] {
            let found = survey(text, Scope::All).unwrap();
            let is_near = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-9;
            let mut wanted = times.iter();
            assert!(
                wanted.all(|time| found.iter().any(|other| is_near((time, other)))),
                "{text}: {found:?}"
            );
            assert!(found.len() <= times.len() + 1, "{text}: {found:?}");
        }
    }

    #[test]
    fn a_switch_that_cannot_be_located_is_said_to_be_so() {
        for text in ["u > sin(t)", "cn(t, 0.5) > 0.9999"] {
            assert_eq!(survey(text, Scope::Jumps), None, "{text}");
        }
        assert_eq!(survey("abs(cn(t, 0.5)) (t > 4)", Scope::Jumps).unwrap().len(), 1);
    }
}
