//! Walls and the spline scheme through the command.

use crate::sandbox::{Sandbox, assert_has, finish};

/// The cells of each row of the manual's table of equations, without their backticks.
fn named_equations() -> Vec<Vec<&'static str>> {
    let page = include_str!("../../../docs/equations.md");
    let table = page.split("## Named equations").nth(1).unwrap().split("\n## ").next().unwrap();
    let cells = |row: &'static str| {
        row.split('|').map(|cell| cell.trim().trim_matches('`')).skip(1).collect()
    };
    table.lines().filter(|line| line.starts_with('|')).skip(2).map(cells).collect()
}

#[test]
fn every_named_equation_of_the_manual_runs_as_it_is_typed() {
    let (sandbox, rows) = (Sandbox::with(""), named_equations());
    assert!(rows.len() >= 15);
    for row in rows {
        let [name, equation, initial, options, scheme, ..] = row[..] else { panic!("{row:?}") };
        let mut command = sandbox.command("solve --out r --force --no-plots --strict");
        finish(
            0,
            command.args([equation, "--initial", initial]).args(shlex::split(options).unwrap()),
        );
        let summary = sandbox.summary("r");
        assert!(
            summary["scheme"] == scheme && summary["measured_error"].is_f64(),
            "{name}: {summary}"
        );
    }
}

#[test]
fn a_result_between_walls_is_told_stored_drawn_and_gives_the_same_bits_again() {
    let sandbox = Sandbox::new("burgers-walls");
    let output = sandbox.strictly(0, "");
    assert_has(
        &output,
        &[
            "walls, with u = 0 at x = 0, and u = 0 at x = 1",
            "scheme spline",
            "degree 7",
            "measured error",
        ],
    );
    assert_eq!(sandbox.numbers("r/final.csv", "x").last(), Some(&1.0));
    assert!((sandbox.value_at(0.9375) - 0.67134359).abs() < 1e-6);
    assert_has(&sandbox.run(0, "run r/scenario.toml --out again --no-plots"), &["--verify"]);
    sandbox.assert_same_results("r", "again");
    sandbox.run(0, "plot r");
    sandbox.run(0, "run r/scenario.toml --out checked --no-plots --verify --strict");
    assert!(sandbox.summary("checked")["measured_error"].as_f64().unwrap() < 1e-6);

    // Its last frame can start another run, which ends where a longer one does.
    sandbox.run(0, "run s.toml --out on --no-plots --strict --set initial.file=r/final.csv");
    sandbox.run(0, "run on/scenario.toml --out on-again --no-plots");
    sandbox.assert_same_results("on", "on-again");
    sandbox.run(0, "resume r --no-plots --set time.end=2");
    let [on, longer] = ["on", "r"].map(|folder| sandbox.summary(folder)["max_u"].as_f64().unwrap());
    assert!((on - longer).abs() < 1e-5, "{on}, {longer}");
}

#[test]
fn files_between_walls_are_placed_or_refused_by_their_x() {
    let sandbox = Sandbox::with("");
    let write = |places: &mut dyn Iterator<Item = f64>| {
        sandbox.write("u.csv", String::from_iter(places.map(|x| format!("{x},{}\n", x.sin()))));
    };
    let solve = |status, more: &str| {
        let options =
            format!("--x 0:1 --t 1 --left u=0 --right u=sin(1)*exp(-t) --accuracy 1e-6 {more}");
        sandbox.solve(status, ["u_t = u_xx", "u.csv"], &options)
    };
    let is_right = || (sandbox.value_at(0.5) - 0.5_f64.sin() / 1_f64.exp()).abs() < 1e-7;
    write(&mut (0..=50).map(|node| f64::from(node) / 50.0));
    assert!(solve(0, "--strict").contains("measured error") && is_right());
    write(&mut (0..200).map(|cell| (f64::from(cell) + 0.5) / 200.0));
    assert_has(&solve(2, ""), &["the file's grid is not the scenario's", "resample = true"]);
    assert!(solve(0, "--set initial.resample=true").contains("resampled") && is_right());
}

#[test]
fn sweeps_and_convergence_studies_take_walls() {
    let sandbox = Sandbox::new("burgers-walls");
    let sweep = "sweep s.toml --out s --no-plots --set accuracy=1e-4 --vary grid.right=u=0,u_x=0";
    sandbox.run(0, sweep);
    assert_has(&sandbox.run(0, sweep), &["2 done before"]);
    let tops = sandbox.numbers("s/results.csv", "max_u");
    assert!((tops[0] - 0.67264).abs() < 1e-4 && tops[1] > 0.7, "{tops:?}");

    let fixed =
        "--set accuracy= --set grid.nodes=17 --set time.dt=0.01 --set nu=0.1 --set grid.degree=3";
    sandbox.run(0, &format!("converge s.toml {fixed} --levels 4 --out dx"));
    assert_eq!(sandbox.numbers("dx/convergence.csv", "dx")[..2], [0.0625, 0.03125]);
    assert!(
        (sandbox.column("dx/convergence.csv", "order")[3].parse::<f64>().unwrap() - 4.0).abs()
            < 0.3
    );
}

#[test]
fn a_film_that_turns_negative_and_a_collision_without_viscosity_end_with_their_cause() {
    let sandbox = Sandbox::with("");
    let film =
        sandbox.solve(1, ["h_t + (h h_xxx)_x = 0", "max(0, 1 - 4 x^2)^2"], "--x=-1:1 --t 0.005");
    assert_has(&film, &["ill-posed"]);
    assert!(sandbox.summary("r")["max_u"].as_f64().unwrap() < 10.0);
    let sandbox = Sandbox::new("cooper-shepard-sodano");
    let inviscid = "equation.pde=u_t+u*u_x-(u_x^2)_x/2+(u*u_x)_xx=0";
    assert_has(
        &sandbox.strictly(1, inviscid),
        &["the steps have collapsed", "--set equation.mu=0.021"],
    );
    assert_has(
        &sandbox.strictly(0, &format!("{inviscid} equation.mu=0.021")),
        &["0.021 u_xxxx added"],
    );
}
