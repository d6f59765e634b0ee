//! Requests that are out of reach, and runs that break down: the cause is true, and the advice works.

use crate::sandbox::{Sandbox, assert_has};

const K22: &str = "u_t + (u^2)_x + (u^2)_xxx = 0";

fn measured(sandbox: &Sandbox) -> f64 {
    sandbox.summary("r")["measured_error"].as_f64().unwrap()
}

/// The overrides of the first warning or remedy at this `place` in the summary, as options.
fn advice(sandbox: &Sandbox, place: &str) -> String {
    let pairs = sandbox.summary("r").pointer(place).unwrap().as_array().unwrap().clone();
    assert!(!pairs.is_empty());
    let option = |pair: &serde_json::Value| {
        format!(" --set {}={}", pair[0].as_str().unwrap(), pair[1].as_str().unwrap())
    };
    pairs.iter().map(option).collect()
}

fn number_after(text: &str, words: &str) -> f64 {
    text.split(words).nth(1).unwrap().split([',', ' ']).next().unwrap().parse().unwrap()
}

#[test]
fn a_request_out_of_reach_keeps_what_a_looser_one_gets() {
    let sandbox = Sandbox::with("");
    for (problem, options, looser) in [
        ([K22, "(abs(x)<=2*pi)*4/3*cos(x/4)^2"], "--x=-10:20 --t 10 --set max_work=2e9", 1e-5),
        (
            ["u_t + u u_x = 0.1 u_xx - 1e-3 u_xxxx", "sin(x)"],
            "--x 0:2*pi --t 2 --set max_work=2e7 --set grid.scheme=pade",
            1e-3,
        ),
    ] {
        sandbox.solve(0, problem, &format!("{options} --accuracy {looser}"));
        let of_looser = measured(&sandbox);
        let output = sandbox.solve(1, problem, &format!("{options} --accuracy 1e-10"));
        assert!(measured(&sandbox) <= of_looser, "{output}");
        // The work that is needed is more than what is left.
        let rest = output.split("the rest would take work of about ").nth(1).unwrap();
        assert!(number_after(&output, "work of about ") > number_after(rest, ", and "), "{output}");
        sandbox.solve(0, problem, &format!("{options}{}", advice(&sandbox, "/warnings/0/set")));
    }
}

#[test]
fn the_break_up_of_a_wide_compacton_is_not_called_chaos() {
    let (sandbox, options) =
        (Sandbox::with(""), "--x=-30:170 --t 80 --accuracy 1e-2 --set max_work=2e9");
    let problem = [K22, "(abs(x)<=6*pi)*4/3*cos(x/12)^2"];
    assert!(!sandbox.solve(1, problem, options).contains("chaos"));
    sandbox.solve(0, problem, &format!("{options}{}", advice(&sandbox, "/warnings/0/set")));
}

#[test]
fn shocks_are_expected_from_the_whole_range_of_a_jump() {
    let sandbox = Sandbox::with("");
    for flux in ["u^2/(u^2+0.5 (1-u)^2)", "3 u^2 - 2 u^3"] {
        let equation = format!("u_t + ({flux})_x = 0");
        let output =
            sandbox.solve(0, [&equation, "x<0"], "--x=-2:2 --t 1 --accuracy 0.03 --ends open");
        assert_has(&output, &["with shock capturing"]);
        assert!(sandbox.array("r", "u").iter().all(|u| (-0.1..1.1).contains(u)), "{flux}");
    }
}

