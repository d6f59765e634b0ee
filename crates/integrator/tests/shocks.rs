//! Head-on collisions: resolved, captured, and those that grow without bound.

mod common;

use std::f64::consts::FRAC_2_PI;

use common::{custom, distance, kcos, solve, waves};
use kovaton_equation::{Equation, Formula};
use kovaton_integrator::{Cause, Compute, Integrator, Method, Problem, Stepping};
use kovaton_stencil::{Grid, Stencil};
use kovaton_waves::{Branch, Polarity};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const HEAD_ON: [(f64, f64); 2] = [(-0.5, 35.0), (0.5, 65.0)];

fn captured(problem: Problem) -> Problem {
    problem.with_shock_capturing().unwrap()
}

fn start(problem: &Problem, stepping: Stepping, initial: &[f64]) -> Integrator {
    Integrator::new(problem, stepping, Compute::default(), initial).unwrap()
}

fn midpoint(dt: f64) -> Stepping {
    Stepping::fixed(Method::Midpoint, dt).unwrap()
}

fn area(u: &[f64], problem: &Problem) -> f64 {
    problem.grid().dx() * u.iter().map(|u| u.abs()).sum::<f64>()
}

#[test]
fn a_resolved_collision_matches_the_reference() {
    let problem = kcos(0.0, 0.04, 100.0, 20_000);
    let (dx, initial) = (problem.grid().dx(), waves(&problem, &HEAD_ON));
    let mut integrator = start(&problem, midpoint(0.001), &initial);
    for (time, [height, integral, kink, slope]) in
        [(45.0, [6.070, 93.42, 35.964, 50.0]), (60.0, [10.357, 191.61, 26.412, 53.0])]
    {
        let u = integrator.solution_at(time).unwrap();
        let first = u.iter().position(|u| u.abs() > std::f64::consts::FRAC_PI_2).unwrap();
        assert!((distance(&u, &vec![0.0; u.len()]) - height).abs() < 1e-3);
        assert!((area(&u, &problem) - integral).abs() < 1e-2);
        assert!((first as f64 * dx - kink).abs() < dx + 5e-4);
        assert!((distance(&u[1..], &u) / dx - slope).abs() < 0.6);
    }
}

#[test]
fn every_stepper_and_stencil_carries_the_collision_to_its_end() {
    let by_method = Method::ALL.iter().map(|&method| (method, Stencil::DeFrutos));
    let by_stencil = Stencil::ALL.iter().map(|&stencil| (Method::Midpoint, stencil));
    for (method, stencil) in by_method.chain(by_stencil) {
        let grid = Grid::new(100.0, 2000).unwrap();
        let problem = captured(Problem::new(Equation::kcos(), grid, stencil));
        let u = solve(&problem, method, 0.02, &waves(&problem, &HEAD_ON), 60.0);
        // Resolved runs tend to about 222 as mu falls, and capturing is of first order.
        assert!((area(&u, &problem) / 222.0 - 1.0).abs() < 0.07, "{method:?} {stencil:?}");
        assert!(grid.dx() * u.iter().sum::<f64>().abs() < 1e-10);
    }
}

#[test]
fn capturing_leaves_a_lone_compacton_alone() {
    for (c0, center) in [(0.5, 50.0), (0.0, 40.0)] {
        let problem = captured(kcos(c0, 0.0, 100.0, 2000));
        let u = solve(&problem, Method::Midpoint, 0.01, &waves(&problem, &[(0.5, 50.0)]), 20.0);
        assert!(distance(&u, &waves(&problem, &[(0.5, center)])) < 1e-5);
    }
}

#[test]
fn a_shock_of_f_alone_moves_at_the_speed_of_rankine_and_hugoniot() {
    let grid = Grid::new(10.0, 1000).unwrap();
    let problem = captured(Problem::new(custom("u^2/2", "0"), grid, Stencil::DeFrutos));
    let initial: Vec<f64> = grid.points().map(|x| f64::from((1.0..5.0).contains(&x))).collect();
    let u = solve(&problem, Method::TrBdf2, 0.004, &initial, 2.0);
    let exact = |x: f64| if x < 6.0 { ((x - 1.0) / 2.0).clamp(0.0, 1.0) } else { 0.0 };
    let miss: Vec<f64> = grid.points().zip(&u).map(|(x, u)| u - exact(x)).collect();
    assert!(area(&miss, &problem) < 0.03, "{}", area(&miss, &problem));
}

