//! The level on which the waves of a solution sit.

/// A level is a band of this share of the range.
const BAND: f64 = 0.03;
/// A level counts as a background if it holds this share of the nodes. A sine spends 11% at its top.
const FLAT: f64 = 0.25;
/// Zero is preferred to a fuller level, such as a long plateau, if it holds this share.
const FLAT_AT_ZERO: f64 = 0.15;
/// Crests and troughs are equally sharp while the skewness of the curvature is under this.
const SYMMETRIC: f64 = 0.1;
/// Overlapping waves stand on the least or the greatest value if this share of the nodes is near it.
/// Otherwise they are measured from the median.
const BASE: f64 = 0.1;
/// Near means within this share of the range.
const NEAR: f64 = 0.15;

/// The least and the greatest value.
pub fn extremes(u: &[f64]) -> (f64, f64) {
    u.iter().fold((f64::MAX, f64::MIN), |(low, high), &u| (low.min(u), high.max(u)))
}

/// The level of `u`. If it is nowhere flat, that is its value at any walls, provided that the two agree.
pub(crate) fn background(u: &[f64], has_walls: bool) -> f64 {
    let ((low, high), nodes) = (extremes(u), u.len() as f64);
    let band = BAND * (high - low);
    if band.is_nan()
        || band <= 0.0
        || u.iter().filter(|u| u.abs() <= 0.5 * band).count() as f64 >= FLAT_AT_ZERO * nodes
    {
        return 0.0;
    }
    let mut sorted = u.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let width = (FLAT * nodes).ceil() as usize;
    let tightest = sorted
        .windows(width)
        .min_by(|a, b| (a[width - 1] - a[0]).total_cmp(&(b[width - 1] - b[0])));
    if let Some(level) = tightest.filter(|level| level[width - 1] - level[0] <= band) {
        return level[width / 2];
    }
    if has_walls && (u[0] - u[u.len() - 1]).abs() <= band {
        return u[0];
    }
    let bends = u.windows(3).map(|u| (u[0] - 2.0 * u[1] + u[2]) / (high - low));
    let (squares, cubes) = bends.fold((0.0, 0.0), |(squares, cubes), bend| {
        (squares + bend * bend, cubes + bend * bend * bend)
    });
    let (last, base) = (u.len() - 1, (BASE * nodes) as usize);
    let is_near = |a: f64, b: f64| (a - b).abs() <= NEAR * (high - low);
    match cubes / squares / (squares / nodes).sqrt() {
        skewness if skewness < -SYMMETRIC && is_near(sorted[base], low) => low,
        skewness if skewness > SYMMETRIC && is_near(sorted[last - base], high) => high,
        _ => sorted[last / 2].midpoint(sorted[last - last / 2]),
    }
}
