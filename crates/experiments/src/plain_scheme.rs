//! The paper's scheme with μ = 0, written out as it is printed and apart from the kernel.
//!
//! The kernel takes differences of cos U before it sums them. Here each operator is a plain sum
//! from left to right, with no fused multiply-add, so more is lost to round-off.

use anyhow::{Result, bail};

/// The weights of the operators, before they are divided by 120, 24 Δx and 2 Δx³.
const A: [f64; 5] = [1.0, 26.0, 66.0, 26.0, 1.0];
const B: [f64; 5] = [-1.0, -10.0, 0.0, 10.0, 1.0];
const C: [f64; 5] = [-1.0, 2.0, 0.0, -2.0, 1.0];

/// Newton's method stops at an update this small. The next would be round-off.
const TOLERANCE: f64 = 1e-10;
const MOST_ITERATIONS: usize = 20;
/// The ring is unrolled into a line with this many more nodes at each end. Where u is near 0, the
/// influence of an end falls by about half from node to node.
const OVERLAP: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct PlainScheme {
    pub(crate) c0: f64,
    pub(crate) dx: f64,
    pub(crate) dt: f64,
}

impl PlainScheme {
    /// The periodic solution after so many steps of the midpoint rule.
    pub(crate) fn solve(self, initial: &[f64], steps: u64) -> Result<Vec<f64>> {
        (0..steps).try_fold(initial.to_vec(), |old, _| self.step(&old))
    }

    fn step(self, old: &[f64]) -> Result<Vec<f64>> {
        let mut new = old.to_vec();
        for _ in 0..MOST_ITERATIONS {
            let update = self.newton_update(old, &new);
            new.iter_mut().zip(&update).for_each(|(u, update)| *u -= update);
            if update.iter().all(|update| update.abs() < TOLERANCE) {
                return Ok(new);
            }
        }
        bail!("Newton's method does not converge for {self:?}")
    }

    fn newton_update(self, old: &[f64], new: &[f64]) -> Vec<f64> {
        let Self { c0, dx, dt } = self;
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
            let residual = sum(A, &rate) / divisors[0]
                + c0 * sum(B, &middle) / divisors[1]
                + (sum(B, &cos) / divisors[1] + sum(C, &cos) / divisors[2]);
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

    use super::PlainScheme;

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
        let u = PlainScheme { c0, dx, dt: 1e-3 }.solve(&mode(0.0), 4000).unwrap();
        let miss = |t| u.iter().zip(mode(t)).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        assert!(miss(4.0) < 1e-4 * size && miss(0.0) > 1e-2 * size, "{}", miss(4.0));
    }
}
