//! `accuracy` and `--verify`, against exact solutions.

use std::f64::consts::PI;

use crate::sandbox::{Sandbox, assert_has, wait_until};

const SOLITON: &str = "accuracy = 1e-5
    equation = { kind = 'custom', f = '3*u^2', g = 'u' }
    grid = { start = -20, length = 40 }
    time = { end = 1 }
    initial = { formula = '2*sech(x)^2' }
    output = { every = 0.25 }";

fn soliton(x: f64, t: f64) -> f64 {
    2.0 / ((x - 4.0 * t + 20.0).rem_euclid(40.0) - 20.0).cosh().powi(2)
}

/// The largest error of any frame in `r`.
fn error(sandbox: &Sandbox, exact: impl Fn(f64, f64) -> f64) -> f64 {
    let [x, t, u] = ["x", "t", "u"].map(|name| sandbox.array("r", name));
    let errors =
        u.iter().enumerate().map(|(k, u)| (u - exact(x[k % x.len()], t[k / x.len()])).abs());
    errors.fold(0.0, f64::max)
}

fn number(sandbox: &Sandbox, field: &str) -> f64 {
    sandbox.summary("r")[field].as_f64().unwrap()
}

#[test]
fn the_result_is_that_good_and_its_scenario_gives_the_same_bits() {
    let sandbox = Sandbox::with(SOLITON);
    assert_has(&sandbox.run(0, "check s.toml"), &["chosen to reach"]);
    assert_has(
        &sandbox.strictly(0, "grid.scheme=pade"),
        &["scheme pade", "no shock capturing", "measured error"],
    );
    let (measured, error) = (number(&sandbox, "measured_error"), error(&sandbox, soliton) / 2.0);
    assert!(error < measured && measured < 1e-5 && measured < 5.0 * error, "{measured} {error}");
    assert_eq!(sandbox.summary("r")["error_norm"], "max");
    assert!(!sandbox.text("r/scenario.toml").contains("accuracy"));
    sandbox.run(0, "run r/scenario.toml --out again --no-plots");
    sandbox.assert_same_results("r", "again");
    sandbox.run(0, "plot r");
}

#[test]
fn a_given_grid_stays_among_the_nodes_and_data_are_interpolated() {
    let sandbox = Sandbox::with(SOLITON);
    let rows =
        |count: u32| (0..=count).map(move |j| -20.0 + 40.0 * f64::from(j) / f64::from(count));
    sandbox.write(
        "u.csv",
        rows(330).map(|x| format!("{x},{}\n", soliton(x, 0.0))).collect::<String>(),
    );
    for grid in ["", "grid.nodes=110", "grid.nodes=330 accuracy=1e-7"] {
        assert_has(
            &sandbox.strictly(0, &format!("initial.file=u.csv {grid}")),
            &["smooth function"],
        );
        assert!(error(&sandbox, soliton) / 2.0 < number(&sandbox, "measured_error"), "{grid}");
        assert!(grid.is_empty() || number(&sandbox, "nodes") % 110.0 == 0.0);
    }
    std::fs::remove_file(sandbox.path("u.csv")).unwrap();
    sandbox.run(0, "run r/scenario.toml --out again --no-plots");
    sandbox.assert_same_results("r", "again");
    sandbox.run(0, "resume r --no-plots --set time.end=1.5");
    assert!(number(&sandbox, "time") == 1.5 && error(&sandbox, soliton) < 2e-7);
}

#[test]
fn shocks_are_captured_and_measured_in_l1() {
    let sandbox = Sandbox::with(SOLITON);
    let burgers =
        "equation.f=u^2/2 equation.g=0 initial.formula=(x>-10)*(x<0) time.end=8 output.every=4";
    assert_has(
        &sandbox.strictly(0, &format!("{burgers} accuracy=0.01")),
        &["with shock capturing", "L1"],
    );
    assert_eq!(sandbox.summary("r")["error_norm"], "l1");
    // A fan from x = -10, and a shock at speed 1/2.
    let exact = |x: f64| if x < 4.0 { ((x + 10.0) / 8.0).clamp(0.0, 1.0) } else { 0.0 };
    let [x, u] = ["x", "u"].map(|name| sandbox.numbers("r/final.csv", name));
    let distance: f64 = x.iter().zip(&u).map(|(&x, u)| (u - exact(x)).abs()).sum();
    assert!(distance / u.iter().sum::<f64>() < number(&sandbox, "measured_error"));
}

