//! Equations that are given as text.

mod notation;
mod random;
mod textbook;

use kovaton_scenario::{Draft, Error, Scenario};

/// The `equation`, as overrides of its section, with smooth and positive data.
fn draft(equation: &[&str]) -> Result<Draft, Error> {
    let fixed = "parameters.a=0.3 parameters.nu=0.05 parameters.p=3 parameters.U=2 grid.length=2*pi grid.nodes=32 \
        time.end=0.05 time.dt=0.005 initial.formula=1.2+0.1*sin(x)+0*a*nu*p*U";
    let keys: Vec<String> = equation.iter().map(|key| format!("equation.{key}")).collect();
    Draft::default().with(&Vec::from_iter(fixed.split_whitespace()))?.with(&keys)
}

fn scenario(equation: &[&str]) -> Result<Scenario, Error> {
    draft(equation)?.check()
}

fn of_text(pde: &str) -> Result<Scenario, Error> {
    scenario(&[&format!("pde={pde}")])
}

/// Folders of sweeps are named by these, so they also pin the spelling of a translation.
#[test]
fn built_in_scenarios_have_the_fingerprints_that_they_had_as_keys() {
    for (name, fingerprint) in [
        ("kdv", "282a15c3ea0d1fc3"),
        ("zabusky-kruskal", "d588194b3562ec3f"),
        ("burgers", "9c2974666d6ad02c"),
        ("kdv-burgers", "7108886287a2dd27"),
        ("bbm", "c0af1ef5da6e6bed"),
        ("kuramoto-sivashinsky", "febd57f6b330a907"),
        ("absorbing", "91dc29a6dd1c8a43"),
        ("damped", "cc67431c2c42088b"),
        ("driven", "91eef4d22622b034"),
    ] {
        let draft = Draft::preset(name).unwrap().with(&["time.end=0"]).unwrap();
        assert!(draft.to_string().contains("pde = "));
        assert_eq!(&draft.check().unwrap().fingerprint()[..16], fingerprint, "{name}");
    }
}

#[test]
fn an_override_changes_one_term_or_the_whole_equation() {
    let statement = |name, overrides: &[&str]| {
        Draft::preset(name)
            .unwrap()
            .with(overrides)
            .unwrap()
            .check()
            .unwrap()
            .statement()
            .to_owned()
    };
    assert_eq!(statement("kdv", &["equation.mu=0.5"]), "u_t + (3*u^2)_x + u_xxx + 0.5 u_xxxx = 0");
    assert_eq!(
        statement("burgers", &["equation.c0=1", "D=2"]),
        "u_t + u_x + (u^2/2)_x - 2 u_xx = 0"
    );
    assert_eq!(
        statement("collision", &["wave=", "initial.formula=1", "equation.pde=u_t=u"]),
        "u_t = u"
    );
    assert_eq!(statement("damped", &[]), "u_t + (u^2)_x + (u^2)_xxx = -gamma*u, with gamma = 0.05");
    let both = "equation = { pde = 'u_t = u_xx', mu = 1 }";
    let error = Draft::parse(both, "s", ".".as_ref()).unwrap().equation().unwrap_err();
    assert!(error.to_string().contains("equation.mu: `pde` states the whole equation"), "{error}");
}
