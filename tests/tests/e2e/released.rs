//! Folders written by earlier releases. They must open in every later one, so they are never
//! regenerated.

use std::path::Path;

use crate::sandbox::{Sandbox, assert_has};

fn with_fixture(name: &str) -> Sandbox {
    from_format(1, name)
}

fn from_format(format: u32, name: &str) -> Sandbox {
    let sandbox = Sandbox::new("smooth");
    sandbox.copy_in(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("fixtures/format-{format}")).join(name),
        "old",
    );
    sandbox
}

#[test]
fn format_1_results_are_plotted_and_resumed() {
    // One finished, with a data file. The other stopped with its frames still in frames.bin.
    for name in ["finished", "stopped"] {
        let sandbox = with_fixture(name);
        sandbox.run(0, "plot old");
        assert!(
            !sandbox
                .run(0, "resume old --no-plots --set time.end=3")
                .contains("Resuming at t = 0\n")
        );
        sandbox.run(0, "run old/scenario.toml --out new --no-plots");
        assert_eq!(sandbox.array("old", "t"), sandbox.array("new", "t"));
        assert!(
            sandbox
                .array("old", "u")
                .iter()
                .zip(sandbox.array("new", "u"))
                .all(|(old, new)| (old - new).abs() < 1e-10)
        );
    }
}

#[test]
fn a_format_1_sweep_is_gathered_and_continued() {
    let sandbox = with_fixture("sweep");
    assert_has(&sandbox.run(1, "gather old --no-plots"), &["1 finished", "1 missing"]);
    assert_has(
        &sandbox.run(0, "sweep --out old --no-plots"),
        &["1 done before, 1 to run", "2 finished"],
    );
}

#[test]
fn a_format_2_checkpoint_resumes_with_its_rate_and_its_estimate() {
    let sandbox = from_format(2, "auto");
    assert!(
        !sandbox.run(0, "resume old --no-plots --set time.end=3").contains("Resuming at t = 0\n")
    );
    sandbox.run(0, "run old/scenario.toml --out new --no-plots");
    assert!(
        sandbox
            .array("old", "u")
            .iter()
            .zip(sandbox.array("new", "u"))
            .all(|(old, new)| (old - new).abs() < 1e-5)
    );
    assert_eq!(sandbox.summary("old")["warnings"][0]["kind"], "space");
}

#[test]
fn a_format_3_checkpoint_resumes_between_two_erasures() {
    let sandbox = from_format(3, "driven");
    assert_has(&sandbox.run(0, "resume old --no-plots --set time.end=3"), &["Resuming at t = 0.9"]);
    sandbox.run(0, "run old/scenario.toml --out new --no-plots");
    let [old, new] = ["old", "new"].map(|folder| sandbox.array(folder, "u"));
    assert_eq!(old.len(), new.len());
    assert!(old.iter().zip(new).all(|(old, new)| (old - new).abs() < 1e-5));
}

#[test]
fn a_format_4_ladder_that_was_stopped_reaches_its_accuracy() {
    let sandbox = from_format(4, "ladder");
    sandbox.run(0, "resume old --no-plots");
    let summary = sandbox.summary("old");
    assert!(summary["error"].as_f64().unwrap() < 1e-4 && summary["accuracy"] == 1e-4);

    // Without its request, it is an ordinary run with the chosen keys.
    let sandbox = from_format(4, "ladder");
    std::fs::remove_file(sandbox.path("old/request.toml")).unwrap();
    assert!(!sandbox.run(0, "resume old --no-plots").contains("Resuming at t = 0\n"));
}

#[test]
fn a_format_4_checkpoint_with_open_ends_resumes_after_a_layer_has_moved() {
    let sandbox = from_format(4, "open");
    assert!(!sandbox.run(0, "resume old --no-plots --set time.end=8").contains("at t = 0\n"));
    sandbox.run(0, "run old/scenario.toml --out new --no-plots");
    let [old, new] = ["old", "new"].map(|folder| sandbox.array(folder, "u"));
    assert_eq!(old.len(), new.len());
    assert!(old.iter().zip(new).all(|(old, new)| (old - new).abs() < 1e-5));
}

