//! The exact Jacobian of the integrals, from the slopes of `F` in each derivative of `u`.

use std::ops::Range;

use kovaton_equation::kernel::MAX_ORDER;
use kovaton_lanes::{Kernel, LANES, Lanes, Row};

use super::Weak;
use crate::basis::WIDTH;
use crate::system::System;
use crate::tables::{Entry, POINTS, Tables, integrate};

/// The slopes of `F` in `u`, `u_x` and so on.
pub(crate) type Slopes = [f64; MAX_ORDER + 1];

/// What a matrix applies to the functions before they are tested.
#[derive(Clone, Copy)]
pub(crate) enum Operator<'a> {
    Identity,
    /// `M`.
    Inertia,
    /// `M + tau dF/du`, at the coefficients `u` and at `time`.
    Stage {
        u: &'a [Row],
        time: f64,
        tau: f64,
    },
}

impl Weak {
    /// Makes `system` the matrix of an `operator`.
    pub(crate) fn assemble(&mut self, operator: Operator, system: &mut System) {
        system.clear();
        if let Operator::Stage { u, .. } = operator {
            self.simd.run(Differentiate(self, u));
        }
        for groups in self.chunks() {
            if let Operator::Stage { u, time, tau } = operator {
                self.simd.run(Linearise { weak: self, u, time, tau, groups: &groups });
            }
            self.simd.run(Assemble { weak: self, operator, groups, system });
        }
    }

    /// Shows the slopes of `F` at the points of each cell in turn, for the coefficients `u` at `time`.
    pub(crate) fn visit_slopes(
        &mut self,
        u: &[Row],
        time: f64,
        mut visit: impl FnMut(usize, &[Slopes; POINTS]),
    ) {
        self.simd.run(Differentiate(self, u));
        for groups in self.chunks() {
            self.simd.run(Linearise { weak: self, u, time, tau: 1.0, groups: &groups });
            for cell in groups.start * LANES..self.basis.grid.cells().min(groups.end * LANES) {
                let (first, mut slopes) =
                    ((cell / LANES - groups.start) * POINTS, [Slopes::default(); POINTS]);
                for &order in &self.orders {
                    let rows = &self.slopes.outputs[1 + order][first..];
                    slopes
                        .iter_mut()
                        .zip(rows)
                        .for_each(|(slopes, row)| slopes[order] = row.0[cell % LANES]);
                }
                visit(cell, &slopes);
            }
        }
    }
}

struct Differentiate<'a>(&'a mut Weak, &'a [Row]);

impl Kernel for Differentiate<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, _: V) {
        self.0.differentiate(self.1);
    }
}

/// Evaluates the slopes of `F` on one chunk, times `tau`.
struct Linearise<'a> {
    weak: &'a mut Weak,
    u: &'a [Row],
    time: f64,
    tau: f64,
    groups: &'a Range<usize>,
}

impl Kernel for Linearise<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) {
        let Self { weak, u, time, tau, groups } = self;
        weak.fill_fields(zero, u, groups);
        weak.slopes.evaluate(zero, time, &weak.fields, groups);
        for &order in &weak.orders {
            for row in &mut weak.slopes.outputs[1 + order] {
                // A slope may be infinite where F is not, as that of a root at zero.
                let slope = zero.load(row) * zero.splat(tau);
                *row = slope.abs().below(zero.splat(f64::MAX), slope, zero).row();
            }
        }
    }
}

/// Adds the cells of one chunk to a system, after [`Linearise`].
struct Assemble<'a> {
    weak: &'a Weak,
    operator: Operator<'a>,
    groups: Range<usize>,
    system: &'a mut System,
}

impl Kernel for Assemble<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) {
        let mut matrices = [[Row::ZERO; WIDTH]; WIDTH];
        for (place, group) in self.groups.clone().enumerate() {
            match self.weak.tables.near_a_wall(group) {
                Some(tables) => self.fill(zero, tables, place, &mut matrices),
                None => self.fill(zero, &self.weak.tables.usual, place, &mut matrices),
            }
            self.system.add_cells(group * LANES, &matrices);
        }
    }
}

impl Assemble<'_> {
    /// Fills the `matrices` of the group at some `place` in the chunk.
    #[inline(always)]
    fn fill<V: Lanes, E: Entry>(
        &self,
        zero: V,
        tables: &Tables<E>,
        place: usize,
        matrices: &mut [[Row; WIDTH]; WIDTH],
    ) {
        let (weak, width) = (self.weak, self.weak.basis.degree + 1);
        let first = if matches!(self.operator, Operator::Identity) {
            &tables.plain
        } else {
            &tables.inertial
        };
        for (k, entries) in matrices[..width].iter_mut().enumerate() {
            let mut applied = [zero; POINTS];
            for (value, entry) in applied.iter_mut().zip(&first[k]) {
                *value = entry.load(zero);
            }
            for (&order, [_, derivatives]) in weak
                .orders
                .iter()
                .zip(&tables.of_orders)
                .filter(|_| matches!(self.operator, Operator::Stage { .. }))
            {
                let slopes = &weak.slopes.outputs[1 + order][place * POINTS..][..POINTS];
                for ((value, slope), entry) in applied.iter_mut().zip(slopes).zip(&derivatives[k]) {
                    *value = value.plus(zero.load(slope), entry.load(zero));
                }
            }
            for (entry, function) in entries[..width].iter_mut().zip(&tables.test) {
                *entry = integrate(zero, function, &applied);
            }
        }
    }
}
