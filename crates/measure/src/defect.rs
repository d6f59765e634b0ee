//! How far the scheme's rate of change is from satisfying the equation itself.

use std::sync::LazyLock;

use kovaton_equation::Equation;
use kovaton_equation::kernel::{Flux, Fluxes, Tabulator};
use kovaton_lanes::{Kernel, LANES, Lanes, Row, Simd};
use kovaton_stencil::Grid;

/// The nodes on each side that the reference differences use, which makes them of order 12 or more.
const REACH: usize = 7;
const BLOCK: usize = 64;

/// For the derivatives of order 0 to 4, the weights of the nodes 0 to [`REACH`] on unit spacing.
static WEIGHTS: LazyLock<[[f64; REACH + 1]; 5]> = LazyLock::new(|| {
    let nodes = || (-(REACH as i32)..=REACH as i32).map(f64::from);
    // The Taylor coefficients at zero of the Lagrange polynomial of each node.
    let taylor = |centre: f64| {
        nodes().filter(|&other| other != centre).fold([1.0, 0.0, 0.0, 0.0, 0.0], |so_far, other| {
            std::array::from_fn(|n| {
                (if n > 0 { so_far[n - 1] } else { 0.0 } - other * so_far[n]) / (centre - other)
            })
        })
    };
    std::array::from_fn(|n| {
        std::array::from_fn(|k| [1.0, 1.0, 2.0, 6.0, 24.0][n] * taylor(k as f64)[n])
    })
});

/// The left-hand side of the equation less the right, for the solution `u` that changes at `rate`.
pub fn defect(
    equation: &Equation,
    grid: Grid,
    simd: Simd,
    time: f64,
    [u, rate]: [&[f64]; 2],
) -> Vec<f64> {
    let mut sum = rate.to_vec();
    let mut add =
        |field: &[f64], terms: &[(usize, f64)]| add_derivatives(&mut sum, field, grid.dx(), terms);
    add(rate, &[(2, -equation.alpha())]);
    add(u, &[(1, equation.c0())]);
    add(u, &[(2, -equation.nu()), (4, equation.mu())]);
    match equation.fluxes() {
        Fluxes::Shared(flux, [f, g]) => add(&simd.run(Values(flux, u)), &[(1, f), (3, g)]),
        Fluxes::Separate([f, g]) => {
            add(&simd.run(Values(f, u)), &[(1, 1.0)]);
            add(&simd.run(Values(g, u)), &[(3, 1.0)]);
        }
    }
    if let Some(source) = equation.source() {
        sum.iter_mut()
            .zip(u)
            .zip(grid.points())
            .for_each(|((sum, &u), x)| *sum -= source.at(u, x, time)[0]);
    }
    sum
}

/// Adds derivatives of periodic data, each with its order and factor. The orders are all odd or
/// all even.
fn add_derivatives(sum: &mut [f64], field: &[f64], dx: f64, terms: &[(usize, f64)]) {
    if terms.iter().all(|term| term.1 == 0.0) {
        return;
    }
    let weight = |k: usize| {
        terms
            .iter()
            .map(|&(n, factor)| factor * WEIGHTS[n][k] / libm::pow(dx, n as f64))
            .sum::<f64>()
    };
    let (weights, nodes): ([f64; REACH + 1], _) = (std::array::from_fn(weight), field.len());
    let mirror = if terms[0].0.is_multiple_of(2) { 1.0 } else { -1.0 };
    let at = |around: &[f64]| {
        let pair = |k: usize| {
            (around[REACH + k] - around[REACH]) + mirror * (around[REACH - k] - around[REACH])
        };
        (1..=REACH).map(|k| weights[k] * pair(k)).sum::<f64>()
    };
    let inner = sum.iter_mut().skip(REACH).zip(field.windows(2 * REACH + 1));
    inner.for_each(|(sum, around)| *sum += at(around));
    for j in (0..nodes.min(REACH)).chain(nodes.saturating_sub(REACH).max(REACH)..nodes) {
        sum[j] += at(&std::array::from_fn::<_, { 2 * REACH + 1 }, _>(|k| {
            field[(j + k + 2 * nodes - REACH) % nodes]
        }));
    }
}

/// A flux at every node.
struct Values<'a>(&'a Flux, &'a [f64]);

impl Kernel for Values<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Vec<f64> {
        let (mut tabulator, mut all) =
            (Tabulator::new(self.0, BLOCK), Vec::with_capacity(self.1.len() + LANES));
        let [mut arguments, mut values, mut slopes] = [[Row::ZERO; BLOCK]; 3];
        for block in self.1.chunks(BLOCK * LANES) {
            for (row, nodes) in arguments.iter_mut().zip(block.chunks(LANES)) {
                row.0[..nodes.len()].copy_from_slice(nodes);
            }
            let rows = block.len().div_ceil(LANES);
            tabulator.tabulate(zero, &arguments[..], &mut values[..rows], &mut slopes);
            all.extend(values[..rows].iter().flat_map(|row| row.0));
        }
        all.truncate(self.1.len());
        all
    }
}
