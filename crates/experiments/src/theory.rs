//! What the conservation laws of K(cos) predict, from the profiles of its waves alone.
//! `paper/claims/laws.toml` has the derivations.

use std::f64::consts::PI;

use anyhow::Result;
use kovaton_equation::Equation;
use kovaton_waves::{Branch, Polarity, Wave};

use crate::analysis::greatest;

/// The points at which a profile is sampled.
const SAMPLES: u32 = 4000;
/// The change of speed over which derivatives along the family of waves are taken.
const SPEED_STEP: f64 = 1e-4;

/// What a small viscosity does to a compacton, to first order.
pub(crate) struct Decay {
    /// The rate at which its speed falls.
    pub(crate) deceleration: f64,
    /// The height of the flat tail that it leaves.
    pub(crate) tail: f64,
}

pub(crate) fn viscous_decay(speed: f64, mu: f64) -> Result<Decay> {
    let branch = Branch::new(&Equation::kcos(), Polarity::Positive)?;
    let (slower, faster) =
        (branch.with_speed(speed - SPEED_STEP)?, branch.with_speed(speed + SPEED_STEP)?);
    let by_speed = |density: fn(f64, f64) -> f64| {
        (integral(&faster, density) - integral(&slower, density)) / (2.0 * SPEED_STEP)
    };
    let loss =
        integral(&branch.with_speed(speed)?, |u, slope| (libm::sin(u) - speed) * slope * slope);
    let deceleration = mu * loss / by_speed(|u, _| u - libm::sin(u));
    Ok(Decay { deceleration, tail: deceleration * by_speed(|u, _| u) / speed })
}

/// How far a kovaton is moved ahead by a `compacton` that crosses it.
pub(crate) fn kovaton_shift(compacton: &Wave) -> f64 {
    2.0 * integral(compacton, |u, _| u) / PI
}

/// The error for each unit of plateau, of a `kovaton` whose top is short of π by `shortfall`.
pub(crate) fn error_per_plateau(kovaton: &Wave, shortfall: f64) -> f64 {
    2.0 * shortfall * greatest(places(kovaton).map(|x| kovaton.slope(x))) / PI
}

/// The integral of `density(u, u_x)` over a wave, by the midpoint rule.
fn integral(wave: &Wave, density: impl Fn(f64, f64) -> f64) -> f64 {
    let sum: f64 = places(wave).map(|x| density(wave.profile(x), wave.slope(x))).sum();
    sum * wave.width() / f64::from(SAMPLES)
}

fn places(wave: &Wave) -> impl Iterator<Item = f64> {
    (0..SAMPLES).map(|k| ((f64::from(k) + 0.5) / f64::from(SAMPLES) - 0.5) * wave.width())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A slow compacton is (8c/3) cos²(x/4), whose integrals can be done by hand.
    #[test]
    fn a_slow_compacton_has_the_values_of_a_squared_cosine() {
        let (speed, mu) = (2e-3, 1e-3);
        let near = |value: f64, exact: f64| assert!((value / exact - 1.0).abs() < 2e-3, "{value}");
        let decay = viscous_decay(speed, mu).unwrap();
        near(decay.deceleration, mu * speed / 40.0);
        near(decay.tail, mu * 2.0 * PI / 15.0);
        let branch = Branch::new(&Equation::kcos(), Polarity::Positive).unwrap();
        near(kovaton_shift(&branch.with_speed(speed).unwrap()), 32.0 * speed / 3.0);
    }
}
