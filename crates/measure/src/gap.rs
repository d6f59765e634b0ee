//! The difference between one frame of a run and that of a finer run.

use kovaton_stencil::Ends;

use crate::background::extremes;
use crate::size::{largest_difference, scale};

/// A third difference of a smooth solution falls to 1/8 as the spacing is halved, at the edge of a
/// compacton to 1/4, and at a corner to 1/2. One that keeps more than this share is a jump,
const PERSISTS: f64 = 0.6;
/// unless it is below this share of the range.
const SMALL_JUMP: f64 = 0.01;

/// How a difference is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Norm {
    /// The largest, over the range of `u`.
    Max,
    /// Its integral, over that of the distance of `u` from its median.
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
    pub fn new(coarse: &[f64], fine: &[f64]) -> Self {
        let differences = coarse.iter().zip(shared(coarse, fine)).map(|(a, b)| (a - b).abs());
        let (largest, sum) =
            differences.fold((0.0, 0.0), |(most, sum), own| (own.max(most), sum + own));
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

    /// The same with what it takes to show a shock, and to measure in L1.
    pub fn with_shocks(coarse: &[f64], fine: &[f64], ends: Ends) -> Self {
        let mut values: Vec<f64> = shared(coarse, fine).collect();
        let median = *values.select_nth_unstable_by(coarse.len() / 2, f64::total_cmp).1;
        Self {
            spread: values.iter().map(|u| (u - median).abs()).sum::<f64>() / coarse.len() as f64,
            jumps: [coarse, fine].map(|u| largest_difference(u, ends, [1.0, -3.0, 3.0, -1.0])),
            ..Self::new(coarse, fine)
        }
    }

    /// The same for a run that a wave of this `height` leaves. The frame still counts as that tall.
    pub fn left_by(self, height: f64) -> Self {
        Self { departed: height, ..self }
    }

    /// Whether the runs have a jump that the finer grid does not smooth.
    pub fn show_a_shock(gaps: &[Self]) -> bool {
        let most = |of: fn(&Self) -> f64| gaps.iter().map(of).fold(0.0, f64::max);
        let (coarse, fine) = (most(|gap| gap.jumps[0]), most(|gap| gap.jumps[1]));
        fine > PERSISTS * coarse && fine > SMALL_JUMP * most(|gap| gap.range)
    }

    /// For each frame of a run, the greatest relative difference up to then.
    pub fn worst_so_far(gaps: &[Self], norm: Norm) -> Vec<f64> {
        let parts = |gap: &Self| match norm {
            Norm::Max => (gap.largest, gap.range),
            Norm::L1 => (gap.mean, gap.spread),
        };
        let most = |of: &dyn Fn(&Self) -> f64| gaps.iter().map(of).fold(0.0, f64::max);
        let (tallest, magnitude) = (most(&|gap| parts(gap).1), most(&|gap| gap.magnitude));
        let departed = most(&|gap| gap.departed) / most(&|gap| gap.range).max(f64::MIN_POSITIVE);
        let least = departed.min(1.0) * tallest;
        let mut worst = 0.0_f64;
        let add = |(difference, size): (f64, f64)| {
            worst = worst.max(difference / scale(size.max(least), tallest, magnitude));
            worst
        };
        gaps.iter().map(parts).map(add).collect()
    }
}

/// The values of `fine` at the nodes of `coarse`.
fn shared(coarse: &[f64], fine: &[f64]) -> impl Iterator<Item = f64> {
    fine.iter().copied().step_by(fine.len() / coarse.len())
}
