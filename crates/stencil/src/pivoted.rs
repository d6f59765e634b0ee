//! The fallback and reference solver: faer's sparse LU with partial pivoting.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::lu::{LuSymbolicParams, NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par};

use crate::grid::Grid;
use crate::operator::neighbour;
use crate::system::{SolveError, check_size, solves};

/// Solves cyclic pentadiagonal systems with pivoting. Rows are as for [`crate::LaneSolver`].
#[derive(Debug)]
pub struct PivotedSolver {
    pattern: SymbolicSparseColMat<usize>,
    symbolic: SymbolicLu<usize>,
    numeric: NumericLu<usize, f64>,
}

impl PivotedSolver {
    /// Analyses the pattern of systems of `nodes` rows.
    pub fn new(nodes: usize) -> Result<Self, SolveError> {
        if nodes < Grid::MIN_NODES {
            return Err(SolveError::TooSmall(nodes));
        }
        let starts = (0..=nodes).map(|column| 5 * column).collect();
        let rows =
            (0..nodes).flat_map(|column| entries(column, nodes)).map(|(row, _)| row).collect();
        let pattern = SymbolicSparseColMat::new_checked(nodes, nodes, starts, None, rows);
        // The simplicial code is scalar, so its bits do not depend on the CPU.
        let params = LuSymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SIMPLICIAL,
            ..Default::default()
        };
        let symbolic =
            factorize_symbolic_lu(pattern.as_ref(), params).map_err(|_| SolveError::Memory)?;
        Ok(Self { pattern, symbolic, numeric: NumericLu::new() })
    }

    /// Replaces `rhs` by the solution. On an error, `rhs` is unchanged.
    pub fn solve(&mut self, rows: &[[f64; 5]], rhs: &mut [f64]) -> Result<(), SolveError> {
        let nodes = self.pattern.nrows();
        check_size(nodes, rows, rhs)?;
        let values: Vec<f64> = (0..nodes)
            .flat_map(|column| entries(column, nodes))
            .map(|(row, k)| rows[row][k])
            .collect();
        let needed = self
            .symbolic
            .factorize_numeric_lu_scratch::<f64>(Par::Seq, Default::default())
            .or(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let mut memory = MemBuffer::try_new(needed).map_err(|_| SolveError::Memory)?;
        let stack = MemStack::new(&mut memory);
        let matrix = SparseColMatRef::new(self.pattern.as_ref(), &values);
        let factors = self
            .symbolic
            .factorize_numeric_lu(&mut self.numeric, matrix, Par::Seq, stack, Default::default())
            .map_err(|_| SolveError::Singular)?;
        let mut solution = rhs.to_vec();
        let column = MatMut::from_column_major_slice_mut(&mut solution, nodes, 1);
        factors.solve_in_place_with_conj(Conj::No, column, Par::Seq, stack);
        // The factorisation can pass a zero pivot without an error.
        if !solves(rows, rhs, &solution) {
            return Err(SolveError::Singular);
        }
        rhs.copy_from_slice(&solution);
        Ok(())
    }
}

/// The rows that touch a column, in order, each with the index of its coefficient.
fn entries(column: usize, nodes: usize) -> [(usize, usize); 5] {
    let mut entries = std::array::from_fn(|k| (neighbour(column, k, nodes), 4 - k));
    entries.sort_unstable();
    entries
}
