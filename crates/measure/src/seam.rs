//! Whether evenly spaced values close smoothly into a ring.

use kovaton_stencil::Ends;

use crate::background::extremes;
use crate::size::{is_level, largest_difference};

/// A jump at the seam counts from this share of the range on.
const JUMP: f64 = 0.015;
/// A jump must also be this many times what the slopes on both sides would give.
const STEEPER: f64 = 2.0;
/// A corner at the seam counts from this share of the steepest slope on.
const CORNER: f64 = 0.2;
/// At a corner the slope must also turn this many times as much as beside it.
const SHARPER: f64 = 4.0;

/// Whether the first and last of the values `u` are too close for a jump to count.
pub fn ends_agree(u: &[f64]) -> bool {
    let [first, .., last] = *u else { return false };
    let (low, high) = extremes(u);
    (first - last).abs() < JUMP * (high - low)
}

/// The last and first of the values `u`, if they jump there. `rise` is the change that the slopes
/// beside the seam would give. Without it, the values are taken as evenly spaced.
pub fn jump_at_the_seam(u: &[f64], rise: Option<f64>) -> Option<[f64; 2]> {
    let [first, _, .., _, last] = *u else { return None };
    let rises = || u.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let most = rise.unwrap_or(rises().take(2).chain(rises().rev().take(2)).fold(0.0, f64::max));
    let ((low, high), is_steep) = (extremes(u), (first - last).abs() > STEEPER * most);
    let shown = |u: f64| if u.abs() < 1e-6 * (high - low) { 0.0 } else { u };
    (is_steep && !ends_agree(u) && !is_level(low, high)).then(|| [last, first].map(shown))
}

/// The change per cell before and after the seam, if `u` has a corner there that is not meant.
///
/// It is meant if the function is periodic: `mismatch` is its change over one period, from the second
/// node. If that is not known, it is meant if `u` has other such corners, as abs(sin(x)) has.
pub fn corner_at_the_seam(u: &[f64], mismatch: Option<f64>) -> Option<[f64; 2]> {
    let rise = |j: isize| Ends::Periodic.value(u, j + 1) - Ends::Periodic.value(u, j);
    let turn = |j: isize| (rise(j + 1) - rise(j - 1)).abs();
    let ((low, high), steepest) = (extremes(u), largest_difference(u, Ends::Periodic, [-1.0, 1.0]));
    let is_sharp = turn(-1) > CORNER * steepest && turn(-1) > SHARPER * turn(1).max(turn(-3));
    let is_meant = || match mismatch {
        Some(mismatch) => mismatch.abs() < 0.1 * turn(-1),
        None => (3..u.len() as isize - 4).any(|j| turn(j) > 0.5 * turn(-1)),
    };
    (is_sharp && !is_level(low, high) && !is_meant()).then(|| [-2, 0].map(rise))
}
