//! LU factorisation of a band matrix, with pivoting by rows.
//!
//! Each column is stored in rows of eight entries that line up with those of a vector. So a sweep only ever
//! subtracts whole rows of eight, and never loads across two recent stores, which would stall the processor.

use kovaton_lanes::{Kernel, LANES, Lanes, Row, Simd};

use crate::vector::{flat, flat_mut};

/// The diagonal entry stays the pivot while it has this share of the largest below it. Each exchange widens the band.
const THRESHOLD: f64 = 0.1;
/// Smaller multipliers and unknowns count as zero, since subnormal numbers are very slow.
const NEGLIGIBLE: f64 = 1e-100;

#[derive(Debug)]
pub(crate) struct Band {
    size: usize,
    /// How far from the diagonal an entry may be.
    reach: usize,
    /// The rows of eight that each column has in `upper`, and in `lower`.
    depth: usize,
    span: usize,
    /// The matrix, and then what is above the diagonal of U, divided by the diagonal entry of its column.
    upper: Vec<Row>,
    /// The multipliers, from the row of eight that holds the first.
    lower: Vec<Row>,
    columns: Vec<Column>,
    inverse_diagonal: Vec<f64>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Column {
    /// The row that was exchanged with the diagonal one.
    pivot: usize,
    /// The first row in which U has an entry.
    top: usize,
}

impl Band {
    pub(crate) fn new(size: usize, reach: usize) -> Self {
        let span = (reach + LANES - 1).div_ceil(LANES);
        let depth = span + (2 * reach).div_ceil(LANES);
        Self {
            size,
            reach,
            depth,
            span,
            upper: vec![Row::ZERO; size * depth],
            lower: vec![Row::ZERO; size * span],
            columns: vec![Column::default(); size],
            inverse_diagonal: vec![0.0; size],
        }
    }

    /// A zero vector with the padding that [`Self::solve`] needs.
    pub(crate) fn vector(&self) -> Vec<Row> {
        vec![Row::ZERO; self.size / LANES + self.span + 1]
    }

    pub(crate) fn clear(&mut self) {
        self.upper.fill(Row::ZERO);
    }

    /// Where in `upper` a `column` would start, if it were stored from row 0 on.
    #[inline(always)]
    fn origin(&self, column: usize) -> usize {
        column * self.depth - column.saturating_sub(2 * self.reach) / LANES
    }

    #[inline(always)]
    pub(crate) fn entry(&mut self, row: usize, column: usize) -> &mut f64 {
        let origin = self.origin(column);
        &mut flat_mut(&mut self.upper)[origin * LANES + row]
    }

    /// Replaces the matrix by its factors. Tells whether it is regular.
    pub(crate) fn factor(&mut self, simd: Simd) -> bool {
        simd.run(Factor(self))
    }

    /// Replaces a right-hand side by the solution.
    pub(crate) fn solve(&self, simd: Simd, values: &mut [Row]) {
        simd.run(Solve(self, values));
    }

    #[inline(always)]
    fn choose_pivot(&self, column: usize, last: usize) -> usize {
        let entries = &flat(&self.upper)[self.origin(column) * LANES..][column..=last];
        let (mut pivot, mut needed) = (0, entries[0].abs() / THRESHOLD);
        for (row, entry) in entries.iter().enumerate() {
            if entry.abs() > needed {
                (pivot, needed) = (row, entry.abs());
            }
        }
        column + pivot
    }

    /// Divides a `column` by its pivot, and moves what is below the diagonal into `lower`.
    #[inline(always)]
    fn split<V: Lanes>(&mut self, zero: V, column: usize, inverse: f64) {
        let (origin, first) = (self.origin(column), (column + 1) / LANES);
        let (diagonal, lanes) =
            (zero.splat(column as f64), zero.load(&Row([0., 1., 2., 3., 4., 5., 6., 7.])));
        for block in self.columns[column].top / LANES..first + self.span {
            let rows = lanes + zero.splat((block * LANES) as f64);
            let shares =
                (zero.load(&self.upper[origin + block]) * zero.splat(inverse)).flush(NEGLIGIBLE);
            self.upper[origin + block] = rows.below(diagonal, shares, zero).row();
            if block >= first {
                self.lower[column * self.span + block - first] =
                    diagonal.below(rows, shares, zero).row();
            }
        }
    }
}

struct Factor<'a>(&'a mut Band);

