//! Requests for an accuracy where kovaton is free to choose the Fourier scheme.

use kovaton_scenario::{Compute, Frame, Recording, Scenario, Scheme};

use crate::for_each_problem;
use crate::problems::{EXACT_PROBLEMS, PROBLEMS, Problem, Truth, worst_error};

const ACCURACIES: [f64; 8] = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9];

/// The true frames on the nodes of a `result`. Without a formula, they come from another stepper, with more nodes and
/// shorter steps than the `finest` result.
fn truth(problem: Problem, size: f64, result: &Scenario, finest: &Scenario) -> Vec<Frame> {
    if let Truth::Formula(_) = problem.truth {
        return problem.solution(size, result.grid().nodes(), 0.1);
    }
    let (nodes, dt) = (
        finest.solver_grid().nodes() * 3 / 2,
        (finest.stepping().dt() / 6.0).min(problem.end / 1e5),
    );
    let keys = format!(
        "grid.scheme=fourier grid.nodes={nodes} time.dt={dt} output.nodes={}",
        finest.grid().nodes()
    );
    problem.scenario(size, &keys).record(Compute::default(), |_| ()).unwrap().frames().to_vec()
}

/// For each accuracy, the true error over it, and the measured error over the true one.
fn outcomes(problem: Problem, size: f64) -> Vec<[f64; 2]> {
    let request = |accuracy: f64| -> Recording {
        let scenario = problem.scenario(size, &format!("accuracy={accuracy}"));
        let recording = scenario.record(Compute::default(), |_| ()).unwrap();
        assert_eq!(recording.warnings(), [], "{} to {accuracy:e}", problem.family);
        recording
    };
    let recordings = ACCURACIES.map(request);
    let finest = recordings[ACCURACIES.len() - 1].scenario();
    assert_eq!(finest.scheme(), Some(Scheme::Fourier), "{}", problem.family);
    let finer = truth(problem, size, finest, finest);
    let judge = |(accuracy, run): (f64, &Recording)| {
        let (scenario, measured) = (run.scenario(), run.measurement().measured_error.unwrap());
        let exact = matches!(problem.truth, Truth::Formula(_))
            .then(|| truth(problem, size, scenario, finest));
        let error = worst_error(run.frames(), exact.as_ref().unwrap_or(&finer), false);
        println!(
            "{}: {accuracy:e} asked, {measured:.1e} measured, {error:.1e} true; {:?}, {} nodes, {} steps, {:?} runs",
            problem.family,
            scenario.scheme(),
            scenario.solver_grid().nodes(),
            run.work().steps,
            run.measurement().runs
        );
        // The truth has a round-off of its own.
        assert!(measured + 1e-11 >= error, "{} to {accuracy:e}", problem.family);
        [error / accuracy, measured / error]
    };
    ACCURACIES.into_iter().zip(&recordings).map(judge).collect()
}

#[test]
fn every_smooth_problem_meets_every_accuracy() {
    let is_smooth = |problem: &Problem| {
        !matches!(problem.truth, Truth::Shocks)
            && problem.scenario(1.0, "accuracy=1e-4").scheme() != Some(Scheme::Pade)
    };
    let problems = Vec::from_iter(PROBLEMS.into_iter().filter(is_smooth).chain(EXACT_PROBLEMS));
    assert_eq!(problems.len(), 12);
    let mut all = for_each_problem(&problems, |problem, size, _| outcomes(problem, size));
    all.sort_by(|a, b| a[1].total_cmp(&b[1]));
    let worst = all.iter().map(|outcome| outcome[0]).fold(0.0, f64::max);
    println!(
        "{} requests: worst error over accuracy {worst:.2}, median measured over true {:.0}",
        all.len(),
        all[all.len() / 2][1]
    );
    assert!(worst <= 1.0);
}
