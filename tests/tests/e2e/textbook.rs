//! Problems as a new user types them.

use crate::sandbox::{Sandbox, assert_has};

/// KdV on this grid, with these initial data.
pub fn kdv(grid: &str, time: &str, formula: &str) -> Sandbox {
    let sandbox = Sandbox::new("kdv");
    let equation = r#"equation = { kind = "custom", f = "3*u^2", g = "u" }"#;
    sandbox.write("s.toml", format!("{equation}\ngrid = {{ {grid} }}\ntime = {{ {time} }}\ninitial = {{ formula = '{formula}' }}\n"));
    sandbox
}

fn near(value: &serde_json::Value, expected: f64, within: f64) -> bool {
    (value.as_f64().unwrap() - expected).abs() < within
}

#[test]
fn a_soliton_on_a_centred_interval_comes_back_and_resumes() {
    let sandbox = kdv(
        "start = -30, length = 60, nodes = 858",
        "end = 15, dt = 0.01, method = 'sdirk4'",
        "-2*sech(x)^2",
    );
    sandbox.run(0, "run s.toml --out r --set equation.f=-3*u^2 --no-plots");
    sandbox.run(0, "resume r --set time.end=30");
    let (summary, x) = (sandbox.summary("r"), sandbox.array("r", "x"));
    let [wave] = &summary["waves"].as_array().unwrap()[..] else { panic!("{summary}") };
    assert!(
        near(&wave["amplitude"], -2.0, 1e-3)
            && near(&wave["speed"], 4.0, 1e-2)
            && near(&wave["position"], 0.0, 0.02)
    );
    assert!(near(&summary["invariants"][0], -4.0, 1e-9) && x[0] == -30.0 && x[429] == 0.0);
}

#[test]
fn every_dialect_gives_the_same_soliton() {
    for formula in [
        "2*sech(x-20).^2",
        "2.*(1./cosh(x-20)).^2",
        "2*np.cosh(x-20)**(-2)",
        "2 Sech[x-20]^2",
        "2*sech(x-20)²",
    ] {
        let sandbox = kdv("length = 40, nodes = 200", "end = 0, dt = 1", formula);
        sandbox.run(0, "run s.toml --out r --no-plots");
        assert!(near(&sandbox.summary("r")["invariants"][0], 4.0, 1e-9), "{formula}");
    }
    let sandbox = kdv("length = 40, nodes = 200", "end = 0, dt = 1", "cos(2*pi*x/L)");
    assert_has(&sandbox.run(2, "check s.toml"), &["`L = ...` to [parameters]"]);
    sandbox.run(0, "check s.toml --set parameters.L=40 --set grid.length=L");
}

#[test]
fn a_compacton_is_typed_with_its_cut_off() {
    for cut in ["(abs(x-20)<=2*pi)", "heaviside(2*pi-abs(x-20))", "np.where(abs(x-20)<2*pi,1,0)"] {
        let sandbox = kdv(
            "length = 60, dx = 0.1",
            "end = 10, dt = 0.01",
            &format!("4/3*cos((x-20)/4)^2*{cut}"),
        );
        sandbox.run(0, "run s.toml --out r --no-plots --set equation.f=u^2 --set equation.g=u^2 --set equation.mu=1e-4");
        let summary = sandbox.summary("r");
        assert!(
            near(&summary["invariants"][0], 8.37758, 1e-5)
                && near(&summary["waves"][0]["position"], 30.0, 0.01)
        );
    }
}