impl Kernel for Factor<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> bool {
        let band = self.0;
        // The columns before this one have entries in the rows that are done.
        let mut reached = 0;
        for column in 0..band.size {
            let pivot = band.choose_pivot(column, (column + band.reach).min(band.size - 1));
            while reached < (pivot + band.reach + 1).min(band.size) {
                band.columns[reached].top = column;
                reached += 1;
            }
            band.columns[column].pivot = pivot;
            if pivot != column {
                for other in column..reached {
                    let origin = band.origin(other) * LANES;
                    flat_mut(&mut band.upper).swap(origin + column, origin + pivot);
                }
            }
            let diagonal = *band.entry(column, column);
            if diagonal == 0.0 {
                return false;
            }
            band.inverse_diagonal[column] = 1.0 / diagonal;
            band.split(zero, column, 1.0 / diagonal);
            for other in column + 1..reached {
                let (entry, first) =
                    (*band.entry(column, other), band.origin(other) + (column + 1) / LANES);
                let multipliers = &band.lower[column * band.span..][..band.span];
                subtract(zero, entry, multipliers, &mut band.upper[first..]);
            }
        }
        true
    }
}

struct Solve<'a>(&'a Band, &'a mut [Row]);

impl Kernel for Solve<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) {
        let Self(band, values) = self;
        for (index, (column, multipliers)) in
            band.columns.iter().zip(band.lower.chunks_exact(band.span)).enumerate()
        {
            if column.pivot != index {
                flat_mut(values).swap(index, column.pivot);
            }
            let value = flat(values)[index];
            if value.abs() >= NEGLIGIBLE {
                subtract(zero, value, multipliers, &mut values[(index + 1) / LANES..]);
            }
        }
        for (index, column) in band.columns.iter().enumerate().rev() {
            let (value, first) = (flat(values)[index], column.top / LANES);
            if value.abs() >= NEGLIGIBLE {
                let shares = &band.upper[band.origin(index)..][first..index.div_ceil(LANES)];
                subtract(zero, value, shares, &mut values[first..]);
            }
        }
        for (value, inverse) in flat_mut(values).iter_mut().zip(&band.inverse_diagonal) {
            *value = if value.abs() < NEGLIGIBLE { 0.0 } else { *value * inverse };
        }
    }
}

/// Takes a `multiple` of some rows from as many `targets`.
#[inline(always)]
fn subtract<V: Lanes>(zero: V, multiple: f64, rows: &[Row], targets: &mut [Row]) {
    let multiple = zero.splat(multiple);
    for (target, row) in targets.iter_mut().zip(rows) {
        *target = zero.load(target).minus(zero.load(row), multiple).row();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every third diagonal entry is zero, so that nothing is solved without pivoting.
    fn entry(row: usize, column: usize) -> f64 {
        let is_zero = row == column && row.is_multiple_of(3);
        if is_zero {
            0.0
        } else {
            libm::sin((row * row + 31 * column * column + 7 * row * column) as f64 + 1.0)
        }
    }

    #[test]
    fn systems_that_need_pivoting_are_solved_with_the_same_bits_on_every_path() {
        for (size, reach) in [(2, 1), (9, 2), (16, 7), (17, 14), (40, 8), (41, 9), (63, 14)] {
            let near = |row: usize| row.saturating_sub(reach)..(row + reach + 1).min(size);
            let solve = |simd| {
                let mut band = Band::new(size, reach);
                let mut values = band.vector();
                for (row, column) in
                    (0..size).flat_map(|row| near(row).map(move |column| (row, column)))
                {
                    *band.entry(row, column) = entry(row, column);
                    flat_mut(&mut values)[row] += entry(row, column) * (1.0 + column as f64);
                }
                assert!(band.factor(simd));
                band.solve(simd, &mut values);
                flat(&values)[..size].to_vec()
            };
            let solution = solve(Simd::default());
            for (column, value) in solution.iter().enumerate() {
                assert!(
                    (value - 1.0 - column as f64).abs() < 1e-8,
                    "{size}, {reach}: {solution:?}"
                );
            }
            assert!(Simd::available().all(|simd| solve(simd) == solution));
        }
    }

    #[test]
    fn a_singular_matrix_is_told() {
        let mut band = Band::new(2, 1);
        [(0, 0), (0, 1), (1, 0), (1, 1)]
            .into_iter()
            .for_each(|(row, column)| *band.entry(row, column) = 2.0);
        assert!(!band.factor(Simd::default()));
    }
}
