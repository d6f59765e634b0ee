//! The cheap estimate warns where it must, and says where it cannot judge.

use crate::sandbox::{Sandbox, assert_has};

const BURGERS: &str = "equation = { kind = 'custom', f = 'u^2/2', g = '0', nu = '0.001/pi' }
    grid = { length = 1, nodes = 1024 }
    time = { end = 2, method = 'auto' }
    output = { every = 0.01 }";

#[test]
fn a_smooth_wave_is_judged_with_capturing_too() {
    let sandbox = Sandbox::with(
        "equation = { kind = 'custom', f = 'u^2/2', g = '0', c0 = 1, alpha = 1 }
        grid = { start = -40, length = 120, dx = 2, capture_shocks = true }
        time = { end = 20, dt = 2, method = 'sdirk4' }
        initial = { formula = '1.5*sech(sqrt(1/12)*x)^2' }",
    );
    sandbox.strictly(1, "");
    assert!(sandbox.kinds("r").contains(&"space".into()));
    assert_has(&sandbox.strictly(0, "grid.dx=0.1 time.dt=0.2"), &["estimated error"]);
}

#[test]
fn captured_shocks_have_no_estimate_until_they_are_verified() {
    let sandbox = Sandbox::with(BURGERS);
    let shock = "equation.nu=0 grid.capture_shocks=true initial.formula=sin(2*pi*x) time.end=0.5";
    assert_has(&sandbox.strictly(1, shock), &["unchecked", "--verify"]);
    assert_eq!(sandbox.kinds("r"), ["unchecked"]);
    assert!(sandbox.summary("r")["estimated_error"].is_null());
    assert_has(&sandbox.strictly(0, &format!("{shock} --verify")), &["measured error", "L1"]);
}

#[test]
fn a_bad_early_frame_counts_only_if_it_is_kept() {
    // By Cole and Hopf the frame at t = 0.06 is 7.6% off, and the last is right to 1e-6.
    let (sandbox, data) = (Sandbox::with(BURGERS), "initial.formula=1.5*sin(6*pi*x+1)");
    sandbox.strictly(1, data);
    assert_eq!(sandbox.kinds("r"), ["space"]);
    sandbox.strictly(0, &format!("{data} output.every="));
}

#[test]
fn a_steep_front_and_a_mild_train_raise_no_alarm() {
    // Against far finer runs, both are within 1%.
    let sandbox = Sandbox::with(BURGERS);
    sandbox.strictly(0, "initial.formula=0.6*sin(2*pi*x)+0.3*cos(4*pi*x)");
    let kdv =
        "equation.g=u equation.nu=0 grid.length=128 grid.nodes=256 time.end=100 output.every=";
    sandbox.strictly(0, &format!("{kdv} initial.formula=sin(2*pi*x/128)+0.6*sin(4*pi*x/128)"));
}

#[test]
fn an_error_in_the_mean_and_a_known_error_are_warned_of() {
    let sandbox = Sandbox::with(
        "equation = { kind = 'custom', f = '0', g = '0', source = 'u' }
        grid = { length = 10, nodes = 16 }
        time = { end = 5, dt = 1 }
        initial = { formula = '1' }",
    );
    sandbox.strictly(1, "");
    assert_eq!(sandbox.kinds("r"), ["time"]);
    sandbox.strictly(0, "time.dt=0.01 exact.formula=exp(t)");
    sandbox.strictly(1, "time.dt=0.01 exact.formula=exp(1.1*t)");
    assert_eq!(sandbox.kinds("r"), ["error"]);
}
