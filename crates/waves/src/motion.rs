//! An equation without its dissipation and its sources, as `M u_t + sum of operator(formula) = 0`.
//!
//! What is left is the same when `x` and `t` both run backward, so its solitary waves are symmetric.

use kovaton_equation::kernel::{Expression, Leaf, MAX_ORDER};
use kovaton_equation::{Equation, Family};

use crate::Complex;
use crate::error::WaveError;

/// The values of `u` and of its derivatives at some points, by their order.
pub type Jets = [Vec<f64>; MAX_ORDER + 1];

/// The part of an equation that lets waves travel.
#[derive(Clone, Debug)]
pub struct Motion {
    pub(crate) equation: Equation,
    /// For a general equation, the factors of `M` and the odd part of `F`.
    general: Option<([f64; 3], Expression)>,
    /// The names of the terms that are left out.
    pub(crate) left_out: Vec<&'static str>,
}

/// A linear operator with constant coefficients.
#[derive(Clone, Copy, Debug)]
pub enum Operator {
    /// The derivative of this order.
    Derivative(usize),
    /// Half the difference between the two neighbouring sites of a lattice.
    Difference,
}

/// `outer(factor * inner(v))`: a term of the equation for a small change `v` of a solution.
#[derive(Clone, Debug)]
pub struct Term {
    /// The operator that acts last.
    pub outer: Operator,
    /// The factor at each point.
    pub factor: Vec<f64>,
    /// The operator that acts on `v`.
    pub inner: Operator,
}

impl Operator {
    /// The factor by which it multiplies `exp(z x)`.
    pub fn symbol(self, z: Complex) -> Complex {
        match self {
            Self::Derivative(order) => z.powu(order as u32),
            Self::Difference => z.sinh(),
        }
    }
}

impl Motion {
    pub(crate) fn new(equation: &Equation) -> Result<Self, WaveError> {
        let general =
            (equation.family() == Family::General).then(|| equation.evolution()).flatten();
        let Some(evolution) = general else {
            let viscosity = (equation.mu() > 0.0).then_some("mu");
            let others = equation.extra_terms().into_iter().filter(|&term| term != "alpha");
            let left_out = viscosity.into_iter().chain(others).collect();
            return Ok(Self { equation: equation.clone(), general: None, left_out });
        };
        let [even, odd] = evolution.rest.by_parity().ok_or(WaveError::Equation(
            "it has a function of odd and even derivatives at once, so its dissipation cannot be told apart",
        ))?;
        if odd.leaves().iter().any(|leaf| [Leaf::X, Leaf::T].contains(leaf)) {
            return Err(WaveError::Equation("a term that moves waves depends on x or t"));
        }
        let has_more = even.constant() != Some(0.0);
        let left_out = Vec::from_iter(has_more.then_some(
            "its terms with an even number of derivatives, such as dissipation and sources",
        ));
        Ok(Self { equation: equation.clone(), general: Some((evolution.mass, odd)), left_out })
    }

    /// The frame speed, which [`Wave::velocity`](crate::Wave::velocity) leaves out.
    pub fn c0(&self) -> f64 {
        self.equation.c0()
    }

    /// Whether it is a lattice, whose sites are 1 apart.
    pub fn is_lattice(&self) -> bool {
        self.equation.family() == Family::Lattice
    }

    /// Whether its terms are `(F)_x` and `(G)_xxx`, whose waves come from a quadrature.
    pub(crate) fn has_a_quadrature(&self) -> bool {
        self.general.is_none() && !self.is_lattice()
    }

    /// The factor by which `M` multiplies `exp(z x)`.
    pub fn mass(&self, z: Complex) -> Complex {
        match &self.general {
            Some(([_, second, fourth], _)) => 1.0 + z * z * (second + z * z * fourth),
            None if self.is_lattice() => 1.0 - 2.0 * self.equation.alpha() * (z.cosh() - 1.0),
            None => 1.0 - self.equation.alpha() * z * z,
        }
    }

    /// The one term of a lattice or of a general equation, at the points of the `jets`.
    pub(crate) fn term(&self, jets: &Jets) -> (Operator, Vec<f64>) {
        let flux = |&u: &f64| self.equation.c0() * u + self.equation.f(u).value;
        match &self.general {
            Some((_, odd)) => (Operator::Derivative(0), along(odd, jets)),
            None => (Operator::Difference, jets[0].iter().map(flux).collect()),
        }
    }

    /// The terms of the equation for a small change of the solution that has these `jets`.
    pub fn linearised(&self, jets: &Jets) -> Vec<Term> {
        let (equation, identity) = (&self.equation, Operator::Derivative(0));
        if let Some((_, odd)) = &self.general {
            let term = |order| Term {
                outer: identity,
                factor: along(&odd.partial(Leaf::U(order)), jets),
                inner: Operator::Derivative(order),
            };
            return odd.orders().map(term).collect();
        }
        let term = |outer, slope: &dyn Fn(f64) -> f64| Term {
            outer,
            factor: jets[0].iter().map(|&u| slope(u)).collect(),
            inner: identity,
        };
        let of_f = |u| equation.c0() + equation.f(u).slope;
        match self.is_lattice() {
            true => vec![term(Operator::Difference, &of_f)],
            false => vec![
                term(Operator::Derivative(1), &of_f),
                term(Operator::Derivative(3), &|u| equation.g(u).slope),
            ],
        }
    }

    /// The factor by which the terms beside `M u_t` multiply a small wave `exp(z x)` on the level zero.
    pub fn linear(&self) -> impl Fn(Complex) -> Complex + use<> {
        let terms = self.linearised(&std::array::from_fn(|_| vec![0.0]));
        move |z| {
            let symbol = |term: &Term| term.outer.symbol(z) * term.factor[0] * term.inner.symbol(z);
            terms.iter().map(symbol).sum()
        }
    }

    /// The orders of the derivatives that its formulas need, from zero up.
    pub(crate) fn orders(&self) -> Vec<usize> {
        let higher = self.general.iter().flat_map(|(_, odd)| odd.orders());
        [0].into_iter().chain(higher.filter(|&order| order > 0)).collect()
    }

    /// Gives the values `u` the sign of the `crest`, if the equation is undefined for the other sign. A power that is not
    /// whole would otherwise fail where round-off takes a tail past zero.
    pub(crate) fn keep_defined(&self, u: &mut [f64], crest: f64) {
        let beyond_zero = std::array::from_fn(|_| vec![-f64::EPSILON * crest]);
        if self.term(&beyond_zero).1[0].is_nan() {
            u.iter_mut().for_each(|u| *u = u.copysign(crest));
        }
    }

    /// The derivatives that it needs of a wave that has these values on a ring of this `length`, from its crest on.
    pub fn jets(&self, mut u: Vec<f64>, length: f64) -> Jets {
        let crest = u[0];
        self.keep_defined(&mut u, crest);
        let ring = crate::ring::Ring::new(length, u.len());
        let mut jets = ring.jets(&ring.modes(u.clone()), &self.orders());
        jets[0] = u;
        jets
    }
}

fn along(formula: &Expression, jets: &Jets) -> Vec<f64> {
    let value =
        |leaf, point: usize| if let Leaf::U(order) = leaf { jets[order][point] } else { 0.0 };
    formula.along(jets[0].len(), value)
}
