//! Problems on which every run of a ladder may be wrong alike. Each is right, or ends with its cause.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::sandbox::{Sandbox, assert_has};

const ADVECTION: &str = "u_t + u_x = 0";

fn write_points(sandbox: &Sandbox, [from, dx]: [f64; 2], count: u32, u: impl Fn(f64) -> f64) {
    let places = (0..count).map(|j| from + dx * f64::from(j));
    sandbox.write("u.csv", places.map(|x| format!("{x},{:e}\n", u(x))).collect::<String>());
}

/// The result is kept without a measured error, and a doubt of this `kind` says why.
#[track_caller]
fn assert_void(sandbox: &Sandbox, kind: &str) {
    let summary = sandbox.summary("r");
    assert!(summary["measured_error"].is_null() && summary["status"] == "finished");
    let mut warnings = summary["warnings"].as_array().unwrap().iter();
    assert!(
        warnings.any(|warning| warning["kind"] == kind && warning["class"] == "void"),
        "{summary}"
    );
}

#[test]
fn a_faint_wave_that_a_coarse_grid_leaves_out_grows() {
    let sandbox = Sandbox::with("");
    // The wave number 0.7 grows at the rate 0.49 - 0.49^2.
    for (faint, end) in [(1e-6, 60.0), (1e-5, 50.0)] {
        let initial = format!("cos(x/200) + {faint} cos(0.7 x)");
        let options = format!("--x=0:400*pi --t {end} --accuracy 1e-2");
        sandbox.solve(0, ["u_t + u_xx + u_xxxx = 0", &initial], &options);
        let top = (end * 2.5e-5_f64).exp() + faint * (end * 0.2499_f64).exp();
        assert!((sandbox.value_at(0.0) / top - 1.0).abs() < 0.02, "{}", sandbox.value_at(0.0));
    }
}

#[test]
fn a_faint_seed_between_the_nodes_grows() {
    let sandbox = Sandbox::with("");
    let fisher = "u_t = u_xx + u (1-u)";
    let initial = "exp(-x^2) + 1e-5 exp(-((x-60.1)/0.01)^2)";
    sandbox.solve(0, [fisher, initial], "--x=-100:100 --t 25 --accuracy 1e-2 --set output.every=");
    assert!((sandbox.value_at(60.156) - 0.9985).abs() < 1e-2);

    // The mass of the seed grows as e^t, and spreads as heat does.
    let initial = "cos(x)^2 exp(-x^2) + 1e-8 exp(-((x-30.3)/0.02)^2)";
    sandbox.solve(
        0,
        ["u_t = 0.1 u_xx + u (x > 20)", initial],
        "--x=-10:40 --t 22 --accuracy 1e-2 --set output.every=",
    );
    let top = 1e-8 * 22_f64.exp() * 0.02 / (4e-4_f64 + 0.4 * 22.0).sqrt();
    assert!((sandbox.value_at(30.3) - top).abs() < 3e-3, "{} {top}", sandbox.value_at(30.3));
}

#[test]
fn smooth_data_from_a_file_are_no_doubt_where_the_equation_amplifies() {
    let sandbox = Sandbox::with("");
    let rounded = |u: f64| (u * 1e9).round() / 1e9;
    write_points(&sandbox, [0.0, 0.22], 100, |x| rounded((PI * x / 11.0).cos()));
    let options = "--x 0:22 --t 100 --accuracy 1e-2";
    sandbox.solve(0, ["u_t + u u_x + u_xx + u_xxxx = 0", "u.csv"], &options.replace("100", "80"));
    write_points(&sandbox, [-40.0, 0.1], 800, |x| {
        1.0 / (1.0 + (x * x - 9.0).exp().min(1e100)) + 1e-3
    });
    sandbox.solve(0, ["u_t = u_xx + u (1-u)", "u.csv"], "--x=-40:40 --t 25 --accuracy 1e-3");
    assert!((sandbox.value_at(30.0) - 1.0).abs() < 1e-3);
}

