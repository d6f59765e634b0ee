//! `kovaton solve`, and input as a new user types it.

use crate::sandbox::{Sandbox, assert_has};

#[test]
fn one_line_gives_two_solitons_and_an_ordinary_folder() {
    let sandbox = Sandbox::with("");
    let output =
        sandbox.solve(0, ["u_t - 6uu_x + u_xxx = 0", "-6 sech(x)^2"], "--x -20:20 --t 0.5");
    assert_has(
        &output,
        &["u_t + (-3*u^2)_x + u_xxx = 0", "periodic, from x = -20 to 20", "measured error"],
    );
    let [x, t, u] = ["x", "t", "u"].map(|name| sandbox.array("r", name));
    let exact = |x: f64, t: f64| {
        let below = 3.0 * (x - 28.0 * t).cosh() + (3.0 * x - 36.0 * t).cosh();
        -12.0 * (3.0 + 4.0 * (2.0 * x - 8.0 * t).cosh() + (4.0 * x - 64.0 * t).cosh())
            / (below * below)
    };
    assert_eq!(t.len(), 101);
    assert!(
        u.iter().enumerate().all(|(k, u)| (u - exact(x[k % x.len()], t[k / x.len()])).abs() < 6e-4)
    );
    sandbox.run(0, "run r/scenario.toml --out again --no-plots");
    sandbox.assert_same_results("r", "again");
}

#[test]
fn it_takes_parameters_files_and_other_keys() {
    let sandbox = Sandbox::with("");
    let cosine =
        (0..=64).map(|j| format!("{}\n", (f64::from(j) * std::f64::consts::PI / 32.0).cos()));
    sandbox.write("u 0.csv", cosine.collect::<String>());
    let options = "--x 0:2*pi --t 1 --parameter D=0.5 --accuracy 1e-7 --set output.every=";
    sandbox.solve(0, ["-u_t = -D u_xx", "u 0.csv"], options);
    assert!((sandbox.summary("r")["max_u"].as_f64().unwrap() - (-0.5_f64).exp()).abs() < 2e-7);
    assert_has(
        &sandbox.solve(2, ["u_t = D u_xx", "1"], "--x 0:1 --t 1"),
        &["unknown name `D`", "--parameter"],
    );
    assert_has(&sandbox.solve(2, ["u_t = u", "1"], "--x 5 --t 1"), &["FROM:TO"]);
}

#[test]
fn a_built_in_name_stands_for_a_scenario() {
    let sandbox = Sandbox::with("");
    assert_has(
        &sandbox.run(0, "check collision"),
        &["u_t + 0.5 u_x + (cos(u))_x + (cos(u))_xxx + 0.001 u_xxxx = 0"],
    );
    // The second time there is a folder of that name.
    for _ in 0..2 {
        sandbox.run(0, "run burgers --out burgers --force --no-plots");
    }
    sandbox.run(0, "sweep burgers --vary equation.c0=0,1 --out s --no-plots");
    sandbox.run(0, "converge smooth --levels 3");
    sandbox.run(0, "wave --scenario damped --speed 1");
    assert_has(
        &sandbox.run(2, "check colision"),
        &["no file `colision`", "did you mean `collision`"],
    );
}

#[test]
fn a_formula_with_two_readings_is_warned_of() {
    let sandbox = Sandbox::new("burgers");
    let output = sandbox.strictly(1, "exact.formula= initial.formula=sin(x)-2D+1");
    assert_has(&output, &["`2D+1` is read as the number 20", "`2*D+1`"]);
    assert_eq!(sandbox.kinds("r")[0], "formula");
}

#[test]
fn a_cases_file_keeps_its_remarks_whole_and_tells_of_unused_numbers() {
    let sandbox = Sandbox::new("burgers");
    sandbox.write("c.csv", "D,viscosity,remark\n0.1,1,\"first \"\"line\"\"\n\n# second\"\n0.2,2,low;=1+1\n0.3,3,5\" pipe\n");
    let output = sandbox.run(0, "sweep s.toml --cases c.csv --out s --no-plots");
    assert_has(&output, &["3 cases: 3 finished", "the column `viscosity` holds numbers"]);
    assert!(!output.contains("`remark`"));
    sandbox.write("d.csv", "D,name\n0.1,oil\n0.2,\"\n0.3,\"\n0.4,water\n");
    assert_has(&sandbox.run(0, "sweep s.toml --cases d.csv --out d --no-plots"), &["4 finished"]);
    assert_has(
        &sandbox.text("s/results.csv"),
        &["\"first \"\"line\"\"\n\n# second\"", ",\"low;=1+1\""],
    );
}

#[test]
fn odd_names_and_odd_headers_of_data_files_are_read() {
    let sandbox = Sandbox::with("");
    let values = (0..64).map(|j| (f64::from(j) * std::f64::consts::PI / 32.0).cos());
    let text: String = values.clone().map(|u| format!("{u}\n")).collect();
    sandbox.write("it's.csv", &text);
    sandbox.write("a=b #1.csv", &text);
    for (name, length, order) in [("padded.npy", 4096_u16, '<'), ("native.npy", 128, '=')] {
        let header = format!("{{'descr': '{order}f8', 'fortran_order': False, 'shape': (64,), }}");
        let header = format!("{header:0$}\n", usize::from(length) - 11);
        let start =
            [b"\x93NUMPY\x01\x00", &(length - 10).to_le_bytes()[..], header.as_bytes()].concat();
        sandbox.write(
            name,
            Vec::from_iter(start.into_iter().chain(values.clone().flat_map(f64::to_le_bytes))),
        );
    }
    for name in ["it's.csv", "a=b #1.csv", "padded.npy", "native.npy"] {
        sandbox.solve(0, ["u_t = u_xx", name], "--x 0:2*pi --t 1");
        assert!((sandbox.value_at(0.0) - (-1.0_f64).exp()).abs() < 1e-4, "{name}");
    }
}

#[test]
fn a_row_of_totals_in_a_cases_file_is_warned_of() {
    let sandbox = Sandbox::new("burgers");
    for (rows, is_total) in [
        ("a,0.1\nb,0.2\nTotal,0.3", true),
        ("a,0.1\nb,0.2\nc,0.4\nGesamt,0.7", true),
        ("a,0.1\nb,0.2\nc,0.3", false),
    ] {
        sandbox.write("c.csv", format!("name,D\n{rows}\n"));
        let output = sandbox.run(0, "sweep s.toml --cases c.csv --out s --no-plots");
        assert_eq!(output.contains("looks like a total"), is_total, "{rows}");
    }
}
