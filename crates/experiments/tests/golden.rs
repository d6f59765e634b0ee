//! The quick experiments against their goldens. `cargo xtask reproduce --check` does them all.

use std::path::Path;

use kovaton_experiments::{Audit, Experiment, Pace, Repository, Tolerant};
use kovaton_stencil::Simd;

#[test]
fn quick_experiments_match_their_goldens() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let repository = Repository::open(&root).unwrap();
    let quick: Vec<&Experiment> =
        Experiment::ALL.iter().filter(|experiment| experiment.pace == Pace::Quick).collect();
    let audit = Audit::run(&repository, &quick, Simd::default(), |_| ()).unwrap();
    assert_eq!(audit.failures(), [""; 0]);

    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(root.join("golden"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_comparator(Box::new(Tolerant));
    settings
        .bind(|| audit.goldens().for_each(|(name, golden)| insta::assert_snapshot!(name, golden)));
    assert_eq!(repository.check(&audit).unwrap(), [""; 0]);
}
