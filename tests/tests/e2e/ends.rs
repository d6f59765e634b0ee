//! Open ends, against solutions on the whole line.

use std::f64::consts::PI;

use crate::sandbox::{Sandbox, assert_has, finish};

const KDV: &str = "u_t+6uu_x+u_xxx=0";

/// A problem on the window from `-half` to `half`, with a spacing of 0.1.
fn on_the_line(pde: &str, initial: &str, half: f64, end: f64) -> Sandbox {
    Sandbox::with(&format!(
        "[equation]\npde = '{pde}'\n[initial]\nformula = '{initial}'\n\
         [grid]\nends = 'open'\nstart = -{half}\nlength = '2*{half}'\ndx = 0.1\n\
         [time]\nend = {end}\nmethod = 'auto'\n[output]\nevery = '{end}/4'\n"
    ))
}

/// The largest error of any frame of the result `r`.
pub fn error(sandbox: &Sandbox, exact: impl Fn(f64, f64) -> f64) -> f64 {
    let [x, t, u] = ["x", "t", "u"].map(|name| sandbox.array("r", name));
    let off = |(k, u): (usize, &f64)| (u - exact(x[k % x.len()], t[k / x.len()])).abs();
    u.iter().enumerate().map(off).fold(0.0, f64::max)
}

fn measured(sandbox: &Sandbox) -> f64 {
    sandbox.summary("r")["measured_error"].as_f64().unwrap()
}

/// The solution of u_t + u_xxx = 0 from exp(-x^2), as its Fourier integral.
fn airy(x: f64, t: f64) -> f64 {
    let wave = |k: f64| (-0.25 * k * k).exp() * (k * x + k * k * k * t).cos();
    (0.5 + (1..2400).map(|n| wave(0.005 * f64::from(n))).sum::<f64>()) * 0.005 / PI.sqrt()
}

fn soliton(x: f64, t: f64) -> f64 {
    2.0 / (x - 4.0 * t).cosh().powi(2)
}

#[test]
fn radiation_leaves_and_does_not_come_round() {
    let sandbox = on_the_line("u_t + u_xxx = 0", "exp(-x^2)", 20.0, 2.0);
    sandbox.strictly(0, "grid.ends=periodic");
    assert!(error(&sandbox, airy) > 0.1);
    let output = sandbox.strictly(0, "grid.dx=0.025");
    assert_has(&output, &["open, seen from x = -20 to 20", "flows through the open ends"]);
    assert!(error(&sandbox, airy) < 2e-5 && sandbox.array("r", "x").len() == 1600);

    let options = "--initial exp(-x^2) --x=-20:20 --t 2 --ends open --accuracy 1e-6";
    let rest = "--set output.every=0.5 --out r --force --no-plots --strict";
    sandbox.run(0, &format!("solve u_t+u_xxx=0 {options} {rest}"));
    let off = error(&sandbox, airy);
    assert!(off < measured(&sandbox) && measured(&sandbox) <= 1e-6, "{off}");
    sandbox.run(0, "run r/scenario.toml --out again --no-plots");
    sandbox.assert_same_results("r", "again");
}

#[test]
fn a_bore_of_kdv_burgers_joins_two_levels() {
    let initial = "3*(sech(x/2)^2 - 2*tanh(x/2) + 2)";
    let sandbox = on_the_line("u_t + u u_x + u_xxx = 5 u_xx", initial, 20.0, 8.0);
    let exact = |x: f64, t: f64| {
        let z = 0.5 * (x - 6.0 * t);
        3.0 * (z.cosh().powi(-2) - 2.0 * z.tanh() + 2.0)
    };
    sandbox.strictly(0, "accuracy=1e-6 grid.dx=");
    assert!(error(&sandbox, exact) < 12.0 * 1e-6);
    assert_eq!(sandbox.summary("r")["error_norm"], "max");

    let output =
        sandbox.strictly(0, "time.end=1 grid.capture_shocks=true time.tolerance=1e-6 --verify");
    assert_has(&output, &["antikink at x = 6.", "speed 6.00"]);
    assert_eq!(sandbox.summary("r")["error_norm"], "max");
    // The flux u^2/2 of the left level flows in.
    let gained = sandbox.summary("r")["invariant_drift"][0].as_f64().unwrap();
    assert!((gained - 72.0).abs() < 1e-3, "{gained}");
}