#[test]
fn runs_that_agree_on_an_unresolved_front_prove_nothing() {
    let sandbox = Sandbox::with("");
    for (problem, options, cause) in [
        (
            ["u_t = 1e-7 u_xx + u (1 - u) (u - 0.2)", "exp(-x^2/100)"],
            "--x=-50:50 --t 10000",
            "only a cell wide",
        ),
        (
            ["u_t = 1e-8 u_xx + u - u^3", "0.3 + sin(x + 1)"],
            "--x=0:2*pi --t 3000",
            "only a cell wide",
        ),
        (
            ["u_t + u u_x = -1e5 u (u-1)(u-0.8)", "x<0.3"],
            "--x=0:1 --t 0.3 --accuracy 0.02 --ends open",
            "wrong speed",
        ),
        (
            ["u_t + u u_x = -3e5 u (u-1)(u-0.7)", "x<0.4"],
            "--x=0:1 --t 0.2 --accuracy 0.05 --ends open",
            "wrong speed",
        ),
    ] {
        assert_has(&sandbox.solve(1, problem, &format!("{options} --set max_work=2e8")), &[cause]);
    }
}

#[test]
fn a_pulse_beyond_an_open_end_comes_in_or_voids_the_measure() {
    let sandbox = Sandbox::with("");
    let window = "--x=-10:10 --ends open";
    sandbox.solve(
        0,
        [ADVECTION, "exp(-x^2) + exp(-(x+100)^2)"],
        &format!("{window} --t 100 --accuracy 1e-2 --strict"),
    );
    assert!((sandbox.value_at(0.0) - 1.0).abs() < 1e-2);
    sandbox.solve(
        1,
        ["u_t + 100 u_x = 0", "exp(-x^2) + exp(-(x+3000)^2)"],
        &format!("{window} --t 0.3"),
    );
    assert_void(&sandbox, "ends");

    for (second, from) in [(-30.0, -40.0), (25.0, -10.0)] {
        write_points(&sandbox, [from, 0.05], 1001, |x| {
            (-x * x).exp() + (-(x - second) * (x - second)).exp()
        });
        let options = format!("{window} --t 30 --set initial.resample=true");
        assert_has(&sandbox.solve(1, [ADVECTION, "u.csv"], &options), &["not level", "not known"]);
        assert_void(&sandbox, "ends");
        std::fs::remove_file(sandbox.path("u.csv")).unwrap();
        sandbox.run(1, "resume r --no-plots --set time.end=31");
        assert_void(&sandbox, "ends");
    }
}

#[test]
fn a_narrow_feature_just_beyond_an_open_end_voids_the_measure() {
    let (sandbox, pulse) = (Sandbox::with(""), "0.5 exp(-((x+21.03)/0.003)^2)");
    let options = "--x=-20:20 --t 10 --ends open --accuracy 1e-3";
    sandbox.solve(1, ["u_t = u_xx + u (1-u)", &format!("exp(-(x-15)^2) + {pulse}")], options);
    assert_void(&sandbox, "ends");
    sandbox.solve(1, [&format!("u_t = u_xx + 100 * {pulse}"), "exp(-x^2)"], options);
    assert_void(&sandbox, "ends");
}

#[test]
fn an_error_of_the_data_counts_with_the_drift_in_phase_that_it_causes() {
    let sandbox = Sandbox::with("");
    write_points(&sandbox, [-20.0, 0.2], 200, |x| 2.0 / x.cosh().powi(2));
    let options =
        "--x=-20:20 --t 30 --accuracy 2e-3 --set initial.resample=true --set grid.nodes=256";
    sandbox.solve(1, ["u_t + 6 u u_x + u_xxx = 0", "u.csv"], options);
    assert_void(&sandbox, "data");
}

#[test]
fn what_is_harmless_is_no_doubt() {
    let sandbox = Sandbox::with("");
    let fixed = "--set accuracy= --set grid.nodes=64 --set time.dt=0.01";
    for (problem, more) in [
        (["u_t = -u", "abs(x - 3) < 1"], ""),
        (["u_t = u_xx + max(0, t - tanh(t)) sin(x)", "sin(x)"], ""),
        (["u_t = u_xx + (sin(t-1) + cos(t-1.002)) sin(x)", "sin(x)"], fixed),
    ] {
        sandbox.solve(0, problem, &format!("--x=0:2*pi --t 2 --strict {more}"));
    }
}

#[test]
fn a_faint_level_that_the_source_feeds_voids_the_measure() {
    let sandbox = Sandbox::with("");
    for problem in [
        ["u_t + 20 u_x = u_xx + u (1 - u)", "1e-7 + exp(-x^2)"],
        ["u_t - 20 u_x = u_xx + sin(u)", "-1e-8 + exp(-x^2)"],
    ] {
        sandbox.solve(1, problem, "--x=-20:20 --t 20 --ends open --accuracy 1e-2");
        assert_void(&sandbox, "ends");
    }
}

