//! Any local evolution equation in one unknown, with its derivatives expanded.

use kovaton_lanes::{Lanes, Row};

use super::sides::{EXAMPLE, Sides, VARIABLES};
use crate::formula::function::Binary;
use crate::formula::graph::{Graph, Id, Node};
use crate::formula::{Leaf, Lowering, Parameters, Program};

/// The equation `M u_t + F(x, t, u, u_x, ..., u_6x) = 0`.
#[derive(Clone, Debug)]
pub struct Evolution {
    /// The factors of `u_t`, `u_xxt` and `u_xxxxt`. The first is 1, and `M` is positive.
    pub mass: [f64; 3],
    /// `F`.
    pub rest: Expression,
}

/// A formula in `x`, `t`, `u` and the derivatives of `u` by `x`.
#[derive(Clone, Debug)]
pub struct Expression {
    graph: Graph,
    root: Id,
}

impl Evolution {
    /// Reads an equation as it is printed.
    pub fn parse(pde: &str, parameters: &Parameters) -> Result<Self, String> {
        let sides = Sides::read(pde, parameters).map_err(|error| error.to_string())?;
        sides.text.refuse_ambiguities().map_err(|error| error.to_string())?;
        Self::of(&sides)
    }

    pub(super) fn of(sides: &Sides) -> Result<Self, String> {
        let mut lowering = Lowering::new(&sides.text, &VARIABLES);
        let [left, right] = sides
            .trees
            .each_ref()
            .map(|side| lowering.add(side).map_err(|error| error.to_string()));
        let root = lowering.graph.binary(Binary::Subtract, left?, right?);
        let (whole, mut mass) = (Expression { graph: lowering.graph, root }, [0.0; 3]);
        for leaf in whole.leaves() {
            let Leaf::Rate(order) = leaf else { continue };
            // A rate within a condition or a sign has no slope, and would be lost.
            let factor = whole.partial(leaf).constant().filter(|_| !whole.jumps_with(leaf));
            match (order, factor) {
                (0 | 2 | 4, Some(factor)) => mass[order / 2] = factor,
                (_, Some(0.0)) => {}
                (_, Some(_)) => return Err(format!("the mixed derivative u_{}t is not possible: only u_xxt and u_xxxxt are", "x".repeat(order))),
                (_, None) => return Err("a derivative in time of more than u, or with a factor that is not constant, is not possible".into()),
            }
        }
        let [unit, second, fourth] = mass;
        if !unit.is_normal() {
            return Err(format!("it needs a term u_t, as in {EXAMPLE}"));
        }
        // The symbol of M is 1 - second k^2 + fourth k^4.
        let [second, fourth] = [second / unit, fourth / unit];
        if !(fourth >= 0.0 && (second <= 0.0 || second * second < 4.0 * fourth)) {
            return Err("the terms with a derivative in time cancel for some wavelength, so the problem is ill-posed".into());
        }
        let mut rest = whole.at_rest();
        let unit = rest.graph.constant(unit);
        rest.root = rest.graph.binary(Binary::Divide, rest.root, unit);
        Ok(Self { mass: [1.0, second, fourth], rest })
    }
}

impl Expression {
    /// The leaves on which it depends.
    pub fn leaves(&self) -> Vec<Leaf> {
        self.graph.leaves(self.root)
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

    /// Its value, for this `value` of each leaf.
    pub fn at(&self, value: impl Fn(Leaf) -> f64) -> f64 {
        let count = self.leaves().iter().map(|leaf| leaf.index() + 1).max().unwrap_or(0);
        let values = Vec::from_iter((0..count).map(Leaf::of_index).map(value));
        Program::new(&self.graph, [self.root]).at(&values)[0]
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
        let program = Program::new(&graph, outputs);
        ExpressionTabulator { registers: program.registers(capacity), program, capacity }
    }

    fn jumps_with(&self, leaf: Leaf) -> bool {
        let needed = self.graph.needed_for(&[self.root]).into_iter().zip(&self.graph.nodes);
        needed.enumerate().any(|(id, (is_needed, node))| {
            is_needed && node.may_jump() && self.graph.uses(id, leaf.index())
        })
    }

    /// The formula with zero for every derivative in time.
    fn at_rest(&self) -> Self {
        let (mut graph, mut renamed) = (Graph::default(), Vec::new());
        for node in &self.graph.nodes[..=self.root] {
            renamed.push(match node.map_operands(|operand| renamed[operand]) {
                Node::Variable(index) if matches!(Leaf::of_index(index), Leaf::Rate(_)) => {
                    graph.constant(0.0)
                }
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
    program: Program<N>,
    registers: Vec<Row>,
    capacity: usize,
}

impl<const N: usize> ExpressionTabulator<N> {
    /// Fills the `outputs`, of which the first holds `u` on entry. `rows_of` gives as many rows of any other leaf.
    #[inline(always)]
    pub fn tabulate<'a, V: Lanes>(
        &mut self,
        zero: V,
        rows_of: impl Fn(Leaf) -> &'a [Row],
        outputs: [&mut [Row]; N],
    ) {
        let count = outputs[0].len();
        for (index, place) in self.program.variables().filter(|variable| variable.0 > 0) {
            self.registers[place * self.capacity..][..count]
                .copy_from_slice(&rows_of(Leaf::of_index(index))[..count]);
        }
        self.program.tabulate(zero, &mut self.registers, outputs);
    }
}
