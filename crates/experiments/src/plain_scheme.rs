//! The paper's scheme with μ = 0, written out as it is printed and apart from the kernel.
//!
//! The kernel takes differences of cos U before it sums them. Here the terms are plain sums
//! from left to right, with no fused multiply-add, so more is lost to round-off.

use kovaton_scenario::Scenario;

use crate::analysis::greatest;

/// The weights of the operators, before they are divided by 120, 24 Δx and 2 Δx³.
const A: [f64; 5] = [1.0, 26.0, 66.0, 26.0, 1.0];
const B: [f64; 5] = [-1.0, -10.0, 0.0, 10.0, 1.0];
const C: [f64; 5] = [-1.0, 2.0, 0.0, -2.0, 1.0];

/// Newton's method stops at an update this small. The next would be round-off.
const TOLERANCE: f64 = 1e-10;
/// Newton's method stops when an update under this no longer halves. Round-off has then set a floor, as it
/// does on the finest grid, and that is no breakdown.
const HIGHEST_FLOOR: f64 = 1e-5;
const MOST_ITERATIONS: usize = 20;
/// The ring is unrolled into a line with this many more nodes at each end. Where u is near 0, the
/// influence of an end falls by about half from node to node.
const OVERLAP: usize = 64;

/// An order in which the terms of the scheme can be added. All are the same in exact arithmetic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Summation {
    /// Each operator is summed with whole weights and then divided, as the paper prints it.
    AsPrinted,
    /// The weights are divided beforehand, and each operator is summed by itself.
    ByOperator,
    /// The weights are divided beforehand, and all terms go into one sum, node by node.
    OneSum,
}

impl Summation {
    pub(crate) const ALL: [Self; 3] = [Self::AsPrinted, Self::ByOperator, Self::OneSum];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::AsPrinted => "as printed",
            Self::ByOperator => "by operator",
            Self::OneSum => "one sum",
        }
    }
}

/// A wave that is held still, as this program steps it.
pub(crate) struct PlainRun {
    first: Vec<f64>,
    /// `None` after a breakdown.
    last: Option<Vec<f64>>,
    /// The time of the last step that could be solved.
    pub(crate) time: f64,
    dx: f64,
    distinct_ends: bool,
}

impl PlainRun {
    /// Steps the initial data of a scenario to `end`. With `distinct_ends` the nodes at x = 0 and
    /// x = L are two, which makes the ring a cell longer.
    pub(crate) fn new(
        scenario: &Scenario,
        order: Summation,
        end: f64,
        distinct_ends: bool,
    ) -> Self {
        let (dx, dt) = (scenario.grid().dx(), scenario.stepping().dt());
        let scheme = PlainScheme { c0: scenario.problem().equation().c0(), dx, dt, order };
        let mut first = scenario.initial_state();
        first.extend(distinct_ends.then_some(first[0]));
        let steps = (end / dt).round() as u64;
        let solved = scheme.solve(&first, steps);
        let time = dt * *solved.as_ref().err().unwrap_or(&steps) as f64;
        Self { first, last: solved.ok(), time, dx, distinct_ends }
    }

    /// The largest change, which is the error of a wave that should stand still.
    pub(crate) fn error(&self) -> Option<f64> {
        Some(greatest(self.first.iter().zip(self.last.as_ref()?).map(|(a, b)| (a - b).abs())))
    }

    /// The magnitude of the change of the integral of `density(u)`.
    pub(crate) fn drift(&self, density: fn(f64) -> f64) -> Option<f64> {
        Some(
            (self.integral(self.last.as_ref()?, density) - self.integral(&self.first, density))
                .abs(),
        )
    }

    /// The trapezoidal rule over [0, L], which is the plain sum if the two ends are one node.
    fn integral(&self, u: &[f64], density: fn(f64) -> f64) -> f64 {
        let right_end = if self.distinct_ends { u.len() - 1 } else { u.len() };
        let inner: f64 = u[1..right_end].iter().map(|&u| density(u)).sum();
        let ends = density(u[0]) + density(u[right_end % u.len()]);
        self.dx * (inner + 0.5 * ends)
    }
}

#[derive(Clone, Copy, Debug)]
struct PlainScheme {
    c0: f64,
    dx: f64,
    dt: f64,
    order: Summation,
}

impl PlainScheme {
    /// The periodic solution after so many steps of the midpoint rule, or else the number of steps
    /// that could be solved.
    fn solve(self, initial: &[f64], steps: u64) -> Result<Vec<f64>, u64> {
        (0..steps).try_fold(initial.to_vec(), |old, done| self.step(&old).ok_or(done))
    }

