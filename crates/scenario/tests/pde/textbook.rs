//! Equations in the spellings of textbooks, beside keys that were worked out by hand.

use kovaton_scenario::{Compute, Draft, Scenario};

use crate::{of_text, scenario};

/// Equations with their keys, which are of the kind `custom` unless they say otherwise.
const SOLVED: [(&str, &str); 43] = [
    ("u_t + 6 u u_x + u_xxx = 0", "f=3*u^2 g=u"),
    ("u_t − 6uu_x + u_{xxx} = 0", "f=-3*u^2 g=u"),
    ("u_t = -u*u_x - 0.022^2*u_xxx", "f=u^2/2 g=0.000484*u"),
    ("uₜ + 6u²uₓ + uₓₓₓ = 0", "f=2*u^3 g=u"),
    ("u_t + (a u + 2 u^2) u_x + u_{3x} = 0", "f=0.15*u^2+2*u^3/3 g=u"),
    ("u_t + u^p u_x + u_xxx = 0", "f=u^4/4 g=u"),
    ("u_t + (p+1)(p+2) u^p u_x + u_xxx = 0", "f=5*u^4 g=u"),
    ("u_t + sqrt(u) u_x + u_xxx = 0", "f=2/3*u^1.5 g=u"),
    ("u_t + (1 + u)^(1/2) u_x + u_xxx = 0", "f=2/3*(1+u)^1.5 g=u"),
    ("2 u_t + 3 u u_x + 1/3 u_xxx = 0", "f=0.75*u^2 g=u/6"),
    ("u_t + (u_xx + 3 u^2)_x = 0", "f=3*u^2 g=u"),
    ("u_t + (u ln(u))_x + u_xxx = 0", "f=u*ln(u) g=u"),
    ("u_t + u_x/u + e^(2 u) u_x = 0", "f=ln(u)+exp(2*u)/2 g=0"),
    ("u_t + uu_x = \\nu u_{xx}", "f=u^2/2 g=0 nu=0.05"),
    ("u_t + (u^2/2 - nu u_x)_x = 0", "f=u^2/2 g=0 nu=0.05"),
    ("u_t + (1 - 2u) u_x = 0", "f=u-u^2 g=0"),
    ("u_t + (u^2/(u^2 + a(1-u)^2))_x = nu u_xx", "f=u^2/(u^2+0.3*(1-u)^2) g=0 nu=0.05"),
    ("u_t + u u_x - nu u_xx + a u_xxx = 0", "f=u^2/2 g=0.3*u nu=0.05"),
    ("u_t + u_x + u u_x - u_xxt = 0", "f=u^2/2 g=0 c0=1 alpha=1"),
    ("(u - u_xx)_t + (u + u^2/2)_x = 0", "f=u^2/2 g=0 c0=1 alpha=1"),
    ("u_t + u u_x = a u_txx + nu u_xx", "f=u^2/2 g=0 alpha=0.3 nu=0.05"),
    ("u_t + u_xxxx + u_xx + u u_x = 0", "f=u^2/2 g=0 nu=-1 mu=1"),
    ("u_t = -u u_x - u_xx - a u_xxx - u_xxxx", "f=u^2/2 g=0.3*u nu=-1 mu=1"),
    ("u_t = u_xx + u(1 - u)", "f=0 g=0 nu=1 source=u-u^2"),
    ("u_t - nu u_xx + u^3 - u = 0", "f=0 g=0 nu=0.05 source=u-u^3"),
    ("u_t = a u - (u + 2 u_xx + u_xxxx) - u^3", "f=0 g=0 nu=-2 mu=1 source=-0.7*u-u^3"),
    ("u_t + 6 u u_x + u_xxx + a u = cos(x - t)", "f=3*u^2 g=u source=cos(x-t)-0.3*u"),
    ("u_t + 3/2 u u_x + 1/6 u_xxx = 0", "f=0.75*u^2 g=u/6"),
    (
        "$u_t + \\frac{3}{2}\\,u\\,u_x + \\frac{a}{1 + p} \\cdot \\left(u_{xx}\\right)_x = 0,$",
        "f=0.75*u^2 g=0.075*u",
    ),
    ("2a u_t + u_x = 0", "f=0 g=0 c0=1/0.6"),
    ("u_t + U u_x + a U u u_x = sin(t/U)", "f=0.3*u^2 g=0 c0=2 source=sin(t/2)"),
    ("u_t + u_x/(1 + u)^2 = 0", "f=-1/(1+u) g=0"),
    ("u_t + u_xxx == 0", "f=0 g=u"),
    ("u_t + cos(2 u + 1) u_x = 1e-2 u_xx", "f=sin(2*u+1)/2 g=0 nu=0.01"),
    ("u_t + (u^2)_x + 2 (u u_x)_xx = 0", "kind=kmn m=2 n=2"),
    ("u_t + (u^2)_x + (u^2)_xxx = 0", "kind=kmn m=2 n=2"),
    ("u_t + 3 u^2 u_x + (u^2)_{xxx} = 0", "kind=kmn m=3 n=2"),
    ("u_t + (u^p)_x + (u^p)_xxx + 1e-3 u_xxxx = 0", "kind=kmn m=3 n=3 mu=1e-3"),
    ("u_t - (u^2)_x + (u^2)_xxx = 0", "f=-u^2 g=u^2"),
    ("u_t + (\\cos u)_x + (\\cos u)_{xxx} = 0", "kind=kcos"),
    ("u_t = sin(u) u_x - cos(u)_xxx", "kind=kcos"),
    ("u_t + 0.5 u_x + [cos u + (cos u)_xx]_x = 0", "kind=kcos c0=0.5"),
    ("u_t + (cos(u))_x + 2 (cos(u))_xxx = 0", "f=cos(u) g=2*cos(u)"),
];

