//! Finds the waves that turn too fast for the steps.
//!
//! A step takes the remainder for a polynomial in time. Where that turns with a fast wave, its effect adds up in truth, but
//! cancels in the step. Runs with all such steps agree on a solution that is too nearly linear, so the whole of such a wave is in doubt.

use kovaton_lanes::LANES;

use crate::Complex;
use crate::spectrum::Block;

/// After the first few steps, the waves are looked at once in so many. They keep their height for longer.
const GAP: u64 = 32;

/// Whether to look at the waves after so many `steps` from the start or from a switch, which is where they arise.
pub(crate) fn is_due(steps: u64) -> bool {
    steps > 0 && (steps.is_power_of_two() || steps.is_multiple_of(GAP))
}

/// The height of the waves that a step `dt` from the modes `before` to these `modes` has not followed.
/// The modes have linear `rates` and `remainders`.
pub(crate) fn height(dt: f64, [before, modes, rates, remainders]: [&[Block]; 4]) -> f64 {
    let size = |value: Complex| value.re.abs() + value.im.abs();
    let of_mode = |index: usize| {
        let (block, lane) = (index / LANES, index % LANES);
        let [before, mode, rate, remainder] = [before, modes, rates, remainders]
            .map(|blocks| Complex::new(blocks[block][0].0[lane], blocks[block][1].0[lane]));
        // The modes of a soliton have fast rates too, but they change no faster than the steps show.
        let change = size(rate * mode + remainder);
        let is_free = change * dt > size(mode).min(2.0 * size(mode - before));
        if is_free && rate.im.abs() * dt > 1.0 { 2.0 * change / size(rate) } else { 0.0 }
    };
    (0..modes.len() * LANES).map(of_mode).sum()
}
