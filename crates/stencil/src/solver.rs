//! The lane solver for a system that is given as numbers.

use kovaton_lanes::{Lanes, Row, Simd};

use crate::arcs::Arcs;
use crate::coupling::couple;
use crate::grid::Grid;
use crate::panel::{Bands, HALO, Panel, Scratch};
use crate::pivoted::PivotedSolver;
use crate::sweep::Block;
use crate::system::{SolveError, check_size, solves};

/// Solves cyclic pentadiagonal systems across vector lanes.
///
/// Row `j` holds the coefficients of the unknowns `j - 2` to `j + 2`. A solution whose residual
/// is not small is recomputed by [`PivotedSolver`].
#[derive(Debug)]
pub struct LaneSolver {
    simd: Simd,
    arcs: Arcs,
    panels: Vec<Panel>,
    scratch: Scratch,
    fields: [Vec<Row>; 6],
    fallbacks: u64,
}

impl LaneSolver {
    /// A solver for systems of `nodes` rows.
    pub fn new(nodes: usize, simd: Simd) -> Result<Self, SolveError> {
        if nodes < Grid::MIN_NODES {
            return Err(SolveError::TooSmall(nodes));
        }
        let arcs = Arcs::new(nodes);
        let fields = std::array::from_fn(|_| arcs.field());
        Ok(Self {
            simd,
            panels: arcs.panels(),
            scratch: arcs.scratch(),
            fields,
            arcs,
            fallbacks: 0,
        })
    }

    /// Replaces `rhs` by the solution. On an error, `rhs` is unchanged.
    pub fn solve(&mut self, rows: &[[f64; 5]], rhs: &mut [f64]) -> Result<(), SolveError> {
        check_size(self.arcs.nodes(), rows, rhs)?;
        for (k, field) in self.fields.iter_mut().enumerate() {
            self.arcs.scatter(field, |j| if k < 5 { rows[j][k] } else { rhs[j] });
        }
        match self.sweep().filter(|x| solves(rows, rhs, x)) {
            Some(solution) => rhs.copy_from_slice(&solution),
            None => {
                self.fallbacks += 1;
                PivotedSolver::new(rows.len())?.solve(rows, rhs)?;
            }
        }
        Ok(())
    }

    /// How many systems have needed pivoting.
    pub fn fallbacks(&self) -> u64 {
        self.fallbacks
    }

    fn sweep(&mut self) -> Option<Vec<f64>> {
        let Self { simd, arcs, panels, scratch, fields, .. } = self;
        let mut solution = arcs.field();
        for (index, (panel, rows)) in
            panels.iter_mut().zip(solution.chunks_exact_mut(arcs.stride())).enumerate()
        {
            panel.eliminate(
                *simd,
                &mut Stored { fields, first: index * arcs.stride() + HALO },
                scratch,
            );
            panel.settle(*simd, scratch, rows);
        }
        couple(panels)?;
        for (panel, rows) in panels.iter().zip(solution.chunks_exact_mut(arcs.stride())) {
            panel.substitute(*simd, rows);
        }
        Some(arcs.gather(&solution))
    }
}

#[derive(Clone, Copy)]
struct Stored<'a> {
    fields: &'a [Vec<Row>; 6],
    first: usize,
}

impl Bands for Stored<'_> {
    fn prepare(&mut self, _: Simd, first: usize, _: usize) -> impl Block {
        Self { first: self.first + first, ..*self }
    }
}

impl Block for Stored<'_> {
    #[inline(always)]
    fn row<V: Lanes>(&self, zero: V, i: usize) -> [V; 6] {
        let mut row = [zero; 6];
        for (entry, field) in row.iter_mut().zip(self.fields) {
            *entry = zero.load(&field[self.first + i]);
        }
        row
    }
}
