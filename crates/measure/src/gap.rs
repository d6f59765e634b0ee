//! The difference between one frame of a run and that of a finer run.

use kovaton_stencil::Ends;
use serde::{Deserialize, Serialize};

use crate::background::extremes;
use crate::size::{Floor, ROUND_OFF, largest_difference};

/// A third difference of a smooth solution falls to 1/8 as the spacing is halved, at the edge of a
/// compacton to 1/4, and at a corner to 1/2. One that keeps more than this share is a jump.
const PERSISTS: f64 = 0.6;
/// A jump under this share of the range is no shock.
const SMALL_JUMP: f64 = 0.01;

/// How an error is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Norm {
    /// The largest error, over the range of `u`.
    Max,
    /// The integral of the error, over that of the distance of `u` from its median. This is used with
    /// shocks.
    L1,
}

/// How two runs differ at one time, on the nodes of the coarser.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// The largest difference.
    pub largest: f64,
    mean: f64,
    /// The largest `|u|` of the finer run.
    pub magnitude: f64,
    range: f64,
    /// The mean distance of the finer run from its median.
    spread: f64,
    /// The largest third differences of the coarser run and of the finer.
    jumps: [f64; 2],
    /// The height of the tallest wave that leaves through an open end.
    departed: f64,
}

impl Gap {
    /// The nodes of `coarse` must be among those of `fine`.
    pub fn new(coarse: &[f64], fine: &[f64], ends: Ends) -> Self {
        let differences = coarse.iter().zip(shared(coarse, fine, ends)).map(|(a, b)| (a - b).abs());
        let (largest, sum) =
            differences.fold((0.0, 0.0), |(most, sum), gap| (gap.max(most), sum + gap));
        let (mean, (low, high)) = (sum / coarse.len() as f64, extremes(fine));
        Self {
            largest,
            mean,
            magnitude: high.max(-low),
            range: high - low,
            spread: 0.0,
            jumps: [0.0; 2],
            departed: 0.0,
        }
    }

    /// The gap with what it takes to show a jump.
    pub fn with_jumps(coarse: &[f64], fine: &[f64], ends: Ends) -> Self {
        let jumps = [coarse, fine].map(|u| largest_difference(u, ends, [1.0, -3.0, 3.0, -1.0]));
        Self { jumps, ..Self::new(coarse, fine, ends) }
    }

    /// The gap with what it takes to show a shock, and to measure in L1.
    pub fn with_shocks(coarse: &[f64], fine: &[f64], ends: Ends) -> Self {
        let mut values: Vec<f64> = shared(coarse, fine, ends).collect();
        let median = *values.select_nth_unstable_by(coarse.len() / 2, f64::total_cmp).1;
        let spread = values.iter().map(|u| (u - median).abs()).sum::<f64>() / coarse.len() as f64;
        Self { spread, ..Self::with_jumps(coarse, fine, ends) }
    }

    /// The gap in a run that a wave of this `height` leaves. The frame still counts as that tall.
    pub fn left_by(self, height: f64) -> Self {
        Self { departed: height, ..self }
    }

    /// Whether the runs have a jump that the finer grid does not smooth, and that is not slight.
    pub fn show_a_jump(gaps: &[Self]) -> bool {
        persists(gaps) && most(gaps, |gap| gap.jumps[1]) > SMALL_JUMP * most(gaps, |gap| gap.range)
    }

    /// For each frame, the greatest relative height up to then of a jump that the finer grid does not
    /// smooth. The first frame does not count, since it is exact at the nodes.
    pub fn jumps_so_far(gaps: &[Self]) -> Vec<f64> {
        let counts = persists(gaps.get(1..).unwrap_or_default());
        // A jump of height 1 has a third difference of 2.
        let height = |frame, gap: &Self| if counts && frame > 0 { 0.5 * gap.jumps[1] } else { 0.0 };
        so_far(gaps, Norm::Max, height)
    }

    /// The greatest relative difference of any frame.
    pub fn worst(gaps: &[Self], norm: Norm) -> Option<f64> {
        Self::worst_so_far(gaps, norm).pop()
    }

