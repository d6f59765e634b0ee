//! How large and how rough a solution is.

use kovaton_stencil::Ends;
use serde::{Deserialize, Serialize};

use crate::background::extremes;

/// A solution that has decayed further is judged against this share of its greatest range.
pub const FAINT: f64 = 0.01;
/// A run may turn a level into a range of this share of the largest `|u|`, by round-off alone.
const LEVEL: f64 = 1e-9;
/// Data hold no more than round-off within this share of their largest `|u|`.
pub const ROUND_OFF: f64 = 1e-13;

/// Whether values from `low` to `high` differ by no more than a run's round-off can explain.
pub fn is_level(low: f64, high: f64) -> bool {
    high - low <= LEVEL * high.max(-low)
}

/// What an error is divided by, in the place of a smaller range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Divisor {
    /// A hundredth of the greatest range of the run.
    Faded,
    /// The height of the tallest wave that has left an open window.
    Departed,
    /// The largest `|u|` of a solution that is always level.
    Magnitude,
}

/// The least that the error of a frame is divided by, where the frame's range is smaller.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Floor {
    /// Where it comes from.
    pub kind: Divisor,
    least: f64,
}

impl Floor {
    /// The floor of a run whose greatest range is `tallest`, and whose largest `|u|` is `magnitude`.
    pub fn new(tallest: f64, magnitude: f64, departed: f64) -> Self {
        let (kind, least) = match departed.min(tallest) {
            _ if tallest <= LEVEL * magnitude => (Divisor::Magnitude, magnitude),
            height if height > FAINT * tallest => (Divisor::Departed, height),
            _ => (Divisor::Faded, FAINT * tallest),
        };
        Self { kind, least }
    }

    /// What the error of a frame with this `range` is divided by.
    pub fn divisor(self, range: f64) -> f64 {
        range.max(self.least).max(f64::MIN_POSITIVE)
    }
}

/// The greatest of the values `u`, less the least.
pub fn range(u: &[f64]) -> f64 {
    let (low, high) = extremes(u);
    high - low
}

/// A number cut to two digits by `round`.
pub fn rough(value: f64, round: fn(f64) -> f64) -> f64 {
    let unit = libm::pow(10.0, libm::log10(value.abs().max(1e-300)).floor() - 1.0);
    format!("{:.2e}", round(value / unit) * unit).parse().unwrap_or(value)
}

/// The largest difference with these `weights`, in magnitude. On a ring it may span the seam.
pub fn largest_difference<const N: usize>(u: &[f64], ends: Ends, weights: [f64; N]) -> f64 {
    let size = |near: &[f64]| (0..N).map(|k| weights[k] * near[k]).sum::<f64>().abs();
    let reach = if ends == Ends::Periodic { N as isize - 1 } else { 0 };
    let seam: Vec<f64> = (-reach..reach).map(|j| ends.value(u, j)).collect();
    u.windows(N).chain(seam.windows(N)).map(size).fold(0.0, f64::max)
}

/// The height of the sawtooth from node to node that would have the same eighth differences.
pub fn sawtooth(u: &[f64], ends: Ends) -> f64 {
    largest_difference(u, ends, [1.0, -8.0, 28.0, -56.0, 70.0, -56.0, 28.0, -8.0, 1.0]) / 256.0
}