#[test]
fn data_files_of_other_programs_give_their_values() {
    let sandbox = kdv("length = 4, nodes = 8", "end = 0, dt = 1", "0");
    let run = |status: i32, text: &str, overrides: &str| {
        sandbox.write("u.csv", text);
        sandbox.run(
            status,
            &format!("run s.toml --out r --force --no-plots --set initial.file=u.csv {overrides}"),
        )
    };
    let u = [0.0, 0.0, 0.1, 0.5, 1.0, 0.5, 0.1, 0.0];
    let rows = |row: &dyn Fn(usize) -> String| (0..8).map(|j| row(j) + "\n").collect::<String>();
    let x = |j: usize| 0.5 * j as f64;
    for text in [
        format!("0\n{}", rows(&|j| format!("{:?}", u[j]))),
        format!(",0\n{}", rows(&|j| format!("{j},{:?}", u[j]))),
        format!(",0\n{}", rows(&|j| format!("{:?},{:?}", x(j), u[j]))),
        format!("0,1\n{}", rows(&|j| format!("{:?},{:?}", x(j), u[j]))),
        format!(",0,1\n{}", rows(&|j| format!("{j},{:?},{:?}", x(j), u[j]))),
        format!("x,u\n{}", rows(&|j| format!("{},{}.*^-1", x(j), 10.0 * u[j]))),
        rows(&|j| u[j].to_string()),
    ] {
        run(0, &text, "");
        assert_eq!(sandbox.array("r", "u"), u, "{text}");
    }
    let centred = format!("# x,u\n{}", rows(&|j| format!("{},{}", x(j) - 2.0, u[j])));
    assert_has(&run(2, &centred, ""), &["start = -2, length = 4, nodes = 8"]);
    run(0, &centred, "--set grid.start=-2");
    assert_eq!(sandbox.array("r", "u"), u);
    assert_has(&run(2, &centred.replace("-2,0\n", "-2,\n"), ""), &["line 2:", "empty"]);
    assert_has(
        &run(2, "u\n1.0\n\"\"\n2.0\n3.0\n4.0\n5.0\n", "--set initial.resample=true"),
        &["line 3:", "empty"],
    );

    let longer =
        "--set initial.resample=true --set grid.start=-4 --set grid.length=8 --set grid.nodes=16";
    assert_has(&run(2, &centred, longer), &["at rest"]);
    run(0, &format!("{centred}2,0\n"), longer);
    assert_eq!(sandbox.array("r", "u"), [&[0.0; 4][..], &u, &[0.0; 4]].concat());
}

#[test]
fn arrays_of_any_integers_are_read_and_a_second_array_is_not_lost() {
    let sandbox = kdv("length = 4, nodes = 8", "end = 0, dt = 1", "0");
    let header = "{'descr': '|u1', 'fortran_order': False, 'shape': (8,), }\n";
    let array =
        [b"\x93NUMPY\x01\0", &[header.len() as u8, 0][..], header.as_bytes(), &[200; 8]].concat();
    sandbox.write("u.npy", &array);
    sandbox.run(0, "run s.toml --out r --no-plots --set initial.file=u.npy");
    assert_eq!(sandbox.array("r", "u"), [200.0; 8]);
    sandbox.write("u.npy", array.repeat(2));
    assert_has(&sandbox.run(2, "check s.toml --set initial.file=u.npy"), &["second array"]);
}

#[test]
fn cases_carry_their_labels_and_reach_parameters() {
    let sandbox = Sandbox::new("burgers");
    let sweep = "sweep s.toml --cases c.csv --out s --no-plots";
    sandbox.write("c.csv", "name,D,remark\n#1,0.1,\nhigh,0.3,=fast\n");
    sandbox.run(0, sweep);
    assert_eq!(sandbox.column("s/results.csv", "name"), ["#1", "high"]);
    assert_eq!(sandbox.column("s/results.csv", "remark"), ["", "'=fast"]);
    assert!(sandbox.numbers("s/results.csv", "error").iter().all(|&error| error < 1e-6));
    sandbox.write("c.csv", "# parameters.D,grid.nodes\n0.1,64\n0.2,128\n");
    sandbox.run(0, sweep);
    assert_eq!(sandbox.numbers("s/results.csv", "parameters.D"), [0.1, 0.2]);
    for misspelt in ["equation.muu", "equatoin.mu", "mu", "equation_mu", "d", "parameters.d"] {
        sandbox.write("c.csv", format!("grid.nodes,{misspelt}\n64,0\n"));
        sandbox.run(2, sweep);
    }
}
