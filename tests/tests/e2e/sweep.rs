//! Sweeps on one machine.

use std::f64::consts::TAU;

use crate::sandbox::{Sandbox, assert_has, wait_until};

/// Twelve head-on collisions, of which those with little viscosity break down.
pub const BANK: &str = "sweep s.toml --set time.end=24 --set output.every= --vary equation.mu=1e-5:1e-2:4:log --vary grid.dx=0.2,0.1,0.05";

#[test]
fn local_sharded_and_killed_sweeps_give_one_table() {
    let sandbox = Sandbox::new("figure-09");
    sandbox.run(0, &format!("{BANK} --out local"));
    let statuses = sandbox.column("local/results.csv", "status");
    assert!(statuses.len() == 12 && statuses[0] == "breakdown" && statuses[11] == "finished");
    assert_eq!(sandbox.numbers("local/results.csv", "equation.mu")[2..4], [1e-5, 1e-4]);
    assert!(
        (sandbox.numbers("local/results.csv", "time")[5] - 21.9).abs() < 0.1
            && sandbox.path("local/results.png").exists()
    );
    assert_has(&sandbox.run(0, &format!("{BANK} --out local")), &["12 done before, 0 to run"]);

    let shards =
        [1, 3].map(|shard| sandbox.spawn(&format!("{BANK} --out shards --shard {shard}/3")));
    shards.into_iter().for_each(|mut shard| assert!(shard.wait().unwrap().success()));
    assert_has(
        &sandbox.run(1, "gather shards"),
        &["4 missing", "missing: case 2 (equation.mu=1e-5, grid.dx=0.1)"],
    );
    sandbox.run(0, &format!("{BANK} --out shards --shard 2/3"));
    sandbox.run(0, "gather shards");

    let mut killed = sandbox.spawn(&format!("{BANK} --out killed"));
    wait_until("a case is done", || sandbox.cases_with("killed", "summary.json") > 0);
    killed.kill().and_then(|()| killed.wait()).unwrap();
    sandbox.run(0, &format!("{BANK} --out killed"));
    for other in ["shards", "killed"] {
        assert_eq!(
            sandbox.text(&format!("{other}/results.csv")),
            sandbox.text("local/results.csv")
        );
    }
}

#[test]
fn a_changed_scenario_or_input_file_is_run_again() {
    let sandbox = Sandbox::new("smooth");
    let sweep =
        "sweep s.toml --set initial.file=u0.txt --vary equation.c0=0:1:3 --out bank --no-plots";
    sandbox.write("u0.txt", "1\n".repeat(32));
    sandbox.run(0, sweep);
    sandbox.write("s.toml", sandbox.text("s.toml") + "# Only a comment.\n");
    assert_has(&sandbox.run(0, sweep), &["3 done before"]);
    sandbox.write("u0.txt", "2\n".repeat(32));
    assert_has(&sandbox.run(0, sweep), &["has changed", "0 done before"]);
    assert_eq!(
        (
            sandbox.numbers("bank/results.csv", "max_u"),
            sandbox.numbers("bank/results-earlier-1.csv", "max_u")
        ),
        (vec![2.0; 3], vec![1.0; 3])
    );
    sandbox.write("s.toml", sandbox.text("s.toml").replace("end = 0.5", "end = 0.4"));
    assert_has(&sandbox.run(0, sweep), &["has changed", "0 done before"]);
    assert_has(&sandbox.run(0, &sweep.replace("0:1:3", "0:1:5")), &["3 done before, 2 to run"]);
}

#[test]
fn cases_come_from_a_spreadsheet_and_text_stays_text() {
    let sandbox = Sandbox::new("smooth");
    sandbox.write("cases.csv", "\u{feff}My cases\r\nEquation.Mu;initial.formula\r\n0,5;-1-cos(x)/9\r\n;\r\n1,0D-3;1+sin(x)/9\r\n");
    sandbox.run(0, "sweep s.toml --cases cases.csv --out bank");
    assert_eq!(sandbox.numbers("bank/results.csv", "equation.mu"), [0.5, 0.001]);
    assert_eq!(
        sandbox.column("bank/results.csv", "initial.formula"),
        ["'-1-cos(x)/9", "1+sin(x)/9"]
    );
    for (cell, words) in [("(0.5)", "negative number"), ("#N/A", "case 2")] {
        sandbox.write("cases.csv", format!("equation.c0\n1\n{cell}\n"));
        assert_has(&sandbox.run(2, "sweep s.toml --cases cases.csv --out other"), &[words]);
    }
}

#[test]
fn a_bad_case_stops_the_sweep_before_it_starts() {
    let sandbox = Sandbox::new("compacton");
    assert_has(
        &sandbox.run(2, "sweep s.toml --vary wave.speed=0.5,0.7 --out bank"),
        &["case 2 (wave.speed=0.7)", "2/pi"],
    );
    assert_has(
        &sandbox.run(2, "sweep s.toml --vary equation.mu=0:1:3:log --out bank"),
        &["logarithmic"],
    );
    assert_has(
        &sandbox.run(
            2,
            "sweep s.toml --vary equation.mu=0:1:9999 --vary equation.c0=0:1:9999 --out bank",
        ),
        &["limit"],
    );
    assert_has(
        &sandbox.run(2, "sweep s.toml --vary equation.mu=0 --out bank --shard 0/2"),
        &["from 1 to N"],
    );
    assert!(!sandbox.path("bank").exists());
}

#[test]
fn the_notes_of_one_case_do_not_hide_the_warning_of_another() {
    let sandbox = Sandbox::with(
        "accuracy = 0.1
        equation.pde = 'u_t = u_xx'
        grid.length = 1
        time.end = 0
        initial.file = 'a'",
    );
    let period = (0..32).map(|j| format!("{:e}\n", (f64::from(j) * TAU / 32.0).sin()));
    sandbox.write("a", period.collect::<String>());
    sandbox.write("b", "0\n1\n2\n4\n2\n1\n");
    let said = sandbox.run(0, "sweep s.toml --vary initial.file=a,b --out s --no-plots");
    assert_has(&said, &["1 of 2 cases have warnings", "pandas"]);
}
