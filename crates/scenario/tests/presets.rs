//! The built-in scenarios.

use kovaton_scenario::{Compute, Draft, Preset};

#[test]
fn the_built_in_scenarios_that_run_well_give_no_warning() {
    // All but the last break down, as in the paper. The last is like table-1, and long.
    let left_out = ["figure-03", "figure-08", "figure-09", "figure-11", "table-3"];
    for preset in Preset::ALL.iter().filter(|preset| !left_out.contains(&preset.name)) {
        let scenario =
            Draft::preset(preset.name).unwrap().with(&["output.every="]).unwrap().check().unwrap();
        let recording = scenario.record(Compute::default(), |_| ()).unwrap();
        let kinds: Vec<&str> =
            recording.warnings().iter().map(|warning| warning.kind.as_str()).collect();
        let expected: &[&str] = if preset.name == "head-on" { &["unchecked"] } else { &[] };
        assert!(recording.breakdown().is_none(), "{}", preset.name);
        assert_eq!(kinds, expected, "{}: {:?}", preset.name, recording.warnings());
    }
}