#[test]
fn solitons_and_their_radiation_match_a_very_long_ring() {
    let sandbox = on_the_line(KDV, "5*sech(x)^2", 25.0, 1.5);
    sandbox.strictly(0, "grid.start=-20 accuracy=1e-6 grid.dx=");
    let (nodes, u) = (sandbox.array("r", "x").len(), sandbox.array("r", "u"));
    let ring = format!("grid.start=-1020 grid.length=1050 grid.nodes={}", 21 * nodes);
    sandbox.strictly(0, &format!("grid.ends= {ring} time.tolerance=1e-9"));
    let long = sandbox.array("r", "u");
    let pairs = u.chunks(nodes).zip(long.chunks(21 * nodes));
    let gaps = pairs.flat_map(|(window, long)| window.iter().zip(&long[20 * nodes..]));
    let off = gaps.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!(off < 5.0 * 1e-6, "{off}");
}

#[test]
fn a_soliton_is_given_room_or_warned_of() {
    let sandbox = on_the_line(KDV, "2*sech(x)^2", 15.0, 12.0);
    sandbox.strictly(0, "");
    assert!(error(&sandbox, soliton) < 1e-3);
    assert_eq!(sandbox.summary("r")["waves"].as_array().unwrap().len(), 0);

    let output = sandbox.strictly(1, "grid.margin=15");
    assert_has(
        &output,
        &["a large wave enters the margin beyond x = 15", "--set grid.max_margin="],
    );
    let echo = error(&sandbox, soliton) / 2.0;
    assert!(echo > 0.05 && sandbox.kinds("r") == ["ends"]);
    sandbox.strictly(1, "grid.margin=15 --verify");
    assert!((0.7..2.0).contains(&(measured(&sandbox) / echo)) && sandbox.kinds("r") == ["ends"]);
    // A wave that has only just entered does no harm, and a measurement shows that.
    sandbox.strictly(1, "grid.margin=15 time.end=4.5");
    sandbox.strictly(0, "grid.margin=15 time.end=4.5 --verify");

    sandbox.strictly(0, "grid.margin=5 grid.max_margin=5 accuracy=1e-4 grid.dx=");
    assert!(error(&sandbox, soliton) < 2e-4);
}

#[test]
fn a_dispersive_shock_much_wider_than_the_window_keeps_its_phase() {
    let sandbox = on_the_line(KDV, "(1 - tanh(x))/2", 12.0, 10.0);
    sandbox.strictly(0, "");
    let u = sandbox.array("r", "u");
    sandbox.strictly(0, "grid.margin=800");
    let gaps = u.iter().zip(sandbox.array("r", "u")).map(|(a, b)| (a - b).abs());
    let off = gaps.fold(0.0, f64::max);
    assert!(off < 0.01, "{off}");
}

#[test]
fn diffusion_is_not_drained_by_the_margins() {
    let heat = |x: f64, t: f64| (-x * x / (1.0 + 4.0 * t)).exp() / (1.0 + 4.0 * t).sqrt();
    let sandbox = on_the_line("u_t = u_xx", "exp(-x^2)", 5.0, 200.0);
    sandbox.strictly(0, "");
    assert!(error(&sandbox, heat) < 1e-3);
    sandbox.strictly(0, "accuracy=1e-7 grid.dx=");
    assert!(error(&sandbox, heat) < 1e-7);
    // Without earlier frames, a margin twice as wide would be just as empty by then.
    sandbox.strictly(1, "grid.margin=3 time.end=2000 output.every= --verify");
    assert!(measured(&sandbox) > 0.1);
}

#[test]
fn nor_are_the_longest_dispersive_waves() {
    // Late in the run, a pulse of mass 3 sqrt(pi) is that times Ai(x/s)/s, with s^3 = 3 t.
    let sandbox = on_the_line("u_t + u_xxx = 0", "exp(-x^2/9)", 10.0, 1000.0);
    let late = |t: f64| 3.0 * PI.sqrt() * 0.355_028_053_9 / (3.0 * t).cbrt();
    let middle = || sandbox.numbers("r/final.csv", "u")[100];
    assert_has(
        &sandbox.strictly(1, "output.every="),
        &["--set grid.margin=40 --set grid.max_margin=1400"],
    );
    sandbox.strictly(0, "output.every= grid.margin=40 grid.max_margin=1400");
    assert!((middle() - late(1000.0)).abs() < 5e-3, "{}", middle());
    sandbox.strictly(1, "output.every= time.end=1e5 grid.margin=10 --verify");
    assert!(middle() < 1e-6 && measured(&sandbox) > late(1e5));
}

