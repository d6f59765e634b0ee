//! The rows of Newton's system for one stage.
//!
//! Every stage of every method finds the increment `h` that solves `M h + tau F(base + h) = 0`.

use kovaton_equation::kernel::{Arguments, Fluxes, SourceTabulator, Tabulator};
use kovaton_lanes::{Kernel, Lanes, Row, Simd};
use kovaton_stencil::kernel::{BLOCK, Bands, Block, HALO};

use crate::capture::{Face, FaceFlux};
use crate::problem::Problem;

/// The rows that neighbouring blocks share.
const OVERLAP: usize = 2 * HALO;
const WINDOW: usize = BLOCK + OVERLAP;

/// The operators of a stage, each already multiplied by `tau` where the equation has it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Weights {
    /// M, from its centre outwards.
    mass: [f64; 3],
    /// `c0 B + mu D - nu E`.
    linear: [f64; 5],
    /// The right half of the antisymmetric operator on each flux.
    flux: [[f64; 2]; 2],
    /// The part of the Jacobian that does not depend on the solution.
    linear_jacobian: [f64; 5],
    /// Whether that is all of it.
    explicit: bool,
    capture: FaceFlux,
    /// A on the source, from its centre outwards.
    source: [f64; 3],
    /// The time of the stage.
    time: f64,
}

impl Weights {
    pub(crate) fn implicit(problem: &Problem, [time, tau]: [f64; 2], capture: FaceFlux) -> Self {
        let (equation, stencil, dx) = (problem.equation(), problem.stencil(), problem.grid().dx());
        let [a, b, c, d, e] =
            [stencil.a(), stencil.b(dx), stencil.c(dx), stencil.d(dx), stencil.e(dx)]
                .map(|operator| operator.weights());
        let linear: [f64; 5] = std::array::from_fn(|k| {
            tau * (equation.c0() * b[k] + equation.mu() * d[k] - equation.nu() * e[k])
        });
        let mass: [f64; 5] = std::array::from_fn(|k| a[k] - equation.alpha() * e[k]);
        let mix = |[of_b, of_c]: [f64; 2]| [3, 4].map(|k| tau * (of_b * b[k] + of_c * c[k]));
        let flux = match equation.fluxes() {
            Fluxes::Shared(_, weights) => [mix(weights), [0.0; 2]],
            Fluxes::Separate(_) => [mix([1.0, 0.0]), mix([0.0, 1.0])],
        };
        let linear_jacobian = std::array::from_fn(|k| mass[k] + linear[k]);
        Self {
            mass: [mass[2], mass[3], mass[4]],
            source: [2, 3, 4].map(|k| tau * a[k]),
            time,
            linear,
            flux,
            linear_jacobian,
            explicit: false,
            capture: capture.times(tau),
        }
    }

    /// With M for the Jacobian, one iteration from zero gives `h = -tau F(base) / M`.
    pub(crate) fn explicit(problem: &Problem, stage: [f64; 2], capture: FaceFlux) -> Self {
        let implicit = Self::implicit(problem, stage, capture);
        let linear_jacobian = [2, 1, 0, 1, 2].map(|k| implicit.mass[k]);
        Self { linear_jacobian, explicit: true, ..implicit }
    }
}

/// The stage value and its fluxes on one block of rows, which stay in the first-level cache.
#[derive(Debug)]
pub(crate) struct Window {
    stage: [Row; WINDOW],
    values: [[Row; WINDOW]; 2],
    slopes: [[Row; WINDOW]; 2],
    tabulators: Vec<Tabulator>,
    /// Empty unless shocks are captured.
    faces: Vec<Face>,
    /// The source and its slope, if there is one.
    sources: [[Row; WINDOW]; 2],
    source: Option<SourceTabulator>,
}

impl Window {
    pub(crate) fn new(problem: &Problem) -> Self {
        let fluxes = match problem.equation().fluxes() {
            Fluxes::Shared(flux, _) => vec![flux],
            Fluxes::Separate(fluxes) => fluxes.to_vec(),
        };
        let stage = [Row::ZERO; WINDOW];
        let tabulators = fluxes.into_iter().map(|flux| Tabulator::new(flux, WINDOW)).collect();
        let source = problem.equation().source().map(|source| SourceTabulator::new(source, WINDOW));
        let faces = vec![[Row::ZERO; 3]; if problem.captures_shocks() { WINDOW } else { 0 }];
        let [values, slopes, sources] = [[stage; 2]; 3];
        Self { stage, values, slopes, tabulators, faces, sources, source }
    }
}

/// Something to do with the rows of a panel, whichever terms they have.
pub(crate) trait Sweep {
    type Output;
    fn over(self, bands: &mut impl Bands) -> Self::Output;
}

