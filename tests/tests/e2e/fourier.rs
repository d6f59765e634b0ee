//! The Fourier scheme through the command.

use crate::sandbox::{Sandbox, assert_has};

const KAWAHARA: &str = "u_t + u u_x + u_xxx - u_5x = 0";

#[test]
fn the_chosen_scheme_is_told_and_stored_and_gives_the_same_bits_again() {
    let sandbox = Sandbox::with("");
    let soliton = ["u_t + 6 u u_x + u_xxx = 0", "2 sech(x)^2"];
    let output = sandbox.solve(0, soliton, "--x=-20:20 --t 1 --accuracy 1e-8 --strict");
    assert_has(
        &output,
        &[
            "scheme fourier",
            "measured error",
            "crest at x = 4.0000000",
            "amplitude 2.0000000",
            "speed 4.00000",
        ],
    );
    assert_eq!(sandbox.summary("r")["scheme"], "fourier");
    assert_has(&sandbox.text("r/scenario.toml"), &["scheme = \"fourier\""]);
    assert!(!sandbox.text("r/request.toml").contains("stencil"));
    assert_has(
        &sandbox.run(0, "run r/scenario.toml --out again --no-plots --threads 1"),
        &["--verify"],
    );
    sandbox.assert_same_results("r", "again");
    sandbox.run(0, "plot r");

    // Its last frame can start another run on the same grid.
    sandbox.run(0, "run r/scenario.toml --out on --no-plots --set initial.file=final.csv");
    assert!((sandbox.summary("on")["waves"][0]["position"].as_f64().unwrap() - 8.0).abs() < 1e-6);
    sandbox.run(0, "resume r --no-plots --set time.end=2 --set output.nodes=400");
    assert!(sandbox.summary("r")["nodes"] == 400 && (sandbox.value_at(8.0) - 2.0).abs() < 2e-8);
}

#[test]
fn sweeps_and_convergence_studies_take_the_scheme() {
    let sandbox = Sandbox::new("kdv");
    let sweep = "sweep s.toml --out s --no-plots --set time.end=1 --set accuracy=1e-6 --vary grid.scheme=pade,fourier";
    sandbox.run(0, sweep);
    assert_has(&sandbox.run(0, sweep), &["2 done before"]);
    assert!(sandbox.numbers("s/results.csv", "max_u").iter().all(|top| (top - 0.5).abs() < 1e-6));

    let study = "converge s.toml --set time.end=1 --set grid.scheme=fourier --levels 3";
    assert_has(&sandbox.run(0, &format!("{study} --refine dt --out dt")), &["sdirk4 is no method"]);
    assert!(
        (sandbox.column("dt/convergence.csv", "order")[2].parse::<f64>().unwrap() - 4.0).abs()
            < 0.3
    );
    sandbox.run(0, &format!("{study} --set grid.nodes=48 --out dx"));
    assert_eq!(sandbox.numbers("dx/convergence.csv", "dx"), [1.25, 0.625, 0.3125]);
    assert!(sandbox.column("dx/convergence.csv", "order")[2].parse::<f64>().unwrap() > 7.0);
}

#[test]
fn chaos_rough_data_and_the_limit_on_work_each_end_with_their_cause() {
    let sandbox = Sandbox::with("");
    let chaos = ["u_t + u u_x + u_xx + u_xxxx = 0", "cos(x/16)(1 + sin(x/16))"];
    assert_has(&sandbox.solve(1, chaos, "--x 0:32*pi --t 1000 --set max_work=2e9"), &["chaos"]);
    let summary = sandbox.summary("r");
    assert!(
        summary["scheme"] == "fourier" && summary["accurate_until"].as_f64().unwrap() >= 100.0,
        "{summary}"
    );

    let output = sandbox.solve(1, [KAWAHARA, "abs(x) < 1"], "--x=-4:4 --t 0.1 --set max_work=1e9");
    assert_has(&output, &["modes are missing"]);

    let smooth = [KAWAHARA, "3 sech(x/2)^2"];
    assert_has(
        &sandbox.solve(1, smooth, "--x=-40:40 --t 5 --accuracy 1e-9 --set max_work=1e6"),
        &["max_work = 1e6"],
    );
    sandbox.run(0, "resume r --no-plots --set max_work=1e10");
}
