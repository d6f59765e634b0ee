//! The ways of writing a derivative, TeX in every formula, and what is refused as ambiguous.

use std::path::Path;

use kovaton_scenario::{Compute, Draft, Run, Scenario};

use crate::{of_text, scenario};

/// The fingerprint of an equation, which is that of its translation.
fn fingerprint(pde: &str) -> String {
    of_text(pde).unwrap_or_else(|error| panic!("{pde}: {error}")).fingerprint()
}

fn refusal(outcome: Result<Scenario, kovaton_scenario::Error>) -> String {
    outcome.map(drop).expect_err("it was read").to_string()
}

/// A scenario on a ring with these `keys`, as overrides.
fn with_keys(keys: &[&str]) -> Result<Scenario, kovaton_scenario::Error> {
    let fixed = [
        "grid.length=2*pi",
        "grid.nodes=16",
        "time.end=1",
        "time.dt=0.001",
        "equation.pde=u_t=u_xx",
    ];
    Draft::default().with(&fixed)?.with(keys)?.check()
}

#[test]
fn every_notation_of_a_derivative_gives_the_translation_of_subscripts() {
    for (plain, others) in [
        (
            "u_t + (u^2/2)_x = 0",
            &[
                r"\partial_t u + \partial_x(u^2/2) = 0",
                r"\frac{\partial u}{\partial t} + \frac{\partial}{\partial x}\left(u^2/2\right) = 0",
                r"{\partial u \over \partial t} + \dfrac{\partial (u^2/2)}{\partial x} = 0",
                r"\frac{\partial{u}}{\partial{t}} + \frac{\partial}{\partial {x}}\bigg(u^2/2\bigg) = 0",
                "∂u/∂t + ∂/∂x (u^2/2) = 0",
                "∂ₜh + ∂ₓ(h^2/2) = 0",
            ][..],
        ),
        (
            "u_t = -u u_x",
            &[
                "V_t = -V V_x",
                "E_t = -EE_x",
                r"\eta_t = -\eta\,\partial_x\eta",
                "u_t = -u_xu",
                r"u_t = -u\cdotu_x",
            ],
        ),
        (
            "u_t - u_xxt + u_xxx = 0",
            &[
                r"\partial_t\phi - \partial_x^2\partial_t\phi + \partial^{3}_{x}\phi = 0",
                r"\frac{\partial u}{\partial t} - \frac{\partial^3 u}{\partial x^2 \partial t} + \frac{\partial^3u}{\partial x^3} = 0",
                "∂w/∂t - ∂³w/∂t∂x² + ∂_{xxx} w = 0",
                r"u_t - u_{txx} + \frac{{\partial}^3 u}{{\partial x}^3} = 0",
                r"u_t - u_{txx} + \frac{\partial^3 u}{\partial{x^3}} = 0",
                "(q - q_xx)_t + q_3x = 0",
            ],
        ),
        (
            "u_t + cos(u) u_x = 0",
            &[r"u_t + \cos u \frac{\partial u}{\partial x} = 0", r"u_t + \cos u\,\partial_x u = 0"],
        ),
    ] {
        others
            .iter()
            .for_each(|other| assert_eq!(fingerprint(other), fingerprint(plain), "{other}"));
    }
}

#[test]
fn a_fraction_takes_one_character_for_an_argument() {
    let scenario =
        with_keys(&[r"equation.pde=u_t = u_{xx} - \frac{u}2 + e^{-t}", "initial.formula=1"]);
    let last = scenario.unwrap().record(Compute::default(), |_| ()).unwrap().last().clone();
    let exact = 3.0 * (-0.5_f64).exp() - 2.0 * (-1.0_f64).exp();
    assert!((exact - 1.084).abs() < 1e-3 && (last.u[3] - exact).abs() < 1e-6, "{}", last.u[3]);
}

#[test]
fn tex_is_read_in_data_sources_and_parameters() {
    let x = std::f64::consts::FRAC_PI_8;
    for (formula, value) in [
        ("1 + 0.5e^{-40 x^2}", 1.0 + 0.5 * (-40.0 * x * x).exp()),
        (r"\frac{1}{3}+\sin(x)", 1.0 / 3.0 + x.sin()),
        (r"\frac12 + {1\over 2} x + \dfrac\pi4", 0.5 + 0.5 * x + 2.0 * x),
        (r"\sin^{2}(x) + \cos^2 x \sin x", x.sin().powi(2) + x.cos().powi(2) * x.sin()),
        (
            r"\operatorname{sech}^{2/3}\left(\sqrt2 x\right)",
            (2_f64.sqrt() * x).cosh().powf(-2.0 / 3.0),
        ),
        (r"\sin{\left(x \right)} e^{x}", x.sin() * x.exp()),
        (r"(x \le 1) \cos\frac{x}{4}", (0.25 * x).cos()),
    ] {
        let scenario = with_keys(&[&format!("initial.formula={formula}")]).unwrap();
        assert!((scenario.initial_state()[1] - value).abs() < 1e-14, "{formula}");
    }
    let keys = [
        r"parameters.k=\frac{x_{0}}{2}",
        "parameters.x_0=3",
        r"initial.formula=k \cos x",
        r"equation.source=\sin^{2}(u)",
    ];
    let scenario = with_keys(&keys).unwrap();
    assert!(scenario.initial_state()[0] == 1.5 && scenario.notes().is_empty());
    assert_eq!(
        scenario.problem().equation().source().unwrap().at(0.5, 0.0, 0.0)[0],
        libm::sin(0.5).powi(2)
    );
}

