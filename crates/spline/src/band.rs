//! LU factorisation of a band matrix, with pivoting by rows.
//!
//! Eight columns make a block, and each is stored in rows of eight entries that line up with those of a vector. A sweep
//! solves for the eight unknowns of a block in registers, and then takes them from whole rows of eight. So it never
//! waits for a value to go through memory.

use kovaton_lanes::{Kernel, LANES, Lanes, Row, Simd};

use crate::vector::{flat, flat_mut};

/// The diagonal entry stays the pivot while it has this share of the largest below it. Each exchange widens the band.
const THRESHOLD: f64 = 0.1;
/// Smaller multipliers and unknowns count as zero, since subnormal numbers are very slow.
const NEGLIGIBLE: f64 = 1e-100;
/// The number of each lane.
const NUMBERS: Row = Row([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);

#[derive(Debug)]
pub(crate) struct Band {
    size: usize,
    /// How far from the diagonal an entry may be. It is at most 16.
    reach: usize,
    /// The rows of eight that a column has above those of its block, and in all.
    above: usize,
    depth: usize,
    /// The matrix, and then both factors, with each column divided by its pivot.
    entries: Vec<Row>,
    blocks: Vec<Block>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Block {
    inverse_pivots: Row,
    /// For each column, how far down the row is that was exchanged with the diagonal one.
    exchanges: [u8; LANES],
    /// How many rows of eight above the block have entries of U.
    height: usize,
}

impl Band {
    pub(crate) fn new(size: usize, reach: usize) -> Self {
        let (above, blocks) = ((2 * reach).div_ceil(LANES), size.div_ceil(LANES));
        let depth = above + 1 + reach.div_ceil(LANES);
        let entries = vec![Row::ZERO; blocks * LANES * depth];
        Self { size, reach, above, depth, entries, blocks: vec![Block::default(); blocks] }
    }

    /// A zero vector with the padding that [`Self::solve`] needs.
    pub(crate) fn vector(&self) -> Vec<Row> {
        vec![Row::ZERO; self.blocks.len() + self.reach.div_ceil(LANES)]
    }

    pub(crate) fn clear(&mut self) {
        self.entries.fill(Row::ZERO);
    }

    /// Where among the entries a `column` would start, if it were stored from row 0 on.
    #[inline(always)]
    fn origin(&self, column: usize) -> usize {
        column * self.depth + self.above - column / LANES
    }

    /// A `column`, indexed by the row. Only rows within reach of the diagonal belong to it.
    #[inline(always)]
    pub(crate) fn column(&mut self, column: usize) -> &mut [f64] {
        let origin = self.origin(column);
        flat_mut(&mut self.entries[origin..])
    }

    /// Replaces the matrix by its factors. Tells whether it is regular.
    pub(crate) fn factor(&mut self, simd: Simd) -> bool {
        if self.reach <= LANES { simd.run(Factor::<2>(self)) } else { simd.run(Factor::<3>(self)) }
    }

    /// Replaces a right-hand side by the solution.
    pub(crate) fn solve(&self, simd: Simd, values: &mut [Row]) {
        simd.run(Solve(self, values));
    }

    /// How far below the diagonal the pivot of a `column` is.
    #[inline(always)]
    fn choose_pivot(&self, column: usize) -> usize {
        let entries = &flat(&self.entries[self.origin(column)..])[column..=column + self.reach];
        let (mut pivot, mut needed) = (0, entries[0].abs() / THRESHOLD);
        for (row, entry) in entries.iter().enumerate() {
            if entry.abs() > needed {
                (pivot, needed) = (row, entry.abs());
            }
        }
        pivot
    }
}

/// Factors a band whose columns have so many rows of eight from the diagonal down.
struct Factor<'a, const SPAN: usize>(&'a mut Band);

impl<const SPAN: usize> Kernel for Factor<'_, SPAN> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> bool {
        let band = self.0;
        // The columns before this one have entries in the rows that are done.
        let mut reached: usize = 0;
        for column in 0..band.size {
            let (block, lane, down) = (column / LANES, column % LANES, band.choose_pivot(column));
            let further = reached.max(band.size.min(column + down + band.reach + 1));
            for later in reached.div_ceil(LANES)..further.div_ceil(LANES) {
                band.blocks[later].height = later - block;
            }
            reached = further;
            // The earlier multipliers of the block change rows too, so that a sweep can make its exchanges first.
            for other in (block * LANES..reached).filter(|_| down > 0) {
                band.column(other).swap(column, column + down);
            }
            let (pivot, first) = (band.column(column)[column], band.origin(column) + block);
            if pivot == 0.0 {
                return false;
            }
            (band.blocks[block].exchanges[lane], band.blocks[block].inverse_pivots.0[lane]) =
                (down as u8, 1.0 / pivot);
            for row in &mut band.entries[first - band.blocks[block].height..first + SPAN] {
                *row = (zero.load(row) * zero.splat(1.0 / pivot)).flush(NEGLIGIBLE).row();
            }
            let mut multipliers = [zero; SPAN];
            for (multiplier, row) in multipliers.iter_mut().zip(&band.entries[first..first + SPAN])
            {
                *multiplier = zero.load(row);
            }
            multipliers[0] =
                zero.splat(lane as f64).below(zero.load(&NUMBERS), multipliers[0], zero);
            for other in column + 1..reached {
                let first = band.origin(other) + block;
                let rows = &mut band.entries[first..first + SPAN];
                let entry = zero.splat(rows[0].0[lane]);
                for (row, multiplier) in rows.iter_mut().zip(multipliers) {
                    *row = zero.load(row).minus(multiplier, entry).row();
                }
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
        let Self(&Band { above, depth, ref entries, ref blocks, .. }, values) = self;
        let all = || blocks.iter().zip(entries.chunks_exact(LANES * depth)).enumerate();
        for (index, (block, columns)) in all() {
            if block.exchanges != [0; LANES] {
                for (row, down) in (index * LANES..).zip(block.exchanges) {
                    flat_mut(values).swap(row, row + usize::from(down));
                }
            }
            let mut known = values[index].0;
            for lane in 0..LANES {
                let multipliers = &columns[lane * depth + above].0;
                for below in lane + 1..LANES {
                    known[below] = (-multipliers[below]).mul_add(known[lane], known[below]);
                }
            }
            values[index] = Row(known);
            for down in 1..depth - above {
                take(zero, &known, (&columns[above + down..], depth), &mut values[index + down]);
            }
        }
        for (index, (block, columns)) in all().rev() {
            let mut known = values[index].0;
            for lane in (0..LANES).rev() {
                let shares = &columns[lane * depth + above].0;
                for higher in 0..lane {
                    known[higher] = (-shares[higher]).mul_add(known[lane], known[higher]);
                }
            }
            values[index] = (zero.load(&Row(known)) * zero.load(&block.inverse_pivots)).row();
            for up in 1..=block.height {
                take(zero, &known, (&columns[above - up..], depth), &mut values[index - up]);
            }
        }
    }
}

/// Takes from a `target` the `known` unknowns of a block, each times one of some `rows` that are a `stride` apart.
#[inline(always)]
fn take<V: Lanes>(
    zero: V,
    known: &[f64; LANES],
    (rows, stride): (&[Row], usize),
    target: &mut Row,
) {
    // Two sums halve the chain of dependent operations.
    let mut sums = [zero.load(target), zero];
    for (lane, &value) in known.iter().enumerate() {
        sums[lane % 2] = sums[lane % 2].minus(zero.load(&rows[lane * stride]), zero.splat(value));
    }
    *target = (sums[0] + sums[1]).flush(NEGLIGIBLE).row();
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
        for (size, reach) in (2..=14).flat_map(|reach| [9, 16, 41].map(|size| (size, reach))) {
            let near = |row: usize| row.saturating_sub(reach)..(row + reach + 1).min(size);
            let solve = |simd| {
                let mut band = Band::new(size, reach);
                let mut values = band.vector();
                for (row, column) in
                    (0..size).flat_map(|row| near(row).map(move |column| (row, column)))
                {
                    band.column(column)[row] = entry(row, column);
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
            .for_each(|(row, column)| band.column(column)[row] = 2.0);
        assert!(!band.factor(Simd::default()));
    }
}
