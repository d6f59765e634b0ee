//! The rows of Newton's system for one stage.
//!
//! Every stage of every method finds the increment `h` that solves `A h + tau F(base + h) = 0`.

use kovaton_equation::kernel::{Fluxes, Tabulator};
use kovaton_lanes::{Lanes, Row, Simd};
use kovaton_stencil::kernel::{BLOCK, Bands, HALO};

use crate::problem::Problem;

/// The rows that neighbouring blocks share.
const OVERLAP: usize = 2 * HALO;
const WINDOW: usize = BLOCK + OVERLAP;

/// The operators of a stage, each already multiplied by `tau` where the equation has it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Weights {
    /// A, from its centre outwards.
    mass: [f64; 3],
    /// `c0 B + mu D`.
    linear: [f64; 5],
    /// The right half of the antisymmetric operator on each flux.
    flux: [[f64; 2]; 2],
    /// The same two parts of the Jacobian. A is included in the first.
    linear_jacobian: [f64; 5],
    flux_jacobian: [[f64; 2]; 2],
}

impl Weights {
    pub(crate) fn implicit(problem: &Problem, tau: f64) -> Self {
        let (equation, stencil, dx) = (problem.equation(), problem.stencil(), problem.grid().dx());
        let [a, b, c, d] = [stencil.a(), stencil.b(dx), stencil.c(dx), stencil.d(dx)]
            .map(|operator| operator.weights());
        let linear: [f64; 5] =
            std::array::from_fn(|k| tau * (equation.c0() * b[k] + equation.mu() * d[k]));
        let mix = |[of_b, of_c]: [f64; 2]| [3, 4].map(|k| tau * (of_b * b[k] + of_c * c[k]));
        let flux = match equation.fluxes() {
            Fluxes::Shared(_, weights) => [mix(weights), [0.0; 2]],
            Fluxes::Separate(_) => [mix([1.0, 0.0]), mix([0.0, 1.0])],
        };
        let linear_jacobian = std::array::from_fn(|k| a[k] + linear[k]);
        Self { mass: [a[2], a[3], a[4]], linear, flux, linear_jacobian, flux_jacobian: flux }
    }

    /// With A for the Jacobian, one iteration from zero gives `h = -tau F(base) / A`.
    pub(crate) fn explicit(problem: &Problem, tau: f64) -> Self {
        Self {
            linear_jacobian: problem.stencil().a().weights(),
            flux_jacobian: [[0.0; 2]; 2],
            ..Self::implicit(problem, tau)
        }
    }
}

/// The stage value and its fluxes on one block of rows, which stay in the first-level cache.
#[derive(Clone, Debug)]
pub(crate) struct Window {
    increment: [Row; WINDOW],
    stage: [Row; WINDOW],
    values: [[Row; WINDOW]; 2],
    slopes: [[Row; WINDOW]; 2],
    tabulators: Vec<Tabulator>,
}

impl Window {
    pub(crate) fn new(problem: &Problem, simd: Simd) -> Self {
        let fluxes = match problem.equation().fluxes() {
            Fluxes::Shared(flux, _) => vec![flux],
            Fluxes::Separate(fluxes) => fluxes.to_vec(),
        };
        let blank = [Row::ZERO; WINDOW];
        let tabulators =
            fluxes.into_iter().map(|flux| Tabulator::new(flux, simd, WINDOW)).collect();
        Self { increment: blank, stage: blank, values: [blank; 2], slopes: [blank; 2], tabulators }
    }

    pub(crate) fn has_two_fluxes(&self) -> bool {
        self.tabulators.len() == 2
    }
}

/// The increments of the last step and of the third last.
pub(crate) type History<'a> = [&'a [Row]; 2];

/// One panel of the system, for an equation with `FLUXES` distinct fluxes.
pub(crate) struct Rows<'a, const FLUXES: usize> {
    pub(crate) weights: Weights,
    pub(crate) window: &'a mut Window,
    pub(crate) base: &'a [Row],
    pub(crate) increment: &'a mut [Row],
    /// If given, `increment` is that of the fourth last step, and is replaced by a prediction.
    pub(crate) history: Option<History<'a>>,
}

