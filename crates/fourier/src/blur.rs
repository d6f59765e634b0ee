//! Bounds what the steps lose of waves that turn too fast for them.
//!
//! A step takes the remainder for a polynomial in time. Where that turns with a fast wave, its effect adds up in truth, but
//! cancels in the step. Runs with all such steps agree on a solution that is too nearly linear.

use kovaton_lanes::LANES;

use crate::Complex;
use crate::spectrum::Block;

/// After the first few steps, the waves are looked at once in so many.
const GAP: u64 = 32;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Blur {
    /// The time of the last look.
    time: f64,
    /// The integral over time of the remainder in the fast modes.
    effect: f64,
    /// The greatest height that the fast waves have had.
    height: f64,
}

impl Blur {
    pub(crate) fn is_due(steps: u64) -> bool {
        steps.is_power_of_two() || steps.is_multiple_of(GAP)
    }

    /// Looks at the `modes`, their linear `rates` and their `remainders` at `time`, for steps `dt`.
    pub(crate) fn look(&mut self, [time, dt]: [f64; 2], [modes, rates, remainders]: [&[Block]; 3]) {
        let size = |value: Complex| value.re.abs() + value.im.abs();
        let (mut push, mut height) = (0.0, 0.0);
        for ((mode, rate), remainder) in modes.iter().zip(rates).zip(remainders) {
            for lane in 0..LANES {
                let [mode, rate, remainder] = [mode, rate, remainder]
                    .map(|block| Complex::new(block[0].0[lane], block[1].0[lane]));
                // The modes of a soliton have fast rates too, but the remainder holds them nearly still.
                let change = size(rate * mode + remainder);
                if rate.im.abs() * dt > 1.0 && rate.re * dt > -1.0 && change * dt > size(mode) {
                    (push, height) =
                        (push + 2.0 * size(remainder), height + 2.0 * change / size(rate));
                }
            }
        }
        *self = Self {
            time,
            effect: self.effect + (time - self.time) * push,
            height: self.height.max(height),
        };
    }

    /// The most that is lost, as a change of `u`. A wave that is wholly out of phase is off by twice its height.
    pub(crate) fn lost(&self) -> f64 {
        self.effect.min(2.0 * self.height)
    }

    pub(crate) fn words(&self) -> [f64; 3] {
        [self.time, self.effect, self.height]
    }

    pub(crate) fn from_words([time, effect, height]: [f64; 3]) -> Self {
        Self { time, effect, height }
    }
}
