//! Splits a formula by what happens to it when `x` runs backward, which turns the sign of every odd derivative.

use super::expression::Expression;
use crate::formula::Leaf;
use crate::formula::function::{Binary, Unary};
use crate::formula::graph::{Graph, Id, Node};

/// The even and the odd part of a node.
type Parts = [Id; 2];

impl Expression {
    /// Its even and its odd part. There are none if it has a function of both kinds at once, as `exp(u + u_x)` is.
    /// `x` and `t` themselves count as even.
    pub fn by_parity(&self) -> Option<[Self; 2]> {
        let (mut graph, mut parts) = (self.graph.clone(), Vec::new());
        for id in 0..=self.root {
            parts.push(split(&mut graph, id, &parts));
        }
        Some(parts[self.root]?.map(|root| Self { graph: graph.clone(), root }))
    }
}

/// The parts of the node `id`, from those of the `earlier` nodes.
fn split(graph: &mut Graph, id: Id, earlier: &[Option<Parts>]) -> Option<Parts> {
    use Unary::{Abs, Asin, Atan, Cos, Cosh, Erf, Negate, Sech, Sign, Sin, Sinh, Tan, Tanh};
    let zero = graph.constant(0.0);
    let is_zero = |graph: &Graph, part: Id| graph.nodes[part].number() == Some(0.0);
    // Whether a node that has only one part is odd.
    let is_odd = |graph: &Graph, operand: Id| match earlier[operand]?.map(|id| is_zero(graph, id)) {
        [_, true] => Some(false),
        [true, false] => Some(true),
        [false, false] => None,
    };
    let whole = |is_odd: bool| if is_odd { [zero, id] } else { [id, zero] };
    Some(match graph.nodes[id] {
        Node::Variable(index) => whole(matches!(Leaf::of_index(index), Leaf::U(k) if k % 2 == 1)),
        Node::Constant(_) => whole(false),
        Node::Unary(Negate, a) => earlier[a]?.map(|part| graph.unary(Negate, part)),
        Node::Unary(Sin | Tan | Asin | Atan | Sinh | Tanh | Sign | Erf, a) => {
            whole(is_odd(graph, a)?)
        }
        Node::Unary(function, a) => {
            let is_even = !is_odd(graph, a)? || matches!(function, Cos | Cosh | Sech | Abs);
            is_even.then(|| whole(false))?
        }
        Node::Binary(sum @ (Binary::Add | Binary::Subtract), a, b) => {
            let (a, b) = (earlier[a]?, earlier[b]?);
            [0, 1].map(|parity| graph.binary(sum, a[parity], b[parity]))
        }
        Node::Binary(Binary::Multiply | Binary::Chain, a, b) => {
            let (a, b) = (earlier[a]?, earlier[b]?);
            [0, 1].map(|parity| {
                let [with_even, with_odd] =
                    [0, 1].map(|k| graph.binary(Binary::Chain, a[parity ^ k], b[k]));
                graph.binary(Binary::Add, with_even, with_odd)
            })
        }
        Node::Binary(Binary::Divide, a, b) => {
            let (a, turn) = (earlier[a]?, usize::from(is_odd(graph, b)?));
            [a[turn], a[1 - turn]].map(|part| match is_zero(graph, part) {
                true => zero,
                false => graph.binary(Binary::Divide, part, b),
            })
        }
        Node::Binary(Binary::Power, a, b) if is_odd(graph, a)? => {
            let power = graph.nodes[b].number().filter(|power| power.fract() == 0.0)?;
            whole(power % 2.0 != 0.0)
        }
        Node::Binary(_, a, b) => {
            (!is_odd(graph, a)? && !is_odd(graph, b)?).then(|| whole(false))?
        }
    })
}
