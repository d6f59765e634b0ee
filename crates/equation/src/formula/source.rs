//! A source term in `u`, `x` and `t`, ready for the vector kernel.

use std::sync::Arc;

use kovaton_lanes::{Lanes, Row};

use super::Formula;
use super::program::Program;
use super::staged::Staged;

/// The source and its slope in `u`.
#[derive(Debug)]
pub struct Source {
    pub(crate) formula: Formula,
    whole: Program<3>,
    /// The source and its slope.
    staged: Staged<2>,
}

impl Source {
    pub(crate) fn new(formula: &Formula) -> Self {
        let mut graph = formula.graph.clone();
        let slope = graph.differentiate(formula.root);
        let staged = Staged::new(&graph, [formula.root, slope]);
        Self { formula: formula.clone(), whole: formula.derivatives(), staged }
    }

    /// The value and its slope in `u`.
    pub fn at(&self, u: f64, x: f64, t: f64) -> [f64; 2] {
        let [value, slope, _] = self.whole.at(&[u, x, t]);
        [value, slope]
    }

    /// Whether it is linear in `u`.
    pub fn is_linear(&self) -> bool {
        self.whole.constant(2) == Some(0.0) && !self.staged.rest.may_have_corners()
    }

    /// Whether it is the number zero.
    pub(crate) fn is_zero(&self) -> bool {
        self.whole.constant(0) == Some(0.0)
    }

    /// Whether it depends on `t`.
    pub fn is_timed(&self) -> bool {
        !self.staged.of_t.is_empty()
    }

    /// The places at `time`, and the times, at which a linear part vanishes. A pulse has its centre there.
    pub fn centres(&self, time: f64) -> [Vec<f64>; 2] {
        [1, 2].map(|variable| self.whole.zeros(variable, [0.0, 0.0, time]))
    }

    /// The times at which a linear part in `t` alone vanishes.
    pub(super) fn centres_in_time(&self) -> impl Iterator<Item = f64> {
        self.staged.of_t.iter().flat_map(|(_, part)| part.zeros(2, [0.0; 3]))
    }

    /// The operations that the source and its slope take at each step.
    pub fn operations(&self) -> usize {
        self.staged.operations()
    }

    /// The parts that depend on `x` alone.
    pub fn profiles(&self) -> impl Iterator<Item = impl Fn(f64) -> f64> {
        self.staged.profiles()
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
        Self { source: source.clone(), registers: source.staged.rest.registers(capacity), capacity }
    }

    /// Replaces `u` in the first of `outputs` by the source, and fills the second with its slope.
    /// The fields of [`Source::profiles`] are read from some row on.
    #[inline(always)]
    pub fn tabulate<V: Lanes>(
        &mut self,
        zero: V,
        time: f64,
        profiles: (&[Vec<Row>], usize),
        outputs: [&mut [Row]; 2],
    ) {
        let registers = (&mut self.registers[..], self.capacity);
        self.source.staged.tabulate(zero, registers, time, profiles, outputs);
    }
}