    fn step(self, old: &[f64]) -> Option<Vec<f64>> {
        let (mut new, mut previous) = (old.to_vec(), f64::INFINITY);
        for _ in 0..MOST_ITERATIONS {
            let update = self.newton_update(old, &new);
            new.iter_mut().zip(&update).for_each(|(u, update)| *u -= update);
            if !update.iter().all(|update| update.is_finite()) {
                return None;
            }
            let size = greatest(update.iter().map(|update| update.abs()));
            if size < TOLERANCE || (0.5 * previous..HIGHEST_FLOOR).contains(&size) {
                return Some(new);
            }
            previous = size;
        }
        None
    }

    fn newton_update(self, old: &[f64], new: &[f64]) -> Vec<f64> {
        let Self { c0, dx, dt, order } = self;
        let divisors = [120.0, 24.0 * dx, 2.0 * dx * dx * dx];
        let (old, new) = (unrolled(old), unrolled(new));
        let rate: Vec<f64> = new.iter().zip(&old).map(|(new, old)| (new - old) / dt).collect();
        let middle: Vec<f64> = new.iter().zip(&old).map(|(new, old)| (new + old) / 2.0).collect();
        let (sin, cos): (Vec<f64>, Vec<f64>) = middle.iter().map(|&u| libm::sincos(u)).unzip();

        let [a, b, c] =
            [(A, 0), (B, 1), (C, 2)].map(|(weights, k)| weights.map(|w| w / divisors[k]));
        let row = |j: usize| {
            let sum = |weights: [f64; 5], of: &[f64]| {
                weights.iter().zip(&of[j..j + 5]).map(|(weight, u)| weight * u).sum::<f64>()
            };
            let residual = match order {
                Summation::AsPrinted => {
                    sum(A, &rate) / divisors[0]
                        + c0 * sum(B, &middle) / divisors[1]
                        + (sum(B, &cos) / divisors[1] + sum(C, &cos) / divisors[2])
                }
                Summation::ByOperator => {
                    sum(a, &rate) + c0 * sum(b, &middle) + (sum(b, &cos) + sum(c, &cos))
                }
                Summation::OneSum => (0..5)
                    .map(|k| {
                        a[k] * rate[j + k] + c0 * b[k] * middle[j + k] + (b[k] + c[k]) * cos[j + k]
                    })
                    .sum(),
            };
            let slope = |k: usize| a[k] / dt + 0.5 * (c0 * b[k] - (b[k] + c[k]) * sin[j + k]);
            (std::array::from_fn(slope), residual)
        };
        let line = solve_banded((0..old.len() - 4).map(row));
        line[OVERLAP - 2..line.len() + 2 - OVERLAP].to_vec()
    }
}

fn unrolled(ring: &[f64]) -> Vec<f64> {
    [&ring[ring.len() - OVERLAP..], ring, &ring[..OVERLAP]].concat()
}

/// Gaussian elimination for five diagonals. Each row is its entries and its right-hand side.
fn solve_banded(rows: impl ExactSizeIterator<Item = ([f64; 5], f64)>) -> Vec<f64> {
    // Each reduced row says x[j] + first x[j + 1] + second x[j + 2] = value.
    let mut reduced = Vec::with_capacity(rows.len());
    let mut above = [[0.0; 3]; 2];
    for (mut entries, mut value) in rows {
        for (k, [first, second, known]) in above.into_iter().enumerate() {
            entries[k + 1] -= entries[k] * first;
            entries[k + 2] -= entries[k] * second;
            value -= entries[k] * known;
        }
        above = [above[1], [entries[3], entries[4], value].map(|entry| entry / entries[2])];
        reduced.push(above[1]);
    }
    let mut x = vec![0.0; reduced.len() + 2];
    for (j, [first, second, value]) in reduced.into_iter().enumerate().rev() {
        x[j] = value - second * x[j + 2] - first * x[j + 1];
    }
    x.truncate(x.len() - 2);
    x
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::{PlainScheme, Summation};

    #[test]
    fn a_small_mode_on_a_level_has_the_speed_of_linear_theory() {
        let (level, size, k, c0) = (0.4, 1e-6, 0.5, 0.3);
        let dx = TAU / k / 100.0;
        let speed = c0 - libm::sin(level) * (1.0 - k * k);
        let mode = |t: f64| -> Vec<f64> {
            (0..100)
                .map(|j| level + size * libm::sin(k * (f64::from(j) * dx - speed * t)))
                .collect()
        };
        for order in Summation::ALL {
            let u = PlainScheme { c0, dx, dt: 1e-3, order }.solve(&mode(0.0), 4000).unwrap();
            let miss = |t| u.iter().zip(mode(t)).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            assert!(miss(4.0) < 1e-4 * size && miss(0.0) > 1e-2 * size, "{}", miss(4.0));
        }
    }
}
