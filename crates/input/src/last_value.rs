//! What evenly spaced values show about their last one. It lies either at the end of the interval,
//! which is no node, or one cell short of it.

use kovaton_stencil::Grid;

/// A repeated end point may differ from the first by this share of the largest `|u|`.
pub(crate) const PRINTED_U: f64 = 1e-6;
/// A value repeats the first if it is this near to it, as a share of the steps beside them.
const REPEATS: f64 = 1e-3;
/// A repeated value only halves the roughness of a corner, so this is well under a half.
const SMOOTHER: f64 = 0.1;

/// The largest distance of the values `u` from `level`.
pub(crate) fn reach(u: &[f64], level: f64) -> f64 {
    u.iter().fold(0.0, |reach, value| (value - level).abs().max(reach))
}

/// Whether the last of the values `u` can be that at the end of the interval. On a ring it must
/// repeat the first, to the digits of printed data.
pub fn may_include_the_end(u: &[f64], grid: Grid) -> bool {
    let repeats = |(first, last): (&f64, &f64)| (first - last).abs() <= PRINTED_U * reach(u, 0.0);
    grid.is_open() || u.first().zip(u.last()).is_some_and(repeats)
}

/// Refuses values that are one too many for the grid, unless the last can lie at its end.
pub fn require_the_end(u: &[f64], grid: Grid) -> Result<(), String> {
    match *u {
        [first, .., last] if !may_include_the_end(u, grid) => Err(format!(
            "there is one point more than the {} that the grid takes, but the last value, {last}, does not repeat the first, {first}: make the data periodic, or set ends = \"open\" in [grid]",
            u.len() - 1
        )),
        _ => Ok(()),
    }
}

/// Whether the last value repeats the first where the data are not flat, so that it is taken for
/// the end of the interval. Two equal values that flank a smooth crest are no such sign.
pub fn returns_to_its_start(u: &[f64]) -> bool {
    let [first, second, .., before, last] = *u else { return false };
    let step = (second - first).abs().min((last - before).abs());
    (last - first).abs() < REPEATS * step && !needs_its_last(u)
}

/// Whether a ring of the values `u` closes far more smoothly with the last one than without it.
pub fn needs_its_last(u: &[f64]) -> bool {
    let (Some(tail), Some(head)) = (u.last_chunk::<5>(), u.first_chunk::<4>()) else {
        return false;
    };
    // All fourth differences across the seam count, since a single one may vanish by chance.
    let roughness = |tail: &[f64]| -> f64 {
        let fourth = |u: &[f64]| u[0] - 4.0 * u[1] + 6.0 * u[2] - 4.0 * u[3] + u[4];
        [tail, head].concat().windows(5).map(|u| fourth(u).abs()).sum()
    };
    roughness(tail) < SMOOTHER * roughness(&tail[..4])
}

/// What a note says of a last value that lies at the end.
pub fn why_left_out(grid: Grid) -> &'static str {
    match grid.is_open() {
        true => "is at the end of the window, which is no node, and is left out",
        false => "repeats the first, and is left out",
    }
}
