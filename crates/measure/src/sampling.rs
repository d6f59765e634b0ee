//! What lies between the nodes of a grid.

use std::f64::consts::PI;

use kovaton_stencil::Ends;

use crate::background::extremes;
use crate::size::ROUND_OFF;

/// The values of `u` at which a function of it is looked at, beyond the first.
const VALUES: u32 = 64;
/// The samples on each side that an interpolated value uses.
const REACH: i32 = 40;
/// The variance of the Gaussian window. Waves of four or more samples come out to round-off.
const VARIANCE: f64 = 25.0;
/// A narrower window, whose error is about three times as large where the first has any.
const RIVAL_VARIANCE: f64 = 16.0;
/// The samples through which a local polynomial goes, and those of its rival.
const POINTS: usize = 8;
const RIVAL_POINTS: usize = 6;
/// Samples show what they leave out if it is under this share of their eighth difference. The share is
/// 1/935 for a smooth function, and up to 1/35 beside a jump.
const SHOWN: f64 = 1.0 / 16.0;

/// `count` points from `from` toward `to`, in order, with any `centres` of pulses among them. The points
/// between those are there too, since the centres may be the edges of a box.
pub fn spread([from, to]: [f64; 2], count: u32, centres: &[f64]) -> Vec<f64> {
    // The golden ratio keeps the points out of step with any period.
    let shares =
        (0..count).map(f64::from).map(|k| (k + (0.618_034 * k).fract()) / f64::from(count));
    let between = centres.windows(2).map(|pair| pair[0].midpoint(pair[1]));
    let special = centres.iter().copied().chain(between).filter(|x| (x - from) * (to - x) > 0.0);
    let mut points: Vec<f64> =
        shares.map(|share| from + (to - from) * share).chain(special).collect();
    points.sort_by(f64::total_cmp);
    points
}

/// The least and the greatest value of a `function` of `u`, from `low` to `high`.
pub fn over((low, high): (f64, f64), function: impl Fn(f64) -> f64) -> (f64, f64) {
    let values = (0..=VALUES).map(|k| low + (high - low) * f64::from(k) / f64::from(VALUES));
    extremes(&Vec::from_iter(values.map(function)))
}

/// The smooth function through evenly spaced `samples`, at `nodes` nodes.
pub fn interpolate(samples: &[f64], ends: Ends, nodes: usize) -> Vec<f64> {
    match ends {
        Ends::Walls => between_walls(samples, nodes, POINTS),
        _ => windowed_sinc(samples, ends, nodes, VARIANCE),
    }
}

/// A rougher rival of [`interpolate`]. The difference between the two shows the error of interpolation.
pub fn interpolate_roughly(samples: &[f64], ends: Ends, nodes: usize) -> Vec<f64> {
    match ends {
        Ends::Walls => between_walls(samples, nodes, RIVAL_POINTS.min(samples.len() - 2)),
        _ => windowed_sinc(samples, ends, nodes, RIVAL_VARIANCE),
    }
}

/// The polynomial of degree 7 through the evenly spaced `samples` nearest to a `share` of the interval, at that place.
pub fn interpolate_at(samples: &[f64], ends: Ends, share: f64) -> f64 {
    polynomial(samples, ends, share * ends.cells(samples.len()) as f64, POINTS)
}

fn between_walls(samples: &[f64], nodes: usize, points: usize) -> Vec<f64> {
    let place = |node: usize| node as f64 * (samples.len() - 1) as f64 / (nodes - 1) as f64;
    (0..nodes).map(|node| polynomial(samples, Ends::Walls, place(node), points)).collect()
}