#[test]
fn tails_beyond_the_window_that_the_measure_has_covered_are_no_doubt() {
    let sandbox = Sandbox::with("");
    let options = "--x 0:1 --t 1 --ends open --strict";
    let output = sandbox.solve(0, ["u_t = u_xx + 6 u (1 - u)", "1/(1 + exp(x))^2"], options);
    assert!(!output.contains("warning"), "{output}");
    assert!((sandbox.value_at(0.0) - (1.0 + (-5.0_f64).exp()).powi(-2)).abs() < 1e-5);
    sandbox.solve(0, [ADVECTION, "tanh(x)"], options);
    assert!((sandbox.value_at(0.0) + 1_f64.tanh()).abs() < 1e-4);
}

#[test]
fn the_error_of_interpolation_is_counted_or_voids_the_measure() {
    let sandbox = Sandbox::with("");
    let resampled = "--set initial.resample=true --set grid.nodes=64";
    for (waves, more) in [(3.0, resampled), (10.0, "")] {
        write_points(&sandbox, [0.0, PI / 12.0], 24, |x| (waves * x).sin());
        let options = format!("--x=0:2*pi --t 1 {more} --accuracy");
        sandbox.solve(1, [ADVECTION, "u.csv"], &format!("{options} 1e-6"));
        assert_void(&sandbox, "data");
        sandbox.run(1, "resume r --no-plots --set time.end=1.1");
        assert_void(&sandbox, "data");

        sandbox.solve(0, [ADVECTION, "u.csv"], &format!("{options} 0.05"));
        let error = crate::ends::error(&sandbox, |x, t| (waves * (x - t)).sin()) / 2.0;
        assert!(error < sandbox.summary("r")["measured_error"].as_f64().unwrap(), "{error}");
    }
}

#[test]
fn a_source_is_checked_at_the_seam() {
    let sandbox = Sandbox::with("");
    let forced =
        "u_t + u u_x + 0.0025 u_xxx = sin(x) cos(t) + sin(2x) sin(t)^2/2 - 0.0025 cos(x) sin(t)";
    let options = "--x 0:1 --t 1 --accuracy 0.05 --strict";
    for (equation, flaw) in
        [(forced, "the source jump"), ("u_t = u_xx + t x (1 - x)", "the source have a corner")]
    {
        assert_has(&sandbox.solve(1, [equation, "0"], options), &[flaw]);
        assert_eq!(sandbox.kinds("r"), ["seam"]);
    }
    assert_has(
        &sandbox.solve(1, ["u_t = u_xx + 5 x u", "sin(2 pi x)"], options),
        &["the source jump"],
    );
    sandbox.solve(0, ["u_t = u_xx + sin(2 pi x - t)", "0"], options);
}

#[test]
fn steps_end_on_the_times_that_a_source_names() {
    let sandbox = Sandbox::with("");
    // A pulse of area 1 at time s leaves exp(-0.01 (100 - s)) sin x.
    let left = |times: &[f64]| times.iter().map(|time| (-0.01 * (100.0 - time)).exp()).sum::<f64>();
    for (pulse, expected) in [
        ("100 (t>70)(t<70.01)", left(&[70.005])),
        ("1e4 (mod(t + 10, 40) < 1e-4)", left(&[30.0, 70.0])),
        ("1e3 (floor(t/0.001) == 55555)", left(&[55.5555])),
        ("1e3 max(0, 1 - 1e3 abs(t - 80))", left(&[80.0])),
    ] {
        let equation = format!("u_t = 0.01 u_xx + {pulse} sin(x)");
        sandbox.solve(0, [&equation, "cos(x)"], "--x=0:2*pi --t 100 --strict");
        assert!((sandbox.value_at(FRAC_PI_2) - expected).abs() < 3e-4, "{pulse}");
    }
    let in_turn = "u_t = 0.01 u_xx + 1000 (abs(t - 50 - 10 floor(x)) < 0.0005) sin(pi x)^4";
    sandbox.solve(0, [in_turn, "0.1 cos(pi x/2)"], "--x=0:4 --t 100 --accuracy 1e-3");
    assert!((sandbox.summary("r")["invariants"][0].as_f64().unwrap() - 1.5).abs() < 1e-2);
    for (pulse, mean) in [("(t>3600)(t<3600.5)", 0.5), ("heaviside(t - 6999.75)", 0.25)] {
        sandbox.solve(0, [&format!("u_t = u_xx + {pulse}"), "sin(x)"], "--x=0:2*pi --t 7000");
        assert!((sandbox.value_at(1.0) - mean).abs() < 1e-6, "{pulse}");
    }
}

