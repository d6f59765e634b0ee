//! Capturing from the command, and the advice that leads to it.

use crate::sandbox::{Sandbox, assert_has};

/// A wide K(2,2) pulse, which splits into four compactons.
const WIDE_PULSE: &str = r#"
equation = { kind = "kmn", m = 2, n = 2 }
grid = { length = 250, dx = 0.1 }
time = { end = 175, dt = 0.02 }
initial = { formula = "cos(min(abs(x-30)/10, pi/2))^2" }
"#;

/// Runs into a breakdown, and then each remedy that is offered, which must finish the run.
fn follow_advice(sandbox: &Sandbox, overrides: &str) -> usize {
    let run = format!("run s.toml --out r --force --no-plots {overrides}");
    sandbox.run(3, &run);
    let remedies = sandbox.summary("r")["breakdown"]["remedies"].as_array().unwrap().clone();
    for remedy in &remedies {
        let option = remedy.as_str().unwrap().split(['(', ')']).nth(1).unwrap();
        sandbox.run(0, &format!("{run} {option}"));
    }
    remedies.len()
}

#[test]
fn every_remedy_that_is_offered_works() {
    for (preset, overrides, count) in [
        ("figure-03", "", 2),
        ("figure-04", "--set equation.mu=0", 2),
        ("figure-08", "--set time.end=60", 2),
        ("figure-09", "--set output.every=", 1),
        ("figure-09", "--set output.every= --set time.tolerance=1e-6", 1),
        ("k22", "--set equation.mu=0 --set output.every=", 2),
        ("lattice", "--set time.dt=10 --set output.every=", 2),
    ] {
        assert_eq!(follow_advice(&Sandbox::new(preset), overrides), count, "{preset}");
    }
}

#[test]
fn a_wide_pulse_is_warned_of_stopped_in_time_and_carried_through() {
    let sandbox = Sandbox::new("k22");
    sandbox.write("s.toml", WIDE_PULSE);
    assert_has(&sandbox.run(0, "check s.toml"), &["capture_shocks"]);
    let output = sandbox.run(3, "run s.toml --out c --no-plots --set time.tolerance=1e-6");
    assert_has(&output, &["no longer resolves", "15.708, drift"]);
    assert!(sandbox.summary("c")["max_u"].as_f64().unwrap() < 1.2);
    assert_eq!(follow_advice(&sandbox, ""), 2);
    sandbox.run(0, "run s.toml --out r --force --no-plots --set grid.capture_shocks=true");
    let waves = sandbox.summary("r")["waves"].as_array().unwrap().clone();
    assert_eq!(waves.len(), 4);
    for (wave, expected) in waves.iter().zip([0.11, 0.34, 0.72, 1.28]) {
        assert!((wave["amplitude"].as_f64().unwrap() - expected).abs() < 0.005);
    }
}

#[test]
fn a_lattice_refuses_capturing() {
    let output = Sandbox::new("lattice").run(2, "check s.toml --set grid.capture_shocks=true");
    assert_has(&output, &["grid.capture_shocks", "no shocks"]);
}