#[test]
fn an_unstable_level_stays_until_the_front_reaches_it() {
    let sandbox = on_the_line("u_t = u_xx + u (1 - u)", "(1 - tanh(x + 90))/2", 100.0, 80.0);
    sandbox.strictly(0, "grid.dx=0.2");
    assert!(sandbox.numbers("r/final.csv", "u")[999] < 1e-9);
    assert_eq!(sandbox.summary("r")["waves"][0]["kind"], "antikink");
    let leaky = "grid.dx=0.2 grid.margin=10 grid.absorption=5";
    for request in ["", "--verify"] {
        assert_has(&sandbox.strictly(1, &format!("{leaky} {request}")), &["the level is unstable"]);
    }
}

#[test]
fn a_faint_wave_that_comes_in_from_far_out_counts_toward_an_accuracy() {
    let sandbox = on_the_line("u_t + u_x = 0", "exp(-x^2) + 0.009*exp(-(x + 27)^2)", 10.0, 27.0);
    sandbox.strictly(0, "accuracy=1e-4 grid.dx=");
    let pulse = |x: f64| (-x * x).exp();
    assert!(error(&sandbox, |x, t| pulse(x - t) + 0.009 * pulse(x + 27.0 - t)) < 1e-4);
}

#[test]
fn what_open_ends_assume_is_checked() {
    let sandbox = on_the_line(KDV, "sech(x)^2", 10.0, 1.0);
    for (overrides, words) in [
        ("initial.formula=sin(x)", "not level at the open end x = -10"),
        ("initial.formula=sech(x)^2+exp(-100*(x-500)^2)", "not level at the open end x = 10"),
        ("initial.formula=1+sech(x)^2 equation.source=-u", "the source moves the level"),
        ("equation.source=exp(-(x-17)^2)", "moves the level beyond x = 10"),
        ("equation.source=(x<-30)*(x>-32)", "moves the level beyond x = -10"),
        ("equation.source=exp(-(x+60)^2) accuracy=1e-2", "moves the level beyond x = -10"),
        ("initial.formula=sech(x)^2+(x<-100)", "not level at the open end x = -10"),
        ("initial.formula=1+sech(x)^2 erase.time=0.5 erase.from=0 erase.to=50", "restores the old"),
        ("grid.margin=1 grid.max_margin=50", "--set grid.margin=10 --set grid.max_margin="),
        ("grid.margin=1", "a margin of 10 nodes"),
        ("equation.f=0 grid.absorption=1e-3 time.end=8", "will come in at the other end"),
    ] {
        assert_has(&sandbox.strictly(1, overrides), &[words]);
        assert_eq!(sandbox.kinds("r")[0], "ends", "{overrides}");
    }
    // Neither of these moves a level, and a formula may be undefined far out.
    sandbox.strictly(0, "equation.source=-u+sin(t)*exp(-x^2)");
    sandbox.strictly(0, "initial.formula=sech(x)^2+0*sqrt(x+12)");
    assert!(
        !sandbox
            .run(0, "check s.toml --set initial.formula=x --set initial.cap=1")
            .contains("level")
    );
    let output = sandbox.strictly(2, "equation.source=u*sqrt(x+12)");
    assert_has(&output, &["in the hidden margin", "the source is not a finite number"]);
    assert_has(&sandbox.strictly(2, "grid.ends= grid.margin=3"), &["needs ends = \"open\""]);
}

#[test]
fn a_level_that_the_source_moves_is_measured() {
    let sandbox = on_the_line("u_t + u_x = -u/4", "1 + exp(-x^2)", 10.0, 12.0);
    sandbox.strictly(1, "accuracy=1e-4 grid.dx=");
    assert_eq!(sandbox.kinds("r"), ["ends"]);
    assert!(error(&sandbox, |x, t| (1.0 + (-(x - t) * (x - t)).exp()) * (-t / 4.0).exp()) < 1e-4);
}

