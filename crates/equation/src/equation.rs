//! The members of the family.

use crate::flux::{Flux, Jet};
use crate::formula::Formula;
use crate::quadrature::integrate_from_zero;

/// An equation of the family, with its frame speed and viscosity.
#[derive(Clone, Debug)]
pub struct Equation {
    family: Family,
    f: Flux,
    g: Flux,
    c0: f64,
    mu: f64,
}

/// Which constructor made an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// [`Equation::kcos`].
    KCos,
    /// [`Equation::kmn`].
    Kmn,
    /// [`Equation::custom`].
    Custom,
    /// [`Equation::lattice`].
    Lattice,
}

/// A parameter that no equation can have.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EquationError {
    /// An exponent of K(m,n).
    #[error("the exponent {0} is out of range: m and n must be from 1 to 100")]
    Exponent(f64),
    /// The frame speed.
    #[error("the frame speed c0 must be finite, not {0}")]
    Frame(f64),
    /// The viscosity.
    #[error("the viscosity mu must be finite and not negative, not {0}")]
    Viscosity(f64),
}

/// The functions that a time step has to evaluate.
pub enum Fluxes<'a> {
    /// `f` and `g` are these multiples of one function.
    Shared(&'a Flux, [f64; 2]),
    /// `f` and `g`.
    Separate([&'a Flux; 2]),
}

impl Equation {
    /// The K(cos) equation of Rosenau and Pikovsky, `f = g = cos u`. Its second invariant is the
    /// integral of `sin u`.
    pub fn kcos() -> Self {
        Self::new(Family::KCos, Flux::Cosine, Flux::Cosine)
    }

    /// The K(m,n) equation of Rosenau and Hyman, `f = u^m` and `g = u^n`. With `odd`, a power `p`
    /// is `|u|^(p-1) u`. Its second invariant is the integral of `u g(u)`.
    pub fn kmn(m: f64, n: f64, odd: bool) -> Result<Self, EquationError> {
        let power = |power: f64| match (1.0..=100.0).contains(&power) {
            true => Ok(Flux::Power { power, odd }),
            false => Err(EquationError::Exponent(power)),
        };
        Ok(Self::new(Family::Kmn, power(m)?, power(n)?))
    }

    /// Any `f` and `g`. The second invariant is the integral of `G(u)`, where `G' = g`, `G(0) = 0`.
    pub fn custom(f: Formula, g: Formula) -> Self {
        Self::new(Family::Custom, Flux::formula(f), Flux::formula(g))
    }

    /// The lattice `u_k' = q(u_{k+1}) - q(u_{k-1})`, with `x = k`. Its second invariant is the sum
    /// of `Q(u_k)`, where `Q' = q`, `Q(0) = 0`.
    ///
    /// [`Self::f`] and [`Self::g`] are those of its quasi-continuum limit, `-2q` and `-q/3`.
    pub fn lattice(q: Formula) -> Self {
        let q = Flux::formula(q);
        Self::new(Family::Lattice, q.clone(), q)
    }

    fn new(family: Family, f: Flux, g: Flux) -> Self {
        Self { family, f, g, c0: 0.0, mu: 0.0 }
    }

    /// Sets `c0`, which is added to the velocity of every wave.
    pub fn with_frame(self, c0: f64) -> Result<Self, EquationError> {
        if c0.is_finite() { Ok(Self { c0, ..self }) } else { Err(EquationError::Frame(c0)) }
    }

    /// Sets `mu`.
    pub fn with_viscosity(self, mu: f64) -> Result<Self, EquationError> {
        let valid = mu >= 0.0 && mu.is_finite();
        if valid { Ok(Self { mu, ..self }) } else { Err(EquationError::Viscosity(mu)) }
    }

    /// Which member of the family this is.
    pub fn family(&self) -> Family {
        self.family
    }

    /// The frame speed.
    pub fn c0(&self) -> f64 {
        self.c0
    }

    /// The viscosity.
    pub fn mu(&self) -> f64 {
        self.mu
    }

    /// The advective flux, up to a constant.
    pub fn f(&self, u: f64) -> Jet {
        self.f.jet(u).times(if self.family == Family::Lattice { -2.0 } else { 1.0 })
    }

    /// The dispersive flux, up to a constant.
    pub fn g(&self, u: f64) -> Jet {
        self.g.jet(u).times(if self.family == Family::Lattice { -1.0 / 3.0 } else { 1.0 })
    }

    /// Whether a plain non-integer power makes the equation undefined for negative `u`.
    pub fn needs_positive_u(&self) -> bool {
        [&self.f, &self.g]
            .iter()
            .any(|flux| matches!(flux, Flux::Power { power, odd: false } if power.fract() != 0.0))
    }

    /// The densities of the invariants I1 and I2, in words.
    pub fn invariant_densities(&self) -> [&'static str; 2] {
        let second = match self.g {
            Flux::Cosine => "sin u",
            Flux::Power { odd: true, .. } => "|u|^(n+1)",
            Flux::Power { odd: false, .. } => "u^(n+1)",
            Flux::Formula(_) if self.family == Family::Lattice => "Q(u), where Q' = q",
            Flux::Formula(_) => "G(u), where G' = g",
        };
        ["u", second]
    }

    /// The invariants I1 and I2 of periodic data, by the trapezoidal rule. Viscosity conserves
    /// only I1.
    pub fn invariants(&self, u: &[f64], dx: f64) -> [f64; 2] {
        let density = |u: f64| match &self.g {
            Flux::Cosine => libm::sin(u),
            Flux::Power { .. } => u * self.g.value(u),
            // Most of a compacton's grid is so near zero that the midpoint rule is exact.
            Flux::Formula(_) if u.abs() < 1e-12 => u * self.g.value(0.5 * u),
            Flux::Formula(_) => integrate_from_zero(u, |s| self.g.value(s)),
        };
        [dx * accurate_sum(u.iter().copied()), dx * accurate_sum(u.iter().map(|&u| density(u)))]
    }

    #[doc(hidden)]
    pub fn fluxes(&self) -> Fluxes<'_> {
        match self.family {
            Family::Lattice => Fluxes::Shared(&self.f, [-2.0, 0.0]),
            _ if self.f == self.g => Fluxes::Shared(&self.f, [1.0, 1.0]),
            _ => Fluxes::Separate([&self.f, &self.g]),
        }
    }
}

/// Compensated summation, so that the drift of an invariant is the scheme's and not the sum's.
fn accurate_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (sum, lost) = terms.fold((0.0, 0.0), |(sum, lost): (f64, f64), term| {
        let next = sum + term;
        let added = next - sum;
        (next, lost + ((sum - (next - added)) + (term - added)))
    });
    sum + lost
}
