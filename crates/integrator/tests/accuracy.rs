//! The scheme against a separate implementation, the paper, exact solutions and its own theory.

mod common;

use std::f64::consts::{PI, TAU};

use common::{collision, custom, distance, kcos, solve, waves};
use kovaton_equation::{Equation, Formula};
use kovaton_integrator::Method::{self, Midpoint, Sdirk4};
use kovaton_integrator::{Compute, Integrator, Problem, Stepping};
use kovaton_stencil::{Grid, Stencil};

/// The reference was computed with LAPACK's banded LU, and is printed to 11 digits.
#[test]
fn the_collision_matches_the_reference_and_conserves_mass() {
    let (problem, initial) = collision(4000);
    let u = solve(&problem, Midpoint, 0.01, &initial, 200.0);
    for line in include_str!("data/collision.csv").lines().skip(1) {
        let (x, expected) = line.split_once(',').unwrap();
        let got = u[20 * x.parse::<usize>().unwrap()];
        assert!((got - expected.parse::<f64>().unwrap()).abs() < 1e-8, "x = {x}: {got}");
    }
    let mass = |u| problem.equation().invariants(u, 0.05)[0];
    assert!((mass(&u) - mass(&initial)).abs() < 1e-12);
}

#[test]
fn the_first_errors_of_table_1_return() {
    for (nodes, published) in [(1500, 7.9e-6), (3000, 3.5e-6)] {
        let problem = kcos(0.5, 0.0, 150.0, nodes);
        let exact = waves(&problem, &[(0.5, 75.0)]);
        let error = distance(&solve(&problem, Midpoint, 0.001, &exact, 20.0), &exact);
        assert!((error / published - 1.0).abs() < 0.05, "{error}");
    }
}

#[test]
fn an_anticompacton_is_the_mirror_image() {
    let (left, right) = (kcos(0.2, 1e-3, 40.0, 403), kcos(-0.2, 1e-3, 40.0, 403));
    let u = solve(&left, Midpoint, 0.01, &waves(&left, &[(0.5, 25.0)]), 10.0);
    let v = solve(&right, Midpoint, 0.01, &waves(&right, &[(-0.5, 15.0)]), 10.0);
    let mirrored: Vec<f64> = (0..403).map(|j| -v[(403 - j) % 403]).collect();
    assert!(distance(&u, &mirrored) < 1e-11);
}

/// K(cos) on data that stays where the dispersion does not vanish.
fn smooth(stencil: Stencil, nodes: usize, method: Method, dt: f64) -> Vec<f64> {
    let problem = Problem::new(Equation::kcos(), Grid::new(TAU, nodes).unwrap(), stencil);
    let initial: Vec<f64> = problem.grid().points().map(|x| 1.2 + 0.2 * x.sin()).collect();
    solve(&problem, method, dt, &initial, 0.5).into_iter().step_by(nodes / 8).collect()
}

fn order(levels: [Vec<f64>; 3]) -> f64 {
    (distance(&levels[0], &levels[1]) / distance(&levels[1], &levels[2])).log2()
}

#[test]
fn each_stencil_converges_at_its_order() {
    for (stencil, expected) in [
        (Stencil::IsmailTaha, 2.0),
        (Stencil::DeFrutos, 4.0),
        (Stencil::Pade6, 4.0),
        (Stencil::Pade8, 2.0),
    ] {
        let observed = order([64, 128, 256].map(|nodes| smooth(stencil, nodes, Sdirk4, 0.002)));
        assert!((observed - expected).abs() < 0.15, "{stencil:?}: {observed}");
    }
}

#[test]
fn each_method_converges_at_its_order() {
    for (method, expected) in [(Midpoint, 2.0), (Method::TrBdf2, 2.0), (Sdirk4, 4.0)] {
        let observed =
            order([0.005, 0.0025, 0.00125].map(|dt| smooth(Stencil::DeFrutos, 16, method, dt)));
        assert!((observed - expected).abs() < 0.15, "{method:?}: {observed}");
    }
}