/// Equations with words that their refusals must have.
const REFUSED: [(&str, &str); 47] = [
    ("u_t + u u_x + u_xxx - u_xxxxx = 0", "`u_xxxxx` has a fifth"),
    ("u_tt = u_xx - sin(u)", "`u_tt` has a second derivative in time"),
    ("u_xt = sin u", "the mixed derivative u_xt"),
    ("u_t = u_xx + u_x^2/2", "`u_x^2/2` is a power"),
    ("u_t + u_x u_xx = 0", "`u_x u_xx` is a power, a product"),
    ("u_t = 2^(-u_x)", "is a power"),
    ("u_t = 1/u_x", "is a power"),
    ("u_t = abs(u_x)", "function of derivatives"),
    ("u_t = u^3 u_xxx", "`u^3 u_xxx` has a coefficient in u"),
    ("u_t + (u u_xxx)_x = 0", "`u u_xxx` has a coefficient in u"),
    ("u_t = (u u_x)_x", "`(u u_x)_x` is a second or fourth derivative that is not linear"),
    ("u_t = (u^3 - u - u_xx)_xx", "not linear in u"),
    ("(u^2)_t = u_xx", "derivative in time of more than u"),
    ("u_t + sin(x) u_x = 0", "`sin(x) u_x` has a coefficient in x or t"),
    ("u_t + (x u)_x = 0", "formula in x or t"),
    ("u_t + v_x = 0", "`v_x` is not possible: there is one unknown"),
    ("u_t = u_xx + u_yy", "one dimension"),
    ("u_t + tanh(u) u_x = 0", "write it as (F)_x, where F' = tanh(u)"),
    ("u_t + u_xx = 0", "ill-posed"),
    ("u_t = u_xxxx", "ill-posed"),
    ("u_t + u_xxt + u_x = 0", "ill-posed"),
    ("dt(u) + u*dx(u) = 0", "use subscripts"),
    ("D[u, t] == D[u, x, x]", "use subscripts"),
    ("Derivative(u, t) = diff(u, x)", "use subscripts"),
    ("ut + u*ux = 0", "use subscripts"),
    ("u_t + a/2 u u_x = 0", "write `a/2*u`"),
    ("u_t = u(x+1) - u(x-1)", "no shift or delay"),
    ("u_t + \\sqrt[3]{u} u_x = 0", "as a power"),
    ("u_t + u_x + \nu u = 0", "read as an escape"),
    ("u_t = u_7x", "higher order than 6"),
    ("u_t + u_xxxxt + u_x = 0", "`u_xxxxt` has a derivative in time other than"),
    ("i \\psi_t + \\psi_{xx} = 0", "complex field"),
    ("u_t + \\mathcal{H} u_{xx} = 0", "nonlocal"),
    ("U_t = U_xx", "cannot be the unknown"),
    ("h_t + u h_x = 0", "one unknown"),
    ("D[u[x,t],t] == D[u[x,t],{x,2}]", "use subscripts"),
    ("diff(u(x,t),t) == diff(u(x,t),x,2)", "use subscripts"),
    ("u.diff(t) = u.diff(x,2)", "use subscripts"),
    ("Derivative[0,1][u][x,t] == 0", "use subscripts"),
    ("D_t u = u_xx", "use subscripts"),
    ("u_t = u_xx + u_x(0)", "no arguments"),
    ("u_t = u_{xx}\\left(0\\right)", "no arguments"),
    ("u_t = u_x(x - 1)", "no arguments"),
    ("u_t = u_{x^2}", "no power"),
    ("u_t = u_xx \\quad (2)", "`quad`"),
    ("u_xx = 1", "needs a term u_t"),
    ("u_t + b u_x", "needs one `=`"),
];

#[test]
fn each_has_the_solution_of_its_keys() {
    let last =
        |scenario: Scenario| scenario.record(Compute::default(), |_| ()).unwrap().last().clone();
    for (pde, keys) in SOLVED {
        let is_built_in = keys.starts_with("kind");
        let keys: Vec<&str> =
            (!is_built_in).then_some("kind=custom").into_iter().chain(keys.split(' ')).collect();
        let (from_text, from_keys) = (last(of_text(pde).unwrap()), last(scenario(&keys).unwrap()));
        assert_eq!(from_text.time, 0.05, "{pde}");
        assert!(from_text.distance(&from_keys.u) <= if is_built_in { 0.0 } else { 1e-11 }, "{pde}");
    }
}

#[test]
fn what_five_points_lack_is_refused_by_name() {
    for (pde, words) in REFUSED {
        let draft = crate::draft(&[&format!("pde={pde}")])
            .and_then(|draft| draft.with(&["grid.scheme=pade"]));
        let error = draft.and_then(|draft| draft.check()).map(drop).expect_err(pde).to_string();
        assert!(error.contains(words) && error.contains("equation.pde: "), "{pde}: {error}");
    }
}

#[test]
fn waves_work_with_a_recognised_equation() {
    let last = |overrides: &[&str]| {
        let draft = Draft::preset("collision").unwrap().with(&["time.end=1"]).unwrap();
        draft
            .with(overrides)
            .unwrap()
            .check()
            .unwrap()
            .record(Compute::default(), |_| ())
            .unwrap()
            .last()
            .clone()
    };
    let pde = "equation.pde=u_t + u_x/2 + (cos u)_x + (cos u)_xxx + 0.001 u_xxxx = 0";
    assert!(last(&[pde]) == last(&[]));
}
