//! What must not change a single bit.

mod common;

use std::f64::consts::PI;

use common::{collision, distance, kcos, setups, solve, waves};
use kovaton_integrator::{Compute, Integrator, Method};
use kovaton_stencil::Simd;

fn bits(u: Vec<f64>) -> Vec<u64> {
    u.into_iter().map(f64::to_bits).collect()
}

#[test]
fn vector_paths_give_equal_bits() {
    let (problem, initial) = collision(3003);
    for (problem, stepping) in setups(problem) {
        let run = |simd| {
            bits(
                Integrator::new(&problem, stepping, Compute::new(simd, 1), &initial)
                    .unwrap()
                    .solution_at(0.5)
                    .unwrap(),
            )
        };
        let first = run(Simd::default());
        assert!(Simd::available().all(|simd| run(simd) == first), "{stepping:?}");
    }
}

#[test]
fn thread_counts_give_equal_bits() {
    let (problem, _) = collision(70_001);
    let initial: Vec<f64> =
        (0..70_001).map(|j| 0.5 * (f64::from(j) / 70_001.0 * 100.0 * PI).sin().powi(2)).collect();
    for (problem, stepping) in setups(problem) {
        let run = |threads| {
            let compute = Compute::new(Simd::default(), threads);
            bits(
                Integrator::new(&problem, stepping, compute, &initial)
                    .unwrap()
                    .solution_at(0.105)
                    .unwrap(),
            )
        };
        assert!(run(1) == run(3), "{stepping:?}");
    }
}

#[test]
fn looking_saving_and_restoring_leave_the_trajectory_alone() {
    let (problem, initial) = collision(3000);
    for (problem, stepping) in setups(problem) {
        let start = || Integrator::new(&problem, stepping, Compute::default(), &initial).unwrap();
        let (mut unbroken, mut broken) = (start(), start());
        for time in [0.0, 0.004, 0.01, 0.123, 0.5] {
            let u = broken.solution_at(time).unwrap();
            broken.rate_of_change(&u).unwrap();
            let snapshot = broken.snapshot();
            broken = start();
            broken.restore(&snapshot).unwrap();
            assert!(broken.restore(&snapshot[..snapshot.len() - 8]).is_err());
        }
        assert!(
            bits(broken.solution_at(1.0).unwrap()) == bits(unbroken.solution_at(1.0).unwrap()),
            "{stepping:?}"
        );
        assert_eq!(broken.work(), unbroken.work());
    }
}

#[test]
fn a_time_between_steps_is_hit() {
    let problem = kcos(0.0, 1e-3, 40.0, 400);
    let initial = waves(&problem, &[(0.5, 20.0)]);
    let on_a_step = solve(&problem, Method::Midpoint, 0.005, &initial, 1.005);
    assert!(distance(&solve(&problem, Method::Midpoint, 0.01, &initial, 1.005), &on_a_step) < 1e-5);
    assert!(distance(&solve(&problem, Method::Midpoint, 0.01, &initial, 1.0), &on_a_step) > 5e-4);
}

#[test]
fn split_steps_through_shocks_keep_their_bits() {
    let problem = kcos(0.0, 0.0, 40.0, 800).with_shock_capturing().unwrap();
    let initial = waves(&problem, &[(-0.5, 13.0), (0.5, 27.0)]);
    for &method in Method::ALL {
        let stepping = kovaton_integrator::Stepping::fixed(method, 0.5).unwrap();
        let start =
            |simd| Integrator::new(&problem, stepping, Compute::new(simd, 1), &initial).unwrap();
        let mut unbroken = start(Simd::default());
        let expected = bits(unbroken.solution_at(20.0).unwrap());
        assert!(unbroken.work().rejected_steps > 0, "{method:?}");
        for simd in Simd::available() {
            let (mut first, mut second) = (start(simd), start(simd));
            first.solution_at(15.2).unwrap();
            second.restore(&first.snapshot()).unwrap();
            assert!(bits(second.solution_at(20.0).unwrap()) == expected, "{method:?} {simd}");
        }
    }
}
