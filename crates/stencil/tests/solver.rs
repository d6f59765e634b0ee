//! The lane solver against faer.

use kovaton_stencil::{LaneSolver, PivotedSolver, Simd, SolveError, Stencil};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A Jacobian like those of a run: far from diagonally dominant, with a varying coefficient.
fn system(nodes: usize, stiffness: f64) -> (Vec<[f64; 5]>, Vec<f64>) {
    let (a, c) = (Stencil::DeFrutos.a().weights(), Stencil::DeFrutos.c(1.0).weights());
    let slope = |j: usize| 1.2 + (std::f64::consts::TAU * j as f64 / nodes as f64).sin();
    let row = |j| std::array::from_fn(|k| a[k] + stiffness * c[k] * slope(j + k + nodes - 2));
    ((0..nodes).map(row).collect(), (0..nodes).map(|j| (j as f64 * 1.7).cos()).collect())
}

fn compare_with_faer(nodes: usize, stiffness: f64) {
    let (rows, rhs) = system(nodes, stiffness);
    let mut expected = rhs.clone();
    PivotedSolver::new(nodes).unwrap().solve(&rows, &mut expected).unwrap();
    let mut solutions = Simd::available().map(|simd| {
        let (mut solver, mut x) = (LaneSolver::new(nodes, simd).unwrap(), rhs.clone());
        solver.solve(&rows, &mut x).unwrap();
        assert_eq!(solver.fallbacks(), 0, "{nodes} nodes were not solved on the lanes");
        x.into_iter().map(f64::to_bits).collect::<Vec<_>>()
    });
    let first = solutions.next().unwrap();
    for (got, want) in first.iter().zip(&expected) {
        assert!((f64::from_bits(*got) - want).abs() < 1e-10, "{nodes} nodes");
    }
    assert!(solutions.all(|other| other == first), "the paths differ at {nodes} nodes");
}

#[test]
fn every_remainder_matches_faer() {
    for nodes in (5..=80).chain(250..=275).chain(4000..4008).chain([32_768, 32_783, 70_001]) {
        compare_with_faer(nodes, 0.01);
        compare_with_faer(nodes, 20.0);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]
    #[test]
    fn any_size_and_stiffness_matches_faer(nodes in 5_usize..1500, stiffness in -50.0..50.0) {
        compare_with_faer(nodes, stiffness);
    }
}

#[test]
fn a_zero_pivot_falls_back() {
    // x[j+1] = rhs[j] has an empty diagonal.
    let mut x: Vec<f64> = (0..40).map(f64::from).collect();
    let mut solver = LaneSolver::new(40, Simd::default()).unwrap();
    solver.solve(&[[0.0, 0.0, 0.0, 1.0, 0.0]; 40], &mut x).unwrap();
    assert_eq!((solver.fallbacks(), x[0], x[1], x[39]), (1, 39.0, 0.0, 38.0));
}

#[test]
fn unsolvable_systems_are_errors() {
    let mut solver = LaneSolver::new(9, Simd::default()).unwrap();
    assert_eq!(solver.solve(&[[0.0; 5]; 9], &mut [1.0; 9]), Err(SolveError::Singular));
    assert_eq!(solver.solve(&[[f64::NAN; 5]; 9], &mut [1.0; 9]), Err(SolveError::Singular));
    assert_eq!(solver.solve(&[[1.0; 5]; 8], &mut [1.0; 9]), Err(SolveError::Size(9)));
    assert!(LaneSolver::new(4, Simd::default()).is_err());
}