#[test]
fn narrow_data_and_a_narrow_source_are_found() {
    let sandbox = Sandbox::with(SOLITON);
    let heat = "equation.f=0 equation.g=0 equation.nu=1 accuracy=1e-3 output.every=";
    let spread =
        |x: f64, t: f64| (-(x - 1.2345).powi(2) / (1e-6 + 4.0 * t)).exp() / (1.0 + 4e6 * t).sqrt();
    let pulse = "exp(-(1000*(x-1.2345))^2)";
    sandbox.strictly(0, &format!("{heat} initial.formula=sin(pi*x/20)+10*{pulse}"));
    let exact =
        |x: f64, t: f64| (PI * x / 20.0).sin() * (-PI * PI / 400.0 * t).exp() + 10.0 * spread(x, t);
    assert!(error(&sandbox, exact) < 2e-3);

    sandbox.strictly(0, &format!("{heat} initial.formula=0 equation.source={pulse}"));
    let mass = sandbox.summary("r")["invariants"][0].as_f64().unwrap();
    assert!((mass / (1e-3 * PI.sqrt()) - 1.0).abs() < 1e-3, "{mass}");

    let finer =
        format!("{heat} max_work=1e8 initial.formula=sin(pi*x/20)+exp(-(1e8*(x-1.2345))^2)");
    sandbox.strictly(1, &finer);
    assert_has(&sandbox.text("r/summary.json"), &["lies between the nodes"]);
}

#[test]
fn brief_sources_erasures_and_the_detail_of_a_file_are_found() {
    let sandbox = Sandbox::with(SOLITON);
    let mass = |keys: &str| {
        let heat = "equation.f=0 equation.g=0 equation.nu=1 accuracy=1e-3 output.every=";
        sandbox.strictly(0, &format!("{heat} initial.formula=1+sin(pi*x/20)/100 {keys}"));
        sandbox.summary("r")["invariants"][0].as_f64().unwrap() - 40.0
    };
    let added = mass("equation.source=1000*exp(-(30*x-42.3)^2-(100*t-30)^2)");
    assert!((added - PI / 3.0).abs() < 1e-3, "{added}");
    // A tenth at each end fades, so nine tenths of the interval are lost.
    let added = mass("erase.time=0.5 erase.from=-0.1 erase.to=0.1");
    assert!((added + 0.18).abs() < 1e-3, "{added}");
    let bump =
        |j: i32| format!("{}\n", 1.0 + (-(8.0 * (0.04 * f64::from(j) - 21.55)).powi(2)).exp());
    sandbox.write("u.txt", (0..1000).map(bump).collect::<String>());
    let added = mass("initial.file=u.txt initial.resample=true grid.nodes=64 accuracy=1e-2");
    assert!((added - PI.sqrt() / 8.0).abs() < 1e-3, "{added}");
}

#[test]
fn a_wave_that_has_not_broken_yet_needs_no_capturing() {
    let burgers =
        "equation.f=u^2/2 equation.g=0 initial.formula=exp(-x^2) accuracy=1e-3 grid.scheme=pade";
    assert_has(&Sandbox::with(SOLITON).strictly(0, burgers), &["no shock capturing"]);
}

#[test]
fn runs_that_would_take_the_same_steps_do_not_measure_zero() {
    let sandbox = Sandbox::with(
        "equation = { kind = 'lattice', q = 'u' }
        grid = { nodes = 40 }
        time = { end = 1, method = 'auto', tolerance = 1e-2 }
        exact = { formula = 'sin(pi*x/2 + 2*t)' }",
    );
    for keys in [
        "--verify",
        "--verify time.method=midpoint time.tolerance= time.dt=1 time.end=0.25",
        "accuracy=1e-4",
    ] {
        sandbox.strictly(0, keys);
        assert!(number(&sandbox, "measured_error") > 0.4 * number(&sandbox, "error"), "{keys}");
    }
}

#[test]
fn resuming_a_measured_result_loses_nothing() {
    let sandbox = Sandbox::with(SOLITON);
    sandbox.strictly(0, "");
    let before = sandbox.bytes("r/solution.npz");
    std::fs::remove_file(sandbox.path("r/.kovaton")).unwrap();
    assert_has(&sandbox.run(2, "resume r --set time.end=0.5"), &["already at t = 1"]);
    assert_has(&sandbox.run(0, "resume r --no-plots"), &["measured error"]);
    sandbox.run(1, "resume r --no-plots --set time.end=2 --set max_work=1e5");
    assert!(sandbox.bytes("r/earlier.npz") == before);
    sandbox.run(0, "resume r --no-plots --set max_work=");
    assert!(number(&sandbox, "measured_error") < 1e-5 && !sandbox.path("r/earlier.npz").exists());
}