#[test]
fn only_the_l_stable_methods_damp_a_stiff_mode() {
    let problem = kcos(0.0, 1.0, 1.0, 16);
    let sawtooth: Vec<f64> = (0..16).map(|j| 1e-3 * (PI * f64::from(j)).cos()).collect();
    let left = |method| solve(&problem, method, 1.0, &sawtooth, 1.0)[0].abs() / 1e-3;
    assert!(left(Midpoint) > 0.999 && left(Method::TrBdf2) < 1e-5 && left(Sdirk4) < 1e-5);
}

fn soliton(grid: Grid, t: f64) -> Vec<f64> {
    grid.points().map(|x| 0.5 / (0.5 * grid.wrap(x - 30.0 - t)).cosh().powi(2)).collect()
}

#[test]
fn a_kdv_soliton_converges_at_fourth_order() {
    let errors = [300, 600].map(|nodes| {
        let problem =
            Problem::new(custom("3*u^2", "u"), Grid::new(60.0, nodes).unwrap(), Stencil::DeFrutos);
        distance(
            &solve(&problem, Sdirk4, 0.01, &soliton(problem.grid(), 0.0), 2.0),
            &soliton(problem.grid(), 2.0),
        )
    });
    assert!(((errors[0] / errors[1]).log2() - 4.0).abs() < 0.15, "{errors:?}");
}

#[test]
fn error_control_follows_the_tolerance() {
    let problem =
        Problem::new(custom("3*u^2", "u"), Grid::new(60.0, 1200).unwrap(), Stencil::DeFrutos);
    for &method in Method::ALL {
        let [loose, tight] = [1e-4, 1e-7].map(|tolerance| {
            let stepping = Stepping::fixed(method, 2.0).unwrap().with_tolerance(tolerance).unwrap();
            let mut integrator = Integrator::new(
                &problem,
                stepping,
                Compute::default(),
                &soliton(problem.grid(), 0.0),
            )
            .unwrap();
            let error =
                distance(&integrator.solution_at(5.0).unwrap(), &soliton(problem.grid(), 5.0));
            let work = integrator.work();
            assert!(
                work.rejected_steps > 0 && error < 2.0 * tolerance * work.steps as f64,
                "{method:?}: {error}"
            );
            error
        });
        assert!(tight < loose / 50.0, "{method:?}: {loose} and {tight}");
    }
}

#[test]
fn built_in_equations_agree_with_their_formulas() {
    let kmn = |m, n, odd| Equation::kmn(m, n, odd).unwrap();
    let lattice = Equation::lattice(Formula::parse("-cos(u)", "u").unwrap());
    let pairs = [
        (Equation::kcos(), custom("cos(u)", "cos(u)")),
        (kmn(2.0, 2.0, false), custom("u*u", "u^2")),
        (kmn(3.0, 2.0, false), custom("u^3", "u^2")),
        (kmn(2.0, 2.0, true), custom("abs(u)*u", "abs(u)*u")),
        (kmn(2.7, 1.5, true), custom("abs(u)^1.7*u", "sign(u)*abs(u)^1.5")),
        (lattice, custom("2*cos(u)", "0")),
    ];
    for (built_in, formulas) in pairs {
        let grid = Grid::new(100.0, 100).unwrap();
        let first = Problem::new(built_in, grid, Stencil::DeFrutos);
        let second = Problem::new(formulas, grid, first.stencil());
        let initial: Vec<f64> = grid.points().map(|x| 0.2 + 0.5 * (TAU * x / 50.0).sin()).collect();
        let [u, v] = [&first, &second].map(|problem| solve(problem, Midpoint, 0.01, &initial, 2.0));
        assert!(distance(&u, &v) < 1e-11 && distance(&u, &initial) > 0.01, "{first:?}");
        let drift =
            first.equation().invariants(&u, 1.0)[1] - first.equation().invariants(&initial, 1.0)[1];
        assert!(drift.abs() < 1e-3, "{first:?}: I2 moved by {drift}");
    }
}
