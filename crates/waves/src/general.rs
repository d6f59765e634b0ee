//! The waves of any `f` and `g`.
//!
//! `R(A) = 0` gives the velocity of the wave of amplitude `A` as a ratio of integrals, `V(A)`.
//! `V` is monotonic until `g'(A)` or `V A - f(A)` vanishes, which ends the branch. If both do,
//! the last wave is a kink.

use kovaton_equation::Equation;
use kovaton_equation::kernel::integrate_from_zero;

use crate::error::WaveError;
use crate::flank::{Forces, integrate_finely};
use crate::root::bisect;

/// The amplitudes searched for the end of the branch, and the ratio of one trial to the next.
const SMALLEST_TRIAL: f64 = 1e-4;
const LARGEST_TRIAL: f64 = 1e6;
const TRIAL_RATIO: f64 = 1.1;
/// A force or slope this small, relative to its terms, is zero.
const VANISHING: f64 = 1e-10;
/// Below this height, `f(u) - f(0)` may cancel and is integrated from `f'`.
const CANCELLING: f64 = 0.125;

/// The end of a branch.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limit {
    /// The limiting speed.
    pub speed: f64,
    /// The limiting amplitude, as a magnitude.
    pub amplitude: f64,
    /// Whether the limit is a kink, so that a wave attains it and kovatons exist.
    pub has_kovaton: bool,
}

/// An equation seen from one side: negative waves are positive ones of the mirrored fluxes.
#[derive(Clone, Debug)]
pub(crate) struct General {
    equation: Equation,
    sign: f64,
    f_at_zero: f64,
    /// `f'(0)`, the velocity of the smallest waves.
    pub(crate) base_velocity: f64,
    /// What the term with `alpha` adds to `g'`.
    added_dispersion: f64,
}

/// One wave of a [`General`] equation.
pub(crate) struct GeneralWave<'a> {
    pub(crate) fluxes: &'a General,
    pub(crate) amplitude: f64,
    pub(crate) velocity: f64,
}

impl General {
    pub(crate) fn of(equation: &Equation, sign: f64, added_dispersion: f64) -> Self {
        let (equation, f) = (equation.clone(), equation.f(0.0));
        Self { equation, sign, f_at_zero: f.value, base_velocity: f.slope, added_dispersion }
    }

    /// Whether there is dispersion at zero, so that waves have tails without end.
    pub(crate) fn has_tails(&self) -> bool {
        let slope = self.g_slope(0.0);
        slope.is_nan() || slope.abs() > VANISHING * self.g_slope(CANCELLING).abs()
    }

    /// The fluxes of compactons, or the reason why there are none.
    pub(crate) fn new(equation: &Equation, sign: f64) -> Result<Self, WaveError> {
        let (f, fluxes) = (equation.f(0.0), Self::of(equation, sign, 0.0));
        let (velocity, u) = (fluxes.velocity(SMALLEST_TRIAL), 0.01 * SMALLEST_TRIAL);
        let force = velocity * u - fluxes.rise(u);
        let reason = if fluxes.g_slope(u) == 0.0 && fluxes.g_slope(1.0) == 0.0 {
            "g is constant, so there is no dispersion"
        } else if !(fluxes.rise(u) + fluxes.g_slope(u) + f.slope).is_finite() {
            "f or g is not defined for small u of this sign (for K(m,n), set odd = true)"
        } else if !velocity.is_finite() {
            return Err(WaveError::Quadrature);
        } else if fluxes.has_tails() {
            "g'(0) is not zero, so its solitary waves have tails without end, as in KdV (give their `velocity` instead)"
        } else if force.abs() <= 1e-13 * (f.slope * u).abs() {
            "f is linear near zero, so nothing balances the dispersion"
        } else if force * fluxes.g_slope(u) < 0.0 {
            "for u of this sign the nonlinearity and the dispersion do not balance, as R(u) is negative (for K(m,n), odd = true has both signs)"
        } else {
            return Ok(fluxes);
        };
        Err(WaveError::NoCompactons(reason))
    }

