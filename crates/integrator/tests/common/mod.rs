//! Set-ups that the tests share.
#![allow(dead_code, reason = "each test file uses a part")]

use std::f64::consts::FRAC_2_PI;

use kovaton_equation::{Equation, Formula};
use kovaton_integrator::{Compute, Integrator, Method, Problem, Stepping};
use kovaton_stencil::{Grid, Stencil};
use kovaton_waves::{Branch, Polarity};

pub fn kcos(c0: f64, mu: f64, length: f64, nodes: usize) -> Problem {
    let equation = Equation::kcos().with_frame(c0).unwrap().with_viscosity(mu).unwrap();
    Problem::new(equation, Grid::new(length, nodes).unwrap(), Stencil::DeFrutos)
}

pub fn custom(f: &str, g: &str) -> Equation {
    Equation::custom(Formula::parse(f, "u").unwrap(), Formula::parse(g, "u").unwrap())
}

/// Compactons by speed and centre. A negative speed stands for an anticompacton.
pub fn waves(problem: &Problem, waves: &[(f64, f64)]) -> Vec<f64> {
    let mut u = vec![0.0; problem.grid().nodes()];
    for &(speed, center) in waves {
        let polarity = if speed > 0.0 { Polarity::Positive } else { Polarity::Negative };
        let wave =
            Branch::new(problem.equation(), polarity).unwrap().with_speed(speed.abs()).unwrap();
        u.iter_mut().zip(problem.grid().points()).for_each(|(u, x)| *u += wave.profile(x - center));
    }
    u
}

pub fn collision(nodes: usize) -> (Problem, Vec<f64>) {
    let problem = kcos(0.5, 1e-3, nodes as f64 / 20.0, nodes);
    let initial = waves(&problem, &[(0.5, 100.0), (FRAC_2_PI, 120.0)]);
    (problem, initial)
}

pub fn solve(problem: &Problem, method: Method, dt: f64, initial: &[f64], end: f64) -> Vec<f64> {
    let stepping = Stepping::fixed(method, dt).unwrap();
    Integrator::new(problem, stepping, Compute::default(), initial)
        .unwrap()
        .solution_at(end)
        .unwrap()
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap()
}

/// The problem as it is and with capturing, each with every stepping.
pub fn setups(problem: Problem) -> impl Iterator<Item = (Problem, Stepping)> {
    [problem.clone(), problem.with_shock_capturing().unwrap()]
        .into_iter()
        .flat_map(|problem| steppings().map(move |stepping| (problem.clone(), stepping)))
}

/// Every method, with fixed and with controlled steps.
pub fn steppings() -> impl Iterator<Item = Stepping> {
    let fixed = Method::ALL.iter().map(|&method| Stepping::fixed(method, 0.01).unwrap());
    fixed.flat_map(|stepping| [stepping, stepping.with_tolerance(1e-7).unwrap()])
}
