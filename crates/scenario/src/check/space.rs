//! The keys `grid.scheme` and `output.nodes`: which schemes may run a problem, and on what grid its frames are.

use kovaton_equation::Family;
use kovaton_equation::kernel::translate;
use kovaton_fourier::Split;
use kovaton_input::Error;
use kovaton_integrator::Problem;
use kovaton_stencil::Grid;

use crate::limits;
use crate::model::{Space, frame_nodes};
use crate::spec::{Scheme, Section};

/// The schemes for a `problem` on the grid of `[grid]`, and that problem on the grid of its frames.
pub(super) fn read(root: Section, problem: Problem) -> Result<(Problem, Space), Error> {
    let (section, grid, has_accuracy) =
        (root.section("grid"), problem.grid(), root.has("accuracy"));
    let asked = section.choice("scheme", &[Scheme::Pade, Scheme::Fourier], Scheme::name)?;
    let is_pinned = !has_accuracy || section.has("stencil") || section.has("capture_shocks");
    let output = root.section("output");
    let lack = lack_of_five_points(root.section("equation"))?;
    let (schemes, split): (&[Scheme], _) = match (asked, lack) {
        (Some(Scheme::Pade), Some(lack)) => {
            return Err(root.section("equation").error("pde", lack));
        }
        (None, None) if !is_pinned && output.has("nodes") => {
            let fail = |why| {
                output.error("nodes", format!("this key is of the Fourier scheme, but {why}"))
            };
            (&[Scheme::Fourier], Some(split(root, &problem).map_err(fail)?))
        }
        (Some(Scheme::Fourier), _) => {
            let split = split(root, &problem).map_err(|why| section.error("scheme", why))?;
            (&[Scheme::Fourier], Some(split))
        }
        (_, Some(lack)) => {
            let fail = |why| root.section("equation").error("pde", format!("{why}. Also, {lack}"));
            (&[Scheme::Fourier], Some(split(root, &problem).map_err(fail)?))
        }
        (None, None) if !is_pinned => match split(root, &problem) {
            Ok(split) => (&[Scheme::Fourier, Scheme::Pade], Some(split)),
            Err(_) => (&[Scheme::Pade], None),
        },
        _ => (&[Scheme::Pade], None),
    };
    let why = "only the Fourier scheme can choose the nodes of its frames, and this scenario has the five-point scheme";
    output.refuse_if(output.has("nodes") && split.is_none(), "nodes", why)?;
    let frames = grid_of_frames(output, grid)?;
    let frame_nodes = output.has("nodes").then(|| frames.nodes());
    let space = Space { schemes, split: split.map(Into::into), grid, frame_nodes };
    match schemes == [Scheme::Fourier] && !has_accuracy {
        true => Ok((problem.moved_to(problem.equation().clone(), frames), space)),
        false => Ok((problem, space)),
    }
}

/// Why the five-point scheme does not take the equation, if it does not. Only then is a `pde` left untranslated.
fn lack_of_five_points(section: Section) -> Result<Option<String>, Error> {
    Ok(section.text("pde")?.and_then(|pde| translate(&pde, section.parameters, false).err()))
}

/// The equation as the Fourier scheme steps it, or why that scheme does not take the scenario.
fn split(root: Section, problem: &Problem) -> Result<Split, String> {
    let obstacles = [
        (problem.equation().family() == Family::Lattice, "takes no lattice"),
        (problem.grid().is_open(), "needs a ring, and takes no open ends"),
        (problem.captures_shocks(), "does not capture shocks: remove grid.capture_shocks"),
        (root.section("grid").has("stencil"), "has no stencil: remove grid.stencil"),
        (root.all("erase").next().is_some(), "takes no [[erase]]"),
    ];
    if let Some((_, obstacle)) = obstacles.into_iter().find(|(applies, _)| *applies) {
        return Err(format!("the Fourier scheme {obstacle}"));
    }
    let evolution = problem.equation().evolution();
    let evolution = evolution.ok_or("the Fourier scheme takes no flux with a jump or a corner")?;
    Split::new(&evolution).map_err(|refusal| refusal.to_string())
}

fn grid_of_frames(output: Section, grid: Grid) -> Result<Grid, Error> {
    let Some(nodes) = output.positive("nodes")? else {
        return Ok(grid.with_nodes(frame_nodes(grid.nodes(), grid.nodes())).unwrap_or(grid));
    };
    output.refuse_if(nodes.fract() != 0.0, "nodes", "must be a whole number")?;
    output.limit("nodes", nodes, "nodes", limits::NODES as f64)?;
    output.blame("nodes", grid.with_nodes(nodes as usize))
}
