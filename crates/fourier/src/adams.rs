//! An exponential Adams method, with a predictor of order 5 and a corrector of order 6.
//!
//! The predictor integrates the polynomial through the last five remainders. The corrector adds the term of Newton's
//! form that also takes it through the predicted one.

use kovaton_lanes::Lanes;

use crate::phi::phi;
use crate::remainder::Remainder;
use crate::spectrum::{Block, Modes, Spectrum, load};

/// The remainders that a step needs.
pub(crate) const PAST: usize = 5;

/// The coefficients of `s^0` to `s^5`, where `s` counts steps. Row `j` is 120 at the past step `s = -j`, and zero at the
/// other four. The last row, for the correction, is 120 at `s = 1` and zero at all five.
const POLYNOMIALS: [[f64; PAST + 1]; PAST + 1] = [
    [120.0, 250.0, 175.0, 50.0, 5.0, 0.0],
    [0.0, -480.0, -520.0, -180.0, -20.0, 0.0],
    [0.0, 360.0, 570.0, 240.0, 30.0, 0.0],
    [0.0, -160.0, -280.0, -140.0, -20.0, 0.0],
    [0.0, 30.0, 55.0, 30.0, 5.0, 0.0],
    [0.0, 24.0, 50.0, 35.0, 10.0, 1.0],
];

pub(crate) struct Adams {
    dt: f64,
    /// For each mode, what the predictor multiplies it and its past remainders by, and the weight of the correction.
    weights: Vec<[Block; PAST + 2]>,
    /// The remainders at the present step and at those before it.
    pub(crate) past: [Spectrum; PAST],
    predicted: Spectrum,
}

/// The weights of modes with these `rates`, over this `share` of a step `dt`.
#[inline(always)]
fn weights<V: Lanes>(zero: V, rates: &[Block], dt: f64, share: f64) -> Vec<[Block; PAST + 2]> {
    let mut weights = Vec::with_capacity(rates.len());
    for rates in rates {
        let phi = phi(zero, load(zero, rates) * (share * dt));
        let (mut sums, mut factor) = ([Modes::real(zero, 0.0); PAST + 2], share * dt);
        // The integral of exp((share - s) z) s^m up to the share is m! share^(m+1) phi_(m+1)(share z).
        for power in 0..=PAST {
            for (sum, polynomial) in sums[1..].iter_mut().zip(POLYNOMIALS) {
                *sum = *sum + phi[power + 1] * (factor * polynomial[power] / 120.0);
            }
            factor *= share * (power + 1) as f64;
        }
        sums[0] = phi[0];
        weights.push(sums.map(Modes::block));
    }
    weights
}

impl Adams {
    #[inline(always)]
    pub(crate) fn new<V: Lanes>(zero: V, rates: &[Block], dt: f64) -> Self {
        let weights = weights(zero, rates, dt, 1.0);
        let blank = vec![Block::default(); weights.len()];
        Self { dt, weights, past: std::array::from_fn(|_| blank.clone()), predicted: blank }
    }

    /// Adds the remainder of the `modes` at `time` to the past, as its latest.
    #[inline(always)]
    pub(crate) fn remember<V: Lanes>(
        &mut self,
        zero: V,
        remainder: &mut Remainder,
        time: f64,
        modes: &[Block],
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
        modes: &[Block],
        next: &mut [Block],
    ) {
        self.predict(zero, &self.weights, modes, next);
        remainder.evaluate(zero, end, next, &mut self.predicted);
        let [n0, n1, n2, n3, n4] = &self.past;
        for (k, [.., of_correction]) in self.weights.iter().enumerate() {
            let (outer, inner) =
                (load(zero, &n0[k]) - load(zero, &n3[k]), load(zero, &n2[k]) - load(zero, &n1[k]));
            let surprise =
                load(zero, &self.predicted[k]) - (outer * 5.0 + inner * 10.0 + load(zero, &n4[k]));
            next[k] = load(zero, &next[k]).plus(of_correction, surprise).block();
        }
    }

    /// Writes the modes this `share` of a step after `modes` into `next`, by the predictor.
    #[inline(always)]
    pub(crate) fn between<V: Lanes>(
        &self,
        zero: V,
        rates: &[Block],
        share: f64,
        modes: &[Block],
        next: &mut [Block],
    ) {
        self.predict(zero, &weights(zero, rates, self.dt, share), modes, next);
    }

    #[inline(always)]
    fn predict<V: Lanes>(
        &self,
        zero: V,
        weights: &[[Block; PAST + 2]],
        modes: &[Block],
        next: &mut [Block],
    ) {
        for (k, weights) in weights.iter().enumerate() {
            let mut sum = Modes { re: zero, im: zero };
            for (weight, past) in weights[1..].iter().zip(&self.past) {
                sum = sum.plus(weight, load(zero, &past[k]));
            }
            next[k] = sum.plus(&weights[0], load(zero, &modes[k])).block();
        }
    }
}
