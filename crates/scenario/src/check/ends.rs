//! The keys of `[grid]` that say what lies beyond its ends.

use kovaton_ends::{Layer, Margin};
use kovaton_equation::Family;
use kovaton_equation::kernel::Condition;
use kovaton_input::Error;
use kovaton_integrator::Problem;
use kovaton_stencil::{Ends, Grid};
use kovaton_store::require_memory;

use crate::data::Initial;
use crate::limits;
use crate::spec::{Section, WALLS, asks_for_a_wall};

/// Where the grid is yet to be chosen, the data's shortest waves are looked for on so many nodes.
const FINE_NODES: usize = 4096;

/// The keys of the two walls.
pub(super) const SIDES: [&str; 2] = ["left", "right"];

pub(super) fn kind(section: Section) -> Result<Ends, Error> {
    let is_another_word =
        |word: String| asks_for_a_wall(&word) && !word.trim().eq_ignore_ascii_case("walls");
    section.refuse_if(section.text("ends")?.is_some_and(is_another_word), "ends", WALLS)?;
    let ends = section.choice("ends", &[Ends::Periodic, Ends::Open, Ends::Walls], Ends::name)?;
    let ends = ends.unwrap_or(if section.draft.has_walls() { Ends::Walls } else { Ends::Periodic });
    if ends != Ends::Open {
        section
            .forbid(&["margin", "max_margin", "absorption"], "this key needs ends = \"open\"")?;
    }
    if ends != Ends::Walls {
        section.forbid(
            &SIDES,
            format!("this makes both ends walls, so remove ends = \"{}\"", ends.name()),
        )?;
    }
    Ok(ends)
}

/// The conditions at the left and at the right end of a `grid`.
pub(super) fn conditions(root: Section, grid: Grid) -> Result<[Vec<Condition>; 2], Error> {
    let section = root.section("grid");
    let pde = root.section("equation").text("pde")?.or_else(|| root.draft.translated_from.clone());
    let at = |key: &str, x: f64| match section.text(key)? {
        Some(text) => {
            section.blame(key, Condition::parse_all(&text, x, pde.as_deref(), root.parameters))
        }
        None => Ok(Vec::new()),
    };
    Ok([at(SIDES[0], grid.start())?, at(SIDES[1], grid.end())?])
}

/// The margin of open ends, at the start of a run.
pub(super) fn margin(
    root: Section,
    problem: &Problem,
    initial: &Initial,
) -> Result<Option<Margin>, Error> {
    let (section, window, equation) = (root.section("grid"), problem.grid(), problem.equation());
    if !window.is_open() {
        return Ok(None);
    }
    let length = section.positive("margin")?.unwrap_or(Layer::usual_length(window));
    // A margin that is given is kept, unless it is only where the search for an accuracy starts.
    let is_kept = section.has("margin") && !root.has("accuracy");
    let reach = if is_kept { length } else { Layer::usual_reach(window, length) };
    let reach = section.positive("max_margin")?.unwrap_or(reach).max(length);
    let usual = || {
        let is_refined = root.has("accuracy") && equation.family() != Family::Lattice;
        let fine = window.with_nodes(FINE_NODES.max(window.nodes())).ok();
        let grid = fine.filter(|_| is_refined).unwrap_or(window);
        Layer::usual_absorption(equation, grid, &initial.sample(grid), length)
    };
    let absorption = section.positive("absorption")?.unwrap_or_else(usual);
    let layer = Layer { length, reach, absorption };
    let nodes = window.nodes() as f64 + 2.0 * layer.cells(window);
    section.limit("margin", nodes, "nodes with the margins", limits::NODES as f64)?;
    require_memory(3 * 8 * nodes as u64, &format!("even checking a grid of {nodes} nodes"))?;
    let u = initial.sample_beyond(window, layer.cells(window) as usize);
    section.blame("margin", Margin::new(problem, &u, layer)).map(Some)
}
