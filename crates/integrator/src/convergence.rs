//! When Newton's method may stop.
//!
//! After a correction of size `d`, the residual left is the second-order remainder of the fluxes.
//! So the error left is about `K d^2`, with `K` from their curvature and the operators' symbols.
//! After a good prediction this ends the iteration at once, with no second sweep to confirm it.

use std::f64::consts::PI;

use crate::bounds::Range;
use crate::policy::Policy;
use crate::problem::Problem;

/// A `K` that was observed is taken as this many times larger.
const MARGIN: f64 = 2.0;
/// A correction above this is never put down to round-off, however stiff the problem.
const HIGHEST_FLOOR: f64 = 1e-6;
/// A correction this many times the size of the solution has left it for good.
const RUNAWAY: f64 = 1e3;
/// The wavenumbers at which symbols are compared.
const PHASES: usize = 48;

pub(crate) enum Progress {
    Converged,
    Continue,
    Diverged,
}

/// The magnitudes of the symbols at one wavenumber.
#[derive(Debug)]
struct Symbols {
    a: f64,
    b: f64,
    c: f64,
    d: f64,
    e: f64,
}

#[derive(Debug)]
pub(crate) struct StoppingRule {
    symbols: [Symbols; PHASES],
    /// What the figures below were last computed for.
    tau: f64,
    scale: f64,
    quadratic: f64,
    floor: f64,
    policy: Policy,
    /// The largest `K` that the stages of this step have shown.
    observed: Option<f64>,
}

impl StoppingRule {
    pub(crate) fn new(problem: &Problem, policy: Policy) -> Self {
        let (stencil, dx) = (problem.stencil(), problem.grid().dx());
        let symbols = std::array::from_fn(|k| {
            let theta = PI * (k + 1) as f64 / PHASES as f64;
            Symbols {
                a: stencil.a().symbol(theta).0,
                b: stencil.b(dx).symbol(theta).1.abs(),
                c: stencil.c(dx).symbol(theta).1.abs(),
                d: stencil.d(dx).symbol(theta).0,
                e: -stencil.e(dx).symbol(theta).0,
            }
        });
        let (tau, scale) = (f64::NAN, f64::NAN);
        Self { symbols, tau, scale, quadratic: 0.0, floor: 0.0, policy, observed: None }
    }

    /// Readies the rule for stages of length `tau` on a solution within `range`.
    pub(crate) fn prepare(&mut self, problem: &Problem, tau: f64, range: &Range) {
        let Range { scale, bounds: [f, g] } = *range;
        if (tau, scale) == (self.tau, self.scale) {
            return;
        }
        let equation = problem.equation();
        let (mut quadratic, mut noise) = (0.0_f64, 0.0_f64);
        for Symbols { a, b, c, d, e } in &self.symbols {
            let mass = a + equation.alpha() * e;
            // A negative nu takes from the diagonal.
            let gain =
                tau / (mass + tau * equation.mu() * d + tau * equation.nu() * e).max(0.1 * mass);
            quadratic = quadratic.max(0.5 * gain * (b * f.curvature + c * g.curvature));
            let linear = equation.c0().abs() * b + equation.mu() * d + equation.nu().abs() * e;
            noise = noise.max(gain * (b * f.noise + c * g.noise + scale * linear));
        }
        if !self.policy.knows_curvature {
            quadratic = f64::INFINITY;
        }
        self.floor = (2.0 * f64::EPSILON * (scale + noise)).min(HIGHEST_FLOOR * scale.max(1.0));
        (self.tau, self.scale, self.quadratic) = (tau, scale, quadratic);
    }

    /// Starts a step, which must not depend on what earlier ones have shown.
    pub(crate) fn forget(&mut self) {
        self.observed = None;
    }

    /// Judges a correction by its largest entry and that of the one before.
    pub(crate) fn judge(&mut self, correction: f64, previous: Option<f64>) -> Progress {
        if let Some(previous) = previous.filter(|_| self.policy.learns_curvature) {
            self.observed =
                Some(self.observed.unwrap_or(0.0).max(correction / (previous * previous)));
        }
        let quadratic =
            self.observed.map_or(self.quadratic, |observed| self.quadratic.min(MARGIN * observed));
        let tolerance = self.policy.stage_tolerance * self.scale;
        // A flux with unbounded curvature leaves only the observed rate to go by.
        let contracted = previous.is_some_and(|previous| {
            correction < previous && correction * correction <= tolerance * (previous - correction)
        });
        let predicted = quadratic * correction * correction <= tolerance;
        if correction <= self.floor.max(tolerance) || predicted || contracted {
            Progress::Converged
        } else if correction <= RUNAWAY * self.scale {
            Progress::Continue
        } else {
            Progress::Diverged
        }
    }
}