#[test]
fn format_4_measured_results_stay_as_they_are_and_can_go_further() {
    for name in ["measured", "measured-open"] {
        let sandbox = from_format(4, name);
        let (before, summary) = (sandbox.bytes("old/solution.npz"), sandbox.summary("old"));
        assert_has(&sandbox.run(0, "resume old"), &["measured error"]);
        assert!(sandbox.bytes("old/solution.npz") == before && sandbox.summary("old") == summary);
        sandbox.run(0, "run old/scenario.toml --out new --no-plots");
        assert!(sandbox.bytes("new/solution.npz") == before, "{name}");
        sandbox.run(0, "resume old --no-plots --set time.end=3");
        let summary = sandbox.summary("old");
        assert!(summary["time"] == 3.0 && summary["measured_error"].as_f64().unwrap() < 1e-3);
    }
}

#[test]
fn a_format_4_ladder_with_open_ends_that_was_stopped_reaches_its_accuracy() {
    let sandbox = from_format(4, "interrupted-open");
    sandbox.run(0, "resume old --no-plots");
    assert!(sandbox.summary("old")["error"].as_f64().unwrap() < 1e-3);
}

#[test]
fn a_format_4_sweep_with_an_accuracy_and_a_pde_knows_its_finished_cases() {
    let sandbox = from_format(4, "measured-sweep");
    assert_has(&sandbox.run(0, "sweep --out old --no-plots"), &["2 done before, 0 to run"]);
}

#[test]
fn a_format_4_run_from_values_without_x_resumes_to_the_same_bits() {
    let sandbox = from_format(4, "values-without-x");
    assert_has(&sandbox.run(0, "resume old --no-plots --set time.end=1"), &["Resuming at t = 0.5"]);
    sandbox.run(0, "run old/scenario.toml --out new --no-plots");
    assert!(sandbox.bytes("old/final.csv") == sandbox.bytes("new/final.csv"));
}

#[test]
fn a_format_5_checkpoint_of_the_fourier_scheme_resumes_after_a_switch() {
    let sandbox = from_format(5, "fourier");
    assert_has(
        &sandbox.run(0, "resume old --no-plots --set time.end=1"),
        &["Resuming at t = 0.49"],
    );
    sandbox.run(0, "run old/scenario.toml --out new --no-plots");
    let [old, new] =
        ["old", "new"].map(|folder| sandbox.numbers(&format!("{folder}/final.csv"), "u"));
    // Transforms may round differently on another machine.
    assert!(old.len() == 64 && old.iter().zip(new).all(|(old, new)| (old - new).abs() < 1e-12));
}

#[test]
fn a_format_5_checkpoint_of_splines_between_walls_resumes() {
    let sandbox = from_format(5, "spline");
    assert_has(&sandbox.run(0, "resume old --no-plots --set time.end=1"), &["Resuming at t = 0.4"]);
    sandbox.run(0, "run old/scenario.toml --out new --no-plots");
    assert!(
        (sandbox.summary("old")["max_u"].as_f64().unwrap()
            - sandbox.summary("new")["max_u"].as_f64().unwrap())
        .abs()
            < 1e-5
    );
}

#[test]
fn the_stored_options_of_a_submission_are_used_again() {
    let output = from_format(2, "sweep").run(0, "sweep --out old --slurm --dry-run");
    assert_has(&output, &["--time=30"]);
}

#[test]
fn a_later_format_is_refused_by_name() {
    let sandbox = with_fixture("finished");
    sandbox.write(
        "old/summary.json",
        sandbox.text("old/summary.json").replace("\"format\": 1", "\"format\": 2"),
    );
    assert_has(&sandbox.run(2, "resume old"), &["format 2", "later version"]);
}
