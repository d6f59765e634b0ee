//! A formula in the leaves of an equation: its derivatives, and its values at a point or across vector lanes.

use kovaton_lanes::{Lanes, Row};

use super::symbolic::Symbolic;
use crate::formula::function::Binary;
use crate::formula::graph::{Graph, Id, Node};
use crate::formula::{Formula, Leaf, Program, Staged};

/// A formula in `x`, `t`, `u` and the derivatives of `u` by `x`.
#[derive(Clone, Debug)]
pub struct Expression {
    pub(crate) graph: Graph,
    pub(crate) root: Id,
}

impl Expression {
    /// The leaves on which it depends.
    pub fn leaves(&self) -> Vec<Leaf> {
        self.graph.leaves(self.root)
    }

    /// The orders of the derivatives of `u` on which it depends. That of `u` itself is zero.
    pub fn orders(&self) -> impl Iterator<Item = usize> + use<> {
        self.leaves()
            .into_iter()
            .filter_map(|leaf| if let Leaf::U(order) = leaf { Some(order) } else { None })
    }

    /// Its value, if that is the same everywhere.
    pub fn constant(&self) -> Option<f64> {
        self.graph.nodes[self.root].number()
    }

    /// The partial derivative by one `leaf`.
    pub fn partial(&self, leaf: Leaf) -> Self {
        let mut graph = self.graph.clone();
        let root = graph.partial(self.root, leaf.index());
        Self { graph, root }
    }

    /// The total derivative by `x`, unless it has too high an order or is too long.
    pub fn by_x(&self) -> Result<Self, String> {
        let mut graph = self.graph.clone();
        let root = graph
            .total_derivative(self.root, [1, 0])
            .map_err(|why| format!("the derivative {why}"))?;
        Ok(Self { graph, root })
    }

    /// What multiplies a `leaf`, if the formula is linear in it.
    pub fn factor_of(&self, leaf: Leaf) -> Option<Self> {
        // A leaf within a condition or a sign has no slope, and would be lost.
        let mut needed =
            self.graph.nodes.iter().zip(self.graph.needed_for(&[self.root])).enumerate();
        let jumps = needed.any(|(id, (node, is_needed))| {
            is_needed && node.may_jump() && self.graph.uses(id, leaf.index())
        });
        Some(self.partial(leaf)).filter(|factor| !jumps && !factor.leaves().contains(&leaf))
    }

    /// The formula with zero for a `leaf`. What zero multiplies is dropped, even where it is not finite.
    pub fn without(&self, leaf: Leaf) -> Self {
        self.rebuilt(|graph, node| match node {
            Node::Variable(index) if index == leaf.index() => Node::Constant(0),
            Node::Binary(Binary::Multiply, _, zero)
            | Node::Binary(Binary::Multiply | Binary::Divide, zero, _)
                if graph.nodes[zero].number() == Some(0.0) =>
            {
                Node::Constant(0)
            }
            other => other,
        })
    }

    /// A formula whose derivative by `u` is this one, if that is in `u` alone, and is a sum of powers, sines,
    /// cosines and exponentials.
    pub fn primitive(&self) -> Option<Self> {
        let Self { graph, root } = self.rebuilt(|_, node| match node {
            Node::Binary(Binary::Chain, a, b) => Node::Binary(Binary::Multiply, a, b),
            other => other,
        });
        let text =
            (self.leaves() == [Leaf::U(0)]).then(|| Symbolic::in_u(graph, root).primitive())??;
        let Formula { graph, root, .. } = Formula::parse(&text, "u").ok()?;
        Some(Self { graph, root })
    }

    /// Its value, for this `value` of each leaf.
    pub fn at(&self, value: impl Fn(Leaf) -> f64) -> f64 {
        self.along(1, |leaf, _| value(leaf))[0]
    }

