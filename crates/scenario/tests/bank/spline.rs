//! Requests for an accuracy on problems that only the spline scheme takes. Each has an exact solution.

use std::path::Path;

use kovaton_equation::Formula;
use kovaton_scenario::{Compute, Draft, Frame, Scheme};

use crate::for_each_problem;

#[derive(Clone, Copy)]
struct Problem {
    name: &'static str,
    /// Overrides in a size `s` near 1, separated by semicolons. `U` stands for the solution.
    keys: &'static str,
    /// The solution, of which the run is told only the start and any values at walls.
    solution: &'static str,
    /// The accuracies are the powers of ten from 1e-2 down to this one.
    digits: i32,
}

#[rustfmt::skip]
const PROBLEMS: [Problem; 8] = [
    Problem { name: "A KdV soliton that crosses walls", digits: 8, solution: "2 s^2 sech(s*(x - 4 s^2 t))^2",
        keys: "equation.pde=u_t + 6 u u_x + u_xxx = 0;grid.start=-2;grid.length=5;time.end=0.7;grid.left=u = U;grid.right=u = U, u_x = (U)_x" },
    // By the transformation of Cole and Hopf.
    Problem { name: "Burgers between walls", digits: 9, solution: "0.1 pi s sin(pi x)/(1.02 exp(0.05 s pi^2 t) + cos(pi x))",
        keys: "equation.pde=u_t + u u_x = 0.05 s u_xx;grid.length=1;time.end=1;grid.left=u = 0;grid.right=u = 0" },
    Problem { name: "Heat, from data that miss the wall", digits: 9, solution: "erf(x/sqrt(4 s t))",
        keys: "equation.pde=u_t = s u_xx;grid.length=12;time.end=0.5;grid.left=u = 0;grid.right=u_x = 0;initial.formula=1" },
    Problem { name: "K(2,2) multiplied out, on a level", digits: 9, solution: "2*s/3 + 0.4 cos((x - s t)/2)",
        keys: "equation.pde=u_t + 2 u u_x + 6 u_x u_xx + 2 u u_xxx = 0;grid.length=4*pi;time.end=10" },
    // The compactons of Cooper, Shepard and Sodano, as in arXiv:1009.4493.
    Problem { name: "The (3,1) compacton", digits: 5, solution: "(abs(x - s t) < pi*sqrt(3))*3 s cos((x - s t)/sqrt(12))^2",
        keys: "equation.pde=u_t + u u_x - (u_x^2)_x/2 + (u u_x)_xx = 0;grid.start=-10;grid.length=25;time.end=5" },
    Problem { name: "The (4,2) compacton", digits: 2, solution: "(abs(x - s t) < pi*sqrt(6)/2)*sqrt(6 s) cos((x - s t)/sqrt(6))",
        keys: "equation.pde=u_t + u^2 u_x - (u u_x^2)_x + (u^2 u_x)_xx = 0;grid.start=-7;grid.length=17;time.end=3" },
    Problem { name: "The (3,2) compacton", digits: 2, solution: "max(0, 3 s - (x - s t)^2/12)",
        keys: "equation.pde=u_t + u u_x - (u u_x^2)_x + (u^2 u_x)_xx = 0;grid.start=-15;grid.length=30;time.end=3" },
    // Barenblatt's solution.
    Problem { name: "A porous medium", digits: 3, solution: "(s + t)^(-1/3) max(1 - x^2/(12 (s + t)^(2/3)), 0)",
        keys: "equation.pde=u_t = (u^2)_xx;grid.start=-7;grid.length=14;time.end=2" },
];

/// The true error over the `accuracy`, and the measured error over the true one.
fn outcome(problem: Problem, size: f64, accuracy: f64) -> [f64; 2] {
    let Problem { name, keys, solution, .. } = problem;
    let (start, keys) = (solution.replace(" t", " (0)"), keys.replace('U', solution));
    let keys = format!(
        "parameters.s={size};accuracy={accuracy};output.every=0.1;initial.formula={start};{keys}"
    );
    let draft = Draft::parse("", "the bank", Path::new(""))
        .unwrap()
        .with(&Vec::from_iter(keys.split(';')))
        .unwrap();
    let run = draft.check().unwrap().record(Compute::default(), |_| ()).unwrap();
    assert_eq!(run.warnings(), [], "{name} to {accuracy:e}");
    let (scenario, measured) = (run.scenario(), run.measurement().measured_error.unwrap());
    assert_eq!(scenario.scheme(), Some(Scheme::Spline), "{name}");
    let solution =
        Formula::parse_with(solution, &["x", "t"], &[("s".into(), size)].into()).unwrap();
    let of_frame = |frame: &Frame| {
        let exact =
            Vec::from_iter(scenario.grid().points().map(|x| solution.at_point(&[x, frame.time])));
        let (low, high) =
            exact.iter().fold((f64::MAX, f64::MIN), |(low, high), &u| (low.min(u), high.max(u)));
        frame.distance(&exact) / (high - low)
    };
    let error = run.frames()[1..].iter().map(of_frame).fold(0.0, f64::max);
    println!(
        "{name}: {accuracy:e} asked, {measured:.1e} measured, {error:.1e} true; {} cells of degree {:?}, {} steps, {:?} runs",
        scenario.solver_grid().cells(),
        scenario.degree(),
        run.work().steps,
        run.measurement().runs
    );
    assert!(error <= measured && measured <= accuracy, "{name} to {accuracy:e}");
    [error / accuracy, measured / error]
}

#[test]
fn every_accuracy_is_met_and_truly_measured_with_or_without_corners() {
    let mut all = for_each_problem(&PROBLEMS, |problem, size, _| {
        Vec::from_iter(
            (2..=problem.digits).map(|digits| outcome(problem, size, 10_f64.powi(-digits))),
        )
    });
    all.sort_by(|a, b| a[1].total_cmp(&b[1]));
    let (worst, middle) =
        (all.iter().map(|outcome| outcome[0]).fold(0.0, f64::max), all[all.len() / 2][1]);
    println!(
        "{} requests: worst error over accuracy {worst:.2}, measured over true from {:.2}, median {middle:.0}",
        all.len(),
        all[0][1]
    );
}
