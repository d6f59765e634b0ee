//! Evaluates a formula, at a point or across lanes.

use kovaton_lanes::{LANES, Lanes, Row, math};

use super::function::{Binary, Unary};
use super::graph::{Graph, Id, Node};

/// Programs up to this long are evaluated without allocating.
const SHORT: usize = 24;

/// Just the operations that `N` outputs need.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Program<const N: usize> {
    nodes: Vec<Node>,
    outputs: [Id; N],
}

impl<const N: usize> Program<N> {
    pub(crate) fn new(graph: &Graph, outputs: [Id; N]) -> Self {
        let needed = graph.needed_for(&outputs);
        let (mut nodes, mut renamed) = (Vec::new(), Vec::new());
        for (node, needed) in graph.nodes.iter().zip(needed) {
            renamed.push(nodes.len());
            if needed {
                nodes.push(node.map_operands(|operand| renamed[operand]));
            }
        }
        Self { nodes, outputs: outputs.map(|id| renamed[id]) }
    }

    /// Adds its operations to a `graph` in the same variables, and returns the nodes of its outputs there.
    pub(crate) fn add_to(&self, graph: &mut Graph) -> [Id; N] {
        let mut renamed = Vec::new();
        for node in &self.nodes {
            renamed.push(graph.insert(node.map_operands(|operand| renamed[operand])));
        }
        self.outputs.map(|id| renamed[id])
    }

    pub(crate) fn operations(&self) -> usize {
        self.nodes.iter().filter(|node| matches!(node, Node::Unary(..) | Node::Binary(..))).count()
    }

    pub(crate) fn may_have_corners(&self) -> bool {
        let corner = |node: &Node| {
            matches!(
                node,
                Node::Unary(Unary::Abs | Unary::Sign | Unary::Floor, _)
                    | Node::Binary(Binary::Max | Binary::Less, ..)
            )
        };
        self.nodes.iter().any(corner)
    }

    /// Output `k`, if it is a constant.
    pub(crate) fn constant(&self, k: usize) -> Option<f64> {
        self.nodes[self.outputs[k]].number()
    }

    /// The zeros of its parts that are linear in the `variable` of this number, with the others as
    /// at `point`.
    pub(crate) fn zeros(&self, variable: usize, point: [f64; 3]) -> Vec<f64> {
        let [at_0, at_1, at_3] = [0.0, 1.0, 3.0].map(|value| {
            let (mut point, mut values) = (point, vec![0.0; self.nodes.len()]);
            point[variable] = value;
            self.evaluate(&point, &mut values);
            values
        });
        let zero = |k: usize| {
            let slope = at_1[k] - at_0[k];
            let is_linear = (at_3[k] - at_0[k] - 3.0 * slope).abs() < 1e-6 * slope.abs();
            is_linear.then(|| -at_0[k] / slope)
        };
        let mut zeros: Vec<f64> = (0..self.nodes.len()).filter_map(zero).collect();
        zeros.sort_by(f64::total_cmp);
        zeros.dedup();
        zeros
    }

    /// The number of each variable that is used, and the place of its register.
    pub(crate) fn variables(&self) -> impl Iterator<Item = (usize, usize)> {
        self.nodes.iter().enumerate().filter_map(|(place, node)| match node {
            Node::Variable(index) => Some((*index, place)),
            _ => None,
        })
    }

    pub(crate) fn at(&self, variables: &[f64]) -> [f64; N] {
        let (mut short, mut long) = ([0.0; SHORT], Vec::new());
        let values: &mut [f64] = if self.nodes.len() <= SHORT {
            &mut short
        } else {
            long.resize(self.nodes.len(), 0.0);
            &mut long
        };
        self.evaluate(variables, values);
        self.outputs.map(|id| values[id])
    }

    #[inline]
    fn evaluate(&self, variables: &[f64], values: &mut [f64]) {
        for (id, node) in self.nodes.iter().enumerate() {
            values[id] = match *node {
                Node::Variable(index) => variables.get(index).copied().unwrap_or(f64::NAN),
                Node::Constant(bits) => f64::from_bits(bits),
                Node::Unary(function, a) => function.apply(values[a]),
                Node::Binary(operation, a, b) => operation.apply(values[a], values[b]),
            };
        }
    }

