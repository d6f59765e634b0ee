//! Jacobi's elliptic functions and the complete integral K, by the arithmetic-geometric mean.
//!
//! Their parameter is `m`, the square of the modulus. The methods are 16.4, 16.10, 16.11 and 17.6 of
//! Abramowitz and Stegun.

use std::f64::consts::FRAC_PI_2;

/// The mean converges quadratically, so no `m` needs more steps.
const STEPS: usize = 16;

/// The arithmetic means of 1 and `sqrt(1 - m)`, and half the difference that led to each.
fn means(m: f64) -> [(f64, f64); STEPS] {
    let (mut a, mut b) = (1.0_f64, (1.0 - m).sqrt());
    std::array::from_fn(|_| {
        let half_gap = 0.5 * (a - b);
        (a, b) = (a.midpoint(b), (a * b).sqrt());
        (a, half_gap)
    })
}

/// The quarter period.
pub(super) fn complete(m: f64) -> f64 {
    if m == 1.0 { f64::INFINITY } else { FRAC_PI_2 / means(m)[STEPS - 1].0 }
}

/// `sn`, `cn` and `dn`.
pub(super) fn jacobi(x: f64, m: f64) -> [f64; 3] {
    if !m.is_finite() {
        return [f64::NAN; 3];
    } else if m == 1.0 {
        return [libm::tanh(x), 1.0 / libm::cosh(x), 1.0 / libm::cosh(x)];
    } else if m > 1.0 {
        let [sn, cn, dn] = jacobi(x * m.sqrt(), 1.0 / m);
        return [sn / m.sqrt(), dn, cn];
    } else if m < 0.0 {
        let stretch = (1.0 - m).sqrt();
        let [sn, cn, dn] = jacobi(x * stretch, m / (m - 1.0));
        return [sn / (dn * stretch), cn / dn, 1.0 / dn];
    }
    let means = means(m);
    let last = means.iter().position(|(a, gap)| gap.abs() <= f64::EPSILON * a).unwrap_or(STEPS - 1);
    let mut angle = libm::scalbn(means[last].0 * x, last as i32 + 1);
    for (a, gap) in means[..=last].iter().rev() {
        angle = angle.midpoint(libm::asin(gap / a * libm::sin(angle)));
    }
    let (sn, cn) = libm::sincos(angle);
    [sn, cn, (cn * cn + (1.0 - m) * sn * sn).sqrt()]
}