/// The polynomial through so many `points` of the `samples`, at a `place` in cells. It takes none from beyond a wall.
pub(crate) fn polynomial(samples: &[f64], ends: Ends, place: f64, points: usize) -> f64 {
    let points = points.min(samples.len());
    let first = place.floor() as isize + 1 - points as isize / 2;
    let first =
        if ends == Ends::Walls { first.clamp(0, (samples.len() - points) as isize) } else { first };
    let sample = |k: usize| ends.value(samples, first + k as isize);
    let (place, nearest) =
        (place - first as f64, sample(((place - first as f64).round() as usize).min(points - 1)));
    // The barycentric formula, whose weights are binomial coefficients. A level stays exactly level.
    let (mut weight, mut above, mut below) = (1.0, 0.0, 0.0);
    for k in 0..points {
        let term = weight / (place - k as f64);
        (above, below) = (above + term * (sample(k) - nearest), below + term);
        weight *= (k as f64 + 1.0 - points as f64) / (k as f64 + 1.0);
    }
    if below.is_finite() { nearest + above / below } else { nearest }
}

fn windowed_sinc(samples: &[f64], ends: Ends, nodes: usize, variance: f64) -> Vec<f64> {
    let count = samples.len() as u64;
    let value = |node: u64| {
        let (before, rest) = (node * count / nodes as u64, node * count % nodes as u64);
        let (base, share) = (samples[before as usize], rest as f64 / nodes as f64);
        let term = |k: i32| {
            let sample = ends.value(samples, before as isize + k as isize);
            let (away, sign) = (share - f64::from(k), if k % 2 == 0 { 1.0 } else { -1.0 });
            // A level stays exactly level.
            (sample - base) * sign * libm::exp(-0.5 * away * away / variance) / away
        };
        match rest {
            0 => base,
            _ => base + libm::sin(PI * share) / PI * (1 - REACH..=REACH).map(term).sum::<f64>(),
        }
    };
    (0..nodes as u64).map(value).collect()
}

/// The most by which a function differs from the interpolant of degree 7 through its samples, beyond round-off.
#[derive(Clone, Copy, Debug, Default)]
pub struct LeftOut {
    /// The largest difference anywhere.
    pub all: f64,
    /// The largest of which the samples give no sign. Runs on finer and finer grids may all miss that.
    pub hidden: f64,
}

impl LeftOut {
    /// Each of the function's `points` is a place, as a share of the interval, and the value there.
    pub fn new(samples: &[f64], ends: Ends, points: &[(f64, f64)]) -> Self {
        let (count, cells) = (samples.len(), ends.cells(samples.len()));
        let padded: Vec<f64> = (-4..count as isize + 6).map(|j| ends.value(samples, j)).collect();
        let second = |u: &[f64]| Vec::from_iter(u.windows(3).map(|u| u[0] - 2.0 * u[1] + u[2]));
        let d2 = second(&padded);
        let d4 = second(&d2);
        let d6 = second(&d4);
        let d8 = second(&d6);
        let round_off = ROUND_OFF * samples.iter().fold(0.0, |most: f64, u| most.max(u.abs()));
        // Half of Everett's formula: the part of node j, for a place where that node has the weight s.
        let part = |j: usize, s: f64| {
            let inner = d4[j + 2] + (s * s - 9.0) * (1.0 / 42.0) * d6[j + 1];
            s * (padded[j + 4]
                + (s * s - 1.0) * (1.0 / 6.0) * (d2[j + 3] + (s * s - 4.0) * 0.05 * inner))
        };
        let mut left_out = Self::default();
        for &(place, value) in points {
            let cell = (place * cells as f64) as usize;
            let s = place * cells as f64 - cell as f64;
            // Beside a wall the interpolant is one-sided, and is judged by the nearest differences that lie inside.
            let inner =
                if ends == Ends::Walls { cell.min(cells.saturating_sub(5)).max(4) } else { cell };
            let off = match inner == cell {
                true => (value - part(cell, 1.0 - s) - part(cell + 1, s)).abs(),
                false => (value - interpolate_at(samples, ends, place)).abs(),
            };
            if off > round_off {
                left_out.all = left_out.all.max(off);
                if off > SHOWN * d8[inner].abs().max(d8[inner + 1].abs()) {
                    left_out.hidden = left_out.hidden.max(off);
                }
            }
        }
        left_out
    }
}