#[test]
fn data_files_and_erasures_do_not_wrap_round() {
    let sandbox = on_the_line("u_t + u_x = 0", "0", 10.0, 4.0);
    let file = |from: f64, dx: f64, count: u32| {
        let line = |x: f64| format!("{x},{}\n", x.tanh());
        sandbox
            .write("u.csv", (0..count).map(|j| line(from + dx * f64::from(j))).collect::<String>());
    };
    let exact = |x: f64, t: f64| (x - t).tanh();
    file(-10.0, 0.1, 201);
    assert_has(&sandbox.strictly(0, "initial.file=u.csv"), &["is at the end of the window"]);
    assert!(error(&sandbox, exact) < 1e-5);
    sandbox.strictly(0, "initial.file=u.csv accuracy=1e-7 grid.dx=");
    assert!(error(&sandbox, exact) < 2e-7);
    for (from, count, note) in
        [(-7.0, 200, "the rest of the window is at rest"), (-14.0, 400, "left out")]
    {
        file(from, 0.07, count);
        assert_has(&sandbox.strictly(0, "initial.file=u.csv initial.resample=true"), &[note]);
        assert!(error(&sandbox, exact) < 1e-4);
    }
    file(-1.0, 0.07, 200);
    assert_has(
        &sandbox.strictly(2, "initial.file=u.csv initial.resample=true"),
        &["stop at x = -1"],
    );

    let pulses = "initial.formula=exp(-(x+6)^2)+exp(-(x-4)^2)";
    sandbox.strictly(0, &format!("{pulses} erase.time=0.5 erase.from=-2 erase.to=18"));
    let left = |x: f64, t: f64| (-(x + 6.0 - t).powi(2)).exp();
    assert!(error(&sandbox, |x, t| left(x, t) + if t == 0.0 { left(x, 10.0) } else { 0.0 }) < 1e-3);
}

#[test]
fn a_ring_points_to_open_ends_and_to_walls() {
    let sandbox = on_the_line("u_t + u u_x = u_xx", "tanh(x)", 10.0, 0.1);
    assert_has(
        &sandbox.strictly(1, "grid.ends="),
        &["jump from 1 to -1", "--set grid.ends=\"open\""],
    );

    let walls = "initial.formula=2*pi*sin(pi*x)/(2+cos(pi*x)) grid.ends= grid.start=0 grid.dx=0.01";
    let output = sandbox.strictly(1, &format!("{walls} grid.length=1"));
    assert_has(&output, &["have a corner, from the slope -20 to 6.6"]);
    sandbox.strictly(0, &format!("{walls} grid.length=2"));
    let mirrored = |x: f64, t: f64| {
        let e = (-PI * PI * t).exp();
        2.0 * PI * e * (PI * x).sin() / (2.0 + e * (PI * x).cos())
    };
    assert!(error(&sandbox, mirrored) < 1e-5);
    let arches = (0..200).map(|j| format!("{}\n", (f64::from(j) * PI / 100.0).sin().abs()));
    sandbox.write("u.txt", arches.collect::<String>());
    assert!(
        !sandbox.run(0, "check s.toml --set grid.ends= --set initial.file=u.txt").contains("seam")
    );
    let periodic = "check s.toml --set grid.ends= --set initial.formula=abs(sin(pi*x/10))";
    assert!(!sandbox.run(0, periodic).contains("warning"));

    for key in [
        "grid.bc=0",
        "grid.boundary=0",
        "grid.periodic=false",
        "bc=0",
        "boundary.left=0",
        "grid.ends=Dirichlet",
    ] {
        assert_has(&sandbox.strictly(2, key), &["--left and --right", "\"open\""]);
    }
    let mut command = sandbox.command("solve u_t=u_xx --initial x --x 0:1 --t 1 --bc neumann");
    assert_has(&finish(2, &mut command), &["--left and --right"]);
}

#[test]
fn sweeps_and_convergence_studies_have_open_ends() {
    let sandbox = on_the_line(KDV, "2*sech(x)^2", 10.0, 5.0);
    let sweep = "sweep s.toml --vary grid.ends=open,periodic --out s --no-plots";
    sandbox.run(0, sweep);
    let tops = sandbox.numbers("s/results.csv", "max_u");
    assert!(tops[0] < 1e-3 && tops[1] > 1.99, "{tops:?}");
    assert_has(&sandbox.run(0, sweep), &["2 done before, 0 to run"]);

    let fixed = "--set time.method=sdirk4 --set time.dt=0.005 --set time.end=2.6";
    sandbox.run(0, &format!("converge s.toml --levels 3 {fixed} --out c"));
    let order: f64 = sandbox.column("c/convergence.csv", "order")[2].parse().unwrap();
    assert!((order - 4.0).abs() < 0.2, "{order}");
}
