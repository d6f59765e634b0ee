//! The functions of exponential methods: `phi_0(z) = exp(z)`, and `phi_(k+1)(z) = (phi_k(z) - 1/k!) / z`.

use kovaton_lanes::{Lanes, math};

use crate::spectrum::Modes;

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
#[inline(always)]
pub(crate) fn phi<V: Lanes>(zero: V, z: Modes<V>) -> [Modes<V>; LAST + 1] {
    // Horner's rule for the series of the exponential passes through each of them.
    let (mut values, mut sum) = ([z; LAST + 1], Modes::real(zero, 0.0));
    for (k, &term) in INVERSE_FACTORIALS.iter().enumerate().rev() {
        sum = Modes::real(zero, term).plus(&z.block(), sum);
        values[k.min(LAST)] = sum;
    }
    let (square, size) = ((z.re * z.re).plus(z.im, z.im), math::exp(z.re));
    let inverse = Modes { re: z.re / square, im: (zero - z.im) / square }.block();
    let (mut far, limit) = (
        Modes { re: size * math::cos(z.im), im: size * math::sin(z.im) },
        zero.splat(RADIUS * RADIUS),
    );
    for (near, term) in values.iter_mut().zip(INVERSE_FACTORIALS) {
        *near = Modes {
            re: square.below(limit, near.re, far.re),
            im: square.below(limit, near.im, far.im),
        };
        far = (far - Modes::real(zero, term)).times(&inverse);
    }
    values
}

#[cfg(test)]
mod tests {
    use kovaton_lanes::{Kernel, Simd};

    use super::*;
    use crate::Complex;

    struct Phi(Complex);

    impl Kernel for Phi {
        type Output = [Complex; LAST + 1];
        #[inline(always)]
        fn run<V: Lanes>(self, zero: V) -> Self::Output {
            let z = Modes { re: zero.splat(self.0.re), im: zero.splat(self.0.im) };
            super::phi(zero, z).map(|value| Complex::new(value.re.row().0[0], value.im.row().0[0]))
        }
    }

    fn phi(z: Complex) -> [Complex; LAST + 1] {
        Simd::default().run(Phi(z))
    }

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
    fn the_stiffest_modes_decay_or_turn_as_they_should() {
        for z in [
            Complex::new(-1e15, 0.0),
            Complex::new(-800.0, 1e4),
            Complex::new(0.0, 1e7),
            Complex::new(0.0, -3e13),
        ] {
            assert!((phi(z)[0].norm() - z.re.exp()).abs() < 1e-14, "{z}");
            assert!((phi(z)[0] - z.exp()).norm() < 1e-15 * z.norm(), "{z}");
            assert!((phi(z)[2] * z + 1.0).norm() < 3.0 / z.norm(), "{z}");
        }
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
