//! The initial data, and parts of the solution erased later.

use std::sync::Arc;

use kovaton_equation::Formula;
use kovaton_measure::accuracy::interpolate;
use kovaton_stencil::Grid;
use kovaton_waves::Wave;

/// The share of an erased interval, at each end, over which the solution fades out.
const FADE: f64 = 0.1;

/// A wave of the initial data.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlacedWave {
    /// Its shape and velocity.
    pub wave: Wave,
    /// Its position at `t = 0`.
    pub center: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Initial {
    pub(crate) waves: Vec<PlacedWave>,
    /// In `x`, or in `x` and `t`.
    pub(crate) formula: Option<Formula>,
    /// One value per node. With `accuracy` or `verify` there may be more or fewer.
    pub(crate) data: Option<Arc<Vec<f64>>>,
    pub(crate) cap: Option<f64>,
    pub(crate) decimals: Option<f64>,
}

impl Initial {
    pub(crate) fn data_on(&self, grid: Grid) -> Vec<f64> {
        self.data.as_ref().map_or(Vec::new(), |samples| interpolate(samples, grid.nodes()))
    }

    pub(crate) fn sample(&self, grid: Grid) -> Vec<f64> {
        let mut u = match (&self.data, &self.formula) {
            (Some(_), _) => self.data_on(grid),
            (_, Some(formula)) => grid.points().map(|x| formula.at_point(&[x, 0.0])).collect(),
            _ => vec![0.0; grid.nodes()],
        };
        self.waves.iter().for_each(|placed| placed.add_to(&mut u, grid, 0.0));
        if let Some(cap) = self.cap {
            // An infinity is left for the check that follows.
            u.iter_mut().filter(|u| u.is_finite()).for_each(|u| *u = u.clamp(-cap, cap));
        }
        if let Some(unit) = self.decimals.map(|decimals| libm::pow(10.0, decimals)) {
            u.iter_mut().for_each(|u| *u = (*u * unit).round() / unit);
        }
        u
    }
}

impl PlacedWave {
    /// Adds the wave, moved right by `shift`, visiting only the nodes under it.
    pub(crate) fn add_to(&self, u: &mut [f64], grid: Grid, shift: f64) {
        let center = grid.fold(self.center + shift);
        let start = (center - grid.start() - 0.5 * self.wave.width()).rem_euclid(grid.length());
        let (first, count) =
            ((start / grid.dx()) as usize, (self.wave.width() / grid.dx()) as usize + 3);
        for j in (first..first + count.min(grid.nodes())).map(|j| j % grid.nodes()) {
            u[j] += self.wave.profile(grid.wrap(grid.x(j) - center));
        }
    }
}

/// Sets the solution to zero on an interval, at `time`, or at the last fixed step that ends by then.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Erasure {
    pub(crate) time: f64,
    pub(crate) from: f64,
    pub(crate) to: f64,
}

impl Erasure {
    pub(crate) fn applied_to(self, mut u: Vec<f64>, grid: Grid) -> Vec<f64> {
        let half = 0.5 * (self.to - self.from);
        for (u, x) in u.iter_mut().zip(grid.points()) {
            let inside = half - grid.wrap(x - self.from - half).abs();
            let t = (inside / (2.0 * half * FADE)).clamp(0.0, 1.0);
            *u *= 1.0 - t * t * (3.0 - 2.0 * t);
        }
        u
    }
}

/// Whether the last value equals the first, to the digits of printed data.
pub(crate) fn ends_as_it_starts(u: &[f64]) -> bool {
    let largest = u.iter().fold(0.0, |largest, u| u.abs().max(largest));
    u.first().zip(u.last()).is_some_and(|(first, last)| (first - last).abs() <= 1e-6 * largest)
}

/// Whether it does so on a slope, so that it can only be the same point of the ring.
pub(crate) fn repeats_its_start(u: &[f64]) -> bool {
    let [first, second, .., before, last] = *u else { return false };
    let (rise, fall) = (second - first, last - before);
    ends_as_it_starts(u)
        && (rise - fall).abs() < 0.5 * rise.abs()
        && (first - last).abs() < 1e-3 * rise.abs()
}
