//! A formula as a list of operations in which equal parts are shared.
//!
//! Operands come before their uses, so nothing here recurses, and a derivative is at most a few
//! times as long as its formula.

use std::collections::HashMap;

use super::function::{Binary, Unary};

pub(crate) type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// The variable of this number.
    Variable(usize),
    /// The bits of the number.
    Constant(u64),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    known: HashMap<Node, Id>,
}

impl Node {
    pub(crate) fn number(self) -> Option<f64> {
        if let Node::Constant(bits) = self { Some(f64::from_bits(bits)) } else { None }
    }

    /// Whether its value may jump where its operands do not.
    pub(crate) fn may_jump(self) -> bool {
        matches!(self, Node::Unary(Unary::Sign | Unary::Floor, _) | Node::Binary(Binary::Less, ..))
    }

    pub(crate) fn map_operands(self, mut map: impl FnMut(Id) -> Id) -> Self {
        match self {
            Node::Unary(function, a) => Node::Unary(function, map(a)),
            Node::Binary(operation, a, b) => Node::Binary(operation, map(a), map(b)),
            leaf => leaf,
        }
    }
}

impl Graph {
    pub(crate) fn variable(&mut self, index: usize) -> Id {
        self.insert(Node::Variable(index))
    }

    pub(crate) fn constant(&mut self, value: f64) -> Id {
        self.insert(Node::Constant(value.to_bits()))
    }

    pub(crate) fn unary(&mut self, function: Unary, a: Id) -> Id {
        match (function, self.nodes[a]) {
            (_, Node::Constant(bits)) => self.constant(function.apply(f64::from_bits(bits))),
            (Unary::Negate, Node::Unary(Unary::Negate, inner)) => inner,
            _ => self.insert(Node::Unary(function, a)),
        }
    }

    pub(crate) fn binary(&mut self, operation: Binary, a: Id, b: Id) -> Id {
        use Binary::{Add, Chain, Divide, Multiply, Power, Subtract};
        match (operation, self.nodes[a].number(), self.nodes[b].number()) {
            (_, Some(a), Some(b)) => self.constant(operation.apply(a, b)),
            (Add, Some(0.0), _) | (Multiply | Chain, Some(1.0), _) | (Chain, _, Some(0.0)) => b,
            (Add | Subtract, _, Some(0.0))
            | (Multiply | Chain | Divide | Power, _, Some(1.0))
            | (Chain, Some(0.0), _) => a,
            (Subtract, Some(0.0), _) => self.unary(Unary::Negate, b),
            (Power, _, Some(0.0)) => self.constant(1.0),
            _ => self.insert(Node::Binary(operation, a, b)),
        }
    }

    /// Whether the node `id` depends on the variable of this number.
    pub(crate) fn uses(&self, id: Id, variable: usize) -> bool {
        let mut uses: Vec<bool> = Vec::with_capacity(id + 1);
        for node in &self.nodes[..=id] {
            uses.push(match *node {
                Node::Variable(index) => index == variable,
                Node::Constant(_) => false,
                Node::Unary(_, a) => uses[a],
                Node::Binary(_, a, b) => uses[a] || uses[b],
            });
        }
        uses[id]
    }

    /// For each node, whether one of the `outputs` depends on it.
    pub(crate) fn needed_for(&self, outputs: &[Id]) -> Vec<bool> {
        let mut needed = vec![false; self.nodes.len()];
        outputs.iter().for_each(|&id| needed[id] = true);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if needed[id] {
                node.map_operands(|operand| {
                    needed[operand] = true;
                    operand
                });
            }
        }
        needed
    }

    pub(crate) fn insert(&mut self, node: Node) -> Id {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }
}
