//! One flux function: at a point, and across lanes.

use std::sync::Arc;

use kovaton_lanes::{Lanes, Row, math};

use crate::formula::function::{Binary, Unary};
use crate::formula::graph::{Graph, Id};
use crate::formula::{Formula, Program};

/// A function's value and first two derivatives at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Jet {
    /// The value.
    pub value: f64,
    /// The first derivative.
    pub slope: f64,
    /// The second derivative.
    pub curvature: f64,
}

impl Jet {
    pub(crate) fn times(self, factor: f64) -> Self {
        Self {
            value: factor * self.value,
            slope: factor * self.slope,
            curvature: factor * self.curvature,
        }
    }
}

/// A function of `u`.
#[derive(Clone, Debug, PartialEq)]
pub enum Flux {
    /// `cos u - 1`.
    Cosine,
    /// `u^power`, or `|u|^(power-1) u`.
    Power {
        /// At least 1.
        power: f64,
        /// Whether the function is continued to negative `u` as an odd one.
        odd: bool,
    },
    /// A user's formula.
    Formula(Arc<Differentiated>),
}

/// A formula with its derivatives.
#[derive(Debug, PartialEq)]
pub struct Differentiated {
    value: Program<1>,
    with_slope: Program<2>,
    jet: Program<3>,
}

impl Flux {
    pub(crate) fn formula(formula: Formula) -> Self {
        let (value, with_slope, jet) =
            (formula.derivatives(), formula.derivatives(), formula.derivatives());
        Self::Formula(Arc::new(Differentiated { value, with_slope, jet }))
    }

    /// Adds the function, up to a constant, to a `graph` whose first variable is `u`.
    pub(crate) fn add_to(&self, graph: &mut Graph) -> Id {
        let u = graph.variable(0);
        match *self {
            Self::Cosine => graph.unary(Unary::Cos, u),
            Self::Power { power, odd } => {
                let base = if odd { graph.unary(Unary::Abs, u) } else { u };
                let lower = graph.constant(power - 1.0);
                let factor = graph.binary(Binary::Power, base, lower);
                graph.binary(Binary::Multiply, factor, u)
            }
            Self::Formula(ref formula) => formula.value.add_to(graph)[0],
        }
    }

    pub(crate) fn value(&self, u: f64) -> f64 {
        match self {
            Self::Formula(formula) => formula.value.at(&[u])[0],
            _ => self.jet(u).value,
        }
    }

    /// The function at one point.
    pub fn jet(&self, u: f64) -> Jet {
        let [value, slope, curvature] = match *self {
            Self::Cosine => {
                let (sine, cosine) = libm::sincos(0.5 * u);
                [-2.0 * sine * sine, -2.0 * sine * cosine, 2.0 * sine * sine - 1.0]
            }
            Self::Power { power, odd } => {
                let (base, sign) = if odd { (u.abs(), u.signum()) } else { (u, 1.0) };
                let lower = libm::pow(base, power - 1.0);
                let bend = if power == 1.0 { 0.0 } else { libm::pow(base, power - 2.0) };
                [lower * u, power * lower, sign * power * (power - 1.0) * bend]
            }
            Self::Formula(ref formula) => formula.jet.at(&[u]),
        };
        Jet { value, slope, curvature }
    }

    pub(crate) fn is_linear(&self) -> bool {
        match self {
            Self::Cosine => false,
            Self::Power { power, .. } => *power == 1.0,
            Self::Formula(formula) => {
                formula.with_slope.constant(1).is_some() && !self.may_have_corners()
            }
        }
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.is_linear() && self.jet(1.0).slope == 0.0
    }

    /// Whether the slope may jump, which the curvature does not show.
    pub fn may_have_corners(&self) -> bool {
        matches!(self, Self::Formula(formula) if formula.value.may_have_corners())
    }
}

/// Supplies the rows at which a flux is wanted. Computing them on demand overlaps their loads from
/// memory with the arithmetic of the flux.
pub trait Arguments {
    /// Row `i`. Each is asked for once.
    fn row<V: Lanes>(&mut self, zero: V, i: usize) -> V;
}

impl Arguments for &[Row] {
    #[inline(always)]
    fn row<V: Lanes>(&mut self, zero: V, i: usize) -> V {
        zero.load(&self[i])
    }
}

/// The rows whose cosines are taken in step.
const GROUP: usize = 4;

/// Evaluates a flux and its slope on blocks of rows.
#[derive(Clone, Debug)]
pub struct Tabulator {
    flux: Flux,
    registers: Vec<Row>,
}

impl Tabulator {
    /// A tabulator for blocks of at most `capacity` rows.
    pub fn new(flux: &Flux, capacity: usize) -> Self {
        let registers = match flux {
            Flux::Formula(formula) => formula.with_slope.registers(capacity),
            _ => Vec::new(),
        };
        Self { flux: flux.clone(), registers }
    }

    /// Fills `values` and `slopes`, which have the same length.
    #[inline(always)]
    pub fn tabulate<V: Lanes>(
        &mut self,
        zero: V,
        mut u: impl Arguments,
        values: &mut [Row],
        slopes: &mut [Row],
    ) {
        let count = values.len();
        let slopes = &mut slopes[..count];
        macro_rules! fill {
            ($rows:expr, $u:ident => $pair:expr) => {
                for i in $rows {
                    let $u = u.row(zero, i);
                    let pair = $pair;
                    (values[i], slopes[i]) = (pair.0.row(), pair.1.row());
                }
            };
        }
        match self.flux {
            Flux::Cosine => {
                let grouped = count - count % GROUP;
                for first in (0..grouped).step_by(GROUP) {
                    let mut group = [zero; GROUP];
                    for (k, row) in group.iter_mut().enumerate() {
                        *row = u.row(zero, first + k);
                    }
                    for (k, pair) in math::cos_minus_one_and_slope(group).iter().enumerate() {
                        (values[first + k], slopes[first + k]) = (pair.0.row(), pair.1.row());
                    }
                }
                fill!(grouped..count, u => math::cos_minus_one_and_slope([u])[0]);
            }
            Flux::Power { power: 2.0, odd: false } => fill!(0..count, u => (u * u, u + u)),
            Flux::Power { power: 2.0, odd: true } => {
                fill!(0..count, u => (u.abs() * u, (u + u).abs()))
            }
            Flux::Power { power, odd } => fill!(0..count, u => {
                let lower = math::pow(if odd { u.abs() } else { u }, power - 1.0);
                (lower * u, lower * zero.splat(power))
            }),
            Flux::Formula(ref formula) => {
                // The arguments wait in `values`, which is written last.
                for (i, value) in values.iter_mut().enumerate() {
                    *value = u.row(zero, i).row();
                }
                formula.with_slope.tabulate(zero, &mut self.registers, [values, slopes]);
            }
        }
    }
}
