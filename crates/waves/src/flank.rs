//! One side of a wave, from its crest to its foot.
//!
//! With `u = A sech^2 s`, the distance from the crest `x(s)` is smooth at the crest, even of a
//! kink, and settles exponentially at the foot, whatever power of the distance `u` vanishes as.
//! In a tail it tends to a constant. So `dx/ds` is fitted piece by piece, integrated, and inverted by Newton's method.

use kovaton_equation::kernel::integrate_from_zero;

use crate::chebyshev::Chebyshev;
use crate::error::WaveError;

/// A piece whose last coefficients are below this has reached round-off.
const SMOOTH: f64 = 4e-15;
/// Below this, a piece that halving does not improve is limited by the noise of its formula.
const NOISY: f64 = 1e-9;
const MAX_HALVINGS: u32 = 14;
/// Here `u/A` is 1e-100. What is left of the width is extrapolated.
const LAST_S: f64 = 116.0;
/// Here `u/A` is 2e-17, and a tail is cut off.
const END_OF_A_TAIL: f64 = 20.0;
/// Smaller values of R are too near underflow to divide by.
const LEAST_R: f64 = 1e-250;

/// The two factors of `R'(u)/2`, namely `v u - f(u) + f(0)` and `g'(u)`, for one wave.
pub(crate) trait Forces {
    fn amplitude(&self) -> f64;
    fn at(&self, u: f64) -> (f64, f64);
    /// The two factors at `u = A - depth`, for equations that can do better than rounding that.
    fn below_crest(&self, depth: f64) -> (f64, f64) {
        self.at(self.amplitude() - depth)
    }
    fn has_tails(&self) -> bool {
        false
    }
    /// The share of the amplitude by which the wave is off since that is no exact root of `R`.
    fn crest_error(&self) -> f64 {
        0.0
    }
}

#[derive(Clone, Debug)]
struct Piece {
    rate: Chebyshev,
    distance: Chebyshev,
    reach: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Flank {
    pub(crate) amplitude: f64,
    pub(crate) width: f64,
    pub(crate) has_tails: bool,
    /// The error of the profile, over the amplitude.
    pub(crate) error: f64,
    pieces: Vec<Piece>,
}

impl Flank {
    pub(crate) fn new(forces: &impl Forces) -> Result<Self, WaveError> {
        let flank = Self::fit(forces)?;
        Ok(Self { error: flank.misfit(forces) + forces.crest_error(), ..flank })
    }

    fn fit(forces: &impl Forces) -> Result<Self, WaveError> {
        let (amplitude, has_tails) = (forces.amplitude(), forces.has_tails());
        let mut flank = Self { amplitude, width: 0.0, has_tails, error: 0.0, pieces: Vec::new() };
        let rate = |s| rate_and_r(forces, s, false).0;
        let mut s = 0.0;
        loop {
            let next = s + if s < 4.0 { 1.0 } else { 2.0 };
            flank.extend(Chebyshev::fit(s, next, rate), &rate, MAX_HALVINGS)?;
            if has_tails && next >= END_OF_A_TAIL {
                return Ok(flank);
            }
            let (last, r) = rate_and_r(forces, next, false);
            let rest = last * (next - s) / libm::log(rate(s) / last);
            s = next;
            let settled = rest >= 0.0 && rest < 0.1 * f64::EPSILON * flank.width;
            if s > 4.0 && !has_tails && (settled || s >= LAST_S || r < LEAST_R) {
                flank.width += rest;
                return if rest >= 0.0 && rest.is_finite() {
                    Ok(flank)
                } else {
                    Err(WaveError::Quadrature)
                };
            }
        }
    }

    fn extend(
        &mut self,
        fit: Chebyshev,
        rate: &impl Fn(f64) -> f64,
        halvings: u32,
    ) -> Result<(), WaveError> {
        let roughness = fit.roughness();
        if !roughness.is_finite() {
            return Err(WaveError::Quadrature);
        }
        let adds = fit.at(fit.start).abs() * (fit.end - fit.start);
        if roughness * adds > SMOOTH * adds.max(0.01 * self.width) && halvings > 0 {
            let middle = fit.start.midpoint(fit.end);
            let halves =
                [Chebyshev::fit(fit.start, middle, rate), Chebyshev::fit(middle, fit.end, rate)];
            if roughness > NOISY || halves.iter().all(|half| half.roughness() < 0.5 * roughness) {
                // Noise above the threshold would otherwise double the work at every level.
                let left = if halves.iter().all(|half| half.roughness() > 0.5 * roughness) {
                    halvings / 2
                } else {
                    halvings - 1
                };
                return halves.into_iter().try_for_each(|half| self.extend(half, rate, left));
            }
        }
        let distance = fit.integral(self.width);
        self.width = distance.at(fit.end);
        self.pieces.push(Piece { rate: fit, distance, reach: self.width });
        Ok(())
    }

