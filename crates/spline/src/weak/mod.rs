//! The integrals of the equation against each function.
//!
//! Eight cells make a group, with one cell in each lane. Derivatives come from differences of the coefficients, which
//! adds far less round-off than a sum of large weights would.

mod jacobian;

use std::ops::Range;

use kovaton_equation::kernel::{Evolution, Expression, ExpressionTabulator, MAX_ORDER, gauss_rule};
use kovaton_lanes::{Kernel, LANES, Lanes, Row, Simd};

use crate::basis::{Basis, WIDTH};
use crate::tables::{AllTables, Entry, POINTS, Tables, combine, integrate};
use crate::vector::{flat, flat_mut, load_from};
pub(crate) use jacobian::{Operator, Slopes};

/// Formulas are evaluated on so many groups at a time, which stay in the cache.
const CHUNK: usize = 2;

/// A formula and `N - 1` of its slopes, at the points of a chunk.
#[derive(Debug)]
struct Evaluator<const N: usize> {
    formula: ExpressionTabulator<N>,
    /// Its parts in `x` alone, at all points.
    profiles: Vec<Vec<Row>>,
    outputs: [Vec<Row>; N],
}

#[derive(Debug)]
pub(crate) struct Weak {
    pub(crate) basis: Basis,
    pub(crate) simd: Simd,
    /// The orders of the derivatives in `F`.
    orders: Vec<usize>,
    tables: AllTables,
    /// For each order from 1 on, [`Basis::difference_factor`] and the coefficients of that derivative.
    derived: Vec<[Vec<Row>; 2]>,
    /// `u` and its derivatives at the points of a chunk.
    fields: [Vec<Row>; MAX_ORDER + 1],
    value: Evaluator<1>,
    slopes: Evaluator<{ MAX_ORDER + 2 }>,
    /// For each function of a cell, its integral in every cell. A row of zeros pads each end.
    integrals: [Vec<Row>; WIDTH],
}

impl<const N: usize> Evaluator<N> {
    fn new(basis: &Basis, formula: &Expression) -> Self {
        let (formula, cells, rule) =
            (formula.tabulator(CHUNK * POINTS), basis.grid.cells(), gauss_rule::<POINTS>());
        let at_the_points = |part: &dyn Fn(f64) -> f64| {
            let x = |row: usize, lane| {
                basis.x(usize::min(row / POINTS * LANES + lane, cells - 1), rule[row % POINTS].0)
            };
            (0..cells.div_ceil(LANES) * POINTS)
                .map(|row| Row(std::array::from_fn(|lane| part(x(row, lane)))))
                .collect()
        };
        let profiles = formula.profiles().map(|part| at_the_points(&part)).collect();
        Self {
            formula,
            profiles,
            outputs: std::array::from_fn(|_| vec![Row::ZERO; CHUNK * POINTS]),
        }
    }

    #[inline(always)]
    fn evaluate<V: Lanes>(
        &mut self,
        zero: V,
        time: f64,
        fields: &[Vec<Row>],
        groups: &Range<usize>,
    ) {
        let count = groups.len() * POINTS;
        self.outputs[0].copy_from_slice(&fields[0]);
        let outputs = self.outputs.each_mut().map(|output| &mut output[..count]);
        self.formula.tabulate(
            zero,
            time,
            [(fields, 0), (&self.profiles, groups.start * POINTS)],
            outputs,
        );
    }
}

impl Weak {
    pub(crate) fn new(basis: Basis, equation: &Evolution, simd: Simd) -> Self {
        let (cells, orders) = (basis.grid.cells(), Vec::from_iter(equation.rest.orders()));
        let groups = cells.div_ceil(LANES);
        let blank = vec![Row::ZERO; groups + 1];
        let derived = |order: usize| {
            let mut factors = blank.clone();
            (order..basis.len()).for_each(|index| {
                flat_mut(&mut factors)[index] = basis.difference_factor(order, index)
            });
            [factors, blank.clone()]
        };
        Self {
            derived: (1..=equation.orders()[1]).map(derived).collect(),
            fields: std::array::from_fn(|_| vec![Row::ZERO; CHUNK * POINTS]),
            value: Evaluator::new(&basis, &equation.rest),
            slopes: Evaluator::new(&basis, &equation.rest),
            integrals: std::array::from_fn(|_| vec![Row::ZERO; groups + 2]),
            tables: AllTables::new(&basis, equation, &orders),
            basis,
            simd,
            orders,
        }
    }

    /// A zero vector of coefficients, with the padding that a group needs.
    pub(crate) fn vector(&self) -> Vec<Row> {
        vec![Row::ZERO; self.basis.grid.cells().div_ceil(LANES) + 1]
    }

