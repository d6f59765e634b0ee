//! The leaves of an equation, and total derivatives of a formula in them.

use super::function::{Binary, Unary};
use super::graph::{Graph, Id, Node};

/// The highest derivative in `x` that an equation may have.
pub const MAX_ORDER: usize = 6;
/// The most operations that an equation may have once its derivatives are expanded.
const MAX_OPERATIONS: usize = 20_000;

/// What an equation is a formula in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leaf {
    /// The place.
    X,
    /// The time.
    T,
    /// `u`, after so many derivatives by `x`.
    U(usize),
    /// `u_t`, after so many derivatives by `x`.
    Rate(usize),
}

impl Leaf {
    /// The number of its variable in a graph. The first three are those of a source: `u`, `x` and `t`.
    pub(crate) fn index(self) -> usize {
        match self {
            Self::U(0) => 0,
            Self::X => 1,
            Self::T => 2,
            Self::U(order) => 2 + 2 * order,
            Self::Rate(order) => 3 + 2 * order,
        }
    }

    pub(crate) fn of_index(index: usize) -> Self {
        match index {
            0..=2 => [Self::U(0), Self::X, Self::T][index],
            _ if index.is_multiple_of(2) => Self::U(index / 2 - 1),
            _ => Self::Rate(index / 2 - 1),
        }
    }
}

impl Graph {
    /// The leaves on which `root` depends.
    pub(crate) fn leaves(&self, root: Id) -> Vec<Leaf> {
        let leaf = |(node, is_needed): (&Node, bool)| match *node {
            Node::Variable(index) if is_needed => Some(Leaf::of_index(index)),
            _ => None,
        };
        self.nodes.iter().zip(self.needed_for(&[root])).filter_map(leaf).collect()
    }

    /// Adds so many derivatives of `root` by `x` and by `t`, with `u` as a function of both. An error
    /// says what the derivative has that is not possible.
    pub(crate) fn total_derivative(
        &mut self,
        mut root: Id,
        [by_x, by_t]: [usize; 2],
    ) -> Result<Id, String> {
        let too_high =
            || format!("has a derivative of higher order than {MAX_ORDER}, which is not possible");
        if by_x.max(by_t) > MAX_ORDER {
            return Err(too_high());
        }
        for by in [vec![Leaf::X; by_x], vec![Leaf::T; by_t]].concat() {
            for leaf in self.leaves(root) {
                match (leaf, by) {
                    (Leaf::Rate(_), Leaf::T) => {
                        return Err("has a second derivative in time, which is not possible".into());
                    }
                    (Leaf::U(MAX_ORDER) | Leaf::Rate(MAX_ORDER), Leaf::X) => return Err(too_high()),
                    _ => {}
                }
            }
            let is_needed = self.needed_for(&[root]);
            let needed = || self.nodes.iter().enumerate().filter(|node| is_needed[node.0]);
            let is_fixed = |leaf: &Leaf| [Leaf::X, Leaf::T].contains(leaf) && *leaf != by;
            if needed().any(|(id, node)| node.may_jump() && !self.leaves(id).iter().all(is_fixed)) {
                return Err("is the derivative of a jump, or the second one of a corner, which is not possible".into());
            }
            if needed().any(|(_, node)| matches!(*node, Node::Binary(Binary::Jacobi(_), _, m) | Node::Unary(Unary::EllipticK, m) if self.uses(m, by.index()))) {
                return Err("is a derivative of an elliptic function by its parameter m, which is not possible".into());
            }
            root =
                self.differentiate_with(root, |graph, index| match (Leaf::of_index(index), by) {
                    (Leaf::U(order), Leaf::X) => graph.variable(Leaf::U(order + 1).index()),
                    (Leaf::U(order), _) => graph.variable(Leaf::Rate(order).index()),
                    (Leaf::Rate(order), _) => graph.variable(Leaf::Rate(order + 1).index()),
                    (leaf, _) => graph.constant(f64::from(leaf == by)),
                });
            if self.nodes.len() > MAX_OPERATIONS {
                return Err(format!(
                    "expands to more than the limit of {MAX_OPERATIONS} operations"
                ));
            }
        }
        Ok(root)
    }
}
