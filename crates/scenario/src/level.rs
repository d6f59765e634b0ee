//! When data count as constant.

/// Whether values from `low` to `high` differ by no more than rounding can explain.
pub(crate) fn is_level(low: f64, high: f64) -> bool {
    high - low <= 1e-9 * high.max(-low)
}
