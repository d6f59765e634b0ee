//! Bounds on the fluxes over the range of the solution.

use kovaton_equation::Equation;
use kovaton_equation::kernel::{Flux, Fluxes};

/// The intervals into which a range is cut to sample a flux.
const SAMPLES: i32 = 128;

/// The largest magnitudes that one flux takes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds {
    /// The round-off of its value, in units of epsilon.
    pub(crate) noise: f64,
    pub(crate) slope: f64,
    /// Infinite if the slope may jump.
    pub(crate) curvature: f64,
    /// The curvature where that is finite, with any corner spread between two samples.
    pub(crate) bend: f64,
}

/// The bounds on `f` and `g`, for `|u|` up to a power of two.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Range {
    pub(crate) scale: f64,
    pub(crate) bounds: [Bounds; 2],
}

impl Range {
    /// Follows a solution whose largest `|u|` is `height`.
    pub(crate) fn cover(&mut self, equation: &Equation, height: f64) {
        let scale = libm::scalbn(1.0, libm::frexp(height.max(f64::MIN_POSITIVE)).1);
        if scale != self.scale {
            // A step may go a little past the present height.
            let reach = 1.125 * scale;
            *self = Self { scale, bounds: Bounds::of_both(equation, [-reach, reach]) };
        }
    }
}

impl Bounds {
    /// The bounds of `f` and of `g`, for `u` within `span`.
    pub(crate) fn of_both(equation: &Equation, span: [f64; 2]) -> [Self; 2] {
        match equation.fluxes() {
            Fluxes::Shared(flux, [f, g]) if f == g => [Self::new(flux, f, span); 2],
            Fluxes::Shared(flux, weights) => weights.map(|weight| Self::new(flux, weight, span)),
            Fluxes::Separate(fluxes) => fluxes.map(|flux| Self::new(flux, 1.0, span)),
        }
    }

    /// Samples `weight * flux`, skipping where it is undefined.
    fn new(flux: &Flux, weight: f64, [low, high]: [f64; 2]) -> Self {
        let size = |value: f64| if value.is_finite() { (weight * value).abs() } else { 0.0 };
        let (mut bounds, mut last_slope) = (Self::default(), f64::NAN);
        let spacing = (high - low) / f64::from(SAMPLES);
        for k in 0..=SAMPLES {
            let u = low + spacing * f64::from(k);
            let jet = flux.jet(u);
            bounds.noise = bounds.noise.max(size(jet.value.abs() + (u * jet.slope).abs()));
            bounds.slope = bounds.slope.max(size(jet.slope));
            let turn = (jet.slope - std::mem::replace(&mut last_slope, jet.slope)) / spacing;
            bounds.bend = bounds.bend.max(size(jet.curvature)).max(size(turn));
            let curvature = if flux.may_have_corners() { f64::INFINITY } else { jet.curvature };
            bounds.curvature = bounds.curvature.max((weight * curvature).abs());
        }
        bounds
    }
}