impl<const FLUXES: usize> Bands for Rows<'_, FLUXES> {
    #[inline(always)]
    fn prepare<V: Lanes>(&mut self, zero: V, first: usize, count: usize) {
        let window = &mut *self.window;
        let kept = if first == 0 { 0 } else { OVERLAP };
        if kept > 0 {
            window.increment.copy_within(BLOCK.., 0);
            window.stage.copy_within(BLOCK.., 0);
            for k in 0..FLUXES {
                window.values[k].copy_within(BLOCK.., 0);
                window.slopes[k].copy_within(BLOCK.., 0);
            }
        }
        let (fresh, source) = (kept..count + OVERLAP, first + kept..first + count + OVERLAP);
        let targets =
            window.stage[fresh.clone()].iter_mut().zip(&mut window.increment[fresh.clone()]);
        let rows = targets.zip(&self.base[source.clone()]).zip(&mut self.increment[source.clone()]);
        if let Some([last, third_last]) = self.history {
            // A cubic through the last four midpoints. Unlike the states, these do not carry the
            // stiff modes that change sign with every step.
            let earlier = last[source.clone()].iter().zip(&third_last[source]);
            for ((((stage, copy), base), increment), (last, third_last)) in rows.zip(earlier) {
                let change = zero.load(last) - zero.load(third_last);
                let h = zero.load(increment).plus(zero.splat(2.0), change);
                (*increment, *copy, *stage) = (h.row(), h.row(), (zero.load(base) + h).row());
            }
        } else {
            for (((stage, copy), base), increment) in rows {
                (*copy, *stage) = (*increment, (zero.load(base) + zero.load(increment)).row());
            }
        }
        for k in 0..FLUXES {
            let (values, slopes) =
                (&mut window.values[k][fresh.clone()], &mut window.slopes[k][fresh.clone()]);
            window.tabulators[k].tabulate(&window.stage[fresh.clone()], values, slopes);
        }
    }

    #[inline(always)]
    fn row<V: Lanes>(&self, zero: V, i: usize) -> [V; 6] {
        let (weights, window) = (&self.weights, &*self.window);
        let (h, m) = (around(zero, &window.increment, i), around(zero, &window.stage, i));

        // The residual is negated as it is built. B, C and D act on differences, so that their
        // large weights multiply the round-off of no large value.
        let mut rhs = (zero.splat(-weights.mass[0]) * h[2])
            .minus(zero.splat(weights.mass[1]), h[1] + h[3])
            .minus(zero.splat(weights.mass[2]), h[0] + h[4]);
        let mut row = [zero; 6];
        row[2] = zero.splat(weights.linear_jacobian[2]);
        for k in [0, 1, 3, 4] {
            rhs = rhs.minus(zero.splat(weights.linear[k]), m[k] - m[2]);
            row[k] = zero.splat(weights.linear_jacobian[k]);
        }
        for flux in 0..FLUXES {
            let (value, slope) =
                (around(zero, &window.values[flux], i), around(zero, &window.slopes[flux], i));
            for reach in 0..2 {
                let (left, right) = (1 - reach, 3 + reach);
                rhs = rhs.minus(zero.splat(weights.flux[flux][reach]), value[right] - value[left]);
                let weight = zero.splat(weights.flux_jacobian[flux][reach]);
                row[left] = row[left].minus(weight, slope[left]);
                row[right] = row[right].plus(weight, slope[right]);
            }
        }
        row[5] = rhs;
        row
    }
}

#[inline(always)]
fn around<V: Lanes>(zero: V, rows: &[Row; WINDOW], i: usize) -> [V; 5] {
    let rows = &rows[i..i + 5];
    [
        zero.load(&rows[0]),
        zero.load(&rows[1]),
        zero.load(&rows[2]),
        zero.load(&rows[3]),
        zero.load(&rows[4]),
    ]
}
