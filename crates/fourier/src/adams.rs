//! An exponential Adams method, with a predictor of order 5 and a corrector of order 6.
//!
//! The predictor integrates the polynomial through the last five remainders. The corrector adds the term of Newton's
//! form that also takes it through the predicted one.

use kovaton_lanes::Lanes;

use crate::Complex;
use crate::phi::phi;
use crate::remainder::Remainder;

/// The remainders that a step needs.
pub(crate) const PAST: usize = 5;

/// The coefficients of `s^0` to `s^4` in the polynomial that is 24 at `s = -j`, and zero at the other past steps.
const LAGRANGE: [[f64; PAST]; PAST] = [
    [24.0, 50.0, 35.0, 10.0, 1.0],
    [0.0, -96.0, -104.0, -36.0, -4.0],
    [0.0, 72.0, 114.0, 48.0, 6.0],
    [0.0, -32.0, -56.0, -28.0, -4.0],
    [0.0, 6.0, 11.0, 6.0, 1.0],
];
/// The coefficients of `s^0` to `s^5` in the polynomial that is 120 at `s = 1`, and zero at all past steps.
const CORRECTION: [f64; PAST + 1] = [0.0, 24.0, 50.0, 35.0, 10.0, 1.0];

pub(crate) struct Adams {
    dt: f64,
    /// For each mode, what the predictor multiplies it and its past remainders by, and the weight of the correction.
    weights: [Vec<Complex>; PAST + 2],
    /// The remainders at the present step and at those before it.
    pub(crate) past: [Vec<Complex>; PAST],
    predicted: Vec<Complex>,
}

/// The weights of a mode with this `rate`, over this `share` of a step `dt`.
fn weights(rate: Complex, dt: f64, share: f64) -> [Complex; PAST + 2] {
    // The integral of exp((share - s) z) s^m up to the share is m! share^(m+1) phi_(m+1)(share z).
    let (phi, mut factor) = (phi(rate * (share * dt)), share * dt);
    let moments: [Complex; PAST + 1] = std::array::from_fn(|power| {
        let moment = phi[power + 1] * factor;
        factor *= share * (power + 1) as f64;
        moment
    });
    let integral = |polynomial: &[f64]| {
        moments.iter().zip(polynomial).map(|(moment, c)| moment * c).sum::<Complex>()
    };
    let [a, b, c, d, e] = LAGRANGE.map(|polynomial| integral(&polynomial) * (1.0 / 24.0));
    [phi[0], a, b, c, d, e, integral(&CORRECTION) * (1.0 / 120.0)]
}

impl Adams {
    pub(crate) fn new(rates: &[Complex], dt: f64) -> Self {
        let of_modes = Vec::from_iter(rates.iter().map(|&rate| weights(rate, dt, 1.0)));
        let weights = std::array::from_fn(|j| of_modes.iter().map(|weights| weights[j]).collect());
        let blank = vec![Complex::ZERO; rates.len()];
        Self { dt, weights, past: std::array::from_fn(|_| blank.clone()), predicted: blank }
    }

    /// Adds the remainder of the `modes` at `time` to the past, as its latest.
    #[inline(always)]
    pub(crate) fn remember<V: Lanes>(
        &mut self,
        zero: V,
        remainder: &mut Remainder,
        time: f64,
        modes: &[Complex],
    ) {
        self.past.rotate_right(1);
        remainder.evaluate(zero, time, modes, &mut self.past[0]);
    }

    /// Writes the modes one step after `modes`, which is at the time `end`, into `next`.
    #[inline(always)]
    pub(crate) fn step<V: Lanes>(
        &mut self,
        zero: V,
        remainder: &mut Remainder,
        end: f64,
        modes: &[Complex],
        next: &mut [Complex],
    ) {
        let count = modes.len();
        let [exp, w0, w1, w2, w3, w4, of_correction] =
            self.weights.each_ref().map(|weights| &weights[..count]);
        let [n0, n1, n2, n3, n4] = self.past.each_ref().map(|past| &past[..count]);
        let (next, predicted) = (&mut next[..count], &mut self.predicted[..count]);
        for k in 0..count {
            next[k] = exp[k] * modes[k]
                + (w0[k] * n0[k] + w1[k] * n1[k] + w2[k] * n2[k] + w3[k] * n3[k] + w4[k] * n4[k]);
        }
        remainder.evaluate(zero, end, next, predicted);
        for k in 0..count {
            let extrapolated = 5.0 * (n0[k] - n3[k]) + 10.0 * (n2[k] - n1[k]) + n4[k];
            next[k] += of_correction[k] * (predicted[k] - extrapolated);
        }
    }

    /// The modes this `share` of a step after `modes`, by the predictor.
    pub(crate) fn between(&self, rates: &[Complex], modes: &[Complex], share: f64) -> Vec<Complex> {
        let of_mode = |k: usize| {
            let weights = weights(rates[k], self.dt, share);
            weights[0] * modes[k]
                + (0..PAST).map(|j| weights[1 + j] * self.past[j][k]).sum::<Complex>()
        };
        (0..modes.len()).map(of_mode).collect()
    }
}
