//! Which schemes may run a problem, and on what grid its frames are.

use std::cell::LazyCell;

use kovaton_equation::Family;
use kovaton_equation::kernel::{Evolution, translate};
use kovaton_fourier::Split;
use kovaton_input::Error;
use kovaton_integrator::Problem;
use kovaton_spline::MAX_DEGREE;
use kovaton_stencil::Grid;

use crate::limits;
use crate::model::{Space, frame_nodes};
use crate::spec::{Scheme, Section};

/// The schemes, in the order in which they are tried.
const SCHEMES: [Scheme; 3] = [Scheme::Fourier, Scheme::Pade, Scheme::Spline];
/// A viscosity makes five points of second order, so splines may reach this accuracy where they do not.
const TIGHT: f64 = 1e-7;

/// The schemes for a `problem` on the grid of `[grid]`, and that problem on the grid of its frames.
pub(super) fn read(root: Section, problem: Problem) -> Result<(Problem, Space), Error> {
    let (section, output, grid) = (root.section("grid"), root.section("output"), problem.grid());
    let asked = section.choice("scheme", &SCHEMES, Scheme::name)?;
    let is_pinned =
        !root.has("accuracy") || section.has("stencil") || section.has("capture_shocks");
    let of_pade = five_points(root, &problem);
    let asked = asked.or((is_pinned && of_pade.is_ok()).then_some(Scheme::Pade));
    let unless_asked = |scheme| asked.is_none_or(|asked| asked == scheme);
    let expansion = LazyCell::new(|| expanded(root, &problem));
    let evolution = |scheme, name: &str| {
        unless_asked(scheme).then(|| (*expansion).as_ref().map_err(|why| format!("{name} {why}")))
    };
    let of_fourier = evolution(Scheme::Fourier, "the Fourier scheme")
        .map(|equation| split(section, grid, equation?));
    let of_spline = evolution(Scheme::Spline, "the spline scheme");

    let split = of_fourier.clone().and_then(Result::ok);
    let has_pade =
        unless_asked(Scheme::Pade) && of_pade.is_ok() && (asked.is_some() || !output.has("nodes"));
    let may_gain = split.is_none()
        && problem.equation().mu() > 0.0
        && root.number("accuracy")?.is_some_and(|accuracy| accuracy <= TIGHT);
    let has_spline = matches!(of_spline, Some(Ok(_))) && (!has_pade || may_gain);
    let serving =
        SCHEMES.into_iter().zip([split.is_some(), has_pade, has_spline]).filter(|scheme| scheme.1);
    let schemes = Vec::from_iter(serving.map(|scheme| scheme.0).take(if is_pinned {
        1
    } else {
        SCHEMES.len()
    }));
    if schemes.is_empty() {
        let other = of_spline.and_then(Result::err).or(of_fourier.and_then(Result::err));
        return Err(refusal(root, of_pade.err(), other));
    }
    let why = "the five-point scheme cannot choose the nodes of its frames: set grid.scheme";
    output.refuse_if(has_pade && output.has("nodes"), "nodes", why)?;

    let (frames, degree) = (grid_of_frames(output, grid, schemes[0])?, degree(section)?);
    let frame_nodes = output.has("nodes").then(|| frames.nodes());
    let space = Space { schemes, split: split.map(Into::into), degree, grid, frame_nodes };
    match has_pade || root.has("accuracy") {
        true => Ok((problem, space)),
        false => Ok((problem.moved_to(problem.equation().clone(), frames), space)),
    }
}

/// The error for a scenario that no scheme takes, from any reasons of the five-point scheme and of the others.
fn refusal(root: Section, of_pade: Option<String>, of_others: Option<String>) -> Error {
    let (section, is_general) = (root.section("grid"), root.section("equation").has("pde"));
    let blamed = ["scheme", "left", "right", "degree"].into_iter().find(|key| section.has(key));
    match (of_pade, of_others) {
        (Some(lack), None) if is_general => root.section("equation").error("pde", lack),
        (Some(lack), Some(why)) if blamed.is_none() && is_general => {
            root.section("equation").error("pde", format!("{why}. Also, {lack}"))
        }
        (None, Some(why)) if blamed.is_none() => root
            .section("output")
            .error("nodes", format!("this key is not of the five-point scheme, but {why}")),
        (lack, why) => section.error(blamed.unwrap_or("ends"), why.or(lack).unwrap_or_default()),
    }
}

/// Why the five-point scheme does not take the scenario, if it does not. Only an equation that it lacks keeps its `pde`.
fn five_points(root: Section, problem: &Problem) -> Result<(), String> {
    if let Ok(Some(pde)) = root.section("equation").text("pde") {
        translate(&pde, root.parameters, false)?;
    }
    refuse_spline_keys(root.section("grid"), problem.grid())
        .map_err(|why| format!("the five-point scheme {why}"))
}

/// The equation with its derivatives expanded, or why no scheme that needs those takes the scenario.
fn expanded(root: Section, problem: &Problem) -> Result<Evolution, &'static str> {
    let obstacles = [
        (problem.equation().family() == Family::Lattice, "takes no lattice"),
        (problem.grid().is_open(), "takes no open ends"),
        (problem.captures_shocks(), "does not capture shocks: remove grid.capture_shocks"),
        (root.section("grid").has("stencil"), "has no stencil: remove grid.stencil"),
        (root.all("erase").next().is_some(), "takes no [[erase]]"),
    ];
    first_obstacle(&obstacles)?;
    problem.equation().evolution().ok_or("takes no flux with a jump or a corner")
}

fn split(section: Section, grid: Grid, equation: &Evolution) -> Result<Split, String> {
    refuse_spline_keys(section, grid).map_err(|why| format!("the Fourier scheme {why}"))?;
    Split::new(equation).map_err(|refusal| refusal.to_string())
}

/// Refuses what only the spline scheme takes.
fn refuse_spline_keys(section: Section, grid: Grid) -> Result<(), &'static str> {
    first_obstacle(&[
        (grid.has_walls(), "takes no walls"),
        (section.has("degree"), "has no degree: remove grid.degree"),
    ])
}

fn first_obstacle(obstacles: &[(bool, &'static str)]) -> Result<(), &'static str> {
    obstacles.iter().find(|obstacle| obstacle.0).map_or(Ok(()), |obstacle| Err(obstacle.1))
}

fn degree(section: Section) -> Result<usize, Error> {
    let degree = section.positive("degree")?.unwrap_or(MAX_DEGREE as f64);
    let why = format_args!("must be a whole number up to {MAX_DEGREE}");
    section.refuse_if(degree.fract() != 0.0 || degree > MAX_DEGREE as f64, "degree", why)?;
    Ok(degree as usize)
}

fn grid_of_frames(output: Section, grid: Grid, scheme: Scheme) -> Result<Grid, Error> {
    let Some(nodes) = output.positive("nodes")? else {
        return Ok(grid.with_nodes(frame_nodes(scheme, grid, grid.cells())).unwrap_or(grid));
    };
    output.refuse_if(nodes.fract() != 0.0, "nodes", "must be a whole number")?;
    output.limit("nodes", nodes, "nodes", limits::NODES as f64)?;
    output.blame("nodes", grid.with_nodes(nodes as usize))
}
