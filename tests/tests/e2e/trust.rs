//! A result is right, or says that it is not.

use serde_json::Value;

use crate::sandbox::{Sandbox, assert_has};
use crate::textbook::kdv;

fn waves(sandbox: &Sandbox) -> Vec<Value> {
    sandbox.summary("r")["waves"].as_array().unwrap().clone()
}

fn near(wave: &Value, facts: [(&str, f64); 2], within: f64) -> bool {
    facts.into_iter().all(|(name, value)| (wave[name].as_f64().unwrap() - value).abs() < within)
}

/// The `--set KEY=VALUE` that a warning suggests.
fn advice(output: &str) -> &str {
    output[output.rfind("--set ").unwrap()..].split([')', '\n']).next().unwrap()
}

#[test]
fn data_that_jump_at_the_seam_or_miss_the_grid_are_warned_of() {
    for (formula, kind, words) in [
        ("-2*sech(x)^2", "seam", "--set grid.start=-30"),
        ("0.5*(1-tanh(x/5-5))", "seam", "to 1 at the seam"),
        ("4/3*cos((x-20)/4)^2", "seam", "cut them off"),
        ("(abs(x+20)<2)*cos(pi*(x+20)/4)^2", "off-grid", "peaks near x = -20"),
    ] {
        let sandbox = kdv("length = 60, nodes = 600", "end = 0.001, dt = 0.001", formula);
        assert_has(&sandbox.run(0, "check s.toml"), &["warning:", words]);
        assert_has(&sandbox.run(1, "run s.toml --out r --no-plots --strict"), &[words]);
        assert_eq!(sandbox.kinds("r")[0], kind);
    }
    let sandbox = kdv("length = 16, nodes = 16", "end = 0, dt = 1", "0");
    sandbox.write("ramp.txt", (0..16).map(|j| format!("{}\n", j + 1)).collect::<String>());
    assert_has(
        &sandbox.run(0, "check s.toml --set initial.file=ramp.txt"),
        &["from 16 to 1 at the seam"],
    );
}

#[test]
fn the_advice_on_a_long_step_gives_the_two_solitons() {
    let sandbox = kdv("length = 40, nodes = 800", "end = 0.5, dt = 0.05", "6*sech(x-20)^2");
    let output = sandbox.run(0, "run s.toml --out r --no-plots");
    assert_eq!(sandbox.kinds("r"), ["time"]);
    sandbox.run(0, &format!("run s.toml --out r --no-plots --force --strict {}", advice(&output)));
    let [small, large] = &waves(&sandbox)[..] else { panic!("{:?}", waves(&sandbox)) };
    assert!(near(small, [("amplitude", 2.0), ("position", 21.451)], 0.01));
    assert!(near(large, [("amplitude", 8.0), ("position", 28.275)], 0.01));

    let output = sandbox.run(0, "sweep s.toml --vary time.dt=0.05,0.0005 --out s --no-plots");
    assert_has(&output, &["warning: case 1", "too long"]);
    assert_eq!(sandbox.column("s/results.csv", "warnings"), ["time", ""]);
}

#[test]
fn the_advice_on_a_coarse_grid_works_and_a_warning_survives_resume() {
    let sandbox = kdv("length = 40, nodes = 80", "end = 3, method = 'auto'", "2*sech(x-20)^2");
    let output = sandbox.run(1, "run s.toml --out whole --no-plots --strict --set output.every=1");
    sandbox.run(0, "run s.toml --out parts --no-plots --set time.end=1 --set output.every=1");
    sandbox.run(1, "resume parts --no-plots --set time.end=3 --strict");
    sandbox.assert_same_results("whole", "parts");
    assert_eq!(sandbox.kinds("parts"), ["space"]);
    assert_eq!(
        sandbox.summary("whole")["estimated_error"],
        sandbox.summary("parts")["estimated_error"]
    );
    sandbox.run(0, &format!("run s.toml --out r --no-plots --strict {}", advice(&output)));
    assert!(near(&waves(&sandbox)[0], [("amplitude", 2.0), ("position", 32.0)], 0.01));
}

