//! A quadrature rule for integrands that may behave as a fractional power at zero.

use std::f64::consts::PI;
use std::sync::LazyLock;

const POINTS: usize = 32;

/// Gauss-Legendre in `t` on (0, 1), with `s = t^3` to smooth out a power of `s`.
static RULE: LazyLock<[(f64, f64); POINTS]> = LazyLock::new(|| {
    std::array::from_fn(|k| {
        let mut x = libm::cos(PI * (k as f64 + 0.75) / (POINTS as f64 + 0.5));
        for _ in 0..6 {
            let (value, slope) = legendre(x);
            x -= value / slope;
        }
        let (t, slope) = (0.5 * (1.0 + x), legendre(x).1);
        (t * t * t, 3.0 * t * t / ((1.0 - x) * (1.0 + x) * slope * slope))
    })
});

/// The integral of `integrand` from 0 to `end`.
pub fn integrate_from_zero(end: f64, integrand: impl Fn(f64) -> f64) -> f64 {
    end * RULE.iter().rev().map(|&(s, weight)| weight * integrand(end * s)).sum::<f64>()
}

/// The Legendre polynomial of degree [`POINTS`] and its derivative.
fn legendre(x: f64) -> (f64, f64) {
    let (mut previous, mut value) = (1.0, x);
    for n in (2..=POINTS).map(|n| n as f64) {
        (previous, value) = (value, ((2.0 * n - 1.0) * x * value - (n - 1.0) * previous) / n);
    }
    (value, POINTS as f64 * (previous - x * value) / ((1.0 - x) * (1.0 + x)))
}
