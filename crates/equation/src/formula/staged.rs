//! A program whose parts in `x` alone are computed once for the grid, and those in `t` alone once for a block.

use kovaton_lanes::{LANES, Lanes, Row};

use super::graph::{Graph, Id, Node};
use super::leaf::{Leaf, MAX_ORDER};
use super::program::Program;

// The variables that a node depends on, as bits. Derivatives of u count as u.
pub(super) const U: u8 = 1;
pub(super) const X: u8 = 2;
pub(super) const T: u8 = 4;

#[derive(Debug)]
pub(crate) struct Staged<const N: usize> {
    /// The outputs, as a program in `u`, its derivatives, and the parts `of_x` and `of_t`.
    pub(crate) rest: Program<N>,
    /// The parts in `x` alone, each with the place of its register in `rest`.
    of_x: Vec<(usize, Program<1>)>,
    pub(super) of_t: Vec<(usize, Program<1>)>,
    /// The derivatives of `u`, each with its order and the place of its register.
    pub(crate) derivatives: Vec<(usize, usize)>,
}

impl<const N: usize> Staged<N> {
    pub(crate) fn new(graph: &Graph, outputs: [Id; N]) -> Self {
        // A part becomes a variable, which is numbered after its node and beyond all leaves.
        let first_part = Leaf::Rate(MAX_ORDER).index() + 1;
        let (mut reduced, mut renamed, mut uses) = (Graph::default(), Vec::new(), Vec::<u8>::new());
        for (id, &node) in graph.nodes.iter().enumerate() {
            uses.push(match node {
                Node::Variable(index) => [U, X, T].get(index).copied().unwrap_or(U),
                Node::Constant(_) => 0,
                Node::Unary(_, a) => uses[a],
                Node::Binary(_, a, b) => uses[a] | uses[b],
            });
            let node = if [X, T].contains(&uses[id]) {
                Node::Variable(first_part + id)
            } else {
                node.map_operands(|operand| renamed[operand])
            };
            renamed.push(reduced.insert(node));
        }
        let rest = Program::new(&reduced, outputs.map(|id| renamed[id]));
        let (mut of_x, mut of_t, mut derivatives) = (Vec::new(), Vec::new(), Vec::new());
        for (index, place) in rest.variables() {
            match (index.checked_sub(first_part), Leaf::of_index(index)) {
                (Some(id), _) if uses[id] == X => of_x.push((place, Program::new(graph, [id]))),
                (Some(id), _) => of_t.push((place, Program::new(graph, [id]))),
                (None, Leaf::U(order @ 1..)) => derivatives.push((order, place)),
                _ => {}
            }
        }
        Self { rest, of_x, of_t, derivatives }
    }

    /// The operations that the outputs take at each step.
    pub(crate) fn operations(&self) -> usize {
        self.rest.operations() + self.of_t.iter().map(|(_, part)| part.operations()).sum::<usize>()
    }

    /// The parts that depend on `x` alone.
    pub(crate) fn profiles(&self) -> impl Iterator<Item = impl Fn(f64) -> f64> {
        self.of_x.iter().map(|(_, part)| |x| part.at(&[0.0, x])[0])
    }

    /// Fills the `outputs`, of which the first holds `u` on entry. Any derivatives of `u` must be in their
    /// `registers`. The fields of [`Self::profiles`] are read from row `first` on.
    #[inline(always)]
    pub(crate) fn tabulate<V: Lanes>(
        &self,
        zero: V,
        (registers, capacity): (&mut [Row], usize),
        time: f64,
        (profiles, first): (&[Vec<Row>], usize),
        outputs: [&mut [Row]; N],
    ) {
        let count = outputs[0].len();
        for ((place, _), profile) in self.of_x.iter().zip(profiles) {
            registers[place * capacity..][..count].copy_from_slice(&profile[first..][..count]);
        }
        for (place, part) in &self.of_t {
            registers[place * capacity..][..count]
                .fill(Row([part.at(&[0.0, 0.0, time])[0]; LANES]));
        }
        self.rest.tabulate(zero, registers, outputs);
    }
}
