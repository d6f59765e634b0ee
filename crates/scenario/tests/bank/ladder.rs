//! Requests for an accuracy from the five-point scheme.

use kovaton_scenario::{Class, Compute, ErrorNorm, Recording};

use crate::problems::{Problem, Truth, worst_error};
use crate::{Dice, families, for_each_problem, setting};

const ACCURACIES: [f64; 7] = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8];

struct Outcome {
    family: &'static str,
    accuracy: f64,
    /// The measured error and the true one, unless the request was refused.
    errors: Option<[f64; 2]>,
}

fn outcomes(problem: Problem, size: f64, _: &mut Dice) -> Vec<Outcome> {
    let max_work = 1e6 * setting("BANK_WORK", 400) as f64;
    let request = |accuracy: f64| {
        let scenario = problem
            .scenario(size, &format!("accuracy={accuracy} max_work={max_work} grid.scheme=pade"));
        let recording = scenario.record(Compute::default(), |_| ()).unwrap();
        let refusal = recording
            .warnings()
            .iter()
            .find(|warning| warning.kind == "accuracy" || warning.class == Class::Void)
            .cloned();
        refusal
            .inspect(|warning| println!("{}: {warning}", problem.family))
            .is_none()
            .then_some(recording)
    };
    let recordings = ACCURACIES.map(request);
    let nodes = |recording: &Recording| recording.scenario().grid().nodes();
    // Where there is no exact solution, the truth has four times the nodes of the finest result.
    let finest = recordings.iter().flatten().max_by_key(|run| nodes(run));
    let finer =
        finest.filter(|_| !matches!(problem.truth, Truth::Wave | Truth::Formula(_))).map(|run| {
            let tolerance = run.scenario().stepping().tolerance().unwrap();
            problem.solution(size, 4 * nodes(run).max(1024), (tolerance / 30.0).clamp(1e-11, 1e-7))
        });
    let judge = |(accuracy, recording): (f64, Option<Recording>)| {
        let errors = recording.map(|run| {
            let truth = finer.clone().unwrap_or_else(|| problem.solution(size, nodes(&run), 0.1));
            let measurement = run.measurement();
            let error = worst_error(run.frames(), &truth, measurement.error_norm == Some(ErrorNorm::L1));
            let (measured, runs) = (measurement.measured_error.unwrap(), measurement.runs.unwrap());
            println!(
                "{}: {accuracy:e} asked, {measured:.1e} measured, {error:.1e} true; {} nodes, {runs} runs, tolerance {:e}, {:?}, captured {}",
                problem.family,
                nodes(&run),
                run.scenario().stepping().tolerance().unwrap(),
                measurement.error_norm.unwrap(),
                run.scenario().problem().captures_shocks()
            );
            [measured, error]
        });
        Outcome { family: problem.family, accuracy, errors }
    };
    ACCURACIES.into_iter().zip(recordings).map(judge).collect()
}

#[test]
fn an_accuracy_is_met_or_refused() {
    let all = for_each_problem(&crate::PROBLEMS, outcomes);
    let row = |family: Option<&str>| {
        let of_family =
            || all.iter().filter(|outcome| family.is_none_or(|name| name == outcome.family));
        let mut ratios: Vec<f64> = of_family()
            .filter_map(|outcome| outcome.errors)
            .map(|[measured, truth]| measured / truth)
            .collect();
        ratios.sort_by(f64::total_cmp);
        let worst = of_family()
            .filter_map(|outcome| Some(outcome.errors?[1] / outcome.accuracy))
            .fold(0.0, f64::max);
        let median = ratios.get(ratios.len() / 2).copied().unwrap_or(f64::NAN);
        let name = family.unwrap_or("All");
        println!(
            "| {name} | {} | {} | {worst:.2} | {median:.1} |",
            of_family().count(),
            ratios.len()
        );
        (ratios.len(), worst, median)
    };
    println!("| Family | Requests | Met | Worst error over accuracy | Median measured over true |");
    let least = families().into_iter().map(|family| row(Some(family)).0).min();
    let (met, worst, median) = row(None);
    // A ladder that always refused would never be wrong.
    assert!(met >= 74 && least > Some(0));
    assert!(worst <= 1.0 && (1.0 / 3.0..=3.0).contains(&median));
}