    /// The operations that one value of `F` takes.
    pub(crate) fn operations(&self) -> usize {
        self.value.formula.operations()
    }

    /// Sets `result` to the mean over a cell of each function times `-(M change + tau F)`. Without a `stage`, which is
    /// the coefficients `u`, the time and `tau`, the term in `F` is left out.
    pub(crate) fn residual(
        &mut self,
        change: &[Row],
        stage: Option<(&[Row], f64, f64)>,
        result: &mut [Row],
    ) {
        self.simd.run(Residual { weak: self, change, stage, result });
    }

    fn chunks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let groups = self.basis.grid.cells().div_ceil(LANES);
        (0..groups).step_by(CHUNK).map(move |first| first..groups.min(first + CHUNK))
    }

    #[inline(always)]
    fn differentiate(&mut self, u: &[Row]) {
        let mut below = flat(u);
        for [factors, derived] in &mut self.derived {
            let pairs = below[1..].iter().zip(below);
            for ((derived, factor), (this, before)) in
                flat_mut(derived).iter_mut().zip(flat(factors)).skip(1).zip(pairs)
            {
                *derived = (this - before) * factor;
            }
            below = flat(derived);
        }
    }

    /// Fills the fields of some `groups`, once `u` has been differentiated.
    #[inline(always)]
    fn fill_fields<V: Lanes>(&mut self, zero: V, u: &[Row], groups: &Range<usize>) {
        for (index, &order) in self.orders.iter().enumerate() {
            let coefficients = if order == 0 { u } else { &self.derived[order - 1][1] };
            for (group, field) in groups.clone().zip(self.fields[order].as_chunks_mut::<POINTS>().0)
            {
                let (functions, coefficients) =
                    (order..self.basis.degree + 1, &coefficients[group..]);
                let values = match self.tables.near_a_wall(group) {
                    Some(tables) => {
                        combine(zero, &tables.of_orders[index][0], functions, coefficients)
                    }
                    None => combine(
                        zero,
                        &self.tables.usual.of_orders[index][0],
                        functions,
                        coefficients,
                    ),
                };
                for (row, value) in field.iter_mut().zip(values) {
                    *row = value.row();
                }
            }
        }
    }
}

struct Residual<'a> {
    weak: &'a mut Weak,
    change: &'a [Row],
    stage: Option<(&'a [Row], f64, f64)>,
    result: &'a mut [Row],
}

impl Kernel for Residual<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) {
        let Self { weak, change, stage, result } = self;
        let width = weak.basis.degree + 1;
        if let Some((u, ..)) = stage {
            weak.differentiate(u);
        }
        for groups in weak.chunks() {
            if let Some((u, time, _)) = stage {
                weak.fill_fields(zero, u, &groups);
                weak.value.evaluate(zero, time, &weak.fields, &groups);
            }
            for (group, terms) in groups.zip(weak.value.outputs[0].as_chunks::<POINTS>().0) {
                let (terms, integrals) =
                    (stage.map(|(.., tau)| (tau, terms)), &mut weak.integrals[..width]);
                match weak.tables.near_a_wall(group) {
                    Some(tables) => test_group(zero, tables, (group, change), terms, integrals),
                    None => test_group(zero, &weak.tables.usual, (group, change), terms, integrals),
                }
            }
        }
        for integrals in &mut weak.integrals[..width] {
            // The last group may have lanes without a cell.
            flat_mut(integrals)[LANES + weak.basis.grid.cells()..].fill(0.0);
        }
        for (group, result) in result.iter_mut().enumerate() {
            let mut sum = zero;
            for (k, integrals) in weak.integrals[..width].iter().enumerate() {
                sum = sum - load_from(zero, flat(integrals), (1 + group) * LANES - k);
            }
            *result = sum.row();
        }
    }
}

/// Sets the `integrals` of one `group` to those of `M change`, plus any `terms` at its points times their factor.
#[inline(always)]
fn test_group<V: Lanes, E: Entry>(
    zero: V,
    tables: &Tables<E>,
    (group, change): (usize, &[Row]),
    terms: Option<(f64, &[Row; POINTS])>,
    integrals: &mut [Vec<Row>],
) {
    let mut values = combine(zero, &tables.inertial, 0..integrals.len(), &change[group..]);
    if let Some((factor, terms)) = terms {
        for (value, term) in values.iter_mut().zip(terms) {
            *value = value.plus(zero.splat(factor), zero.load(term));
        }
    }
    for (integrals, function) in integrals.iter_mut().zip(&tables.test) {
        integrals[1 + group] = integrate(zero, function, &values);
    }
}
