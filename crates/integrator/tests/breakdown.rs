//! Steps that need the fallback, and steps that cannot be solved.

mod common;

use common::{custom, distance, kcos, solve, waves};
use kovaton_equation::Equation;
use kovaton_integrator::{Cause, Compute, Integrator, Method, Problem, Stepping};
use kovaton_stencil::{Grid, Stencil};

fn start(problem: &Problem, dt: f64, initial: &[f64]) -> Integrator {
    Integrator::new(
        problem,
        Stepping::fixed(Method::Midpoint, dt).unwrap(),
        Compute::default(),
        initial,
    )
    .unwrap()
}

#[test]
fn a_head_on_collision_ends_with_its_last_good_state() {
    let problem = kcos(0.0, 1e-4, 100.0, 2000);
    let initial = waves(&problem, &[(-0.5, 35.0), (0.5, 65.0)]);
    let breakdown = start(&problem, 0.01, &initial).solution_at(40.0).unwrap_err();
    assert!(
        (breakdown.time - 21.9).abs() < 0.1 && (breakdown.place - 50.0).abs() < 12.0,
        "{breakdown}"
    );
    assert!(matches!(breakdown.cause, Cause::NoConvergence { .. }));
    assert!(breakdown.state == solve(&problem, Method::Midpoint, 0.01, &initial, breakdown.time));
}

#[test]
fn round_off_on_a_fine_grid_is_no_breakdown() {
    let problem = kcos(std::f64::consts::FRAC_2_PI, 0.0, 20.0, 20_000);
    let exact = waves(&problem, &[(std::f64::consts::FRAC_2_PI, 10.0)]);
    assert!(distance(&solve(&problem, Method::Midpoint, 0.001, &exact, 0.5), &exact) < 1e-8);
}

#[test]
fn a_zero_pivot_is_solved_with_pivoting() {
    // The Jacobian has rows (-u[j-1], 1, u[j+1]), so its second pivot is 1 + u[0] u[1] = 0.
    let problem =
        Problem::new(custom("u^2", "0"), Grid::new(40.0, 40).unwrap(), Stencil::IsmailTaha);
    let mut initial = vec![0.0; 40];
    initial[..3].copy_from_slice(&[1.0, -1.0, -0.5]);
    let mut integrator = start(&problem, 2.0, &initial);
    let u = integrator.solution_at(2.0).unwrap();
    assert!(integrator.work().pivoted_solves > 0);
    let flux = |j: usize| (0.5 * (u[j % 40] + initial[j % 40])).powi(2);
    assert!((0..40).all(|j| (u[j] - initial[j] + flux(j + 1) - flux(j + 39)).abs() < 1e-12));
}

#[test]
fn a_plain_power_of_negative_u_suggests_odd() {
    let problem = Problem::new(
        Equation::kmn(1.5, 1.5, false).unwrap(),
        Grid::new(10.0, 50).unwrap(),
        Stencil::DeFrutos,
    );
    let step: Vec<f64> = (0..50).map(|j| if j < 25 { 1.0 } else { 1e-9 }).collect();
    let breakdown = start(&problem, 0.01, &step).solution_at(1.0).unwrap_err();
    assert!(
        breakdown.cause == Cause::NegativePower && breakdown.to_string().contains("odd = true")
    );
    assert!(problem.check(&[-1.0; 50]).unwrap_err().to_string().contains("odd = true"));
    assert!(problem.check(&[f64::NAN; 50]).is_err() && problem.check(&[1.0; 49]).is_err());
}

#[test]
fn error_control_retries_a_step_that_fails() {
    let problem = kcos(0.0, 1e-3, 40.0, 400);
    let initial = waves(&problem, &[(0.6, 20.0)]);
    assert!(start(&problem, 20.0, &initial).solution_at(20.0).is_err());
    let stepping = Stepping::fixed(Method::Midpoint, 20.0).unwrap().with_tolerance(1e-6).unwrap();
    let u = Integrator::new(&problem, stepping, Compute::default(), &initial)
        .unwrap()
        .solution_at(20.0)
        .unwrap();
    assert!(distance(&u, &waves(&problem, &[(0.6, 8.0)])) < 0.01);
}
