//! What lies between the nodes of a grid.

use std::f64::consts::PI;

use kovaton_stencil::Ends;

/// The samples on each side that an interpolated value uses,
const REACH: i32 = 40;
/// under a Gaussian of this variance. Waves of four or more samples come out to round-off.
const VARIANCE: f64 = 25.0;

/// The smooth function through evenly spaced `samples`, at `nodes` nodes.
pub fn interpolate(samples: &[f64], ends: Ends, nodes: usize) -> Vec<f64> {
    let count = samples.len() as u64;
    let value = |node: u64| {
        let (before, rest) = (node * count / nodes as u64, node * count % nodes as u64);
        let (own, share) = (samples[before as usize], rest as f64 / nodes as f64);
        let term = |k: i32| {
            let sample = ends.value(samples, before as isize + k as isize);
            let (away, sign) = (share - f64::from(k), if k % 2 == 0 { 1.0 } else { -1.0 });
            // A level stays exactly level.
            (sample - own) * sign * libm::exp(-0.5 * away * away / VARIANCE) / away
        };
        match rest {
            0 => own,
            _ => own + libm::sin(PI * share) / PI * (1 - REACH..=REACH).map(term).sum::<f64>(),
        }
    };
    (0..nodes as u64).map(value).collect()
}

/// The tallest feature among the `points` of a function of which its `samples` give no
/// sign. Each point is a place, as a share of the interval, and the value there.
///
/// A jump is no such feature, since the differences of the samples beside it are as large.
pub fn hidden(samples: &[f64], ends: Ends, points: &[(f64, f64)]) -> f64 {
    let count = samples.len();
    let padded: Vec<f64> = (-2..count as isize + 4).map(|j| ends.value(samples, j)).collect();
    let fourth = |u: &[f64]| (u[0] + u[4] - 4.0 * (u[1] + u[3]) + 6.0 * u[2]).abs();
    let unseen = |&(place, value): &(f64, f64)| {
        let cell = (place * count as f64) as usize;
        let (u, s) = (&padded[cell..cell + 6], place * count as f64 - cell as f64);
        let bends = (2.0 - s) * (u[1] - 2.0 * u[2] + u[3]) + (1.0 + s) * (u[2] - 2.0 * u[3] + u[4]);
        let off = (value - (u[2] + s * (u[3] - u[2]) - s * (1.0 - s) * bends / 6.0)).abs();
        if off > fourth(u).max(fourth(&u[1..])) { off } else { 0.0 }
    };
    points.iter().map(unseen).fold(0.0, f64::max)
}
