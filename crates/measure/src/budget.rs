//! From samples of the local error to an estimate of the error of the whole run.
//!
//! Most of a local error disperses. What adds up is an error `p` in phase, of the shape of `u_x`,
//! an error `a` in amplitude, of the shape of `u`, and an error `m` in the mean:
//!
//! ```text
//! dp/dt = r_p - d_p p + k (a + m),    da/dt = r_a - d_a a,    dm/dt = r_m - d_m m
//! ```
//!
//! The rates `r` are the local error's parts of those shapes, and `d` is the equation's damping of
//! each. A wave of the wrong height has the wrong speed, which `k` measures.

use crate::sample::Sample;

/// The error from one source, gathered over a run.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Budget {
    /// The latest sample, which is blank before the first.
    pub last: Sample,
    /// `p`, `a` and `m`, each as its largest magnitude.
    pub errors: [f64; 3],
}

impl Budget {
    /// The numbers that [`Self::words`] gives.
    pub const WORDS: usize = 15;

    /// The budget carried on to the time of `sample`. Each coefficient is its mean over the two samples.
    pub fn with(self, sample: Sample) -> Self {
        let (last, span) = (self.last, sample.time - self.last.time);
        let advance = |k: usize, more: f64| {
            // Samples may be far apart, so an error grows by no more than the solution has.
            let growth = libm::log(sample.sizes[k] / last.sizes[k]).max(0.0);
            let decay = (span * last.damping[k].midpoint(sample.damping[k])).max(-growth);
            let felt = if decay.abs() > 1e-9 { -libm::expm1(-decay) / decay } else { 1.0 };
            let left = libm::exp(-decay);
            // Damping forgets the start of the span sooner than its end.
            let rate = (left * last.rates[k] + sample.rates[k]) / (left + 1.0);
            left * self.errors[k] + span * felt * (rate + more)
        };
        let [amplitude, mean] = [1, 2].map(|k| advance(k, 0.0));
        let height = (self.errors[1] + self.errors[2]).midpoint(amplitude + mean);
        let phase = advance(0, height * last.coupling.midpoint(sample.coupling));
        Self { last: sample, errors: [phase, amplitude, mean] }
    }

    /// The estimated error in `u` at the last sample.
    pub fn total(&self) -> f64 {
        self.errors.iter().sum::<f64>() + self.last.instant
    }

    /// The numbers that a checkpoint stores.
    pub fn words(&self) -> Vec<f64> {
        let Sample { time, rates, damping, sizes, coupling, instant } = self.last;
        [self.errors, rates, damping, sizes, [time, coupling, instant]].concat()
    }

    /// The budget that gave these words.
    pub fn from_words(words: [f64; Self::WORDS]) -> Self {
        let [errors, rates, damping, sizes, [time, coupling, instant]] =
            [0, 3, 6, 9, 12].map(|first| [0, 1, 2].map(|k| words[first + k]));
        Self { last: Sample { time, rates, damping, sizes, coupling, instant }, errors }
    }
}
