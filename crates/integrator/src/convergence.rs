//! When Newton's method may stop.
//!
//! After a correction of size `d`, the residual left is the second-order remainder of the fluxes.
//! So the error left is about `K d^2`, with `K` from their curvature and the operators' symbols.
//! After a good prediction this ends the iteration at once, with no second sweep to confirm it.

use std::f64::consts::PI;

use crate::bounds::Range;
use crate::method::{Method, Stepping};
use crate::problem::Problem;

/// The error left in a stage, relative to the largest `|u|` rounded up to a power of two.
const TOLERANCE: f64 = 1e-13;
/// The same with capturing, whose own error is far larger. Every iteration conserves I1 anyway.
const CAPTURED_TOLERANCE: f64 = 1e-7;
/// Under error control it is at most this share of the tolerance of a step.
const SHARE_OF_STEP: f64 = 0.01;
/// The same where the estimate of a step's error sees what is left in its stages.
const SHARE_OF_ESTIMATE: f64 = 0.05;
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
    tolerance: f64,
    quadratic: f64,
    floor: f64,
    /// Whether `K` is measured too, since the bound is far too large for a smooth correction.
    learns: bool,

    /// The largest `K` that the stages of this step have shown.
    observed: Option<f64>,
}

impl StoppingRule {
    pub(crate) fn new(problem: &Problem, stepping: Stepping) -> Self {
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
        let embedded = stepping.tolerance().filter(|_| stepping.method() == Method::Esdirk6);
        Self {
            symbols,
            tau: f64::NAN,
            scale: f64::NAN,
            learns: embedded.is_some(),
            observed: None,

            tolerance: if let Some(tolerance) = embedded {
                (SHARE_OF_ESTIMATE * tolerance).max(1e-15)
            } else if problem.captures_shocks() {
                (SHARE_OF_STEP * stepping.tolerance().unwrap_or(1.0))
                    .clamp(TOLERANCE, CAPTURED_TOLERANCE)
            } else {
                TOLERANCE
            },
            quadratic: 0.0,
            floor: 0.0,
        }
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
            noise = noise.max(
                gain * (b * f.noise
                    + c * g.noise
                    + scale
                        * (equation.c0().abs() * b + equation.mu() * d + equation.nu().abs() * e)),
            );
        }
        if problem.captures_shocks() || equation.source().is_some_and(|source| !source.is_linear())
        {
            // Neither has a known bound on its curvature.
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
        if let Some(previous) = previous.filter(|_| self.learns) {
            self.observed =
                Some(self.observed.unwrap_or(0.0).max(correction / (previous * previous)));
        }
        let quadratic =
            self.observed.map_or(self.quadratic, |observed| self.quadratic.min(MARGIN * observed));
        let tolerance = self.tolerance * self.scale;
        // A flux with unbounded curvature leaves only the observed rate to go by.
        let contracted = previous.is_some_and(|previous| {
            correction < previous && correction * correction <= tolerance * (previous - correction)
        });
        if correction <= self.floor.max(tolerance)
            || quadratic * correction * correction <= tolerance
            || contracted
        {
            Progress::Converged
        } else if correction <= RUNAWAY * self.scale {
            Progress::Continue
        } else {
            Progress::Diverged
        }
    }
}