#[test]
fn at_the_limit_the_best_run_is_kept_and_the_limit_can_be_raised() {
    let sandbox = Sandbox::with(SOLITON);
    let output =
        sandbox.run(1, "run s.toml --out r --no-plots --set grid.scheme=pade --set accuracy=1e-8 --set max_work=3e6");
    assert_has(
        &output,
        &["was not reached", "the rest would take work of about", "max_work = 3e6"],
    );
    assert_eq!(sandbox.kinds("r"), ["accuracy"]);
    assert!((1e-8..number(&sandbox, "measured_error")).contains(&(error(&sandbox, soliton) / 2.0)));
    sandbox.run(0, "resume r --no-plots --set max_work=1e10");
    assert!(error(&sandbox, soliton) < 2e-8);

    sandbox.run(1, "run s.toml --out r --force --no-plots --set max_work=10");
    assert!(sandbox.summary("r")["measured_error"].is_null());
}

#[test]
fn chaos_and_blow_up_name_the_time_up_to_which_the_frames_hold() {
    let sandbox = Sandbox::new("kuramoto-sivashinsky");
    let output =
        sandbox.strictly(1, "grid.nodes= time.end=400 output.every=5 accuracy=1e-2 max_work=1e8");
    assert_has(&output, &["do not converge", "up to t = "]);
    assert!((10.0..200.0).contains(&number(&sandbox, "accurate_until")));

    let sandbox = Sandbox::with(SOLITON);
    let riccati = "equation.f=0 equation.g=0 equation.source=u^2 initial.formula=1 time.end=2 output.every=0.3";
    assert_has(&sandbox.strictly(1, riccati), &["breaks down at t = 0.99", "up to t = 0.9"]);
    assert!(sandbox.summary("r")["measured_error"].is_null());
}

#[test]
fn verify_keeps_the_users_run_and_measures_it() {
    let sandbox = Sandbox::with(SOLITON);
    let keys = "accuracy= grid.nodes=400 time.dt=0.005";
    sandbox.strictly(0, keys);
    let plain = sandbox.bytes("r/solution.npz");
    sandbox.strictly(0, &format!("{keys} --verify"));
    assert!(sandbox.bytes("r/solution.npz") == plain);
    let ratio = number(&sandbox, "measured_error") / (error(&sandbox, soliton) / 2.0);
    assert!((0.9..1.5).contains(&ratio), "{ratio}");
    sandbox.strictly(1, &format!("{keys} time.dt=0.1 --verify"));
    assert_eq!(sandbox.kinds("r"), ["time"]);
}

#[test]
fn verify_expects_only_first_order_of_a_corner() {
    let sandbox = Sandbox::with(
        "equation = { kind = 'kmn', m = 3, n = 3, c0 = -1 }
        grid = { length = 30, nodes = 600 }
        time = { end = 1, dt = 0.005 }
        wave = [{ speed = 1, center = 15 }]",
    );
    sandbox.run(0, "run s.toml --out r --no-plots --verify");
    let finer = "--set grid.nodes=1200 --set time.dt=0.0025";
    sandbox.run(0, &format!("run s.toml --out finer --no-plots {finer}"));
    let [coarse, finer] =
        ["r", "finer"].map(|run| sandbox.numbers(&format!("{run}/final.csv"), "u"));
    let gaps =
        coarse.iter().zip(finer.iter().step_by(2)).map(|(coarse, finer)| (coarse - finer).abs());
    let difference = gaps.fold(0.0, f64::max) / number(&sandbox, "max_u");
    let exact = |x: f64, _| 1.5_f64.sqrt() * ((x - 15.0).abs() / 3.0).min(0.5 * PI).cos();
    let (measured, error) = (number(&sandbox, "measured_error"), error(&sandbox, exact));
    assert!(measured > 1.9 * difference, "{measured} {difference}");
    assert!((1.0..3.0).contains(&(measured * 1.5_f64.sqrt() / error)), "{measured} {error}");
}

