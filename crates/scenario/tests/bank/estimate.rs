//! The cheap estimate, on runs with random grids, stencils and steppers.

use kovaton_scenario::Compute;

use crate::problems::{FRAMES, Problem, Truth, worst_error};
use crate::{Dice, families, for_each_problem, setting};

const TRUE_NODES: usize = 8192;

struct Outcome {
    family: &'static str,
    error: f64,
    /// The kinds of its warnings.
    kinds: Vec<String>,
}

fn random_keys(problem: Problem, dice: &mut Dice) -> String {
    let nodes = dice.between(5.5, 10.5).exp2().round();
    let stencil = dice.pick(&["de-frutos", "de-frutos", "pade-6", "pade-8", "ismail-taha"]);
    let captures = dice.pick(&[true, false, matches!(problem.truth, Truth::Shocks)]);
    let method = dice.pick(&["midpoint", "midpoint", "tr-bdf2", "sdirk4", "esdirk6", "auto"]);
    let stepping = match method {
        "auto" if captures => format!("time.tolerance={}", dice.pick(&[1e-2, 1e-3])),
        "auto" => format!("time.tolerance={}", dice.pick(&[1e-2, 1e-3, 1e-4, 1e-6])),
        _ => format!("time.dt={}", problem.end * dice.between(-11.0, -4.0).exp2()),
    };
    let end = problem.end * dice.pick(&[2.0, 4.0, 6.0, 6.0]) / FRAMES as f64;
    format!(
        "grid.nodes={nodes} grid.stencil={stencil} grid.capture_shocks={captures} time.method={method} {stepping} time.end={end}"
    )
}

fn outcomes(problem: Problem, size: f64, dice: &mut Dice) -> Vec<Outcome> {
    let truth = problem.solution(size, TRUE_NODES, 1e-7);
    let run = |_| {
        let keys = random_keys(problem, dice);
        let recording = problem.scenario(size, &keys).record(Compute::default(), |_| ()).unwrap();
        // A breakdown is never silent.
        recording.breakdown().is_none().then(|| {
            let error =
                worst_error(recording.frames(), &truth, matches!(problem.truth, Truth::Shocks));
            let kinds: Vec<_> =
                recording.warnings().iter().map(|warning| warning.kind.clone()).collect();
            let outcome = Outcome { family: problem.family, error, kinds };
            if outcome.is_missed() || outcome.is_a_false_alarm() {
                println!("{}: off by {error:.4} with {:?}: {keys}", problem.family, outcome.kinds);
            }
            outcome
        })
    };
    (0..setting("BANK_RUNS", 50)).filter_map(run).collect()
}

impl Outcome {
    fn has(&self, kinds: &[&str]) -> bool {
        self.kinds.iter().any(|kind| kinds.contains(&kind.as_str()))
    }

    fn is_missed(&self) -> bool {
        self.error > 0.05 && self.kinds.is_empty()
    }

    fn is_a_false_alarm(&self) -> bool {
        self.error < 0.01 && self.has(&["space", "time"])
    }
}

#[test]
fn large_errors_are_warned_of_and_small_ones_are_not() {
    let all = for_each_problem(&crate::PROBLEMS, outcomes);
    let counts = |family: Option<&str>| {
        let tests: [fn(&Outcome) -> bool; 6] = [
            |run| run.error > 0.05,
            Outcome::is_missed,
            |run| run.error > 0.05 && run.has(&["unchecked"]),
            |run| run.error < 0.01,
            Outcome::is_a_false_alarm,
            |run| run.error < 0.01 && run.has(&["unchecked"]),
        ];
        let of_family =
            || all.iter().filter(|outcome| family.is_none_or(|name| name == outcome.family));
        let counts = tests.map(|test| of_family().filter(|outcome| test(outcome)).count());
        println!(
            "| {} | {} |",
            family.unwrap_or("All"),
            counts.map(|count| count.to_string()).join(" | ")
        );
        counts
    };
    println!(
        "| Family | Over 5% off | Silent | `unchecked` | Within 1% | False alarms | `unchecked` |"
    );
    families().into_iter().for_each(|family| _ = counts(Some(family)));
    let [wrong, missed, _, right, alarms, unchecked] = counts(None);
    assert!(wrong > 100 && right > 100);
    assert!(100 * missed <= 2 * wrong && 100 * alarms <= 5 * right);
    // An estimate that never judged would pass those two.
    assert!(4 * unchecked <= right);
}