    /// Work space for [`Self::tabulate`] on up to `capacity` rows, with the constants in place.
    pub(crate) fn registers(&self, capacity: usize) -> Vec<Row> {
        let fill =
            |node: &Node| std::iter::repeat_n(Row([node.number().unwrap_or(0.0); LANES]), capacity);
        self.nodes.iter().flat_map(fill).collect()
    }

    /// Runs each operation over all rows in turn, which spreads the cost of interpreting it.
    /// The first output holds the first variable on entry, and any others are in their registers.
    #[inline(always)]
    pub(crate) fn tabulate<V: Lanes>(
        &self,
        zero: V,
        registers: &mut [Row],
        outputs: [&mut [Row]; N],
    ) {
        let (capacity, count) = (registers.len() / self.nodes.len(), outputs[0].len());
        for (id, node) in self.nodes.iter().enumerate() {
            let (earlier, rest) = registers.split_at_mut(id * capacity);
            let result = &mut rest[..count];
            match *node {
                Node::Variable(0) => result.copy_from_slice(outputs[0]),
                Node::Variable(_) | Node::Constant(_) => {}
                Node::Unary(function, a) => unary(zero, function, &earlier[a * capacity..], result),
                Node::Binary(operation, a, b) => {
                    let operands = (&earlier[a * capacity..], &earlier[b * capacity..]);
                    binary(zero, operation, operands, self.nodes[b].number(), result);
                }
            }
        }
        for (output, id) in outputs.into_iter().zip(self.outputs) {
            output.copy_from_slice(&registers[id * capacity..][..count]);
        }
    }
}

#[inline(always)]
fn unary<V: Lanes>(zero: V, function: Unary, operand: &[Row], result: &mut [Row]) {
    macro_rules! fill {
        ($x:ident => $value:expr) => {
            for (result, row) in result.iter_mut().zip(operand) {
                let $x = zero.load(row);
                *result = $value.row();
            }
        };
    }
    match function {
        Unary::Negate => fill!(x => x.times_sign(zero.splat(-1.0))),
        Unary::Sin => fill!(x => math::sin(x)),
        Unary::Cos => fill!(x => math::cos(x)),
        Unary::Exp => fill!(x => math::exp(x)),
        Unary::Ln => fill!(x => math::ln(x)),
        Unary::Sqrt => fill!(x => x.sqrt()),
        Unary::Abs => fill!(x => x.abs()),
        Unary::Sign => fill!(x => zero.below(x.abs(), zero.splat(1.0).times_sign(x), x)),
        _ => result
            .iter_mut()
            .zip(operand)
            .for_each(|(result, row)| *result = Row(row.0.map(|x| function.apply(x)))),
    }
}

#[inline(always)]
fn binary<V: Lanes>(
    zero: V,
    operation: Binary,
    (left, right): (&[Row], &[Row]),
    constant_right: Option<f64>,
    result: &mut [Row],
) {
    let rows = result.iter_mut().zip(left).zip(right);
    macro_rules! fill {
        ($a:ident, $b:ident => $value:expr) => {
            for ((result, left), right) in rows {
                let ($a, $b) = (zero.load(left), zero.load(right));
                *result = $value.row();
            }
        };
    }
    match (operation, constant_right) {
        (Binary::Add, _) => fill!(a, b => a + b),
        (Binary::Subtract, _) => fill!(a, b => a - b),
        (Binary::Multiply, _) => fill!(a, b => a * b),
        (Binary::Chain, _) => fill!(a, b => {
            let least = zero.splat(f64::MIN_POSITIVE);
            a.abs().below(least, zero, b.abs().below(least, zero, a * b))
        }),
        (Binary::Divide, _) => fill!(a, b => a / b),
        (Binary::Power, Some(power)) => fill!(a, _b => math::pow(a, power)),
        (Binary::Less, _) => fill!(a, b => {
            // Where neither is less, this is zero, or NaN if either of them is.
            let tie = b.below(a, zero, (a.abs() + b.abs()) * zero);
            a.below(b, zero.splat(1.0), tie)
        }),
        (Binary::Power | Binary::Max | Binary::Jacobi(_), _) => {
            rows.for_each(|((result, a), b)| {
                *result = Row(std::array::from_fn(|lane| operation.apply(a.0[lane], b.0[lane])));
            })
        }
    }
}
