//! When Newton's method may stop.
//!
//! After a correction of size `d`, the residual left is the second-order remainder of the fluxes.
//! So the error left is about `K d^2`, with `K` from their curvature and the operators' symbols.
//! After a good prediction this ends the iteration at once, with no second sweep to confirm it.

use std::f64::consts::PI;

use kovaton_equation::kernel::{Flux, Fluxes};

use crate::problem::Problem;

/// The error left in a stage, relative to the largest `|u|` rounded up to a power of two.
const TOLERANCE: f64 = 1e-13;
/// A correction above this is never put down to round-off, however stiff the problem.
const HIGHEST_FLOOR: f64 = 1e-6;
/// A correction this many times the size of the solution has left it for good.
const RUNAWAY: f64 = 1e3;
/// The wavenumbers at which symbols are compared, and the heights at which a flux is sampled.
const PHASES: usize = 48;
const HEIGHTS: i32 = 64;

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
}

/// Bounds on a flux over the range of the solution.
#[derive(Clone, Copy, Debug, Default)]
struct Bounds {
    /// The round-off of its value, in units of epsilon.
    noise: f64,
    curvature: f64,
}

#[derive(Debug)]
pub(crate) struct StoppingRule {
    symbols: [Symbols; PHASES],
    /// What the figures below were last computed for.
    tau: f64,
    scale: f64,
    bounds: [Bounds; 2],
    quadratic: f64,
    floor: f64,
}

impl StoppingRule {
    pub(crate) fn new(problem: &Problem) -> Self {
        let (stencil, dx) = (problem.stencil(), problem.grid().dx());
        let symbols = std::array::from_fn(|k| {
            let theta = PI * (k + 1) as f64 / PHASES as f64;
            Symbols {
                a: stencil.a().symbol(theta).0,
                b: stencil.b(dx).symbol(theta).1.abs(),
                c: stencil.c(dx).symbol(theta).1.abs(),
                d: stencil.d(dx).symbol(theta).0,
            }
        });
        Self {
            symbols,
            tau: f64::NAN,
            scale: f64::NAN,
            bounds: Default::default(),
            quadratic: 0.0,
            floor: 0.0,
        }
    }

    /// Readies the rule for stages of length `tau` on a solution whose largest `|u|` is `height`.
    pub(crate) fn prepare(&mut self, problem: &Problem, tau: f64, height: f64) {
        let scale = libm::scalbn(1.0, libm::frexp(height.max(f64::MIN_POSITIVE)).1);
        if (tau, scale) == (self.tau, self.scale) {
            return;
        }
        let equation = problem.equation();
        if scale != self.scale {
            self.bounds = match equation.fluxes() {
                Fluxes::Shared(flux, weights) => {
                    weights.map(|weight| Bounds::new(flux, weight, scale))
                }
                Fluxes::Separate(fluxes) => fluxes.map(|flux| Bounds::new(flux, 1.0, scale)),
            };
        }
        let [f, g] = self.bounds;
        let (mut quadratic, mut noise) = (0.0_f64, 0.0_f64);
        for Symbols { a, b, c, d } in &self.symbols {
            let gain = tau / (a + tau * equation.mu() * d);
            quadratic = quadratic.max(0.5 * gain * (b * f.curvature + c * g.curvature));
            noise = noise.max(
                gain * (b * f.noise
                    + c * g.noise
                    + scale * (equation.c0().abs() * b + equation.mu() * d)),
            );
        }
        self.floor = (2.0 * f64::EPSILON * (scale + noise)).min(HIGHEST_FLOOR * scale.max(1.0));
        (self.tau, self.scale, self.quadratic) = (tau, scale, quadratic);
    }

    /// Judges a correction by its largest entry and that of the one before.
    pub(crate) fn judge(&self, correction: f64, previous: Option<f64>) -> Progress {
        let tolerance = TOLERANCE * self.scale;
        // A flux with unbounded curvature leaves only the observed rate to go by.
        let contracted = previous.is_some_and(|previous| {
            correction < previous && correction * correction <= tolerance * (previous - correction)
        });
        if correction <= self.floor.max(tolerance)
            || self.quadratic * correction * correction <= tolerance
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

impl Bounds {
    /// Samples `weight * flux` a little past `scale`, skipping where it is undefined.
    fn new(flux: &Flux, weight: f64, scale: f64) -> Self {
        let mut bounds = Self::default();
        for k in -HEIGHTS..=HEIGHTS {
            let u = 1.125 * scale * f64::from(k) / f64::from(HEIGHTS);
            let jet = flux.jet(u);
            let noise = weight.abs() * (jet.value.abs() + (u * jet.slope).abs());
            bounds.noise = bounds.noise.max(if noise.is_finite() { noise } else { 0.0 });
            let curvature = if flux.may_have_corners() { f64::INFINITY } else { jet.curvature };
            bounds.curvature = bounds.curvature.max((weight * curvature).abs());
        }
        bounds
    }
}
