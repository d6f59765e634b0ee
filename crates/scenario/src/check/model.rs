//! The `[equation]` and `[grid]` sections.

use kovaton_equation::{Equation, Family, Formula};
use kovaton_input::Error;
use kovaton_integrator::Problem;
use kovaton_stencil::{Grid, Stencil};

use super::section::Section;
use crate::limits;

pub(super) const DEFAULT_COUPLING: &str = "-cos(u)";

/// Each kind of equation with the keys that only it has.
const KINDS: [(&str, Family, &[&str]); 4] = [
    ("kcos", Family::KCos, &[]),
    ("kmn", Family::Kmn, &["m", "n", "odd"]),
    ("custom", Family::Custom, &["f", "g"]),
    ("lattice", Family::Lattice, &["q"]),
];

/// Equations that people ask for by name: the names, the built-in scenario, and its keys.
const NAMED: [(&[&str], &str, &str); 8] = [
    (&["kdv", "kortewegdevries"], "kdv", r#"kind = "custom", f = "3*u^2", g = "u""#),
    (&["mkdv", "gkdv", "gardner"], "kdv", r#"kind = "custom", g = "u", and an f such as "2*u^3""#),
    (&["burgers", "burger"], "burgers", r#"kind = "custom", f = "u^2/2", g = "0", and nu"#),
    (&["kdvb", "kdvburgers"], "kdv-burgers", r#"kind = "custom", f = "u^2/2", g = "u", and nu"#),
    (
        &["bbm", "rlw", "benjaminbonamahony"],
        "bbm",
        r#"kind = "custom", f = "u^2/2", g = "0", c0 = 1, alpha = 1"#,
    ),
    (
        &["ks", "kuramotosivashinsky"],
        "kuramoto-sivashinsky",
        r#"kind = "custom", f = "u^2/2", g = "0", nu = -1, mu = 1 (which multiplies u_xxxx)"#,
    ),
    (
        &["zk", "zabuskykruskal"],
        "zabusky-kruskal",
        r#"kind = "custom", f = "u^2/2", g = "0.022^2*u""#,
    ),
    (&["k22", "rosenauhyman"], "k22", r#"kind = "kmn", m = 2, n = 2"#),
];

/// `length / dx` may miss a whole number by this much, relatively, and be put down to rounding.
const WHOLE: f64 = 1e-12;
/// Outside this range, the fourth power of the spacing or its products leave double precision.
const SPACINGS: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

pub(super) fn equation(section: Section) -> Result<Equation, Error> {
    point_to_a_preset(section)?;
    let (_, family, _) = section.choice("kind", &KINDS, |kind| kind.0)?.unwrap_or(KINDS[0]);
    for (name, _, keys) in KINDS.iter().filter(|kind| kind.1 != family) {
        section.forbid(keys, format!("this key needs kind = \"{name}\""))?;
    }
    let flux = |section: Section, key: &str| section.formula(key, &["u"]);
    let equation = match family {
        Family::Kmn => {
            let (m, n) =
                (section.required("m", Section::number)?, section.required("n", Section::number)?);
            let culprit = if Equation::kmn(m, m, false).is_err() { "m" } else { "n" };
            Equation::kmn(m, n, section.flag("odd")?)
                .map_err(|error| section.error(culprit, error))?
        }
        Family::Custom => {
            Equation::custom(section.required("f", flux)?, section.required("g", flux)?)
        }
        Family::Lattice => match flux(section, "q")? {
            Some(q) => Equation::lattice(q),
            None => Equation::lattice(Formula::parse(DEFAULT_COUPLING, "u").map_err(Error::input)?),
        },
        _ => Equation::kcos(),
    };
    let (c0, mu) = (section.number("c0")?.unwrap_or(0.0), section.number("mu")?.unwrap_or(0.0));
    let equation = equation.with_frame(c0).map_err(|error| section.error("c0", error))?;
    let equation = equation.with_viscosity(mu).map_err(|error| section.error("mu", error))?;
    let (alpha, nu) =
        (section.number("alpha")?.unwrap_or(0.0), section.number("nu")?.unwrap_or(0.0));
    let equation = equation.with_inertia(alpha).map_err(|error| section.error("alpha", error))?;
    let equation = equation.with_diffusion(nu).map_err(|error| section.error("nu", error))?;
    Ok(match section.formula("source", &["u", "x", "t"])? {
        Some(source) => equation.with_source(&source),
        None => equation,
    })
}

fn point_to_a_preset(section: Section) -> Result<(), Error> {
    let word = section.text("kind")?.unwrap_or_default();
    let letters: String = word.to_lowercase().chars().filter(char::is_ascii_alphanumeric).collect();
    if ["kawahara", "fifthorderkdv", "kdv5"].contains(&letters.as_str()) {
        return Err(section.error("kind", "this equation has a fifth derivative, which is not possible, since the stencils have five points"));
    }
    NAMED.iter().find(|named| named.0.contains(&letters.as_str())).map_or(Ok(()), |(_, preset, keys)| {
        Err(section.error("kind", format!("this equation is written as {keys}: `kovaton init {preset}` gives a whole scenario")))
    })
}

pub(super) fn problem(root: Section) -> Result<Problem, Error> {
    let equation = equation(root.section("equation"))?;
    let section = root.section("grid");
    let (length, mut dx, nodes) =
        (section.positive("length")?, section.positive("dx")?, section.positive("nodes")?);
    if equation.family() == Family::Lattice {
        section.forbid(&["stencil"], "a lattice is its own stencil")?;
        if dx.replace(1.0).is_some_and(|dx| dx != 1.0) {
            return Err(
                section.error("dx", "the sites of a lattice are 1 apart: give `nodes` alone")
            );
        }
    }
    if nodes.is_some_and(|nodes| nodes.fract() != 0.0) {
        return Err(section.error("nodes", "must be a whole number"));
    }
    let (length, count) = match (length, dx, nodes) {
        (Some(length), Some(dx), _) => (length, length / dx),
        (Some(length), None, Some(nodes)) => (length, nodes),
        (None, Some(dx), Some(nodes)) => (dx * nodes, nodes),
        _ => return Err(section.error("", "[grid] needs `length`, and `dx` or `nodes`")),
    };
    let key = ["dx", "nodes", "length"].into_iter().find(|key| section.has(key)).unwrap_or("dx");
    if count > limits::NODES as f64 {
        return Err(section.error(
            key,
            format!("that is {count:.1e} nodes, over the limit of {:.0e}", limits::NODES),
        ));
    }
    let whole = count.round();
    if (count - whole).abs() > WHOLE * count {
        let (dx, whole) = (length / count, whole.max(Grid::MIN_NODES as f64));
        let advice = format!(
            "set nodes = {whole} instead of dx, or length = {}",
            crate::schedule::tidy(whole * dx)
        );
        return Err(section.error(
            key,
            format!("dx does not divide the length {length} (it goes {count:.6} times): {advice}"),
        ));
    }
    if nodes.is_some_and(|nodes| nodes != whole) {
        return Err(section.error(
            "nodes",
            format!("length / dx is {whole} nodes: give `dx` or `nodes`, not both"),
        ));
    }
    let grid = Grid::new(length, whole as usize).map_err(|error| section.error(key, error))?;
    if !SPACINGS.contains(&grid.dx()) {
        return Err(section.error(
            key,
            format!("the spacing {:e} is outside the limits {SPACINGS:?}", grid.dx()),
        ));
    }
    let grid = grid
        .with_start(section.number("start")?.unwrap_or(0.0))
        .map_err(|error| section.error("start", error))?;
    let stencil = section.choice("stencil", Stencil::ALL, Stencil::name)?.unwrap_or_default();
    let problem = Problem::new(equation, grid, stencil);
    match section.flag("capture_shocks")? {
        true => {
            problem.with_shock_capturing().map_err(|error| section.error("capture_shocks", error))
        }
        false => Ok(problem),
    }
}
