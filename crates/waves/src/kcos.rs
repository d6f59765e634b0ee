//! The waves of K(cos), without cancellation at any speed.
//!
//! At speed `c`, `R(u) = 2c S(u) - (1 - cos u)^2` with `S(u) = sin u - u cos u`. At `c = 2/pi` it
//! has a triple root at `pi` and is symmetric about `pi/2`. So a fast wave is described by how far
//! it falls short of that limit, in speed and in amplitude.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, PI};

use crate::flank::Forces;
use crate::root::bisect;

/// 2/pi minus its nearest double, and the same for pi.
const LIMIT_REST: f64 = -3.935_735_335_036_497e-17;
const PI_REST: f64 = 1.224_646_799_147_353_2e-16;

/// The speed of the wave of amplitude pi/2, above which the shortfalls are used.
const MIDDLE_SPEED: f64 = 0.5;

pub(crate) struct KCos {
    pub(crate) speed: f64,
    amplitude: f64,
    /// `2/pi - speed`.
    lag: f64,
    /// `pi - amplitude`.
    gap: f64,
}

impl KCos {
    pub(crate) const LIMIT: Self = Self { speed: FRAC_2_PI, amplitude: PI, lag: 0.0, gap: 0.0 };

    pub(crate) fn with_speed(speed: f64) -> Self {
        let lag = (FRAC_2_PI - speed) + LIMIT_REST;
        if speed <= MIDDLE_SPEED {
            let amplitude =
                bisect(2.0 * speed, FRAC_PI_2, |amplitude| speed_of(amplitude) >= speed);
            Self { speed, amplitude, lag, gap: PI - amplitude }
        } else {
            let gap = bisect(1e-9, FRAC_PI_2, |gap| lag_of(gap) >= lag);
            Self { speed, amplitude: (PI_REST - gap) + PI, lag, gap }
        }
    }

    pub(crate) fn with_amplitude(amplitude: f64) -> Self {
        let gap = (PI - amplitude) + PI_REST;
        if amplitude <= FRAC_PI_2 {
            let speed = speed_of(amplitude);
            Self { speed, amplitude, lag: FRAC_2_PI - speed, gap }
        } else {
            let lag = lag_of(gap);
            Self { speed: (LIMIT_REST - lag) + FRAC_2_PI, amplitude, lag, gap }
        }
    }
}

impl Forces for KCos {
    fn amplitude(&self) -> f64 {
        self.amplitude
    }

    fn at(&self, u: f64) -> (f64, f64) {
        (versine(u) - self.speed * u, -libm::sin(u))
    }

    fn below_crest(&self, depth: f64) -> (f64, f64) {
        if self.speed <= MIDDLE_SPEED {
            return self.at(self.amplitude - depth);
        }
        let w = self.gap + depth;
        (PI * self.lag + self.speed * w - versine(w), -libm::sin(w))
    }
}

/// The speed at which `amplitude`, at most pi/2, is a root of R.
fn speed_of(amplitude: f64) -> f64 {
    let half_sinc = libm::sin(0.5 * amplitude) / amplitude;
    2.0 * amplitude * (half_sinc * half_sinc) * (half_sinc * half_sinc) / s_over_cube(amplitude)
}

/// `2/pi - c` for the wave of amplitude `pi - gap`.
fn lag_of(gap: f64) -> f64 {
    let s = s_over_cube(gap) * gap * gap * gap;
    (2.0 * FRAC_2_PI * s - versine(gap) * versine(gap)) / (2.0 * (s + PI * libm::cos(gap)))
}

/// `S(u) / u^3` by its series, for `u` up to pi/2.
fn s_over_cube(u: f64) -> f64 {
    let term = |sum: f64, k: i32| 1.0 - sum * u * u / f64::from(2 * k * (2 * k + 3));
    (1..=12).rev().fold(1.0, term) / 3.0
}

/// `1 - cos u`.
fn versine(u: f64) -> f64 {
    let half = libm::sin(0.5 * u);
    2.0 * half * half
}
