//! Each command on its ordinary path, and what it refuses.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::sandbox::{Sandbox, assert_has};

#[test]
fn a_collision_gives_arrays_tracks_and_pictures() {
    let sandbox = Sandbox::new("collision");
    assert_has(
        &sandbox.run(0, "run s.toml --out r --set output.every=50 --gif"),
        &["finished", "phase shift", " -6.41", " +8.02"],
    );
    let summary = sandbox.summary("r");
    assert!(
        summary["format"] == 1
            && summary["status"] == "finished"
            && summary["time"] == 200.0
            && summary["steps"] == 20_000
    );
    assert_eq!(sandbox.array("r", "t"), [0.0, 50.0, 100.0, 150.0, 200.0]);
    let u = sandbox.numbers("r/final.csv", "u");
    assert!(
        sandbox.array("r", "u")[4 * 4000..] == u
            && sandbox.array("r", "x") == sandbox.numbers("r/final.csv", "x")
    );
    // From the separate implementation that the integrator's tests use.
    assert!((u[1700] - 2.976_065_971_4).abs() < 1e-8);
    assert!((sandbox.numbers("r/waves.csv", "speed")[0] + 0.5).abs() < 1e-4);
    assert!(sandbox.bytes("r/animation.gif").starts_with(b"GIF89a"));
    std::fs::remove_file(sandbox.path("r/snapshots.png")).unwrap();
    sandbox.run(0, "plot r");
    for picture in ["snapshots", "space-time", "phase-plane", "invariants"] {
        assert!(
            sandbox.bytes(&format!("r/{picture}.png")).starts_with(b"\x89PNG")
                && sandbox.text(&format!("r/{picture}.svg")).ends_with("</svg>\n")
        );
    }
}

#[test]
fn output_times_are_hit_and_change_nothing() {
    let sandbox = Sandbox::new("kovaton");
    sandbox.run(0, "run s.toml --out a --no-plots --set time.end=1.005 --set output.every=");
    sandbox.run(0, "run s.toml --out b --no-plots --set time.end=1.005 --set output.times=[0.333,0.1,1] --simd portable --threads 1");
    assert_eq!(
        (sandbox.array("a", "t"), sandbox.array("b", "t")),
        (vec![0.0, 1.005], vec![0.0, 0.1, 0.333, 1.0, 1.005])
    );
    assert!(sandbox.text("a/final.csv") == sandbox.text("b/final.csv"));
    assert!(sandbox.summary("a")["error"].as_f64().unwrap() < 1e-3);
}

#[test]
fn a_breakdown_keeps_everything_and_says_what_to_try() {
    let sandbox = Sandbox::new("figure-09");
    assert_has(
        &sandbox.run(3, "run s.toml --out r"),
        &["Breakdown at t = 21.9", "near x = ", "Try capturing the shocks"],
    );
    let (summary, times) = (sandbox.summary("r"), sandbox.array("r", "t"));
    assert!(
        summary["status"] == "breakdown"
            && summary["time"] == *times.last().unwrap()
            && times.len() > 200
    );
    assert!(
        sandbox.array("r", "u").iter().all(|u| u.is_finite())
            && sandbox.path("r/snapshots.png").exists()
    );
}

#[test]
fn every_built_in_scenario_is_valid() {
    let sandbox = Sandbox::new("collision");
    assert_has(
        &sandbox.run(0, "check s.toml"),
        &["nodes     4000", "steps     20000", "memory", "disk"],
    );
    for line in sandbox.run(0, "init --list").lines() {
        let name = line.split_whitespace().next().unwrap();
        sandbox.run(0, &format!("init {name}"));
        sandbox.run(0, &format!("check {name}.toml"));
    }
    assert_has(&sandbox.run(2, "init collision"), &["already exists"]);
    assert_has(&sandbox.run(2, "init colision"), &["did you mean `collision`"]);
    assert_has(&sandbox.run(0, "completions bash"), &["--no-plots"]);
    assert_has(&sandbox.run(0, "--version"), &[env!("CARGO_PKG_VERSION")]);
}

#[test]
fn bad_input_exits_with_2_and_writes_nothing() {
    let sandbox = Sandbox::new("collision");
    for arguments in [
        "s.toml --set time.dt=-1",
        "s.toml --set grid.dx=1e-12",
        "s.toml --set time.dtt=1",
        "none.toml",
        "s.toml --simd sse",
    ] {
        sandbox.run(2, &format!("run {arguments} --out r"));
        assert!(!sandbox.path("r").exists());
    }
}