#[test]
fn interpolation_does_not_hide_that_samples_jump_at_the_seam() {
    let sandbox = Sandbox::with(
        "accuracy = 1e-3
        equation.pde = 'u_t = 0.1 u_xx'
        grid.length = '2*pi'
        time.end = 1
        initial.file = 'u.csv'",
    );
    let column = |waves: f64| -> String {
        (0..50).map(|j| format!("{:e}\n", (waves * PI * f64::from(j) / 25.0).cos())).collect()
    };
    sandbox.write("u.csv", column(1.0));
    sandbox.strictly(0, "");
    sandbox.write("u.csv", column(0.5));
    sandbox.strictly(1, "");
    // The jump also rings between the samples.
    assert_eq!(sandbox.kinds("r"), ["seam", "data"]);
    sandbox.run(1, "resume r --no-plots --set time.end=2");
    assert_eq!(sandbox.kinds("r"), ["seam", "data"]);
}

#[test]
fn resuming_keeps_a_last_sample_that_equals_the_first() {
    let sandbox = Sandbox::with(
        "accuracy = 1e-4
        equation.pde = 'u_t = 0.01 u_xx'
        grid.length = '2*pi'
        time.end = 1
        initial.file = 'u.csv'",
    );
    let dx = PI / 32.0;
    // Without their `x`, these values would be taken to include both ends.
    let exact = |x: f64, t: f64| {
        let spread = 0.5 + 0.04 * t;
        (-(x - 31.5 * dx).powi(2) / spread).exp() * (0.5 / spread).sqrt()
    };
    let rows = (0..64).map(|j| f64::from(j) * dx).map(|x| format!("{x},{}\n", exact(x, 0.0)));
    sandbox.write("u.csv", rows.collect::<String>());
    sandbox.run(0, "run s.toml --out r --no-plots");
    assert_has(&sandbox.run(0, "check r/request.toml"), &["is taken to lie at x"]);
    sandbox.run(0, "resume r --no-plots --set time.end=2");
    assert!(error(&sandbox, exact) < 2e-4, "{}", error(&sandbox, exact));
}

#[test]
fn a_ladder_that_is_stopped_or_killed_resumes_to_the_same_result() {
    let sandbox = Sandbox::with(SOLITON);
    let run = "run s.toml --no-plots --set accuracy=1e-7 --set time.end=12 --set output.checkpoint_seconds=0.01 --out";
    sandbox.run(0, &format!("{run} whole"));
    for signal in ["INT", "KILL"] {
        let mut child = sandbox.spawn(&format!("{run} {signal}"));
        let rungs = || {
            let files = std::fs::read_dir(sandbox.path(signal)).into_iter().flatten().flatten();
            files
                .filter(|file| file.file_name().to_string_lossy().ends_with("-checkpoint.bin"))
                .count()
        };
        wait_until("there are four rungs", || rungs() >= 4 || child.try_wait().unwrap().is_some());
        std::process::Command::new("kill")
            .args(["-s", signal, &child.id().to_string()])
            .status()
            .unwrap();
        assert_eq!(child.wait().unwrap().code(), (signal == "INT").then_some(130));
        sandbox.run(0, &format!("resume {signal} --no-plots"));
        sandbox.assert_same_results("whole", signal);
        assert_eq!(sandbox.summary(signal), sandbox.summary("whole"));
        assert_eq!(rungs(), 0);
    }
}

#[test]
fn a_sweep_lists_measured_errors_and_knows_its_finished_cases() {
    let sandbox = Sandbox::with(SOLITON);
    let sweep = "sweep s.toml --out s --plot measured_error --set grid.scheme=pade --vary accuracy=1e-3,1e-6";
    sandbox.run(0, sweep);
    let errors = sandbox.numbers("s/results.csv", "measured_error");
    assert!(errors[1] < 1e-6 && (1e-6..1e-3).contains(&errors[0]), "{errors:?}");
    assert_has(&sandbox.run(0, sweep), &["2 done before"]);
    assert_has(&sandbox.run(1, &format!("{sweep} --set max_work=1e6")), &["1 cases did not reach"]);
    assert_has(
        &sandbox.run(2, "sweep s.toml --out t --vary time.dt=0.1,0.2"),
        &["replaces `time.dt"],
    );

    sandbox.run(0, "sweep s.toml --out v --no-plots --verify --set accuracy= --set grid.nodes=400 --vary time.dt=0.05,0.005");
    let errors = sandbox.numbers("v/results.csv", "measured_error");
    assert!(errors[0] > 0.02 && errors[1] < 0.01, "{errors:?}");
}
