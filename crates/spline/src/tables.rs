//! The functions of the basis at the points of Gauss's rule, for a group of eight cells.

use std::ops::Range;

use kovaton_equation::kernel::{Evolution, gauss_rule};
use kovaton_lanes::{LANES, Lanes, Row};

use crate::basis::{Basis, Local, WIDTH};
use crate::vector::{flat, load_from};

/// The points of Gauss's rule in a cell. They integrate the product of two splines exactly.
pub(crate) const POINTS: usize = WIDTH;

/// A number for each cell of a group. Away from walls they are all the same, and one takes less of the cache.
pub(crate) trait Entry {
    fn of_lanes(number: impl Fn(usize) -> f64) -> Self;
    fn load<V: Lanes>(&self, zero: V) -> V;
}

impl Entry for f64 {
    fn of_lanes(number: impl Fn(usize) -> f64) -> Self {
        number(0)
    }

    #[inline(always)]
    fn load<V: Lanes>(&self, zero: V) -> V {
        zero.splat(*self)
    }
}

impl Entry for Row {
    fn of_lanes(number: impl Fn(usize) -> f64) -> Self {
        Row(std::array::from_fn(number))
    }

    #[inline(always)]
    fn load<V: Lanes>(&self, zero: V) -> V {
        zero.load(self)
    }
}

/// An entry for each function of a cell, at each point.
pub(crate) type Table<E> = [[E; POINTS]; WIDTH];

#[derive(Debug)]
pub(crate) struct Tables<E> {
    /// For each order in `F`, the functions that make up that derivative, and the derivatives of the basis.
    pub(crate) of_orders: Vec<[Table<E>; 2]>,
    pub(crate) plain: Table<E>,
    /// `M` applied to the basis.
    pub(crate) inertial: Table<E>,
    /// The basis times the weights of the rule.
    pub(crate) test: Table<E>,
}

#[derive(Debug)]
pub(crate) struct AllTables {
    /// The tables of any group that is away from walls.
    pub(crate) usual: Tables<f64>,
    /// Each other group, with its tables.
    special: Vec<(usize, Tables<Row>)>,
}

impl AllTables {
    /// The tables for an `equation` with derivatives of these `orders`.
    pub(crate) fn new(basis: &Basis, equation: &Evolution, orders: &[usize]) -> Self {
        let cells = basis.grid.cells();
        let members = |group: usize| group * LANES..cells.min((group + 1) * LANES);
        let special = (0..cells.div_ceil(LANES))
            .filter(|&group| members(group).any(|cell| basis.is_near_a_wall(cell)));
        Self {
            usual: Tables::new(basis, equation, orders, cells / 2..cells / 2 + 1),
            special: special
                .map(|group| (group, Tables::new(basis, equation, orders, members(group))))
                .collect(),
        }
    }

    #[inline(always)]
    pub(crate) fn near_a_wall(&self, group: usize) -> Option<&Tables<Row>> {
        self.special.iter().find(|special| special.0 == group).map(|special| &special.1)
    }
}

impl<E: Entry> Tables<E> {
    /// The tables of a group whose lanes have these `cells`.
    fn new(basis: &Basis, equation: &Evolution, orders: &[usize], cells: Range<usize>) -> Self {
        let rule = gauss_rule::<POINTS>();
        let table = |at: &dyn Fn(usize, (f64, f64)) -> Local| {
            let all = Vec::from_iter(cells.clone().map(|cell| rule.map(|point| at(cell, point))));
            let entry =
                |k: usize, point: usize| E::of_lanes(|lane| all[lane.min(all.len() - 1)][point][k]);
            std::array::from_fn(|k| std::array::from_fn(|point| entry(k, point)))
        };
        let inertial = |cell, (share, _)| {
            let terms = equation.mass.iter().enumerate().filter(|term| *term.1 != 0.0);
            terms.fold([0.0; WIDTH], |sum: Local, (half, factor)| {
                let derivatives = basis.derivatives(cell, share, 2 * half);
                std::array::from_fn(|k| sum[k] + factor * derivatives[k])
            })
        };
        let of_order = |&order: &usize| {
            [Basis::values, Basis::derivatives]
                .map(|of| table(&|cell, (share, _)| of(basis, cell, share, order)))
        };
        Self {
            of_orders: orders.iter().map(of_order).collect(),
            plain: table(&|cell, (share, _)| basis.values(cell, share, 0)),
            inertial: table(&inertial),
            test: table(&|cell, (share, weight)| {
                basis.values(cell, share, 0).map(|value| weight * value)
            }),
        }
    }
}

/// At each point, the sum of some `functions` of a `table` with the `coefficients` of one group.
#[inline(always)]
pub(crate) fn combine<V: Lanes, E: Entry>(
    zero: V,
    table: &Table<E>,
    functions: Range<usize>,
    coefficients: &[Row],
) -> [V; POINTS] {
    let (mut sums, coefficients) = ([zero; POINTS], flat(&coefficients[..2]));
    for (k, function) in (functions.start..WIDTH).zip(&table[functions]) {
        let coefficient = load_from(zero, coefficients, k);
        for (sum, entry) in sums.iter_mut().zip(function) {
            *sum = sum.plus(entry.load(zero), coefficient);
        }
    }
    sums
}

/// The integral of the `values` at the points against one `function` of a test table.
#[inline(always)]
pub(crate) fn integrate<V: Lanes, E: Entry>(
    zero: V,
    function: &[E; POINTS],
    values: &[V; POINTS],
) -> Row {
    let mut sum = zero;
    for (entry, value) in function.iter().zip(values) {
        sum = sum.plus(entry.load(zero), *value);
    }
    sum.row()
}
