//! Elementary functions across lanes.
//!
//! Sine and cosine are within 4e-16 of the true value for arguments up to 1e9 in magnitude.

use std::f64::consts::{FRAC_1_PI, LN_2, LOG2_E, PI, SQRT_2};

use crate::Lanes;

/// Adding 1.5 * 2^52 rounds to an integer, which then sits in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
const TWO_TO_52: f64 = 4_503_599_627_370_496.0;
/// What the nearest doubles lack of pi and of ln 2.
const PI_REST: f64 = 1.224_646_799_147_353_2e-16;
const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;

// Chebyshev interpolants in z = r^2 for |r| <= pi/2, the highest power first.
/// (cos r - 1) / z, to 7e-18.
const COSINE: [f64; 8] = [
    4.627_661_038_005_169_3e-14,
    -1.146_468_868_690_101_2e-11,
    2.087_663_082_987_22e-9,
    -2.755_731_776_674_132e-7,
    2.480_158_729_244_166_3e-5,
    -1.388_888_888_886_069_4e-3,
    4.166_666_666_666_634e-2,
    -0.5,
];
/// (sin r / r - 1) / z, to 4e-19.
const SINE: [f64; 8] = [
    2.731_436_876_937_989_3e-15,
    -7.643_969_663_988_074e-13,
    1.605_897_729_264_274_3e-10,
    -2.505_210_761_669_045e-8,
    2.755_731_921_916_083_3e-6,
    -1.984_126_984_125_496_6e-4,
    8.333_333_333_333_316e-3,
    -0.166_666_666_666_666_66,
];
/// -sin r / r, to 2e-11.
const ROUGH_SLOPE: [f64; 6] = [
    2.388_910_403_267_558_3e-8,
    -2.752_526_349_541_792e-6,
    1.984_086_105_803_712_7e-4,
    -8.333_330_973_271_878e-3,
    0.166_666_666_167_908_12,
    -0.999_999_999_982_908_9,
];

/// The Taylor coefficients of e^r, which reach round-off for |r| <= ln(2)/2.
const EXPONENTIAL: [f64; 14] = {
    let mut terms = [1.0; 14];
    let mut power = 1;
    while power < 14 {
        terms[13 - power] = terms[14 - power] / power as f64;
        power += 1;
    }
    terms
};

/// The series of 2 atanh(s) / s in s^2, which reaches round-off for |s| <= 0.172.
const LOGARITHM: [f64; 11] = {
    let mut terms = [0.0; 11];
    let mut power = 0;
    while power < 11 {
        terms[10 - power] = 2.0 / (2 * power + 1) as f64;
        power += 1;
    }
    terms
};

/// `cos x - 1` without cancellation, and its derivative to a relative 3e-11, which is all that a
/// Jacobian needs.
///
/// One polynomial is a long chain of dependent operations, so several are taken in step.
#[inline(always)]
pub fn cos_minus_one_and_slope<V: Lanes, const N: usize>(x: [V; N]) -> [(V, V); N] {
    let one = x[0].splat(1.0);
    let (mut r, mut sign, mut z) = (x, x, x);
    for k in 0..N {
        (r[k], sign[k]) = half_turns(x[k]);
        z[k] = r[k] * r[k];
    }
    let (value, slope) = (horner(z, COSINE), horner(z, ROUGH_SLOPE));
    let mut results = [(one, one); N];
    for k in 0..N {
        results[k].0 = (one.xor(sign[k]) - one).plus(z[k].xor(sign[k]), value[k]);
        results[k].1 = r[k].xor(sign[k]) * slope[k];
    }
    results
}

/// The cosine.
#[inline(always)]
pub fn cos<V: Lanes>(x: V) -> V {
    let (r, sign) = half_turns(x);
    let z = r * r;
    x.splat(1.0).plus(z, horner([z], COSINE)[0]).xor(sign)
}

/// The sine.
#[inline(always)]
pub fn sin<V: Lanes>(x: V) -> V {
    let (r, sign) = half_turns(x);
    let z = r * r;
    r.plus(r * z, horner([z], SINE)[0]).xor(sign)
}

/// The exponential. Results that would be subnormal are zero.
#[inline(always)]
pub fn exp<V: Lanes>(x: V) -> V {
    let rounded = x.splat(ROUNDER).plus(x, x.splat(LOG2_E));
    let k = rounded - x.splat(ROUNDER);
    let r = x.minus(k, x.splat(LN_2)).minus(k, x.splat(LN_2_REST));
    // 2^(k-1) is representable for every k that has a finite result.
    let half_scale = (rounded + x.splat(1022.0)).shift_left(52);
    let value = horner([r], EXPONENTIAL)[0] * x.splat(2.0) * half_scale;
    let value = x.below(x.splat(-707.5), x.splat(0.0), value);
    x.splat(710.0).below(x, x.splat(f64::INFINITY), value)
}

/// The natural logarithm. Subnormal arguments count as zero.
#[inline(always)]
pub fn ln<V: Lanes>(x: V) -> V {
    let one = x.splat(1.0);
    let exponent = x.shift_right(52).xor(x.splat(TWO_TO_52)) - x.splat(TWO_TO_52 + 1023.0);
    let mantissa = x.and(x.splat(f64::from_bits((1 << 52) - 1))).xor(one);
    let exponent = mantissa.below(x.splat(SQRT_2), exponent, exponent + one);
    let mantissa = mantissa.below(x.splat(SQRT_2), mantissa, mantissa * x.splat(0.5));
    let s = (mantissa - one) / (mantissa + one);
    let value = (s * horner([s * s], LOGARITHM)[0]).plus(exponent, x.splat(LN_2_REST));
    let value = x.below(x.splat(f64::INFINITY), value.plus(exponent, x.splat(LN_2)), x);
    let value = x.below(x.splat(f64::MIN_POSITIVE), x.splat(f64::NEG_INFINITY), value);
    x.below(x.splat(0.0), x.splat(f64::NAN), value)
}

/// `x` to a constant power: NaN for negative `x` unless the power is an integer.
#[inline(always)]
pub fn pow<V: Lanes>(x: V, power: f64) -> V {
    // Integer and half-integer powers are products, which are faster and more accurate.
    let halves = (2.0 * power) as i32;
    if f64::from(halves) != 2.0 * power {
        return exp(x.splat(power) * ln(x));
    }
    let mut result = if halves % 2 == 0 { x.splat(1.0) } else { x.sqrt() };
    let (mut square, mut rest) = (x, halves.unsigned_abs() / 2);
    while rest > 0 {
        if rest % 2 == 1 {
            result = result * square;
        }
        rest /= 2;
        square = square * square;
    }
    if halves < 0 { x.splat(1.0) / result } else { result }
}

/// Splits `x` into `r + k pi`. The second result has its sign bit set where `k` is odd.
#[inline(always)]
fn half_turns<V: Lanes>(x: V) -> (V, V) {
    let rounded = x.splat(ROUNDER).plus(x, x.splat(FRAC_1_PI));
    let k = rounded - x.splat(ROUNDER);
    (x.minus(k, x.splat(PI)).minus(k, x.splat(PI_REST)), rounded.shift_left(63))
}

#[inline(always)]
fn horner<V: Lanes, const N: usize, const TERMS: usize>(
    z: [V; N],
    coefficients: [f64; TERMS],
) -> [V; N] {
    let mut sums = [z[0].splat(coefficients[0]); N];
    for &coefficient in &coefficients[1..] {
        for k in 0..N {
            sums[k] = z[k].splat(coefficient).plus(sums[k], z[k]);
        }
    }
    sums
}
