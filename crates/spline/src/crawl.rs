//! Tells when error control is following ripples of the grid, with steps that would never reach the end.

use kovaton_integrator::kernel::State;

use crate::basis::Basis;
use crate::vector::flat;

/// Progress is judged over windows of so many steps.
const WINDOW: u64 = 200;
/// A window crawls if it gains less than this share of the time that the best one has gained.
const CRAWL: f64 = 0.05;
/// Steps are recovering if a window gains this many times as much as the one before. A solution that grows by as
/// much is rising from nothing, which takes short steps.
const RECOVERY: f64 = 2.0;
/// Coefficients ripple if a sawtooth among them has this share of their range.
const RIPPLE: f64 = 0.01;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Crawl {
    /// The time and the height at which the present window began.
    pub(crate) start: f64,
    pub(crate) height: f64,
    /// The time that the last window has gained, and the most that any has.
    pub(crate) last: f64,
    pub(crate) best: f64,
}

impl Crawl {
    /// Notes that so many `steps` have led to `state`. They have collapsed if two windows in a row crawl without
    /// recovering, and the solution ripples.
    pub(crate) fn follow(&mut self, basis: &Basis, state: &State, steps: u64) -> bool {
        if !steps.is_multiple_of(WINDOW) {
            return false;
        }
        let Self { start, height, last: before, best } = *self;
        let gain = state.time - start;
        *self = Self { start: state.time, height: state.height, last: gain, best: best.max(gain) };
        gain.max(before) < CRAWL * best
            && gain < RECOVERY * before
            && state.height < RECOVERY * height
            && ripple(&flat(&state.u)[..basis.len()]) > RIPPLE
    }
}

/// The height of the sawtooth with the same fourth differences as the `coefficients`, over their range.
fn ripple(coefficients: &[f64]) -> f64 {
    let fourth =
        |near: &[f64]| (near[0] + near[4] - 4.0 * (near[1] + near[3]) + 6.0 * near[2]).abs() / 16.0;
    let (low, high) = coefficients
        .iter()
        .fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
    coefficients.windows(5).map(fourth).fold(0.0, f64::max) / (high - low)
}