/// The increments of the last step and of the third last.
pub(crate) type History<'a> = [&'a [Row]; 2];

/// One panel of the system.
pub(crate) struct Rows<'a> {
    pub(crate) weights: &'a Weights,
    pub(crate) window: &'a mut Window,
    /// The source's parts in `x` as whole fields, and this panel's first row in them.
    pub(crate) profiles: (&'a [Vec<Row>], usize),
    pub(crate) base: &'a [Row],
    pub(crate) increment: &'a mut [Row],
    /// If given, `increment` is that of the fourth last step, and is replaced by a prediction.
    pub(crate) history: Option<History<'a>>,
}

impl Rows<'_> {
    /// Hands `sweep` a kernel that has just the terms of this problem.
    pub(crate) fn sweep<S: Sweep>(self, sweep: S) -> S::Output {
        match (self.window.tabulators.len(), !self.window.faces.is_empty()) {
            (1, false) => self.sweep_with::<S, 1, false>(sweep),
            (1, true) => self.sweep_with::<S, 1, true>(sweep),
            (_, false) => self.sweep_with::<S, 2, false>(sweep),
            (_, true) => self.sweep_with::<S, 2, true>(sweep),
        }
    }

    fn sweep_with<S: Sweep, const FLUXES: usize, const CAPTURE: bool>(self, sweep: S) -> S::Output {
        match self.window.source.is_none() {
            true => sweep.over(&mut Terms::<FLUXES, CAPTURE, false>(self)),
            false => sweep.over(&mut Terms::<FLUXES, CAPTURE, true>(self)),
        }
    }
}

/// The rows of an equation with `FLUXES` distinct fluxes, with or without capturing and a source.
struct Terms<'a, const FLUXES: usize, const CAPTURE: bool, const SOURCE: bool>(Rows<'a>);

/// Moves the window to a block of rows.
struct Prepare<'a, 'b, const FLUXES: usize> {
    rows: &'a mut Rows<'b>,
    first: usize,
    count: usize,
}

impl<const FLUXES: usize> Kernel for Prepare<'_, '_, FLUXES> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) {
        let Self { rows, first, count } = self;
        let window = &mut *rows.window;
        let kept = if first == 0 { 0 } else { OVERLAP };
        if kept > 0 {
            slide(zero, &mut window.stage);
            for k in 0..FLUXES {
                slide(zero, &mut window.values[k]);
                slide(zero, &mut window.slopes[k]);
            }
        }
        let (from, count) = (first + kept, count + OVERLAP - kept);
        let stage = &mut window.stage[kept..][..count];
        let (base, increment) = (&rows.base[from..][..count], &mut rows.increment[from..][..count]);
        let history =
            rows.history.map(|[last, third]| [&last[from..][..count], &third[from..][..count]]);
        let arguments = StageValues { base, increment, history, stage };
        let ([f, g], [f_slope, g_slope]) = (&mut window.values, &mut window.slopes);
        let tabulators = &mut window.tabulators;
        tabulators[0].tabulate(zero, arguments, &mut f[kept..][..count], &mut f_slope[kept..]);
        if FLUXES == 2 {
            tabulators[1].tabulate(zero, &*stage, &mut g[kept..][..count], &mut g_slope[kept..]);
        }
        if !window.faces.is_empty() {
            let (capture, faces) = (rows.weights.capture, &mut window.faces[..kept + count - 1]);
            let (value, slope) = (&window.values[capture.flux], &window.slopes[capture.flux]);
            capture.tabulate(zero, [&window.stage, value, slope], faces);
        }
        if let Some(source) = &mut window.source {
            let (all, (profiles, panel)) = (kept + count, rows.profiles);
            let [value, slope] = &mut window.sources;
            value[..all].copy_from_slice(&window.stage[..all]);
            let fields = [&mut value[..all], &mut slope[..all]];
            source.tabulate(zero, rows.weights.time, (profiles, panel + first), fields);
            if rows.weights.explicit {
                slope.fill(Row::ZERO);
            }
        }
        if rows.weights.explicit {
            window.slopes.as_flattened_mut().fill(Row::ZERO);
            window.faces.iter_mut().for_each(|face| face[1..].fill(Row::ZERO));
        }
    }
}

impl<const FLUXES: usize, const CAPTURE: bool, const SOURCE: bool> Bands
    for Terms<'_, FLUXES, CAPTURE, SOURCE>
{
    fn prepare(&mut self, simd: Simd, first: usize, count: usize) -> impl Block {
        let rows = &mut self.0;
        simd.run(Prepare::<FLUXES> { rows, first, count });
        let (weights, increment) = (*rows.weights, &rows.increment[first..]);
        Prepared::<FLUXES, CAPTURE, SOURCE> { weights, window: rows.window, increment }
    }
}

