//! The keys of `[grid]` that say what lies beyond its ends.

use kovaton_ends::{Layer, Margin};
use kovaton_equation::Family;
use kovaton_input::Error;
use kovaton_integrator::Problem;
use kovaton_stencil::Ends;
use kovaton_store::require_memory;

use crate::data::Initial;
use crate::limits;
use crate::spec::{NO_WALLS, Section, asks_for_a_wall};

/// Where the grid is yet to be chosen, the data's shortest waves are looked for on so many nodes.
const FINE_NODES: usize = 4096;

pub(super) fn kind(section: Section) -> Result<Ends, Error> {
    let is_wall = section.text("ends")?.is_some_and(|word| asks_for_a_wall(&word));
    section.refuse_if(is_wall, "ends", NO_WALLS)?;
    let ends = section.choice("ends", &[Ends::Periodic, Ends::Open], Ends::name)?;
    if ends != Some(Ends::Open) {
        section
            .forbid(&["margin", "max_margin", "absorption"], "this key needs ends = \"open\"")?;
    }
    Ok(ends.unwrap_or(Ends::Periodic))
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