    /// Its values at `count` points, for this `value` of each leaf at the point of some number.
    pub fn along(&self, count: usize, value: impl Fn(Leaf, usize) -> f64) -> Vec<f64> {
        let (program, leaves) = (Program::new(&self.graph, [self.root]), self.leaves());
        let mut values = vec![0.0; leaves.iter().map(|leaf| leaf.index() + 1).max().unwrap_or(0)];
        let at = |point: usize| {
            leaves.iter().for_each(|&leaf| values[leaf.index()] = value(leaf, point));
            program.at(&values)[0]
        };
        (0..count).map(at).collect()
    }

    /// Evaluates it on blocks of at most `capacity` rows, with its partial derivatives by the first `N - 1` of `u`,
    /// `u_x`, `u_xx` and so on.
    pub fn tabulator<const N: usize>(&self, capacity: usize) -> ExpressionTabulator<N> {
        let mut graph = self.graph.clone();
        let output = |k: usize| {
            k.checked_sub(1)
                .map_or(self.root, |order| graph.partial(self.root, Leaf::U(order).index()))
        };
        let outputs = std::array::from_fn(output);
        let staged = Staged::new(&graph, outputs);
        ExpressionTabulator { registers: staged.rest.registers(capacity), staged, capacity }
    }

    /// A formula in `u`, `x` and `t` that has some multiple of `u` for each derivative. It depends on `x` and `t`
    /// wherever this one does, unless `u` is zero.
    pub(crate) fn without_derivatives(&self) -> Formula {
        let Self { graph, root } = self.rebuilt(|graph, node| match node {
            Node::Variable(index) if index > Leaf::T.index() => {
                let (u, factor) = (graph.variable(0), graph.constant(1.0 / (index as f64).sqrt()));
                Node::Binary(Binary::Multiply, factor, u)
            }
            other => other,
        });
        Formula::of_node(graph, root)
    }

    /// The formula with each node as `change` makes it, in the graph so far.
    pub(super) fn rebuilt(&self, change: impl Fn(&mut Graph, Node) -> Node) -> Self {
        let (mut graph, mut renamed) = (Graph::default(), Vec::new());
        for node in &self.graph.nodes[..=self.root] {
            renamed.push(match change(&mut graph, node.map_operands(|operand| renamed[operand])) {
                Node::Unary(function, a) => graph.unary(function, a),
                Node::Binary(operation, a, b) => graph.binary(operation, a, b),
                leaf => graph.insert(leaf),
            });
        }
        Self { graph, root: renamed[self.root] }
    }
}

/// Evaluates an [`Expression`] and `N - 1` of its partial derivatives across vector lanes.
#[derive(Debug)]
pub struct ExpressionTabulator<const N: usize> {
    staged: Staged<N>,
    registers: Vec<Row>,
    capacity: usize,
}

impl<const N: usize> ExpressionTabulator<N> {
    /// The operations that its outputs take.
    pub fn operations(&self) -> usize {
        self.staged.operations()
    }

    /// The parts that depend on `x` alone.
    pub fn profiles(&self) -> impl Iterator<Item = impl Fn(f64) -> f64> {
        self.staged.profiles()
    }

    /// Fills the `outputs` at `time`. The first holds `u` on entry. The derivatives of `u` are read from `fields`, by
    /// their order, and the values of [`Self::profiles`] from `profiles`. Each comes with the row to start at.
    #[inline(always)]
    pub fn tabulate<V: Lanes>(
        &mut self,
        zero: V,
        time: f64,
        [(fields, first), profiles]: [(&[Vec<Row>], usize); 2],
        outputs: [&mut [Row]; N],
    ) {
        let count = outputs[0].len();
        for &(order, place) in &self.staged.derivatives {
            self.registers[place * self.capacity..][..count]
                .copy_from_slice(&fields[order][first..][..count]);
        }
        let registers = (&mut self.registers[..], self.capacity);
        self.staged.tabulate(zero, registers, time, profiles, outputs);
    }
}
