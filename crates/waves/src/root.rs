//! Root finding.

/// The first number in `(low, high]` at which `past` holds, given that it holds from there on.
/// The bounds must not be negative.
///
/// Bisecting the bit patterns reaches the last bit in at most 63 steps, at any scale.
pub(crate) fn bisect(low: f64, high: f64, past: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (low.to_bits(), high.to_bits());
    while low + 1 < high {
        let middle = low.midpoint(high);
        if past(f64::from_bits(middle)) { high = middle } else { low = middle }
    }
    f64::from_bits(high)
}
