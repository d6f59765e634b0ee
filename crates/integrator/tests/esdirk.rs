//! The high-order method: its order, its damping of stiff modes, and its error control.

use std::f64::consts::TAU;

use kovaton_equation::{Equation, Formula};
use kovaton_integrator::{Compute, Integrator, Method, Problem, Stepping};
use kovaton_stencil::{Grid, Stencil};

fn problem(f: &str, g: &str, length: f64, nodes: usize) -> Problem {
    let [f, g] = [f, g].map(|text| Formula::parse(text, "u").unwrap());
    Problem::new(Equation::custom(f, g), Grid::new(length, nodes).unwrap(), Stencil::DeFrutos)
}

fn solve(
    problem: &Problem,
    stepping: Stepping,
    initial: impl Fn(f64) -> f64,
    end: f64,
) -> (Vec<f64>, Integrator) {
    let initial: Vec<f64> = problem.grid().points().map(initial).collect();
    let mut integrator = Integrator::new(problem, stepping, Compute::default(), &initial).unwrap();
    (integrator.solution_at(end).unwrap(), integrator)
}

fn fixed(dt: f64) -> Stepping {
    Stepping::fixed(Method::Esdirk6, dt).unwrap()
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |largest, value| value.abs().max(largest))
}

#[test]
fn it_is_of_sixth_order_on_a_nonlinear_wave() {
    // Before it breaks, a solution of u_t + u u_x = 0 obeys u = u0(x - u t).
    let (problem, start) = (problem("u^2/2", "0", TAU, 1024), |x: f64| 1.0 + 0.2 * x.sin());
    let exact = |x: f64| (0..200).fold(1.0, |u, _| start(x - 2.0 * u));
    let [coarse, fine] = [0.0625, 0.03125].map(|dt| {
        largest(
            solve(&problem, fixed(dt), start, 2.0)
                .0
                .into_iter()
                .zip(problem.grid().points())
                .map(|(u, x)| u - exact(x)),
        )
    });
    assert!(((coarse / fine).log2() - 6.0).abs() < 0.3, "{coarse} {fine}");
}

#[test]
fn no_mode_grows_and_stiff_ones_vanish() {
    // The mode k of u_t + u_xxx = 0 turns by k^3 dt in a step.
    let problem = problem("0", "u", TAU, 64);
    for (k, dt) in
        [1.0, 2.0, 3.0, 5.0, 10.0, 20.0_f64].into_iter().flat_map(|k| [(k, 0.3), (k, 1.0)])
    {
        let u = solve(&problem, fixed(dt), |x| (k * x).sin(), dt).0;
        let gain = (u.iter().map(|u| u * u).sum::<f64>() / 32.0).sqrt();
        assert!(gain <= (20.0 / (k.powi(3) * dt)).min(1.0 + 1e-9), "k = {k}, dt = {dt}: {gain}");
    }
}

#[test]
fn the_error_follows_the_tolerance_at_about_one_iteration_a_stage() {
    let (problem, soliton) =
        (problem("3*u^2", "u", 40.0, 3000), |x: f64| 2.0 / (x - 15.0).cosh().powi(2));
    for tolerance in [1e-3, 1e-4, 1e-5, 1e-6] {
        let (u, integrator) = solve(&problem, Stepping::auto(tolerance).unwrap(), soliton, 2.0);
        let error =
            largest(u.into_iter().zip(problem.grid().points()).map(|(u, x)| u - soliton(x - 8.0)))
                / 2.0;
        let work = integrator.work();
        assert!((0.01 * tolerance..5.0 * tolerance).contains(&error), "{tolerance}: {error}");
        assert!(work.newton_iterations < 12 * work.steps, "{work:?}");
    }
}