#[test]
fn waves_are_found_against_their_background() {
    for (formula, g, kind, amplitude, position) in [
        ("1-0.5*sech((x-20)/2)^2", "-u", "trough", 0.5, 30.0),
        ("-1+0.5*sech((x-20)/2)^2", "u", "crest", -0.5, 10.0),
    ] {
        let sandbox = kdv("length = 40, nodes = 200", "end = 2, dt = 0.01", formula);
        sandbox.run(0, &format!("run s.toml --out r --no-plots --set equation.g={g}"));
        let [wave] = &waves(&sandbox)[..] else { panic!("{:?}", waves(&sandbox)) };
        assert!(
            wave["kind"] == kind
                && near(wave, [("amplitude", amplitude), ("position", position)], 0.01),
            "{wave}"
        );
    }
}

#[test]
fn a_train_is_listed_and_a_cut_list_keeps_the_largest() {
    for sign in [1.0, -1.0] {
        // Sixty humps that overlap, and grow to the right, between two ends at rest.
        let formula = format!("{sign}*(x>20)*(x<80)*(1+x/10)*(1.2-cos(2*pi*x))/2.2");
        let sandbox = kdv("length = 100, nodes = 4000", "end = 0, dt = 1e-9", &formula);
        assert_has(
            &sandbox.run(0, "run s.toml --out r --no-plots"),
            &[" 79.5", "and 48 smaller ones"],
        );
        let waves = waves(&sandbox);
        assert!(waves.len() == 50 && sandbox.summary("r")["waves_left_out"] == 10);
        assert!(
            near(&waves[0], [("amplitude", 4.05 * sign), ("position", 30.5)], 0.01),
            "{}",
            waves[0]
        );
    }
}

#[test]
fn no_picture_outlives_its_data() {
    let sandbox = kdv("length = 40, nodes = 200", "end = 0.1, dt = 0.01", "2*sech(x-20)^2");
    sandbox.run(0, "run s.toml --out r --gif");
    let first = sandbox.bytes("r/animation.gif");
    sandbox.run(0, "resume r --set time.end=0.5");
    assert!(sandbox.bytes("r/animation.gif") != first);
    sandbox.run(0, "resume r --set time.end=1 --no-plots");
    sandbox.run(0, "sweep s.toml --vary equation.c0=0,1 --out s");
    assert!(sandbox.path("s/results.png").exists());
    sandbox.run(0, "sweep s.toml --vary equation.c0=0,1 --out s --set time.end=0.2 --no-plots");
    for picture in ["r/animation.gif", "r/snapshots.png", "r/space-time.svg", "s/results.png"] {
        assert!(!sandbox.path(picture).exists(), "{picture}");
    }
}

#[test]
fn a_sweep_shows_its_values_and_draws_nothing_empty_or_flat() {
    let sandbox = kdv("length = 40, nodes = 200", "end = 0.05, dt = 0.005", "2*sech(x-20)^2");
    let sweep = |status, options: &str| {
        sandbox.run(status, &format!("sweep s.toml --out s --vary {options}"))
    };
    assert_has(
        &sweep(0, "equation.c0=0:0.5:2 --no-plots"),
        &["equation.c0 = 0, 0.5\n", "0:2:step=0.5"],
    );
    assert_has(
        &sweep(0, "equation.c0=0:2:step=0.5 --no-plots"),
        &["equation.c0 = 0, 0.5, 1, 1.5, 2\n"],
    );
    assert_has(&sweep(2, "equation.c0=1:1:5"), &["the same", "1:5:step=1"]);
    assert_has(&sweep(2, "grid.nodes=64:256:3:log --plot error"), &["no exact solution"]);
    assert!(!sandbox.path("s/results.png").exists());
    sweep(0, "equation.mu=1e-7:10:5:log --plot I2_drift");
    assert_has(&sandbox.text("s/results.svg"), &["|I2_drift|"]);
}
