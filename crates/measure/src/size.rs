//! How large and how rough a solution is.

use kovaton_stencil::Ends;

/// A solution that has decayed further is judged against this share of its greatest range.
pub const FAINT: f64 = 0.01;
/// A range under this share of the largest `|u|` is round-off.
const LEVEL: f64 = 1e-9;

/// What an error is compared with: the `range` of `u`, unless that is far below the `tallest` of
/// the run. A solution that is always level has only its `magnitude`.
pub fn scale(range: f64, tallest: f64, magnitude: f64) -> f64 {
    let size = if tallest > LEVEL * magnitude { range.max(FAINT * tallest) } else { magnitude };
    size.max(f64::MIN_POSITIVE)
}

/// The largest difference with these `weights`, in magnitude. On a ring it may span the seam.
pub fn largest_difference<const N: usize>(u: &[f64], ends: Ends, weights: [f64; N]) -> f64 {
    let size = |near: &[f64]| (0..N).map(|k| weights[k] * near[k]).sum::<f64>().abs();
    let reach = if ends == Ends::Open { 0 } else { N as isize - 1 };
    let seam: Vec<f64> = (-reach..reach).map(|j| ends.value(u, j)).collect();
    u.windows(N).chain(seam.windows(N)).map(size).fold(0.0, f64::max)
}

/// The height of the sawtooth from node to node that would have the same eighth differences.
pub fn sawtooth(u: &[f64], ends: Ends) -> f64 {
    largest_difference(u, ends, [1.0, -8.0, 28.0, -56.0, 70.0, -56.0, 28.0, -8.0, 1.0]) / 256.0
}
