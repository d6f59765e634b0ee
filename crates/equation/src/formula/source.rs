//! A source term in `u`, `x` and `t`, ready for the vector kernel.
//!
//! Its parts in `x` alone are computed once for the grid, and those in `t` alone once for a block.

use std::sync::Arc;

use kovaton_lanes::{LANES, Lanes, Row};

use super::Formula;
use super::graph::{Graph, Node};
use super::program::Program;

// The variables that a node depends on, as bits.
pub(super) const U: u8 = 1;
pub(super) const X: u8 = 2;
pub(super) const T: u8 = 4;

/// The source and its slope in `u`.
#[derive(Debug)]
pub struct Source {
    pub(crate) formula: Formula,
    whole: Program<3>,
    /// The source and its slope, as a program in `u` and the parts `of_x` and `of_t`.
    rest: Program<2>,
    /// The parts in `x` alone, each with the place of its register in `rest`.
    of_x: Vec<(usize, Program<1>)>,
    of_t: Vec<(usize, Program<1>)>,
}

impl Source {
    pub(crate) fn new(formula: &Formula) -> Self {
        let mut graph = formula.graph.clone();
        let slope = graph.differentiate(formula.root);
        let (mut reduced, mut renamed, mut uses) = (Graph::default(), Vec::new(), Vec::<u8>::new());
        for (id, &node) in graph.nodes.iter().enumerate() {
            uses.push(match node {
                Node::Variable(index) => [U, X, T].get(index).copied().unwrap_or(U),
                Node::Constant(_) => 0,
                Node::Unary(_, a) => uses[a],
                Node::Binary(_, a, b) => uses[a] | uses[b],
            });
            // A part becomes a variable, which is numbered after its node.
            let node = if [X, T].contains(&uses[id]) {
                Node::Variable(id + 1)
            } else {
                node.map_operands(|operand| renamed[operand])
            };
            renamed.push(reduced.insert(node));
        }
        let rest = Program::new(&reduced, [renamed[formula.root], renamed[slope]]);
        let parts = |variable: u8| {
            let alone =
                rest.variables().filter(|&(index, _)| index > 0 && uses[index - 1] == variable);
            alone.map(|(index, place)| (place, Program::new(&graph, [index - 1]))).collect()
        };
        let (of_x, of_t) = (parts(X), parts(T));
        Self { formula: formula.clone(), whole: formula.derivatives(), of_x, of_t, rest }
    }

    /// The value and its slope in `u`.
    pub fn at(&self, u: f64, x: f64, t: f64) -> [f64; 2] {
        let [value, slope, _] = self.whole.at(&[u, x, t]);
        [value, slope]
    }

    /// Whether it is linear in `u`.
    pub fn is_linear(&self) -> bool {
        self.whole.constant(2) == Some(0.0) && !self.rest.may_have_corners()
    }

    /// Whether it is the number zero.
    pub(crate) fn is_zero(&self) -> bool {
        self.whole.constant(0) == Some(0.0)
    }

    /// Whether it depends on `t`.
    pub fn is_timed(&self) -> bool {
        !self.of_t.is_empty()
    }

    /// The places at `time`, and the times, at which a linear part vanishes. A pulse has its centre there.
    pub fn centres(&self, time: f64) -> [Vec<f64>; 2] {
        [1, 2].map(|variable| self.whole.zeros(variable, [0.0, 0.0, time]))
    }

    /// The times at which a linear part in `t` alone vanishes.
    pub(super) fn centres_in_time(&self) -> impl Iterator<Item = f64> {
        self.of_t.iter().flat_map(|(_, part)| part.zeros(2, [0.0; 3]))
    }

    /// The operations that the source and its slope take at each step.
    pub fn operations(&self) -> usize {
        self.rest.operations() + self.of_t.iter().map(|(_, part)| part.operations()).sum::<usize>()
    }

    /// The parts that depend on `x` alone.
    pub fn profiles(&self) -> impl Iterator<Item = impl Fn(f64) -> f64> {
        self.of_x.iter().map(|(_, part)| |x| part.at(&[0.0, x])[0])
    }
}

/// Evaluates a source and its slope on blocks of rows.
#[derive(Debug)]
pub struct SourceTabulator {
    source: Arc<Source>,
    registers: Vec<Row>,
    capacity: usize,
}

impl SourceTabulator {
    /// A tabulator for blocks of at most `capacity` rows.
    pub fn new(source: &Arc<Source>, capacity: usize) -> Self {
        Self { source: source.clone(), registers: source.rest.registers(capacity), capacity }
    }

    /// Replaces `u` in the first of `outputs` by the source, and fills the second with its slope.
    /// The fields of [`Source::profiles`] are read from row `first` on.
    #[inline(always)]
    pub fn tabulate<V: Lanes>(
        &mut self,
        zero: V,
        time: f64,
        (profiles, first): (&[Vec<Row>], usize),
        outputs: [&mut [Row]; 2],
    ) {
        let count = outputs[0].len();
        for ((place, _), profile) in self.source.of_x.iter().zip(profiles) {
            self.registers[place * self.capacity..][..count]
                .copy_from_slice(&profile[first..][..count]);
        }
        for (place, part) in &self.source.of_t {
            self.registers[place * self.capacity..][..count]
                .fill(Row([part.at(&[0.0, 0.0, time])[0]; LANES]));
        }
        self.source.rest.tabulate(zero, &mut self.registers, outputs);
    }
}
