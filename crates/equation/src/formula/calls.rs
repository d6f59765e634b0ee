//! The functions that a formula can call, under all their spellings.

use super::function::{Binary, Unary};
use super::graph::{Graph, Id};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Call {
    Unary(Unary),
    Max,
    Min,
    Power,
    Modulo,
    /// A second argument gives its value at zero.
    Heaviside,
    /// The product of a step for each argument, as in Mathematica, with their value at zero.
    Steps(f64),
    Jacobi(usize),
    If,
}

impl Call {
    pub(crate) const ROOT: Self = Self::Unary(Unary::Sqrt);

    /// The function of this name, which is in lower case.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = match name {
            "arcsin" => "asin",
            "arccos" => "acos",
            "arctan" => "atan",
            "absolute" | "fabs" => "abs",
            "sgn" => "sign",
            "elliptick" => "ellipk",
            other => other,
        };
        Some(match name {
            "max" | "maximum" => Self::Max,
            "min" | "minimum" => Self::Min,
            "pow" | "power" => Self::Power,
            "mod" => Self::Modulo,
            "heaviside" => Self::Heaviside,
            "heavisidetheta" => Self::Steps(0.5),
            "unitstep" => Self::Steps(1.0),
            "sn" | "jacobisn" => Self::Jacobi(0),
            "cn" | "jacobicn" => Self::Jacobi(1),
            "dn" | "jacobidn" => Self::Jacobi(2),
            "if" | "where" => Self::If,
            _ => Self::Unary(Unary::NAMED.iter().find(|named| named.0 == name)?.1),
        })
    }

    /// Whether no parameter can have its name. Stored scenarios may have those of later functions.
    pub(crate) fn is_reserved(self) -> bool {
        !self.is_elliptic() && !matches!(self, Self::Unary(Unary::Erf | Unary::Erfc))
    }

    pub(crate) fn is_elliptic(self) -> bool {
        matches!(self, Self::Jacobi(_) | Self::Unary(Unary::EllipticK))
    }

    pub(crate) fn list() -> String {
        format!(
            "{}, sn, cn, dn, min, max, mod, heaviside and if",
            Unary::NAMED.map(|named| named.0).join(", ")
        )
    }

    /// The least and the most arguments.
    pub(crate) fn arity(self) -> (usize, usize) {
        match self {
            Self::Unary(_) => (1, 1),
            Self::Heaviside => (1, 2),
            Self::Steps(_) => (1, usize::MAX),
            Self::If => (3, 3),
            _ => (2, 2),
        }
    }

    /// There must be as many `arguments` as [`Self::arity`] allows.
    pub(crate) fn build(self, graph: &mut Graph, arguments: &[Id]) -> Id {
        let (a, b) = (arguments[0], arguments[arguments.len() - 1]);
        match self {
            Self::Unary(function) => graph.unary(function, a),
            Self::Max => graph.binary(Binary::Max, a, b),
            Self::Min => {
                let [a, b] = [a, b].map(|id| graph.unary(Unary::Negate, id));
                let largest = graph.binary(Binary::Max, a, b);
                graph.unary(Unary::Negate, largest)
            }
            Self::Power => graph.binary(Binary::Power, a, b),
            Self::Modulo => {
                let ratio = graph.binary(Binary::Divide, a, b);
                let turns = graph.unary(Unary::Floor, ratio);
                let whole = graph.binary(Binary::Multiply, turns, b);
                graph.binary(Binary::Subtract, a, whole)
            }
            Self::Heaviside => {
                let at_zero = if arguments.len() == 2 { b } else { graph.constant(0.5) };
                graph.step(a, at_zero)
            }
            Self::Steps(at_zero) => {
                let (at_zero, one) = (graph.constant(at_zero), graph.constant(1.0));
                arguments.iter().fold(one, |so_far, &argument| {
                    let step = graph.step(argument, at_zero);
                    graph.binary(Binary::Multiply, so_far, step)
                })
            }
            Self::Jacobi(which) => graph.binary(Binary::Jacobi(which), a, b),
            Self::If => {
                let holds = graph.truth(a);
                graph.choose(holds, arguments[1], b)
            }
        }
    }
}

/// Logic, on values that are 1 or 0.
impl Graph {
    pub(crate) fn not(&mut self, holds: Id) -> Id {
        let one = self.constant(1.0);
        self.binary(Binary::Subtract, one, holds)
    }

    pub(crate) fn differs(&mut self, a: Id, b: Id) -> Id {
        let (less, more) = (self.binary(Binary::Less, a, b), self.binary(Binary::Less, b, a));
        self.binary(Binary::Add, less, more)
    }

    pub(crate) fn truth(&mut self, value: Id) -> Id {
        let zero = self.constant(0.0);
        self.differs(value, zero)
    }

    fn step(&mut self, of: Id, at_zero: Id) -> Id {
        let zero = self.constant(0.0);
        let (positive, nonzero) = (self.binary(Binary::Less, zero, of), self.differs(of, zero));
        self.choose(nonzero, positive, at_zero)
    }

    /// The branch that is not taken may be undefined.
    fn choose(&mut self, holds: Id, then: Id, otherwise: Id) -> Id {
        let fails = self.not(holds);
        let terms =
            (self.binary(Binary::Chain, holds, then), self.binary(Binary::Chain, fails, otherwise));
        // A condition that is NaN must spoil the result even if both branches are zero.
        let (sum, spoilt) = (
            self.binary(Binary::Add, terms.0, terms.1),
            self.binary(Binary::Subtract, holds, holds),
        );
        self.binary(Binary::Add, sum, spoilt)
    }
}
