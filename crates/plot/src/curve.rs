//! The geometry of a curve: thinning, clipping and dashing.

pub(crate) type Point = (f64, f64);

/// Of each run of points within one column, keeps the ends and the extremes. The picture stays the
/// same, oscillation from node to node included.
pub(crate) fn thin(points: &[Point], columns: f64) -> Vec<Point> {
    let mut kept = Vec::new();
    let together = |a: &Point, b: &Point| {
        (a.0 * columns).floor() == (b.0 * columns).floor() && !(a.1 + b.1).is_nan()
    };
    for run in points.chunk_by(together) {
        let by_height = |a: &usize, b: &usize| run[*a].1.total_cmp(&run[*b].1);
        let (lowest, highest) = (
            (0..run.len()).min_by(by_height).unwrap_or(0),
            (0..run.len()).max_by(by_height).unwrap_or(0),
        );
        let mut indices = vec![0, lowest.min(highest), lowest.max(highest), run.len() - 1];
        indices.dedup();
        kept.extend(indices.into_iter().map(|index| run[index]));
    }
    kept
}

/// The parts of a curve that are finite and inside the unit square.
pub(crate) fn clip(points: &[Point]) -> Vec<Vec<Point>> {
    let mut parts: Vec<Vec<Point>> = Vec::new();
    for (from, to) in points.windows(2).filter_map(|pair| clip_segment(pair[0], pair[1])) {
        match parts.last_mut() {
            Some(part) if part.last() == Some(&from) => part.push(to),
            _ => parts.push(vec![from, to]),
        }
    }
    parts
}

fn clip_segment(a: Point, b: Point) -> Option<(Point, Point)> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, change) in [(a.0, b.0 - a.0), (a.1, b.1 - a.1)] {
        if !change.is_finite() || (change == 0.0 && !(0.0..=1.0).contains(&start)) {
            return None;
        }
        if change != 0.0 {
            let (at_zero, at_one) = (-start / change, (1.0 - start) / change);
            (enter, leave) = (enter.max(at_zero.min(at_one)), leave.min(at_zero.max(at_one)));
        }
    }
    let inside = |t| Some(between(a, b, t)).map(|(x, y)| (x.clamp(0.0, 1.0), y.clamp(0.0, 1.0)));
    inside(enter).zip(inside(leave)).filter(|_| enter <= leave)
}

/// Cuts a curve into dashes, with gaps of the same length.
pub(crate) fn dash(points: &[Point], length: f64) -> Vec<Vec<Point>> {
    let (mut pieces, mut left) = (vec![points[..1].to_vec()], length);
    for pair in points.windows(2) {
        let (span, mut done) = (libm::hypot(pair[1].0 - pair[0].0, pair[1].1 - pair[0].1), 0.0);
        while span - done > left {
            (done, left) = (done + left, length);
            let cut = between(pair[0], pair[1], done / span);
            pieces.last_mut().into_iter().for_each(|piece| piece.push(cut));
            pieces.push(vec![cut]);
        }
        left -= span - done;
        pieces.last_mut().into_iter().for_each(|piece| piece.push(pair[1]));
    }
    pieces.into_iter().step_by(2).collect()
}

fn between(a: Point, b: Point, t: f64) -> Point {
    if t == 1.0 { b } else { (a.0 + t * (b.0 - a.0), a.1 + t * (b.1 - a.1)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_the_envelope_of_a_sawtooth() {
        let saw: Vec<Point> = (0..10_000).map(|j| (f64::from(j) / 1e4, f64::from(j % 2))).collect();
        let kept = thin(&saw, 100.0);
        assert!(kept.len() <= 400);
        for column in kept.chunk_by(|a, b| (a.0 * 100.0).floor() == (b.0 * 100.0).floor()) {
            assert!(
                column.iter().any(|point| point.1 == 0.0)
                    && column.iter().any(|point| point.1 == 1.0)
            );
        }
    }

    #[test]
    fn a_curve_is_cut_at_the_frame_and_at_nan() {
        let parts = clip(&[(0.0, 0.5), (0.5, 1.5), (1.0, 0.5), (1.0, f64::NAN), (0.5, 0.5)]);
        assert_eq!(parts, [[(0.0, 0.5), (0.25, 1.0)], [(0.75, 1.0), (1.0, 0.5)]]);
    }
}
