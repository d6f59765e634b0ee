//! The linear system for the coefficients of a spline, closed into a ring or by the conditions at walls.
//!
//! A ring is folded in two, so that its neighbours stay near each other. That doubles the band, and leaves no corner.

use kovaton_equation::kernel::Condition;
use kovaton_integrator::Cause;
use kovaton_lanes::{Row, Simd};

use crate::band::Band;
use crate::basis::{Basis, WIDTH};
use crate::vector::{flat, flat_mut};
use crate::wall::{Constraint, PerCondition, constraints, largest};

#[derive(Debug)]
pub(crate) struct System {
    basis: Basis,
    band: Band,
    /// The number of each function among the unknowns.
    places: Vec<usize>,
    walls: [Vec<Constraint>; 2],
    /// What each condition was multiplied by, to be as large as the equation that it replaces.
    scales: PerCondition,
    unknowns: Vec<Row>,
    /// Whether the present factors include the conditions.
    has_conditions: bool,
}

impl System {
    pub(crate) fn new(basis: Basis, conditions: &[Vec<Condition>; 2]) -> Self {
        let cells = basis.grid.cells();
        let folded = |index: usize| (2 * (index % cells)).min(2 * (cells - index % cells) - 1);
        let (band, places) = match basis.grid.is_ring() {
            true => (Band::new(cells, 2 * basis.degree), (0..basis.len()).map(folded).collect()),
            false => (Band::new(basis.len(), basis.degree), (0..basis.len()).collect()),
        };
        let walls = [0, 1].map(|side| constraints(&basis, side, &conditions[side]));
        Self {
            basis,
            unknowns: band.vector(),
            band,
            places,
            walls,
            scales: Default::default(),
            has_conditions: false,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.band.clear();
    }

    /// Adds the matrices of the cells from the `first` on, one in each lane. They are indexed by the trial function
    /// and then by the test function.
    #[inline(always)]
    pub(crate) fn add_cells(&mut self, first: usize, matrices: &[[Row; WIDTH]; WIDTH]) {
        let cells = self.places[first..].windows(self.basis.degree + 1);
        for (lane, places) in cells.take(Row::ZERO.0.len()).enumerate() {
            for (&column, entries) in places.iter().zip(matrices) {
                let column = self.band.column(column);
                places.iter().zip(entries).for_each(|(&row, entry)| column[row] += entry.0[lane]);
            }
        }
    }

    /// Factors the matrix as it is, so that its solutions are free at any walls.
    pub(crate) fn factor_freely(&mut self, simd: Simd) -> Result<(), Cause> {
        self.has_conditions = false;
        if self.band.factor(simd) { Ok(()) } else { Err(Cause::Singular) }
    }

    /// Brings in the conditions at any walls, and factors the matrix.
    pub(crate) fn factor(&mut self, simd: Simd) -> Result<(), Cause> {
        let Self { basis, band, walls, scales, .. } = self;
        for (side, wall) in walls.iter().enumerate() {
            let at = |k: usize| from_wall(basis, side, k);
            for (constraint, scale) in wall.iter().zip(&mut scales[side]) {
                let (row, mut size) = (at(constraint.replaces), 0.0_f64);
                for column in 0..=constraint.replaces + basis.degree {
                    let entry = std::mem::take(&mut band.column(at(column))[row]);
                    for (other, share) in
                        constraint.taken.iter().enumerate().filter(|taken| *taken.1 != 0.0)
                    {
                        band.column(at(column))[at(other)] -= share * entry;
                    }
                    size = size.max(entry.abs());
                }
                *scale = size / largest(&constraint.factors);
                for column in 0..=basis.degree {
                    band.column(at(column))[row] = *scale * constraint.factors[column];
                }
            }
        }
        self.factor_freely(simd).map(|()| self.has_conditions = true)
    }

    /// Replaces the `integrals` against each function by the coefficients that solve the system, with these `data`
    /// for the conditions.
    pub(crate) fn solve(&mut self, simd: Simd, integrals: &mut [Row], data: PerCondition) {
        let (values, unknowns) = (flat_mut(integrals), flat_mut(&mut self.unknowns));
        unknowns.fill(0.0);
        self.places.iter().zip(&*values).for_each(|(&place, value)| unknowns[place] += value);
        for (side, wall) in self.walls.iter().enumerate().filter(|_| self.has_conditions) {
            let at = |k: usize| from_wall(&self.basis, side, k);
            for (k, constraint) in wall.iter().enumerate() {
                let given = self.scales[side][k] * data[side][k];
                let value = std::mem::replace(&mut unknowns[at(constraint.replaces)], given);
                for (other, share) in
                    constraint.taken.iter().enumerate().filter(|taken| *taken.1 != 0.0)
                {
                    unknowns[at(other)] -= share * value;
                }
            }
        }
        self.band.solve(simd, &mut self.unknowns);
        let unknowns = flat(&self.unknowns);
        self.places.iter().zip(values).for_each(|(&place, value)| *value = unknowns[place]);
    }
}

/// The number of the function that is so `far` from the left (0) or the right (1) wall.
fn from_wall(basis: &Basis, side: usize, far: usize) -> usize {
    if side == 0 { far } else { basis.len() - 1 - far }
}
