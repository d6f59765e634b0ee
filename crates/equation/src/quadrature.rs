//! Gauss's rule, and one for integrands that may behave as a fractional power at zero.

use std::f64::consts::PI;
use std::sync::LazyLock;

const POINTS: usize = 32;

/// Gauss-Legendre in `t` on (0, 1), with `s = t^3` to smooth out a power of `s`.
static RULE: LazyLock<[(f64, f64); POINTS]> =
    LazyLock::new(|| roots().map(|(t, inverse_weight)| (t * t * t, 3.0 * t * t / inverse_weight)));

/// The integral of `integrand` from 0 to `end`.
pub fn integrate_from_zero(end: f64, integrand: impl Fn(f64) -> f64) -> f64 {
    end * RULE.iter().rev().map(|&(s, weight)| weight * integrand(end * s)).sum::<f64>()
}

/// The places and weights of Gauss's rule of `N` points on (0, 1), from left to right.
pub fn gauss_rule<const N: usize>() -> [(f64, f64); N] {
    roots().map(|(t, inverse_weight)| (1.0 - t, 1.0 / inverse_weight))
}

/// The places of Gauss's rule from right to left, each with the inverse of its weight.
fn roots<const N: usize>() -> [(f64, f64); N] {
    std::array::from_fn(|k| {
        let mut x = libm::cos(PI * (k as f64 + 0.75) / (N as f64 + 0.5));
        for _ in 0..6 {
            let (value, slope) = legendre(N, x);
            x -= value / slope;
        }
        let slope = legendre(N, x).1;
        (0.5 * (1.0 + x), (1.0 - x) * (1.0 + x) * slope * slope)
    })
}

/// The Legendre polynomial of this `degree`, and its derivative.
fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let (mut previous, mut value) = (1.0, x);
    for n in (2..=degree).map(|n| n as f64) {
        (previous, value) = (value, ((2.0 * n - 1.0) * x * value - (n - 1.0) * previous) / n);
    }
    (value, degree as f64 * (previous - x * value) / ((1.0 - x) * (1.0 + x)))
}
