//! Kinks and antikinks, which need open ends.

use std::f64::consts::{FRAC_2_PI, PI};

use crate::ends::error;
use crate::sandbox::{Sandbox, assert_has};

#[test]
fn a_kink_crosses_the_window_at_two_over_pi_and_leaves_it() {
    let sandbox = Sandbox::new("kink");
    for (kind, behind) in [("kink", PI), ("antikink", 0.0)] {
        // By then it is nearly two windows beyond the end.
        sandbox.strictly(0, &format!("wave.kind={kind} time.end=250 output.every=25"));
        let [t, at] = ["t", "position"].map(|name| sandbox.numbers("r/waves.csv", name));
        assert_eq!(t, [0.0, 25.0, 50.0, 75.0]);
        assert!(t.iter().zip(at).all(|(t, x)| (x - 20.0 + FRAC_2_PI * t).abs() < 0.01));
        let speeds = sandbox.numbers("r/waves.csv", "speed");
        assert!(speeds.iter().all(|speed| (speed + FRAC_2_PI).abs() < 2e-3), "{speeds:?}");
        assert!(sandbox.numbers("r/final.csv", "u").iter().all(|u| (u - behind).abs() < 0.01));
    }
}

#[test]
fn every_stepper_resumes_to_the_same_bits_after_a_layer_has_moved() {
    let sandbox = Sandbox::new("kink");
    let near_the_end = "wave.center=-20 grid.dx=0.1 equation.mu=1e-3 time.dt=0.05 output.every=20";
    for method in ["midpoint", "tr-bdf2", "sdirk4", "esdirk6", "auto"] {
        for captures in [false, true] {
            let keys =
                format!("{near_the_end} time.method={method} grid.capture_shocks={captures}");
            let options: String = keys.split(' ').map(|key| format!(" --set {key}")).collect();
            let run = format!("run s.toml --force --no-plots{options}");
            sandbox.run(0, &format!("{run} --set time.end=80 --out whole"));
            sandbox.run(0, &format!("{run} --set time.end=40 --out r"));
            sandbox.run(0, "resume r --no-plots --set time.end=80");
            sandbox.assert_same_results("r", "whole");
            assert!(
                sandbox.numbers("r/final.csv", "u").iter().all(|u| (u - PI).abs() < 0.05),
                "{keys}"
            );
        }
    }
}

#[test]
fn a_kink_and_an_antikink_make_a_kovaton() {
    let sandbox = Sandbox::new("kink");
    let facts: serde_json::Value =
        serde_json::from_str(&sandbox.run(0, "wave --kink --json")).unwrap();
    let plateau = 20.0 - facts["width"].as_f64().unwrap();
    sandbox
        .strictly(0, &format!("time.end=0 wave.kind=kovaton wave.center=0 wave.plateau={plateau}"));
    let kovaton = sandbox.array("r", "u");
    let pair = "time.end=0 wave.1.center=-10 wave.2.center=10";
    let output = sandbox.strictly(0, &format!("{pair} wave.2.kind=antikink"));
    assert_has(&output, &["1       kink      -10.000", "2       antikink  10.000"]);
    assert!(error(&sandbox, |x, _| kovaton[((x + 30.0) / 0.05).round() as usize]) < 1e-12);

    assert_has(&sandbox.strictly(2, &format!("{pair} wave.2.kind=kink")), &["must take turns"]);
    assert_has(&sandbox.strictly(1, &format!("{pair} wave.2.speed=0.5")), &["on the high level"]);
    assert_has(&sandbox.strictly(2, "grid.ends="), &["needs ends = \"open\""]);
}

#[test]
fn a_lopsided_kink_has_half_its_height_at_its_centre() {
    // With g' = u (1 - u^2) and v u - f = u (1 - u) (v - u), R(1) vanishes for v = 11/21.
    let [f, g] = ["32/21*u^2-u^3", "u^2/2-u^4/4"];
    let sandbox = Sandbox::new("kink");
    let equation = format!("equation.kind=custom equation.f={f} equation.g={g} equation.mu=0");
    sandbox.strictly(0, &format!("{equation} equation.c0=-11/21 wave.center=0 time.end=5"));
    assert!((sandbox.array("r", "u")[600] - 0.5).abs() < 1e-12);
    assert!(sandbox.summary("r")["error"].as_f64().unwrap() < 1e-3);

    let options = format!("--equation custom --f {f} --g {g} --profile p.csv");
    assert_has(
        &sandbox.run(0, &format!("wave --kink --anti {options}")),
        &["antikink", "0.5238095"],
    );
    let u = sandbox.numbers("p.csv", "u");
    assert!((u[0] - 1.0).abs() < 1e-9 && u[400].abs() < 1e-9);
    assert_has(&sandbox.run(2, "wave --kink --equation kmn --m 2 --n 2"), &["no kinks"]);
}

#[test]
fn an_open_lattice_is_part_of_a_long_chain() {
    let sandbox = Sandbox::with(
        "[equation]\nkind = 'lattice'\n[grid]\nnodes = 100\nends = 'open'\n\
         [time]\nend = 150\ndt = 0.05\nmethod = 'sdirk4'\n[[wave]]\nkind = 'kink'\ncenter = 50\n",
    );
    sandbox.strictly(0, "");
    let window = sandbox.numbers("r/final.csv", "u");
    let wave = sandbox.run(0, "wave --kink --equation lattice --json");
    let width =
        serde_json::from_str::<serde_json::Value>(&wave).unwrap()["width"].as_f64().unwrap();
    let far_end = format!("wave.kind=kovaton wave.center=550 wave.plateau={}", 1000.0 - width);
    sandbox.strictly(0, &format!("grid.ends= grid.nodes=2000 {far_end}"));
    let chain = sandbox.numbers("r/final.csv", "u");
    let off = window.iter().zip(chain).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!(off < 1e-4, "{off}");
}
