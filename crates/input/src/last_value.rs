//! What evenly spaced values show about their last one. It lies either at the end of the interval,
//! which is no node, or one cell short of it.

use kovaton_stencil::Grid;

/// A repeated end point may differ from the first by this share of the largest `|u|`.
pub(crate) const PRINTED_U: f64 = 1e-6;
/// A value repeats the first if it is this near to it, as a share of the steps beside them.
const REPEATS: f64 = 1e-3;
/// A repeated value leaves a third or more of the roughness where two tails meet. Two values that
/// flank a crest leave less than this, from twelve points to a wavelength on.
const CREST: f64 = 0.3;
/// One reading is plainly right if it leaves this share of the other's roughness.
const SMOOTHER: f64 = 0.1;

/// The largest distance of the values `u` from `level`.
pub(crate) fn reach(u: &[f64], level: f64) -> f64 {
    u.iter().fold(0.0, |reach, value| (value - level).abs().max(reach))
}

/// Whether the last of the values `u` can be that at the end of the interval. On a ring it must
/// repeat the first.
pub fn may_include_the_end(u: &[f64], grid: Grid) -> bool {
    let repeats = |(first, last): (&f64, &f64)| (first - last).abs() <= PRINTED_U * reach(u, 0.0);
    grid.is_open() || u.first().zip(u.last()).is_some_and(repeats) || returns_to_its_start(u)
}

/// Refuses values that are one too many for the grid, unless the last can lie at its end.
pub fn require_the_end(u: &[f64], grid: Grid) -> Result<(), String> {
    match *u {
        [first, .., last] if !may_include_the_end(u, grid) => Err(format!(
            "there is one point more than the {} that the grid takes, but the last value, {last}, does not repeat the first, {first}: leave it out, make the data periodic, or set ends = \"open\" in [grid]",
            u.len() - 1
        )),
        _ => Ok(()),
    }
}

/// Whether the last value repeats the first where the data are not flat, so that it is taken for
/// the end of the interval. Two equal values that flank a smooth crest are no such sign.
pub fn returns_to_its_start(u: &[f64]) -> bool {
    let [first, second, .., before, last] = *u else { return false };
    let (after, until) = ((second - first).abs(), (last - before).abs());
    // One of the steps vanishes beside a crest, as well as where data are at rest.
    let step = if spares_its_last(u) { after.max(until) } else { after.min(until) };
    let flanks_a_crest = roughness(u).is_some_and(|[with, without]| with < CREST * without);
    (last - first).abs() < REPEATS * step && !flanks_a_crest
}

/// Whether a ring of the values `u` closes far more smoothly with the last one than without it.
pub fn needs_its_last(u: &[f64]) -> bool {
    roughness(u).is_some_and(|[with, without]| with < SMOOTHER * without)
}

/// Whether the last value repeats the first, and a ring closes far more smoothly without it.
pub fn plainly_repeats(u: &[f64]) -> bool {
    returns_to_its_start(u) && spares_its_last(u)
}

fn spares_its_last(u: &[f64]) -> bool {
    roughness(u).is_some_and(|[with, without]| without < SMOOTHER * with)
}

/// How roughly a ring of the values `u` closes, with the last one and without it.
fn roughness(u: &[f64]) -> Option<[f64; 2]> {
    let (tail, head) = (u.last_chunk::<5>()?, u.first_chunk::<4>()?);
    let fourth = |u: &[f64]| (u[0] - 4.0 * u[1] + 6.0 * u[2] - 4.0 * u[3] + u[4]).abs();
    // Rounded values may close smoothly by chance, so both ways are charged with their noise.
    let inner = || u[..u.len() - 1].windows(5).map(fourth);
    let noise = inner().take(4).chain(inner().rev().take(4)).fold(0.0, f64::max);
    let across = |tail: &[f64]| noise + [tail, head].concat().windows(5).map(fourth).sum::<f64>();
    Some([across(tail), across(&tail[..4])])
}

/// What a note says of a last value that lies at the end.
pub fn why_left_out(grid: Grid) -> &'static str {
    match grid.is_open() {
        true => "is at the end of the window, which is no node, and is left out",
        false => "repeats the first, and is left out",
    }
}
