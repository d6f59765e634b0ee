//! The initial data, and parts of the solution erased later.

use kovaton_equation::Formula;
use kovaton_measure::accuracy::interpolate_at;
use kovaton_stencil::Grid;
use kovaton_waves::Wave;

use super::sampled::Sampled;

/// The share of an erased interval, at each end, over which the solution fades out.
const FADE: f64 = 0.1;

/// A wave of the initial data.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlacedWave {
    /// The shape and velocity.
    pub wave: Wave,
    /// The position at `t = 0`.
    pub center: f64,
    /// Whether it was given by its velocity, and so is a wave of the equation with any `alpha`.
    pub(crate) is_by_velocity: bool,
    /// Whether it would travel unchanged on its own, but for any `mu`.
    pub(crate) is_a_solution: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Initial {
    pub(crate) waves: Vec<PlacedWave>,
    /// A formula in `x`, or in `x` and `t`.
    pub(crate) formula: Option<Formula>,
    pub(crate) data: Option<Sampled>,
    pub(crate) cap: Option<f64>,
    pub(crate) decimals: Option<f64>,
}

impl Initial {
    /// Whether the data are the `[[wave]]`s alone.
    pub(crate) fn is_of_waves(&self) -> bool {
        self.formula.is_none() && self.data.is_none()
    }

    pub(crate) fn sample(&self, grid: Grid) -> Vec<f64> {
        if grid.is_open() {
            return self.sample_beyond(grid, 0);
        }
        let mut u = match (&self.data, &self.formula) {
            (Some(data), _) => data.on(grid),
            (_, Some(formula)) => grid.points().map(|x| formula.at_point(&[x, 0.0])).collect(),
            _ => vec![0.0; grid.nodes()],
        };
        self.waves.iter().for_each(|placed| placed.add_to(&mut u, grid, 0.0));
        self.rounded(u)
    }

    /// The data at any `x` of a `grid` whose ends are not open.
    pub(crate) fn at(&self, grid: Grid, x: f64) -> f64 {
        let given = match (&self.data, &self.formula) {
            (Some(data), _) => {
                interpolate_at(&data.values, grid.ends(), (x - grid.start()) / grid.length())
            }
            (_, Some(formula)) => formula.at_point(&[x, 0.0]),
            _ => 0.0,
        };
        self.round(
            self.waves.iter().fold(given, |u, placed| u + placed.at(grid, x - placed.center)),
        )
    }

    /// The data on an open `window`, and on so many `cells` beyond each end. There samples stay at their
    /// last value, and so does a formula from where it is undefined.
    pub(crate) fn sample_beyond(&self, window: Grid, cells: usize) -> Vec<f64> {
        let (data, nodes) = (self.data.as_ref().map(|data| data.on(window)), window.nodes());
        let value = |j: isize| {
            let sample = data.as_ref().map_or(0.0, |data| window.ends().value(data, j));
            let before = || window.start() + j as f64 * window.dx();
            sample + self.on_the_line(usize::try_from(j).map_or_else(|_| before(), |j| window.x(j)))
        };
        let mut u: Vec<f64> = (-(cells as isize)..(nodes + cells) as isize).map(value).collect();
        let leftward = (0..cells).rev().map(|j| (j, j + 1));
        for (j, inner) in leftward.chain((cells + nodes..u.len()).map(|j| (j, j - 1))) {
            u[j] = if u[j].is_finite() { u[j] } else { u[inner] };
        }
        self.rounded(u)
    }

    /// The formula and the waves at `x`, where nothing wraps round.
    pub(crate) fn on_the_line(&self, x: f64) -> f64 {
        let formula = self.formula.as_ref().filter(|_| self.data.is_none());
        let pulses = self.waves.iter().filter(|placed| !placed.wave.is_front());
        let pulses: f64 = pulses.map(|placed| placed.wave.profile(x - placed.center)).sum();
        formula.map_or(0.0, |formula| formula.at_point(&[x, 0.0])) + pulses + self.fronts_at(x)
    }

    /// The kinks and antikinks at `x`. Each goes on from the level that the one before it has reached.
    pub(crate) fn fronts_at(&self, x: f64) -> f64 {
        let fronts = || self.waves.iter().filter(|placed| placed.wave.is_front());
        let leftmost = fronts().min_by(|a, b| a.center.total_cmp(&b.center));
        let step =
            |front: &PlacedWave| front.wave.profile(x - front.center) - front.wave.levels()[0];
        leftmost.map_or(0.0, |front| front.wave.levels()[0]) + fronts().map(step).sum::<f64>()
    }

    /// Applies `cap` and `decimals`.
    pub(crate) fn rounded(&self, mut u: Vec<f64>) -> Vec<f64> {
        u.iter_mut().for_each(|u| *u = self.round(*u));
        u
    }

    fn round(&self, u: f64) -> f64 {
        // An infinity is left for the check that follows.
        let u = self.cap.filter(|_| u.is_finite()).map_or(u, |cap| u.clamp(-cap, cap));
        self.decimals
            .map(|decimals| libm::pow(10.0, decimals))
            .map_or(u, |unit| (u * unit).round() / unit)
    }
}

impl PlacedWave {
    /// Adds the wave, moved right by `shift`. On a ring it visits only the nodes under it.
    pub(crate) fn add_to(&self, u: &mut [f64], grid: Grid, shift: f64) {
        let center = grid.fold(self.center + shift);
        if !grid.is_ring() {
            let nodes = u.iter_mut().zip(grid.points());
            return nodes.for_each(|(u, x)| *u += self.wave.profile(x - center));
        }
        let [left, right] = self.wave.span();
        let start = (center - grid.start() + left).rem_euclid(grid.length());
        let (first, count) =
            ((start / grid.dx()) as usize, ((right - left) / grid.dx()) as usize + 3);
        for j in (first..first + count.min(grid.nodes())).map(|j| j % grid.nodes()) {
            u[j] += self.at(grid, grid.x(j) - center);
        }
    }

    /// The wave at an `offset` from its centre.
    fn at(&self, grid: Grid, offset: f64) -> f64 {
        match grid.is_ring() && self.wave.has_tails() {
            true => self.wave.on_a_ring(grid.wrap(offset), grid.length()),
            false => self.wave.profile(grid.wrap(offset)),
        }
    }

    /// The length over which it varies, without a plateau or far tails.
    pub(crate) fn varying_length(&self) -> f64 {
        self.wave.body_width() - self.wave.plateau()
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