    /// The error of `u` over the amplitude, from how `dx/ds` by a finer rule differs from the pieces, between the
    /// points that they were fitted to.
    fn misfit(&self, forces: &impl Forces) -> f64 {
        let (mut displacement, mut worst) = (0.0, 0.0_f64);
        for Piece { rate, .. } in
            self.pieces.iter().filter(|piece| piece.rate.start < END_OF_A_TAIL)
        {
            for s in [0.25, 0.75].map(|share| rate.start + share * (rate.end - rate.start)) {
                let miss = rate_and_r(forces, s, true).0 - rate.at(s);
                displacement += miss.abs() * (rate.end - rate.start);
                let (u, slope) = self.height_and_slope(rate, s);
                // No displacement can change u by much more than u.
                worst = worst.max((displacement * -slope).min(u) / self.amplitude);
            }
        }
        worst + 8.0 * f64::EPSILON
    }

    /// The integrals of `u`, `u^2` and `u_x^2`.
    pub(crate) fn integrals(&self) -> [f64; 3] {
        let densities: [fn((f64, f64)) -> f64; 3] =
            [|(u, _)| u, |(u, _)| u * u, |(_, slope)| slope * slope];
        densities.map(|density| {
            let integral = |Piece { rate, .. }: &Piece| {
                let integrand = |s| density(self.height_and_slope(rate, s)) * rate.at(s);
                Chebyshev::fit(rate.start, rate.end, integrand).integral(0.0).at(rate.end)
            };
            self.pieces.iter().map(integral).sum()
        })
    }

    /// The height and the slope at a distance from the crest. Negative distances are on the crest.
    pub(crate) fn at(&self, distance: f64) -> (f64, f64) {
        if distance.is_nan() {
            return (f64::NAN, f64::NAN);
        }
        if distance <= 0.0 {
            return (self.amplitude, 0.0);
        }
        let index = self.pieces.partition_point(|piece| piece.reach <= distance);
        let Some(piece) = self.pieces.get(index) else { return (0.0, 0.0) };
        let mut s = piece.rate.start;
        for _ in 0..40 {
            let miss = distance - piece.distance.at(s);
            s = (s + miss / piece.rate.at(s)).clamp(piece.rate.start, piece.rate.end);
            if miss.abs() <= 4.0 * f64::EPSILON * piece.reach {
                break;
            }
        }
        self.height_and_slope(&piece.rate, s)
    }

    fn height_and_slope(&self, rate: &Chebyshev, s: f64) -> (f64, f64) {
        let cosh = libm::cosh(s);
        let u = self.amplitude / (cosh * cosh);
        (u, -2.0 * u * libm::tanh(s) / rate.at(s))
    }
}

/// The integral from zero to `end`, by twice the points of [`integrate_from_zero`].
pub(crate) fn integrate_finely(end: f64, integrand: impl Fn(f64) -> f64) -> f64 {
    integrate_from_zero(0.5 * end, &integrand)
        + integrate_from_zero(0.5 * end, |u| integrand(end - u))
}

/// `dx/ds` and `R`. R is integrated from its nearer root, so that it never cancels.
fn rate_and_r(forces: &impl Forces, s: f64, finely: bool) -> (f64, f64) {
    let (cosh, tanh) = (libm::cosh(s), libm::tanh(s));
    let (u, depth) = (forces.amplitude() / (cosh * cosh), forces.amplitude() * tanh * tanh);
    let product = |(force, slope): (f64, f64)| force * slope;
    let is_low = u < depth;
    let factors = |away: f64| if is_low { forces.at(away) } else { forces.below_crest(away) };
    let (end, factor) = if is_low { (u, 2.0) } else { (depth, -2.0) };
    let integrand = |away| product(factors(away));
    let integral =
        if finely { integrate_finely(end, integrand) } else { integrate_from_zero(end, integrand) };
    let (r, slope) = (factor * integral, factors(end).1);
    (2.0 * u * tanh * (slope.abs() / r.sqrt()), r)
}