#[derive(Clone, Copy)]
struct Prepared<'a, const FLUXES: usize, const CAPTURE: bool, const SOURCE: bool> {
    weights: Weights,
    window: &'a Window,
    increment: &'a [Row],
}

impl<const FLUXES: usize, const CAPTURE: bool, const SOURCE: bool> Block
    for Prepared<'_, FLUXES, CAPTURE, SOURCE>
{
    #[inline(always)]
    fn row<V: Lanes>(&self, zero: V, i: usize) -> [V; 6] {
        let (weights, window) = (&self.weights, self.window);
        let (h, m) = (around(zero, self.increment, i), around(zero, &window.stage, i));

        // The residual is negated as it is built, in separate sums that do not wait for each
        // other. B, C and D act on differences, so that their large weights multiply the round-off
        // of no large value.
        let mass = (zero.splat(-weights.mass[0]) * h[2])
            .minus(zero.splat(weights.mass[1]), h[1] + h[3])
            .minus(zero.splat(weights.mass[2]), h[0] + h[4]);
        let linear = |k: usize| weights.linear[k];
        let left = (zero.splat(linear(0)) * (m[0] - m[2])).plus(zero.splat(linear(1)), m[1] - m[2]);
        let mut right =
            (zero.splat(linear(3)) * (m[3] - m[2])).plus(zero.splat(linear(4)), m[4] - m[2]);
        let mut row = [zero; 6];
        for (entry, weight) in row.iter_mut().zip(weights.linear_jacobian) {
            *entry = zero.splat(weight);
        }
        for flux in 0..FLUXES {
            let (value, slope) =
                (around(zero, &window.values[flux], i), around(zero, &window.slopes[flux], i));
            for reach in 0..2 {
                let (behind, ahead) = (1 - reach, 3 + reach);
                let weight = zero.splat(weights.flux[flux][reach]);
                right = right.plus(weight, value[ahead] - value[behind]);
                row[behind] = row[behind].minus(weight, slope[behind]);
                row[ahead] = row[ahead].plus(weight, slope[ahead]);
            }
        }
        if CAPTURE {
            let ([outer, inner], faces) = (weights.capture.weights, &window.faces[i..i + 4]);
            for (k, weight) in [-outer, -inner, inner, outer].into_iter().enumerate() {
                let (weight, [psi, by_left, by_right]) = (zero.splat(weight), &faces[k]);
                right = right.plus(weight, zero.load(psi));
                row[k] = row[k].plus(weight, zero.load(by_left));
                row[k + 1] = row[k + 1].plus(weight, zero.load(by_right));
            }
        }
        if SOURCE {
            let (value, slope) =
                (around(zero, &window.sources[0], i), around(zero, &window.sources[1], i));
            for (k, reach) in [2, 1, 0, 1, 2].into_iter().enumerate() {
                let weight = zero.splat(weights.source[reach]);
                right = right.minus(weight, value[k]);
                row[k] = row[k].minus(weight, slope[k]);
            }
        }
        row[5] = (mass - left) - right;
        row
    }
}

/// Forms `base + increment` row by row, predicting the increment first if there is a history.
struct StageValues<'a> {
    base: &'a [Row],
    increment: &'a mut [Row],
    history: Option<History<'a>>,
    stage: &'a mut [Row],
}

impl Arguments for StageValues<'_> {
    #[inline(always)]
    fn row<V: Lanes>(&mut self, zero: V, i: usize) -> V {
        let mut h = zero.load(&self.increment[i]);
        if let Some([last, third_last]) = self.history {
            // A cubic through the last four midpoints. Unlike the states, these do not carry the
            // stiff modes that change sign with every step.
            h = h.plus(zero.splat(2.0), zero.load(&last[i]) - zero.load(&third_last[i]));
            self.increment[i] = h.row();
        }
        let value = zero.load(&self.base[i]) + h;
        self.stage[i] = value.row();
        value
    }
}

/// Moves the rows that the next block shares to the front.
#[inline(always)]
fn slide<V: Lanes>(zero: V, rows: &mut [Row; WINDOW]) {
    for k in 0..OVERLAP {
        rows[k] = zero.load(&rows[BLOCK + k]).row();
    }
}

#[inline(always)]
fn around<V: Lanes>(zero: V, rows: &[Row], i: usize) -> [V; 5] {
    let rows = &rows[i..i + 5];
    let [a, b, c, d, e] = [&rows[0], &rows[1], &rows[2], &rows[3], &rows[4]];
    [zero.load(a), zero.load(b), zero.load(c), zero.load(d), zero.load(e)]
}
