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

/// A copy of the goldens and the claims, in which they agree.
struct Copy(tempfile::TempDir);

impl Copy {
    fn new() -> Self {
        let copy = Self(tempfile::tempdir().unwrap());
        for folder in ["golden", "paper/claims"] {
            let target = copy.0.path().join(folder);
            fs::create_dir_all(&target).unwrap();
            for entry in fs::read_dir(root().join(folder)).unwrap().map(Result::unwrap) {
                fs::copy(entry.path(), target.join(entry.file_name())).unwrap();
            }
        }
        assert_eq!(copy.with_claims(|find| find()), "");
        copy
    }

    /// Reads the claims, which is slow. `task` gets a function that finds their problems with the
    /// goldens as those are when it is called.
    fn with_claims<T>(&self, task: impl FnOnce(&dyn Fn() -> String) -> T) -> T {
        let repository = Repository::open(self.0.path(), EXPERIMENTS).unwrap();
        let nothing = repository.plan(&[], false).run(Simd::default(), |_| ()).unwrap();
        task(&|| repository.contradictions(&nothing).unwrap().join("\n"))
    }

    /// The `problems` while `old` in a file is replaced by `new`.
    fn replacing(&self, file: &str, old: &str, new: &str, problems: impl Fn() -> String) -> String {
        let path = self.0.path().join(file);
        let text = fs::read_to_string(&path).unwrap();
        assert!(text.contains(old), "{file} has no {old}");
        fs::write(&path, text.replacen(old, new, 1)).unwrap();
        let problems = problems();
        fs::write(&path, text).unwrap();
        problems
    }
}

#[test]
fn a_lax_criterion_fails_the_check() {
    let copy = Copy::new();
    for (experiment, id, strict, lax) in [
        ("scheme", "order-with-viscosity", "near = [2, 0.1]", "near = [2, 0.6]"),
        ("figure-01", "compacton-velocity", "below = 0", "below = 0.1"),
        ("figure-02", "forward-self-similar", "at_most = 0.25", "at_most = 1"),
        ("figure-04", "collision-elastic", "at_most = 0.01", "at_most = 0.1"),
        ("figure-06", "entry-peak", "at_least = 1.5", "at_least = 1.01"),
        ("figure-11", "four-shocks", "between = [4, 4]", "between = [2, 8]"),
        ("table-1", "table-1-top:speed=1/2,dx=0.1,dt=0.001", "within = 0.1", "within = 0.5"),
    ] {
        let file = format!("paper/claims/{experiment}.toml");
        let problems = copy.replacing(&file, strict, lax, || copy.with_claims(|find| find()));
        assert!(problems.contains(&format!("the criterion of {id} is lax")), "{id}: {problems}");
    }
}

/// The start of a headline, a golden, the starts of the lines there that its words cover, and a
/// result that contradicts it.
const COVERED: [(&str, &str, &[&str], &str); 16] = [
    ("The scheme works", "scheme", &["verdict of order-", "verdict of lattice-order"], FAILED),
    (
        "The scheme works",
        "figure-02",
        &[
            "verdict of self-",
            "verdict of forward-",
            "verdict of backward-",
            "verdict of kovaton-self",
        ],
        FAILED,
    ),
    ("The scheme works", "figure-03", &["verdict of kovaton-runs"], "reproduced"),
    (
        "The scheme works",
        "figure-03",
        &["time of 20 that a moving compacton reaches:c0=0,dx=0.05"],
        "20 ± 0",
    ),
    ("The scheme works", "figure-08", &["verdict of ripples-run"], "reproduced"),
    ("Overtaking waves", "laws", &["kovaton-shift:figure=4,dx=0.025"], "7 ± 0"),
    ("Overtaking waves", "figure-04", &["verdict of collision-"], FAILED),
    (
        "Overtaking waves",
        "figure-05",
        &["verdict of inversion", "verdict of compacton-returns"],
        FAILED,
    ),
    (
        "Overtaking waves",
        "figure-06",
        &["verdict of plateau-orbit", "verdict of orbits-return"],
        FAILED,
    ),
    ("Overtaking waves", "figure-07", &["verdict of ripple-small"], FAILED),
    (
        "On the paper’s fine grids",
        "table-1",
        &["table-1:speed=1/2,dx=0.0", "table-1:speed=2/pi,dx=0.0"],
        "1e-5 ± 0",
    ),
    (
        "On the paper’s fine grids",
        "table-4",
        &["table-4:plateau=4", "table-4:plateau=6", "table-4:plateau=10"],
        "1e-3 ± 0",
    ),
    ("In a head-on", "blow-up", &["share of the resolving", "miss of the exact layer"], "0.5 ± 0"),
    ("In a head-on", "blow-up-extended", &["miss of the exact layer"], "breakdown"),
    ("In a head-on", "head-on", &["largest |u| at t = 120:"], "breakdown"),
    (
        "The ratio",
        "critical-ratio",
        &["critical-ratio:speed=0.6,dx=0.00625", "critical-ratio:speed=0.1,dx=0.00625"],
        "0.3 ± 0",
    ),
];
const FAILED: &str = "not-reproduced";

#[test]
fn a_headline_fails_the_check_when_any_case_that_it_covers_turns_against_it() {
    let copy = Copy::new();
    // Variants, the invariant and the coarse grids are beside the headline on errors.
    let beside = |line: &str| {
        [".variant", "quantity=I2", "dx=0.05,dt"].iter().any(|part| line.contains(part))
    };
    copy.with_claims(|find| {
        for (headline, golden, starts, contrary) in COVERED {
            let file = format!("golden/{golden}.snap");
            let text = fs::read_to_string(root().join(&file)).unwrap();
            for start in starts {
                let lines: Vec<_> =
                    text.lines().filter(|line| line.starts_with(start) && !beside(line)).collect();
                assert!(!lines.is_empty(), "{file} has no {start}");
                for line in lines {
                    let name = line.rsplit_once(" = ").unwrap().0;
                    let problems = copy.replacing(
                        &file,
                        &format!("\n{line}\n"),
                        &format!("\n{name} = {contrary}\n"),
                        find,
                    );
                    assert!(problems.contains(&format!("“{headline}")), "{line}: {problems}");
                }
            }
        }
    });
}

#[test]
fn a_stored_result_must_come_from_todays_scenarios() {
    let copy = Copy::new();
    let problems = || {
        let repository = Repository::open(copy.0.path(), EXPERIMENTS).unwrap();
        let nothing = repository.plan(&[], false).run(Simd::default(), |_| ()).unwrap();
        repository.check(&nothing).unwrap().join("\n")
    };
    let stale = "golden/staircase.snap is from other scenarios";
    assert!(!problems().contains(stale));
    let edited = copy.replacing("golden/staircase.snap", "scenarios = ", "scenarios = 0", problems);
    assert!(edited.contains(stale), "{edited}");
}
