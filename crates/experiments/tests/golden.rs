//! The quick experiments against their goldens, and the checks on the claims themselves.
//! `cargo xtask reproduce --check` does every experiment.

use std::fs;
use std::path::{Path, PathBuf};

use kovaton_experiments::{EXPERIMENTS, Experiment, Pace, Repository, Tolerant};
use kovaton_stencil::Simd;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

#[test]
fn quick_experiments_match_their_goldens() {
    let repository = Repository::open(&root(), EXPERIMENTS).unwrap();
    let quick: Vec<&Experiment> =
        EXPERIMENTS.iter().filter(|experiment| experiment.pace == Pace::Quick).collect();
    let audit = repository.plan(&quick, false).run(Simd::default(), |_| ()).unwrap();
    assert_eq!(audit.failures(), [""; 0]);

    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(root().join("golden"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_comparator(Box::new(Tolerant));
    settings
        .bind(|| audit.goldens().for_each(|(name, golden)| insta::assert_snapshot!(name, golden)));
    assert_eq!(repository.check(&audit).unwrap(), [""; 0]);
}

#[test]
fn every_criterion_rejects_some_wrong_value() {
    let repository = Repository::open(&root(), EXPERIMENTS).unwrap();
    assert_eq!(repository.toothless_claims().unwrap(), [""; 0]);
}

#[test]
fn a_headline_fails_the_check_when_its_numbers_turn_against_it() {
    let copy = tempfile::tempdir().unwrap();
    for folder in ["golden", "paper/claims"] {
        fs::create_dir_all(copy.path().join(folder)).unwrap();
        for entry in fs::read_dir(root().join(folder)).unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), copy.path().join(folder).join(entry.file_name())).unwrap();
        }
    }
    let repository = Repository::open(copy.path(), EXPERIMENTS).unwrap();
    let nothing = repository.plan(&[], false).run(Simd::default(), |_| ()).unwrap();
    assert_eq!(repository.contradictions(&nothing).unwrap(), [""; 0]);
    for (golden, old, new, headline) in [
        ("figure-05", "inversion = 9.9", "inversion = 4.9", "The scheme and the physics hold"),
        ("head-on", "speed of the kinks = 6.", "speed of the kinks = 5.", "The open question"),
        (
            "table-4",
            "plateau=60,quantity=error = 3.",
            "plateau=60,quantity=error = 93.",
            "A kovaton whose top",
        ),
    ] {
        let path = copy.path().join(format!("golden/{golden}.snap"));
        fs::write(&path, fs::read_to_string(&path).unwrap().replace(old, new)).unwrap();
        let problems = repository.check(&nothing).unwrap();
        assert!(problems.iter().any(|problem| problem.contains(headline)), "{problems:?}");
    }
}