#[test]
fn shocks_and_jumps_are_named_as_the_cause() {
    let sandbox = Sandbox::with("");
    for (problem, options, cause) in [
        (["u_t + (u^2/2)_x = 0", "1/3 + 2 sin(x)/3"], "--x 0:2*pi --t 2*pi", "ask for about 1e-2"),
        (["u_t + (u^3)_x = 0", "1 + sin(x)/2"], "--x 0:2*pi --t 1", "ask for about 1e-2"),
        (
            ["u_t + u_x = 0", "abs(x)<1"],
            "--x=-4:4 --t 1 --accuracy 0.1",
            "a jump in the initial data",
        ),
        (
            ["u_t + u_xxx = 0", "abs(x)<1"],
            "--x=-4:4 --t 0.1 --accuracy 0.01",
            "a jump in the initial data",
        ),
    ] {
        let output = sandbox.solve(1, problem, &format!("{options} --set max_work=1e9"));
        assert_has(&output, &[cause]);
        assert!(!output.contains("chaos"), "{output}");
        // With all its work, the search would come to four times as many.
        assert!(sandbox.summary("r")["nodes"].as_u64().unwrap() <= 4096, "{output}");
    }
}

#[test]
fn an_error_in_phase_is_not_called_chaos() {
    let options = "--x 0:2*pi --t 3000 --accuracy 1e-3 --set max_work=1e8 --set grid.scheme=pade";
    let output = Sandbox::with("").solve(1, ["u_t + u_x = 0", "sin(5x)"], options);
    assert!(!output.contains("chaos"), "{output}");
}

#[test]
fn a_breakdown_on_a_coarse_grid_is_blamed_on_the_grid() {
    let sandbox = Sandbox::with("");
    for (initial, nodes) in [("2 sech(x-30)^2", 90), ("8 sech(2(x-30))^2", 160)] {
        let options =
            format!("--x 0:60 --t 30 --set accuracy= --set grid.nodes={nodes} --set time.dt=0.002");
        let problem = ["u_t + 6 u u_x + u_xxx = 0", initial];
        assert_has(
            &sandbox.solve(3, problem, &options),
            &["Try more nodes, since the grid is too coarse"],
        );
        sandbox.solve(0, problem, &format!("{options}{}", advice(&sandbox, "/breakdown/set/0")));
    }
}

#[test]
fn the_limit_on_work_counts_a_long_source() {
    let sandbox = Sandbox::with("");
    let source =
        |terms: u32| Vec::from_iter((1..=terms).map(|k| format!("sin(x-{k}t/99)"))).join("+");
    let options = "--x=0:2*pi --t 0.1 --accuracy 1e-2 --set max_work=1e8 --set grid.scheme=pade";
    sandbox.solve(0, [&format!("u_t = u_xx + {}", source(2)), "sin(x)"], options);
    let output = sandbox.solve(1, [&format!("u_t = u_xx + {}", source(200)), "sin(x)"], options);
    assert_has(&output, &["0e0 is left of max_work = 1e8"]);
}

#[test]
fn cases_that_broke_down_are_marked_and_not_drawn_as_data() {
    let sandbox = Sandbox::with(
        "parameters = { a = 1, b = 1 }
        equation.pde = 'u_t = a b u^2'
        grid = { length = 1, nodes = 8 }
        time = { end = 1, method = 'auto' }
        initial.formula = '1'",
    );
    for (folder, axes) in [("line", "--vary a=0.2,0.5,2"), ("map", "--vary a=0.2,2 --vary b=0.1,1")]
    {
        sandbox.run(0, &format!("sweep s.toml --out {folder} {axes} --plot max_u"));
        let picture = sandbox.text(&format!("{folder}/results.svg"));
        assert_eq!(picture.matches("broke down").count(), 1, "{folder}");
    }
}

#[test]
fn resume_removes_the_runs_that_a_kill_after_the_summary_has_left() {
    let sandbox = Sandbox::with("");
    sandbox.solve(0, ["u_t = u_xx", "sin(x)"], "--x 0:2*pi --t 1");
    let name = "run-0123456789abcdef-frames.bin";
    sandbox.write(&format!("r/{name}"), "frames");
    sandbox.write("r/.kovaton", sandbox.text("r/.kovaton") + name + "\n");
    sandbox.run(0, "resume r --no-plots");
    assert!(!sandbox.path("r").join(name).exists());
}