#[test]
fn what_has_two_readings_is_refused_with_both() {
    for (pde, readings) in [
        (r"u_t = 1/2\pi u_{xx}", ["`1/2*pi`", "`1/(2*pi)`"]),
        ("u_t = 1/4nu u_xx", ["`1/4*nu`", "`1/(4*nu)`"]),
        ("u_t = u_xx/2pi", ["`u_xx/2*pi`", "`u_xx/(2*pi)`"]),
        ("u_t + 6uu_x + u^{(3)} = 0", ["u_xxx", "`u^3`"]),
        ("u_t = 2.^x.^2", ["`(2.^x)^2`", "`2.^(x^2)`"]),
        ("u_t + u^2_x = 0", ["`(u^2)_x`", "(u_x)^2"]),
        ("u_t + ∂_x u^2 = 0", ["`(∂_x u) ^2`", "`∂_x(u ^2)`"]),
        ("u_t + ∂_x u sin(u) = 0", ["`(∂_x u) sin(u)`", "`∂_x(u sin(u))`"]),
        ("u_t = ∂_x (u^3) ∂_x u", ["`(∂_x (u^3)) ∂_x u`", "`∂_x((u^3) ∂_x u)`"]),
        (r"u_t = \sin\frac{\pi}{2} x", ["/(2)))) x`", "/(2)) x)`"]),
        (r"u_t = \sin{\pi}x", ["pi))) x`", "pi) x)`"]),
        (r"u_t = \partial^2_{xx} u", ["∂_{xx}", "∂_x^4"]),
        ("u_t + ∂/∂x u*u = 0", ["`(∂/∂x u) *u`", "`∂/∂x(u *u)`"]),
        (r"u_t = \sin{\pi}\cdot x", ["pi))) * x`", "pi) * x)`"]),
        (r"u_t = 2\-x", ["MATLAB", "`*` or `/`"]),
        (r"u_t = 2\x", ["MATLAB", "`*` or `/`"]),
        (r"u_t = \sin 2x", ["`(sin(2)) x`", "`sin(2 x)`"]),
        ("u_t = u_xx - \nu(u - 2)", ["escape", "line break"]),
        ("u_t = u_xx - \nu^2 u", ["escape", "line break"]),
    ] {
        let error = refusal(of_text(pde));
        assert!(readings.iter().all(|reading| error.contains(reading)), "{pde}: {error}");
    }
    assert!(refusal(with_keys(&["initial.formula=2.^x.^2"])).contains("MATLAB"));
    assert!(refusal(scenario(&["source=-\nu*u"])).contains("escape"));
    assert_eq!(fingerprint("u_t + 3/2uu_x = 0"), fingerprint("u_t + 3/2 u u_x = 0"));
    assert_eq!(fingerprint("u_t +\n u u_x = 0"), fingerprint("u_t + u u_x = 0"));
}

#[test]
fn an_elliptic_function_in_the_manner_of_maple_is_warned_of() {
    let kinds = |formula: &str| {
        let faults = with_keys(&[&format!("initial.formula={formula}")]).unwrap().faults();
        Vec::from_iter(
            faults.into_iter().filter(|fault| fault.kind == "formula").map(|fault| fault.message),
        )
    };
    assert!(kinds("JacobiSN(x, 0.9)")[0].contains("In Maple it is the modulus k"));
    assert!(kinds("JacobiSN[x, 0.9] + sn(x, 0.9)").is_empty());
}

#[test]
fn a_stored_result_opens_with_what_is_now_ambiguous() {
    let text = "format = 1
        parameters.nu = 2
        equation.pde = 'u_t = 1/4nu u_xx'
        grid = { length = 1, nodes = 8 }
        time = { end = 1, dt = 0.5 }
        initial.formula = '2.^3.^2'";
    assert!(refusal(Draft::parse(text, "new", Path::new("")).unwrap().check()).contains("divisor"));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scenario.toml"), text).unwrap();
    let stored = Run::draft_in(folder.path()).unwrap().check().unwrap();
    assert_eq!((stored.problem().equation().nu(), stored.initial_state()[0]), (0.5, 512.0));
    assert!(stored.faults()[0].message.contains("MATLAB"));
}
