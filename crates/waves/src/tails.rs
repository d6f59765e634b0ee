//! The waves of `f`, `g` and `alpha` that have tails, by quadrature.
//!
//! At the velocity `v`, the term `-alpha u_xxt` adds `alpha v` to `g'`. The crest is the first root of `R`.

use kovaton_equation::kernel::integrate_from_zero;

use crate::flank::Forces;
use crate::general::{General, GeneralWave};
use crate::root::bisect;

/// The heights searched for the crest, and the ratio of one trial to the next.
const HEIGHTS: std::ops::Range<f64> = 1e-30..1e30;
const TRIAL_RATIO: f64 = 1.1;
/// Velocities that differ by less than this share are equal.
const SAME: f64 = 1e-13;

/// The amplitude of the wave of this `velocity`, which does not count `c0`, or why there is none.
pub(crate) fn amplitude(fluxes: &General, velocity: f64) -> Result<f64, &'static str> {
    let forces = GeneralWave { fluxes, amplitude: 0.0, velocity };
    let slope_of_r = |u: f64| forces.slope_of_r(u);
    let is_past_the_crest = |u: f64| integrate_from_zero(u, slope_of_r) <= 0.0;
    let (mut low, first_slope) = (HEIGHTS.start, forces.at(HEIGHTS.start).1);
    if !slope_of_r(low).is_finite() {
        return Err("f or g is not defined for small u of this sign");
    }
    if slope_of_r(low) <= 0.0 || (velocity - fluxes.base_velocity).abs() <= SAME * velocity.abs() {
        return Err("its tails would not decay exponentially");
    }
    let is_singular = |u: f64| forces.at(u).1 * first_slope.signum() <= 0.0;
    while HEIGHTS.contains(&low) && slope_of_r(low).is_finite() {
        let mut high = TRIAL_RATIO * low;
        if is_singular(high) {
            high = bisect(low, high, is_singular);
        }
        // R may only just dip below zero, so look where it is least.
        let falls = |u: f64| forces.at(u).0 * first_slope.signum() < 0.0;
        if falls(low) && !falls(high) {
            high = bisect(low, high, |u| !falls(u));
        }
        if (falls(low) || falls(high)) && is_past_the_crest(high) {
            return Ok(bisect(low, high, is_past_the_crest));
        }
        if is_singular(high) {
            return Err("the dispersion would vanish below its crest");
        }
        low = high;
    }
    Err("the nonlinearity does not balance the dispersion at any height")
}
