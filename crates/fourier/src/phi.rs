//! The functions of exponential methods: `phi_0(z) = exp(z)`, and `phi_(k+1)(z) = (phi_k(z) - 1/k!) / z`.

use crate::Complex;

/// The highest that a method needs.
const LAST: usize = 6;
/// Within this radius the definition cancels, and the series is used. Both lose about one digit there.
const RADIUS: f64 = 3.0;
/// The terms of the series that reach round-off at that radius.
const TERMS: usize = 24;

/// `1/k!` for each `k`.
const INVERSE_FACTORIALS: [f64; LAST + TERMS + 1] = {
    let (mut values, mut k) = ([1.0; LAST + TERMS + 1], 1);
    while k < values.len() {
        values[k] = values[k - 1] / k as f64;
        k += 1;
    }
    values
};

/// `phi_0(z)` to `phi_6(z)`.
pub(crate) fn phi(z: Complex) -> [Complex; LAST + 1] {
    let mut values = [Complex::ZERO; LAST + 1];
    if z.norm_sqr() < RADIUS * RADIUS {
        // Horner's rule for the series of the exponential passes through each of them.
        let mut sum = Complex::ZERO;
        for (k, term) in INVERSE_FACTORIALS.iter().enumerate().rev() {
            sum = sum * z + term;
            values[k.min(LAST)] = sum;
        }
    } else {
        let ((sin, cos), inverse) = (libm::sincos(z.im), z.finv());
        values[0] = Complex::new(cos, sin) * libm::exp(z.re);
        for k in 0..LAST {
            values[k + 1] = (values[k] - INVERSE_FACTORIALS[k]) * inverse;
        }
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `phi_k(z)` is the integral from 0 to 1 of `exp((1 - s) z) s^(k-1) / (k-1)!`, here by Simpson's rule.
    fn by_quadrature(k: usize, z: Complex) -> Complex {
        const CELLS: usize = 20_000;
        let term = |j: usize| {
            let s = j as f64 / CELLS as f64;
            let weight = if j.is_multiple_of(CELLS) { 1.0 } else { [2.0, 4.0][j % 2] };
            (z * (1.0 - s)).exp() * weight * s.powi(k as i32 - 1)
        };
        (0..=CELLS).map(term).sum::<Complex>() / (3 * CELLS * (1..k).product::<usize>()) as f64
    }

    #[test]
    fn each_matches_its_integral_on_both_sides_of_the_radius() {
        for size in [0.0, 1e-9, 0.5, 2.999, 3.001, 11.0] {
            for angle in [0.0, 1.0, std::f64::consts::FRAC_PI_2, 2.5, std::f64::consts::PI] {
                let z = Complex::from_polar(size, angle);
                assert!((phi(z)[0] / z.exp() - 1.0).norm() < 1e-13, "{z}");
                for k in 1..=LAST {
                    assert!((phi(z)[k] / by_quadrature(k, z) - 1.0).norm() < 1e-12, "phi_{k}({z})");
                }
            }
        }
    }
}
