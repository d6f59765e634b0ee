//! The `[equation]` and `[grid]` sections.

use kovaton_equation::kernel::Evolution;
use kovaton_equation::{Equation, Family, Formula};
use kovaton_input::Error;
use kovaton_integrator::Problem;
use kovaton_stencil::{Grid, Stencil};

use crate::limits;
use crate::model::Space;
use crate::spec::{Section, tidy};

pub(super) const DEFAULT_COUPLING: &str = "-cos(u)";

/// Each kind of equation with the keys that only it has.
const KINDS: [(&str, Family, &[&str]); 4] = [
    ("kcos", Family::KCos, &[]),
    ("kmn", Family::Kmn, &["m", "n", "odd"]),
    ("custom", Family::Custom, &["f", "g"]),
    ("lattice", Family::Lattice, &["q"]),
];

/// Equations that people ask for by name: the names, the built-in scenario, and the equation.
const NAMED: [(&[&str], &str, &str); 11] = [
    (&["kdv", "kortewegdevries"], "kdv", "u_t + 6 u u_x + u_xxx = 0"),
    (&["mkdv", "gkdv", "gardner"], "kdv", "u_t + a u u_x + b u^2 u_x + u_xxx = 0"),
    (&["burgers", "burger"], "burgers", "u_t + u u_x = nu u_xx"),
    (&["kdvb", "kdvburgers"], "kdv-burgers", "u_t + u u_x + u_xxx = nu u_xx"),
    (&["bbm", "rlw", "benjaminbonamahony"], "bbm", "u_t + u_x + u u_x - u_xxt = 0"),
    (&["ks", "kuramotosivashinsky"], "kuramoto-sivashinsky", "u_t + u u_x + u_xx + u_xxxx = 0"),
    (&["zk", "zabuskykruskal"], "zabusky-kruskal", "u_t + u u_x + 0.022^2 u_xxx = 0"),
    (&["kawahara", "fifthorderkdv", "kdv5"], "kawahara", "u_t + u u_x + u_xxx - u_5x = 0"),
    (&["camassaholm"], "camassa-holm", "u_t - u_xxt + 3 u u_x = 2 u_x u_xx + u u_xxx"),
    (&["cahnhilliard"], "cahn-hilliard", "u_t = (u^3 - u - 0.001 u_xx)_xx"),
    (&["k22", "rosenauhyman"], "k22", "u_t + (u^2)_x + (u^2)_xxx = 0"),
];

/// A scenario whose grid is yet to be chosen is checked on so many cells.
const CELLS_TO_CHECK: f64 = 512.0;
/// `length / dx` may miss a whole number by this much, relatively, and be put down to rounding.
const WHOLE: f64 = 1e-12;
/// Outside this range, the fourth power of the spacing or its products leave double precision.
const SPACINGS: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

pub(super) fn equation(section: Section) -> Result<Equation, Error> {
    if let Some(pde) = section.text("pde")? {
        let evolution = section.blame("pde", Evolution::parse(&pde, section.parameters))?;
        let mu = section.number("mu")?.unwrap_or(0.0);
        section.blame("mu", Equation::kcos().with_viscosity(mu))?;
        return Ok(Equation::general(evolution.with_viscosity(mu)));
    }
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
            section.blame(culprit, Equation::kmn(m, n, section.flag("odd")?))?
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
    let term = |key| section.number(key).map(|number| number.unwrap_or(0.0));
    let equation = section.blame("c0", equation.with_frame(term("c0")?))?;
    let equation = section.blame("mu", equation.with_viscosity(term("mu")?))?;
    let equation = section.blame("alpha", equation.with_inertia(term("alpha")?))?;
    let equation = section.blame("nu", equation.with_diffusion(term("nu")?))?;
    Ok(match section.formula("source", &["u", "x", "t"])? {
        Some(source) => equation.with_source(&source),
        None => equation,
    })
}

fn point_to_a_preset(section: Section) -> Result<(), Error> {
    let word = section.text("kind")?.unwrap_or_default();
    let letters: String = word.to_lowercase().chars().filter(char::is_ascii_alphanumeric).collect();
    NAMED.iter().find(|named| named.0.contains(&&*letters)).map_or(Ok(()), |(_, preset, pde)| {
        let more = format!("`kovaton init {preset}` gives a whole scenario");
        Err(section.error("kind", format!("this equation is written as pde = \"{pde}\": {more}")))
    })
}

/// The problem on the grid of its frames, and its schemes.
pub(super) fn problem(root: Section) -> Result<(Problem, Space), Error> {
    let equation = equation(root.section("equation"))?;
    let section = root.section("grid");
    let (length, mut dx, nodes) =
        (section.positive("length")?, section.positive("dx")?, section.positive("nodes")?);
    if equation.family() == Family::Lattice {
        section.forbid(&["stencil"], "a lattice is its own stencil")?;
        let why = "the sites of a lattice are 1 apart: give `nodes` alone";
        section.refuse_if(dx.replace(1.0).is_some_and(|dx| dx != 1.0), "dx", why)?;
    }
    let is_broken = nodes.is_some_and(|nodes| nodes.fract() != 0.0);
    section.refuse_if(is_broken, "nodes", "must be a whole number")?;
    let ends = super::ends::kind(section)?;
    let given_cells = nodes.map(|nodes| nodes - ends.nodes(0) as f64);
    let (length, count) = match (length, dx, given_cells) {
        (Some(length), Some(dx), _) => (length, length / dx),
        (Some(length), None, Some(cells)) => (length, cells),
        (None, Some(dx), Some(cells)) => (dx * cells, cells),
        (Some(length), None, None) if root.has("accuracy") => (length, CELLS_TO_CHECK),
        _ => {
            let why = "[grid] needs `length`, and `dx` or `nodes` unless there is an `accuracy`";
            return Err(section.error("", why));
        }
    };
    let key = ["dx", "nodes", "length"].into_iter().find(|key| section.has(key)).unwrap_or("dx");
    section.limit(key, count, "nodes", limits::NODES as f64)?;
    let whole = count.round();
    if (count - whole).abs() > WHOLE * count {
        let whole = whole.max(Grid::MIN_NODES as f64);
        let fitting = tidy(whole * (length / count));
        let whole = ends.nodes(whole as usize);
        return Err(section.error(key, format!("dx does not divide the length {length} (it goes {count:.6} times): set nodes = {whole} instead of dx, or length = {fitting}")));
    }
    let nodes = ends.nodes(whole as usize);
    let why = format!("length / dx is {nodes} nodes: give `dx` or `nodes`, not both");
    section.refuse_if(given_cells.is_some_and(|cells| cells != whole), "nodes", why)?;
    let grid = section.blame(key, Grid::new(length, nodes))?.with_ends(ends);
    let why = format_args!("the spacing {:e} is outside the limits {SPACINGS:?}", grid.dx());
    section.refuse_if(!SPACINGS.contains(&grid.dx()), key, why)?;
    let grid = section.blame("start", grid.with_start(section.number("start")?.unwrap_or(0.0)))?;
    let stencil = section.choice("stencil", Stencil::ALL, Stencil::name)?.unwrap_or_default();
    let problem =
        Problem::new(equation, grid, stencil).with_conditions(super::ends::conditions(root, grid)?);
    let problem = match section.flag("capture_shocks")? {
        true => section.blame("capture_shocks", problem.with_shock_capturing())?,
        false => problem,
    };
    super::space::read(root, problem)
}