    /// For each frame of a run, the greatest relative difference up to then.
    pub fn worst_so_far(gaps: &[Self], norm: Norm) -> Vec<f64> {
        so_far(gaps, norm, |_, gap| if norm == Norm::Max { gap.largest } else { gap.mean })
    }

    /// What the difference of some frame is divided by, because its own size is less.
    pub fn floor_in_force(gaps: &[Self], norm: Norm) -> Option<Floor> {
        let floor = floor(gaps, norm);
        gaps.iter().any(|gap| floor.divisor(gap.size(norm)) > gap.size(norm)).then_some(floor)
    }

    /// The least that the largest difference of any frame is divided by.
    pub fn least_height(gaps: &[Self]) -> Option<f64> {
        let floor = floor(gaps, Norm::Max);
        gaps.iter().map(|gap| floor.divisor(gap.range)).reduce(f64::min)
    }

    fn size(&self, norm: Norm) -> f64 {
        if norm == Norm::Max { self.range } else { self.spread }
    }
}

fn most(gaps: &[Gap], of: impl Fn(&Gap) -> f64) -> f64 {
    gaps.iter().map(of).fold(0.0, f64::max)
}

fn persists(gaps: &[Gap]) -> bool {
    most(gaps, |gap| gap.jumps[1]) > PERSISTS * most(gaps, |gap| gap.jumps[0])
}

fn floor(gaps: &[Gap], norm: Norm) -> Floor {
    let tallest = most(gaps, |gap| gap.size(norm));
    let departed =
        most(gaps, |gap| gap.departed) / most(gaps, |gap| gap.range).max(f64::MIN_POSITIVE);
    // A range that the data have is meant, however small it is beside their level.
    let is_meant = gaps.first().is_some_and(|first| first.range > ROUND_OFF * first.magnitude);
    let magnitude = if is_meant { 0.0 } else { most(gaps, |gap| gap.magnitude) };
    Floor::new(tallest, magnitude, departed * tallest)
}

/// The running maximum of an `amount` in each frame, over that frame's divisor.
fn so_far(gaps: &[Gap], norm: Norm, amount: impl Fn(usize, &Gap) -> f64) -> Vec<f64> {
    let (floor, mut worst) = (floor(gaps, norm), 0.0_f64);
    let add = |(frame, gap): (usize, &Gap)| {
        worst = worst.max(amount(frame, gap) / floor.divisor(gap.size(norm)));
        worst
    };
    gaps.iter().enumerate().map(add).collect()
}

/// The values of `fine` at the nodes of `coarse`.
fn shared(coarse: &[f64], fine: &[f64], ends: Ends) -> impl Iterator<Item = f64> {
    fine.iter().copied().step_by(ends.cells(fine.len()) / ends.cells(coarse.len()))
}

/// Whether the `differences` between two runs at these `times` grow exponentially, and not as a power of
/// the time, until the runs have little in common.
pub fn grows_exponentially(times: &[f64], differences: &[f64]) -> bool {
    const APART: f64 = 0.3;
    let frames = times
        .iter()
        .zip(differences)
        .filter(|&(&time, &gap)| time > 0.0 && gap > 0.0 && gap < APART);
    let points = Vec::from_iter(frames.map(|(&time, &gap)| (time, libm::log(gap))));
    // The square of the correlation between a function of the time and the logarithm of the difference.
    let fit = |of: fn(f64) -> f64| {
        let mean = |term: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|&(time, y)| term(of(time), y)).sum::<f64>() / points.len() as f64
        };
        let (x0, y0) = (mean(&|x, _| x), mean(&|_, y| y));
        let covariance = mean(&|x, y| (x - x0) * (y - y0));
        covariance * covariance
            / mean(&|x, _| (x - x0) * (x - x0))
            / mean(&|_, y| (y - y0) * (y - y0))
    };
    let [(_, first), _, _, .., (_, last)] = points[..] else { return false };
    last - first > libm::log(30.0) && fit(|time| time) > fit(libm::log).max(0.9)
}
