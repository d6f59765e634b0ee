//! Exact differentiation.

use std::f64::consts::FRAC_2_SQRT_PI;

use super::function::Binary::{
    self, Add, Chain, Divide, Jacobi, Less, Max, Multiply, Power, Subtract,
};
use super::function::Unary::{self, *};
use super::graph::{Graph, Id, Node};

impl Graph {
    /// Adds the derivative of `root` by the first variable.
    pub(super) fn differentiate(&mut self, root: Id) -> Id {
        self.partial(root, 0)
    }

    /// Adds the derivative of `root` by the `variable` of this number.
    pub(crate) fn partial(&mut self, root: Id, variable: usize) -> Id {
        self.differentiate_with(root, |graph, index| graph.constant(f64::from(index == variable)))
    }

    /// Adds a derivative of `root`. `slope_of` adds that of the variable of some number.
    pub(super) fn differentiate_with(
        &mut self,
        root: Id,
        slope_of: impl Fn(&mut Self, usize) -> Id,
    ) -> Id {
        let (mut slopes, zero) = (Vec::<Id>::with_capacity(root + 1), self.constant(0.0));
        for (id, is_needed) in self.needed_for(&[root]).into_iter().enumerate().take(root + 1) {
            let slope = match self.nodes[id] {
                _ if !is_needed => zero,
                Node::Variable(index) => slope_of(self, index),
                Node::Constant(_) => zero,
                Node::Unary(Negate, a) => self.unary(Negate, slopes[a]),
                Node::Unary(function, a) => {
                    let outer = self.outer_slope(function, a, id);
                    self.binary(Chain, outer, slopes[a])
                }
                Node::Binary(operation @ (Add | Subtract), a, b) => {
                    self.binary(operation, slopes[a], slopes[b])
                }
                Node::Binary(operation, a, b) => {
                    let (by_a, by_b) = self.partials(operation, a, b, id);
                    let terms =
                        (self.binary(Chain, by_a, slopes[a]), self.binary(Chain, by_b, slopes[b]));
                    self.binary(Add, terms.0, terms.1)
                }
            };
            slopes.push(slope);
        }
        slopes[root]
    }

    /// The derivative of `result = function(a)` by `a`.
    fn outer_slope(&mut self, function: Unary, a: Id, result: Id) -> Id {
        let one = self.constant(1.0);
        match function {
            Negate => self.constant(-1.0),
            Sin => self.unary(Cos, a),
            Cos => {
                let sine = self.unary(Sin, a);
                self.unary(Negate, sine)
            }
            Tan => self.one_and_square(Add, result),
            Tanh => self.one_and_square(Subtract, result),
            Asin | Acos => {
                let rest = self.one_and_square(Subtract, a);
                let root = self.unary(Sqrt, rest);
                let sign = self.constant(if function == Asin { 1.0 } else { -1.0 });
                self.binary(Divide, sign, root)
            }
            Atan => {
                let sum = self.one_and_square(Add, a);
                self.binary(Divide, one, sum)
            }
            Sinh => self.unary(Cosh, a),
            Cosh => self.unary(Sinh, a),
            Sech => {
                let tanh = self.unary(Tanh, a);
                let product = self.binary(Multiply, result, tanh);
                self.unary(Negate, product)
            }
            Exp => result,
            Ln => self.binary(Divide, one, a),
            Sqrt => {
                let half = self.constant(0.5);
                self.binary(Divide, half, result)
            }
            Abs => self.unary(Sign, a),
            Erf | Erfc => {
                let square = self.binary(Multiply, a, a);
                let exponent = self.unary(Negate, square);
                let bell = self.unary(Exp, exponent);
                let height =
                    self.constant(if function == Erf { FRAC_2_SQRT_PI } else { -FRAC_2_SQRT_PI });
                self.binary(Multiply, height, bell)
            }
            // Lowering keeps u out of the parameter of an elliptic function.
            Sign | Floor | EllipticK => self.constant(0.0),
        }
    }

    /// The derivatives of `result = operation(a, b)` by `a` and by `b`.
    fn partials(&mut self, operation: Binary, a: Id, b: Id, result: Id) -> (Id, Id) {
        let one = self.constant(1.0);
        match operation {
            Add => (one, one),
            Subtract => (one, self.constant(-1.0)),
            Multiply | Chain => (b, a),
            Divide => {
                let ratio = self.binary(Divide, result, b);
                (self.binary(Divide, one, b), self.unary(Negate, ratio))
            }
            Power => {
                let less = self.binary(Subtract, b, one);
                let (lower, logarithm) = (self.binary(Power, a, less), self.unary(Ln, a));
                (self.binary(Multiply, b, lower), self.binary(Chain, result, logarithm))
            }
            Jacobi(which) => {
                let [first, second] = [1, 2].map(|k| self.binary(Jacobi((which + k) % 3), a, b));
                let (others, minus) = (self.binary(Multiply, first, second), self.constant(-1.0));
                let factor = [one, minus, self.unary(Negate, b)][which];
                (self.binary(Multiply, factor, others), self.constant(0.0))
            }
            Less => (self.constant(0.0), self.constant(0.0)),
            Max => {
                let (gap, zero) = (self.binary(Subtract, a, b), self.constant(0.0));
                let sign = self.unary(Sign, gap);
                let a_wins = self.binary(Max, sign, zero);
                (a_wins, self.binary(Subtract, one, a_wins))
            }
        }
    }

    /// `1 + a^2` or `1 - a^2`.
    fn one_and_square(&mut self, operation: Binary, a: Id) -> Id {
        let (one, square) = (self.constant(1.0), self.binary(Multiply, a, a));
        self.binary(operation, one, square)
    }
}
