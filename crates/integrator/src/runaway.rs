//! Tells a solution that is heading for infinity from a step that is unstable.
//!
//! Both end in overflow. But a blow-up first doubles ever faster, while the steps can still follow it.

/// Growth is faster if a doubling takes at most this share of the time of the one before. That of `u' = u^2` is 0.5.
const FASTER: f64 = 0.75;
/// The steps follow a doubling that takes so many of them.
const FOLLOWED: f64 = 3.0;
/// So many faster doublings in a row make a blow-up.
const IN_A_ROW: f64 = 3.0;

/// Follows the doublings of a solution.
#[derive(Clone, Copy, Debug, Default)]
pub struct Runaway {
    /// The size and the time at the last doubling, and how long that took.
    size: f64,
    time: f64,
    duration: f64,
    /// The count of faster doublings in a row.
    faster: f64,
}

impl Runaway {
    /// Notes that a step `dt` has led to this `size` at `time`. Tells whether a blow-up has now outrun the steps.
    pub fn follow(&mut self, size: f64, time: f64, dt: f64) -> bool {
        if size.is_finite() && size <= 2.0 * self.size {
            return false;
        }
        let duration = time - self.time;
        let is_followed = size.is_finite() && duration >= FOLLOWED * dt;
        let has_outrun = !is_followed && self.gathers_speed();
        let is_faster = is_followed && duration <= FASTER * self.duration;
        if size.is_finite() && !has_outrun {
            *self = Self {
                size,
                time,
                duration,
                faster: if is_faster { self.faster + 1.0 } else { 0.0 },
            };
        }
        has_outrun
    }

    /// Whether the last doublings have come ever faster.
    pub fn gathers_speed(&self) -> bool {
        self.faster >= IN_A_ROW
    }

    /// What a snapshot keeps of it.
    pub fn words(&self) -> [f64; 4] {
        [self.size, self.time, self.duration, self.faster]
    }

    /// The inverse of [`Self::words`].
    pub fn from_words([size, time, duration, faster]: [f64; 4]) -> Self {
        Self { size, time, duration, faster }
    }
}