#[test]
fn wave_answers_for_every_equation() {
    let sandbox = Sandbox::new("k22");
    let property = |arguments: &str, key: &str| {
        serde_json::from_str::<serde_json::Value>(
            &sandbox.run(0, &format!("wave --json {arguments}")),
        )
        .unwrap()[key]
            .as_f64()
            .unwrap()
    };
    assert!((property("--speed 0.5", "amplitude") - FRAC_PI_2).abs() < 1e-14);
    assert!((property("--amplitude pi/2 --anti", "speed") - 0.5).abs() < 1e-14);
    assert!((property("--equation kmn --m 2 --n 2 --speed 3", "amplitude") - 4.0).abs() < 1e-13);
    assert!((property("--scenario s.toml --speed 3", "width") - 4.0 * PI).abs() < 1e-12);
    assert!(
        (property("--equation lattice --q -cos(u) --plateau 3", "speed") - 4.0 / PI).abs() < 1e-13
    );
    assert_has(&sandbox.run(2, "wave --speed 0.7"), &["(0, 2/pi]"]);
    assert_has(&sandbox.run(2, "wave --equation custom --f 3*u^2 --g u --speed 1"), &["tails"]);

    sandbox.run(
        0,
        "wave --speed 0.5 --points 3 --profile p.csv --profile p.png --curve c.csv --curve c.svg",
    );
    assert!((sandbox.numbers("p.csv", "u")[1] - FRAC_PI_2).abs() < 1e-14);
    assert!((sandbox.numbers("c.csv", "speed")[0] - 0.5).abs() < 1e-14);
    assert_has(&sandbox.run(2, "wave --speed 0.4 --profile p.csv"), &["--force"]);
}

#[test]
fn force_removes_only_what_kovaton_wrote() {
    let sandbox = Sandbox::new("smooth");
    sandbox.run(0, "run s.toml --out r");
    sandbox.write("r/notes.txt", "mine");
    sandbox.write("r/animation.gif", "mine too");
    assert_has(&sandbox.run(2, "run s.toml --out r"), &["--force"]);
    assert_has(&sandbox.run(2, "plot r --gif"), &["not written by kovaton"]);
    sandbox.run(0, "run r/scenario.toml --out r --force --no-plots");
    assert!(
        sandbox.text("r/notes.txt") == "mine"
            && sandbox.text("r/animation.gif") == "mine too"
            && !sandbox.path("r/snapshots.png").exists()
    );

    sandbox.write("scenario.toml", sandbox.text("s.toml"));
    assert_has(
        &sandbox.run(2, "run scenario.toml --out . --force"),
        &["scenario.toml was not written by kovaton"],
    );
    assert_has(&sandbox.run(2, "resume ."), &["no run here"]);
    assert_eq!(sandbox.text("scenario.toml"), sandbox.text("s.toml"));
}

#[test]
fn converge_shows_the_orders() {
    let sandbox = Sandbox::new("smooth");
    for (step, expected) in [("dx", 4.0), ("dt", 2.0)] {
        sandbox.run(0, &format!("converge s.toml --refine {step} --levels 3"));
        let order: f64 = sandbox.column(&format!("converge-{step}/convergence.csv"), "order")[2]
            .parse()
            .unwrap();
        assert!(
            (order - expected).abs() < 0.1
                && sandbox.path(&format!("converge-{step}/convergence.png")).exists()
        );
    }
}

/// The first cell of Table 1, from the scenario that the report publishes.
#[test]
fn a_scenario_of_the_report_gives_the_reported_number() {
    let sandbox = Sandbox::new("smooth");
    sandbox.write("cell.toml", include_str!("../../../paper/scenarios/table-1.toml"));
    sandbox.run(0, "run cell.toml --out r --no-plots");
    let line = include_str!("../../../golden/table-1.snap")
        .lines()
        .find_map(|line| line.strip_prefix("table-1:speed=1/2,dx=0.1,dt=0.001 = "));
    let reported: f64 = line.unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!((sandbox.summary("r")["error"].as_f64().unwrap() / reported - 1.0).abs() < 1e-4);
}