    /// `V(A)`.
    pub(crate) fn velocity(&self, amplitude: f64) -> f64 {
        integrate_from_zero(amplitude, |u| self.rise(u) * self.g_slope(u))
            / integrate_from_zero(amplitude, |u| u * self.g_slope(u))
    }

    /// The largest amplitude that can be computed, and the end of the branch if that is one.
    pub(crate) fn extent(&self) -> (f64, Option<Limit>) {
        let force = |a: f64| self.velocity(a) * a - self.rise(a);
        let (slope_sign, force_sign) =
            (self.g_slope(SMALLEST_TRIAL).signum(), force(SMALLEST_TRIAL).signum());
        let mut low = SMALLEST_TRIAL;
        while low < LARGEST_TRIAL {
            let mut high = low * TRIAL_RATIO;
            let flat = |a| self.g_slope(a) * slope_sign <= 0.0;
            let degenerate = flat(high);
            if degenerate {
                high = bisect(low, high, flat);
            }
            let last_force = force(high) * force_sign;
            if !last_force.is_finite() {
                break;
            }
            let kink = degenerate && last_force.abs() <= VANISHING * self.rise(high).abs();
            if !kink && last_force <= 0.0 {
                high = bisect(low, high, |a| force(a) * force_sign <= 0.0);
            }
            if degenerate || last_force <= 0.0 {
                return (
                    high,
                    Some(Limit {
                        speed: self.velocity(high).abs(),
                        amplitude: high,
                        has_kovaton: kink,
                    }),
                );
            }
            low = high;
        }
        (low, None)
    }

    /// `f(u) - f(0)`.
    fn rise(&self, u: f64) -> f64 {
        if u < CANCELLING && (self.f_at_zero != 0.0 || self.base_velocity != 0.0) {
            integrate_from_zero(u, |u| self.equation.f(self.sign * u).slope)
        } else {
            self.sign * (self.equation.f(self.sign * u).value - self.f_at_zero)
        }
    }

    fn g_slope(&self, u: f64) -> f64 {
        self.equation.g(self.sign * u).slope + self.added_dispersion
    }
}

impl GeneralWave<'_> {
    /// `R'(u)/2`.
    pub(crate) fn slope_of_r(&self, u: f64) -> f64 {
        let (force, slope) = self.at(u);
        force * slope
    }
}

impl Forces for GeneralWave<'_> {
    fn amplitude(&self) -> f64 {
        self.amplitude
    }

    fn at(&self, u: f64) -> (f64, f64) {
        (self.velocity * u - self.fluxes.rise(u), self.fluxes.g_slope(u))
    }

    fn has_tails(&self) -> bool {
        self.fluxes.has_tails()
    }

    fn crest_error(&self) -> f64 {
        let (amplitude, slope_of_r) = (self.amplitude, |u| self.slope_of_r(u));
        let size = integrate_from_zero(amplitude, |u| (self.velocity * u * self.at(u).1).abs());
        let miss = integrate_finely(amplitude, slope_of_r).abs() + f64::EPSILON * size;
        let shift = miss / slope_of_r(amplitude).abs();
        // Near the end of a branch, a small shift changes the curvature of the crest, and so the width.
        shift / amplitude + (slope_of_r(amplitude - shift) / slope_of_r(amplitude) - 1.0).abs()
    }
}

/// The limiting wave, at whose crest both forces are exactly zero.
pub(crate) struct GeneralKink<'a>(pub(crate) GeneralWave<'a>);

impl Forces for GeneralKink<'_> {
    fn amplitude(&self) -> f64 {
        self.0.amplitude
    }

    fn at(&self, u: f64) -> (f64, f64) {
        self.0.at(u)
    }

    fn below_crest(&self, depth: f64) -> (f64, f64) {
        let GeneralWave { fluxes: General { equation, sign, .. }, amplitude, velocity } = self.0;
        if depth > CANCELLING * amplitude {
            return self.at(amplitude - depth);
        }
        (
            integrate_from_zero(depth, |d| equation.f(sign * (amplitude - d)).slope - velocity),
            integrate_from_zero(depth, |d| -sign * equation.g(sign * (amplitude - d)).curvature),
        )
    }
}