#[test]
fn a_step_that_fails_is_split() {
    let problem = captured(kcos(0.0, 0.0, 100.0, 2000));
    let stepping = Stepping::fixed(Method::TrBdf2, 1.0).unwrap();
    let mut integrator = start(&problem, stepping, &waves(&problem, &HEAD_ON));
    let u = integrator.solution_at(60.0).unwrap();
    assert!(integrator.work().steps == 60 && integrator.work().rejected_steps > 0);
    assert!((area(&u, &problem) / 222.0 - 1.0).abs() < 0.08);
}

#[test]
fn growth_without_bound_ends_the_run_early() {
    let equation = Equation::kmn(2.0, 2.0, false).unwrap();
    let problem =
        captured(Problem::new(equation, Grid::new(100.0, 1000).unwrap(), Stencil::DeFrutos));
    let initial = waves(&problem, &[(1.0, 40.0), (-1.0, 60.0)]);
    for stepping in [midpoint(0.01), midpoint(0.1), midpoint(0.01).with_tolerance(1e-4).unwrap()] {
        let breakdown = start(&problem, stepping, &initial).solution_at(30.0).unwrap_err();
        assert!(matches!(breakdown.cause, Cause::Unbounded { .. }), "{breakdown}");
        assert!((14.0..15.5).contains(&breakdown.time), "{breakdown}");
        assert!(breakdown.state.iter().all(|u| u.abs() < 1e3));
    }
}

#[test]
fn error_control_stops_where_the_grid_loses_the_solution() {
    let problem = kcos(0.0, 1e-4, 100.0, 2000);
    let stepping = midpoint(0.01).with_tolerance(1e-6).unwrap();
    let mut integrator = start(&problem, stepping, &waves(&problem, &HEAD_ON));
    let breakdown = integrator.advance(60.0, 5000).unwrap_err();
    assert!(breakdown.cause == Cause::Unresolved && (breakdown.time - 22.0).abs() < 0.1);
    assert!(breakdown.state.iter().all(|u| u.abs() < 2.0));
}

#[test]
fn a_lattice_has_nothing_to_capture() {
    let lattice = Equation::lattice(Formula::parse("-cos(u)", "u").unwrap());
    let problem = Problem::new(lattice, Grid::new(20.0, 20).unwrap(), Stencil::DeFrutos);
    assert!(problem.with_shock_capturing().unwrap_err().to_string().contains("lattice"));
}

/// A sign, and a speed; one past the limit stands for a kovaton.
fn any_wave() -> impl Strategy<Value = (Polarity, f64)> {
    (prop_oneof![Just(Polarity::Positive), Just(Polarity::Negative)], 0.1..0.75)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_pair_of_waves_breaks_down(pair in [any_wave(), any_wave()], gap in 0.0..3.0) {
        let problem = captured(kcos(0.0, 0.0, 80.0, 800));
        let (grid, mut edge, mut initial) = (problem.grid(), 15.0, vec![0.0; 800]);
        for (polarity, speed) in pair {
            let branch = Branch::new(problem.equation(), polarity).unwrap();
            let wave = if speed < FRAC_2_PI { branch.with_speed(speed) } else { branch.kovaton(3.0) };
            let wave = wave.unwrap();
            for (u, x) in initial.iter_mut().zip(grid.points()) {
                *u += wave.profile(x - edge - 0.5 * wave.width());
            }
            edge += wave.width() + gap;
        }
        let u = solve(&problem, Method::Midpoint, 0.02, &initial, 80.0);
        prop_assert!((u.iter().sum::<f64>() - initial.iter().sum::<f64>()).abs() < 1e-8);
    }
}
