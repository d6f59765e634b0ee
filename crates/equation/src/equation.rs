//! The members of the family.

use std::sync::Arc;

use crate::flux::{Flux, Jet};
use crate::formula::graph::Graph;
use crate::formula::{Formula, Source};
use crate::pde::Evolution;
use crate::quadrature::integrate_from_zero;

/// An equation of the family, with its frame speed, its linear terms and its source.
#[derive(Clone, Debug)]
pub struct Equation {
    family: Family,
    pub(crate) f: Flux,
    pub(crate) g: Flux,
    c0: f64,
    mu: f64,
    nu: f64,
    alpha: f64,
    source: Option<Arc<Source>>,
    /// The whole equation, if it is of [`Family::General`].
    pub(crate) general: Option<Arc<Evolution>>,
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
    /// An equation that was given as text, and has terms beyond those of the others. Its fluxes and its `c0`, `mu`
    /// and `nu` are all zero, and the five-point scheme refuses it.
    General,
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
    #[error(
        "the viscosity mu, which multiplies u_xxxx, must be finite and not negative, not {0}: otherwise the shortest waves grow fastest, and the problem is ill-posed"
    )]
    Viscosity(f64),
    /// The diffusion.
    #[error(
        "nu must be finite, and can be negative only with mu > 0, which multiplies u_xxxx, or alpha > 0: with nu = {0} alone this is a backward heat equation, which is ill-posed"
    )]
    Diffusion(f64),
    /// The coefficient of the mixed derivative.
    #[error(
        "alpha must be finite and not negative, not {0}: the term is -alpha u_xxt, and with the other sign 1 + alpha k^2 vanishes for some wave, so the problem is ill-posed"
    )]
    Inertia(f64),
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

    /// Any `f` and `g`. The second invariant is the integral of `G(u)`, where `G' = g`, `G(0) = 0`;
    /// for a constant `g` it is that of `u^2/2`.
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

    /// Any `evolution` equation. Its source is no term of it, and only shows where `x` and `t` appear.
    #[doc(hidden)]
    pub fn general(evolution: Evolution) -> Self {
        let mut graph = Graph::default();
        let zero = graph.constant(0.0);
        let zero = Flux::formula(Formula::of_node(graph, zero));
        let alpha = if evolution.mass[2] == 0.0 { evolution.mass[1].abs() } else { 0.0 };
        let plain = Self::new(Family::General, zero.clone(), zero);
        let plain = plain.with_source(&evolution.rest.without_derivatives());
        Self { alpha, general: Some(Arc::new(evolution)), ..plain }
    }

    fn new(family: Family, f: Flux, g: Flux) -> Self {
        Self { family, f, g, c0: 0.0, mu: 0.0, nu: 0.0, alpha: 0.0, source: None, general: None }
    }

    /// Sets `c0`, which is added to the velocity of every wave.
    pub fn with_frame(self, c0: f64) -> Result<Self, EquationError> {
        if c0.is_finite() { Ok(Self { c0, ..self }) } else { Err(EquationError::Frame(c0)) }
    }

    /// Sets `mu`.
    pub fn with_viscosity(self, mu: f64) -> Result<Self, EquationError> {
        let valid = mu >= 0.0 && mu.is_finite();
        if valid { Self { mu, ..self }.well_posed() } else { Err(EquationError::Viscosity(mu)) }
    }

    /// Sets `alpha`, of the term `-alpha u_xxt`.
    pub fn with_inertia(self, alpha: f64) -> Result<Self, EquationError> {
        let valid = alpha >= 0.0 && alpha.is_finite();
        if valid { Self { alpha, ..self }.well_posed() } else { Err(EquationError::Inertia(alpha)) }
    }

    /// Sets `nu`, of the term `nu u_xx`. A negative one needs `mu` or `alpha` to be set first.
    pub fn with_diffusion(self, nu: f64) -> Result<Self, EquationError> {
        Self { nu, ..self }.well_posed()
    }

    /// Sets the right-hand side: a formula whose variables are `u`, `x` and `t`, in that order.
    pub fn with_source(self, source: &Formula) -> Self {
        let source = Some(Source::new(source)).filter(|source| !source.is_zero());
        Self { source: source.map(Arc::new), ..self }
    }

    /// Adds `more` to the right-hand side.
    #[doc(hidden)]
    pub fn with_added_source(self, more: &Formula) -> Self {
        let sum = self.source.as_ref().map(|source| source.formula.plus(more));
        self.with_source(sum.as_ref().unwrap_or(more))
    }

    fn well_posed(self) -> Result<Self, EquationError> {
        let valid = self.nu.is_finite() && (self.nu >= 0.0 || self.mu > 0.0 || self.alpha > 0.0);
        if valid { Ok(self) } else { Err(EquationError::Diffusion(self.nu)) }
    }

    /// The diffusion.
    pub fn nu(&self) -> f64 {
        self.nu
    }

    /// The coefficient of `-u_xxt`.
    pub fn alpha(&self) -> f64 {
        self.alpha
    }

    /// The keys among `alpha`, `nu` and `source` that are in use. Travelling waves leave them out.
    pub fn extra_terms(&self) -> Vec<&'static str> {
        let terms = [
            ("alpha", self.alpha != 0.0),
            ("nu", self.nu != 0.0),
            ("source", self.source.is_some()),
        ];
        terms.into_iter().filter(|term| term.1).map(|term| term.0).collect()
    }

    /// For I1 and for I2, the terms that keep it from being conserved.
    pub fn unconserved_by(&self) -> [Vec<&'static str>; 2] {
        let extra = self.extra_terms().into_iter();
        let second = extra.clone().filter(|&term| term != "alpha" || !self.has_energy());
        [
            extra.filter(|&term| term == "source").collect(),
            (self.mu > 0.0).then_some("mu").into_iter().chain(second).collect(),
        ]
    }

    /// With `alpha` and a linear `g`, as for BBM, the second invariant is an energy.
    fn has_energy(&self) -> bool {
        self.alpha > 0.0 && self.g.is_linear()
    }

    #[doc(hidden)]
    pub fn source(&self) -> Option<&Arc<Source>> {
        self.source.as_ref()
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
            _ if self.has_energy() => "u^2 + alpha u_x^2",
            _ if self.g.is_constant() => "u^2/2",
            Flux::Cosine => "sin u",
            Flux::Power { odd: true, .. } => "|u|^(n+1)",
            Flux::Power { odd: false, .. } => "u^(n+1)",
            Flux::Formula(_) if self.family == Family::Lattice => "Q(u), where Q' = q",
            Flux::Formula(_) => "G(u), where G' = g",
        };
        ["u", second]
    }

    /// The invariants I1 and I2 of periodic data, by the trapezoidal rule.
    /// [`Self::unconserved_by`] tells which of them the equation keeps.
    pub fn invariants(&self, u: &[f64], dx: f64) -> [f64; 2] {
        let around = |j: isize| u[j.rem_euclid(u.len() as isize) as usize];
        self.invariants_over(u, dx, around, &[])
    }

    /// I1 and I2 over one cell for each of the `values`. `u` gives any node, also beyond them. The `corrections`
    /// are added to the weights of the trapezoidal rule, from each end inward.
    #[doc(hidden)]
    pub fn invariants_over(
        &self,
        values: &[f64],
        dx: f64,
        u: impl Fn(isize) -> f64,
        corrections: &[f64],
    ) -> [f64; 2] {
        let density = |u: f64| match &self.g {
            // The usual density would be zero, or repeat the first.
            g if g.is_constant() => 0.5 * u * u,
            Flux::Cosine => libm::sin(u),
            Flux::Power { .. } => u * self.g.value(u),
            // Most of a compacton's grid is so near zero that the midpoint rule is exact.
            Flux::Formula(_) if u.abs() < 1e-12 => u * self.g.value(0.5 * u),
            Flux::Formula(_) => integrate_from_zero(u, |s| self.g.value(s)),
        };
        let energy = |j: isize| {
            let across = |k: isize| u(j + k) - u(j - k);
            let slope = (45.0 * across(1) - 9.0 * across(2) + across(3)) / (60.0 * dx);
            u(j) * u(j) + self.alpha * slope * slope
        };
        let end = values.len() as isize;
        // The trapezoidal rule. On a ring its two ends cancel.
        let ends = |of: &dyn Fn(isize) -> f64| {
            let corrected =
                (0..).zip(corrections).map(|(k, weight)| weight * (of(k) + of(end - k)));
            (end > 0).then(|| corrected.fold(0.5 * (of(end) - of(0)), |sum, term| sum + term))
        };
        let second = match self.has_energy() {
            true => accurate_sum((0..end).map(energy).chain(ends(&energy))),
            false => accurate_sum(
                values.iter().map(|&value| density(value)).chain(ends(&|j| density(u(j)))),
            ),
        };
        [dx * accurate_sum(values.iter().copied().chain(ends(&u))), dx * second]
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
