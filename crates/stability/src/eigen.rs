//! Dense eigenvalues and one eigenvector, by faer.
//!
//! Only its unblocked algorithms are used. The others call matrix products, which are built without optimisation.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, EvdParams, evd_real, evd_scratch};
use faer::linalg::solvers::Solve;
use faer::{Auto, Mat, Par, c64};

/// All eigenvalues of `matrix`, unless it is not finite or they are not found.
pub(crate) fn values(matrix: &Mat<f64>) -> Option<Vec<c64>> {
    let (size, none) = (matrix.nrows(), ComputeEigenvectors::No);
    let mut params = <EvdParams as Auto<f64>>::auto();
    (params.hessenberg.blocking_threshold, params.schur.blocking_threshold) =
        (usize::MAX, usize::MAX);
    let mut memory = MemBuffer::new(evd_scratch::<f64>(size, none, none, Par::Seq, params.into()));
    let (mut re, mut im, stack) =
        (Diag::zeros(size), Diag::zeros(size), MemStack::new(&mut memory));
    matrix.is_all_finite().then_some(())?;
    evd_real(matrix.as_ref(), re.as_mut(), im.as_mut(), None, None, Par::Seq, stack, params.into())
        .ok()?;
    let values = Vec::from_iter((0..size).map(|k| c64::new(re[k], im[k])));
    values.iter().all(|value| value.is_finite()).then_some(values)
}

/// The eigenvector of `matrix` whose eigenvalue is very near `value`, by inverse iteration.
pub(crate) fn vector(matrix: &Mat<f64>, value: c64) -> Vec<c64> {
    // The shift is a little off, so that no pivot is zero.
    let (size, shift) = (matrix.nrows(), value * (1.0 + 1e-8));
    let entry = |row, column| matrix[(row, column)] - if row == column { shift } else { c64::ZERO };
    let factors = Mat::from_fn(size, size, entry).full_piv_lu();
    let mut vector = Mat::from_fn(size, 1, |_, _| c64::ONE);
    (0..3).for_each(|_| factors.solve_in_place(&mut vector));
    vector.col(0).iter().copied().collect()
}