#[test]
fn a_switch_that_steps_may_pass_over_is_a_doubt() {
    let sandbox = Sandbox::with("");
    let problem = ["u_t = u_xx + (u + 2 < t)", "sin(x)"];
    assert_has(&sandbox.solve(1, problem, "--x=0:2*pi --t 0.5"), &["time.max_dt"]);
    assert_void(&sandbox, "source");
    sandbox.solve(1, problem, "--x=0:2*pi --t 0.5 --set time.max_dt=9");
    sandbox.solve(0, problem, "--x=0:2*pi --t 0.5 --set time.max_dt=0.1 --strict");

    let problem = ["u_t = 0.01 u_xx + 100 (t>70.02)(t<70.03) sin(x)", "cos(x)"];
    let fixed = "--x=0:2*pi --t 100 --set accuracy= --set grid.nodes=32 --set time.dt=1 --strict";
    sandbox.solve(1, problem, fixed);
    assert_eq!(sandbox.kinds("r"), ["time"]);
    sandbox.solve(1, problem, &format!("{fixed} --set verify=true"));
    assert!(sandbox.summary("r")["measured_error"].as_f64().unwrap() > 0.3);
}

#[test]
fn the_result_says_what_its_error_is_divided_by() {
    let sandbox = Sandbox::with("");
    for options in ["--t 100", "--t 100 --accuracy 1e-2"] {
        let output = sandbox.solve(
            1,
            [ADVECTION, "1e10 + sin(x)"],
            &format!("--x=0:2*pi {options} --set grid.scheme=pade"),
        );
        assert_has(&output, &["round-off hides so small a range"]);
        // Each mode has a round-off of its own, so the level does not swamp the wave.
        sandbox.solve(0, [ADVECTION, "1e10 + sin(x)"], &format!("--x=0:2*pi {options}"));
        assert!((sandbox.value_at(0.0) - 1e10 + 100_f64.sin()).abs() < 2e-5);
    }
    for (problem, options, divisor, words) in [
        (["u_t = -u", "3"], "--x 0:1 --t 1", "magnitude", "of the largest |u|, 3,"),
        (["u_t = u_xx", "sin(x)"], "--x 0:2*pi --t 9", "faded", "or of 0.02 where that is more"),
        ([ADVECTION, "exp(-x^2)"], "--x=-8:8 --t 14 --ends open", "departed", "a wave has left"),
    ] {
        assert_has(&sandbox.solve(0, problem, options), &[words]);
        assert_eq!(sandbox.summary("r")["error_divisor"], divisor);
    }
    assert_has(
        &sandbox.solve(0, [ADVECTION, "sin(x)"], "--x 0:2*pi --t 1"),
        &["of the range of u;"],
    );
    assert!(sandbox.summary("r")["error_divisor"].is_null());
}

#[test]
fn what_lies_beyond_an_end_is_weighed_against_a_faded_solution() {
    let sandbox = Sandbox::with("");
    let pde = "u_t + u_x = -3 u sech(x)^2";
    let with_a_bump = |x: i32| format!("exp(-(x+4)^2) + 9e-4*exp(-((x-({x}))/3)^2)");
    let options = "--x=-10:10 --t 55 --ends open --accuracy 1e-3 --set output.every=5";
    sandbox.solve(0, [pde, &with_a_bump(-60)], options);
    // The bump has come 55 to the right, and has not yet reached the damping.
    assert!((sandbox.value_at(-5.0) - 9e-4).abs() < 1e-5, "{}", sandbox.value_at(-5.0));
    sandbox.solve(1, [pde, &with_a_bump(-6000)], options);
    assert_void(&sandbox, "ends");
}

#[test]
fn frames_before_a_blow_up_are_not_called_accurate_if_their_data_are_not() {
    let sandbox = Sandbox::with("");
    write_points(&sandbox, [0.0, PI / 8.0], 16, |x| 0.5 / (1.5 + x.cos()));
    let options = "--x 0:2*pi --t 2 --accuracy 1e-7 --set output.every=0.1 --set max_work=3e7";
    let output = sandbox.solve(1, ["u_t = 0.01 u_xx + u^2", "u.csv"], options);
    assert!(sandbox.summary("r")["accurate_until"].is_null(), "{output}");
    assert!(!output.contains("have that accuracy"), "{output}");
}
