//! The operations of a formula, on single numbers.

use super::elliptic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Negate,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Sech,
    Exp,
    Ln,
    Sqrt,
    Abs,
    Sign,
    Floor,
    Erf,
    Erfc,
    EllipticK,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    /// A product in which zero beats infinity. The derivative of `abs(u)^0.5 * u` needs it at 0.
    Chain,
    Divide,
    Power,
    Max,
    /// One if the first is less, and otherwise zero.
    Less,
    /// `sn`, `cn` or `dn`, by its number.
    Jacobi(usize),
}

impl Unary {
    pub(crate) const NAMED: [(&str, Unary); 20] = [
        ("sin", Self::Sin),
        ("cos", Self::Cos),
        ("tan", Self::Tan),
        ("asin", Self::Asin),
        ("acos", Self::Acos),
        ("atan", Self::Atan),
        ("sinh", Self::Sinh),
        ("cosh", Self::Cosh),
        ("tanh", Self::Tanh),
        ("sech", Self::Sech),
        ("exp", Self::Exp),
        ("ln", Self::Ln),
        ("log", Self::Ln),
        ("sqrt", Self::Sqrt),
        ("abs", Self::Abs),
        ("sign", Self::Sign),
        ("floor", Self::Floor),
        ("erf", Self::Erf),
        ("erfc", Self::Erfc),
        ("ellipk", Self::EllipticK),
    ];

    pub(crate) fn apply(self, x: f64) -> f64 {
        match self {
            Self::Negate => -x,
            Self::Sin => libm::sin(x),
            Self::Cos => libm::cos(x),
            Self::Tan => libm::tan(x),
            Self::Asin => libm::asin(x),
            Self::Acos => libm::acos(x),
            Self::Atan => libm::atan(x),
            Self::Sinh => libm::sinh(x),
            Self::Cosh => libm::cosh(x),
            Self::Tanh => libm::tanh(x),
            Self::Sech => 1.0 / libm::cosh(x),
            Self::Exp => libm::exp(x),
            Self::Ln => libm::log(x),
            Self::Sqrt => x.sqrt(),
            Self::Abs => x.abs(),
            Self::Sign if x == 0.0 => x,
            Self::Sign => x.signum(),
            Self::Floor => x.floor(),
            Self::Erf => libm::erf(x),
            Self::Erfc => libm::erfc(x),
            Self::EllipticK => elliptic::complete(x),
        }
    }
}

impl Binary {
    pub(crate) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Chain if a == 0.0 || b == 0.0 => 0.0,
            Self::Multiply | Self::Chain => a * b,
            Self::Divide => a / b,
            Self::Power => libm::pow(a, b),
            Self::Max if a.is_nan() || a > b => a,
            Self::Max => b,
            Self::Less if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Less => f64::from(a < b),
            Self::Jacobi(which) => elliptic::jacobi(a, b)[which],
        }
    }
}
