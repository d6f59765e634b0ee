//! Refuses a problem for the spline scheme that is ill-posed from the start.

use kovaton_input::Error;
use kovaton_integrator::{Breakdown, Cause};
use kovaton_measure::accuracy::rough;
use kovaton_spline::Error as Refusal;

use super::ends::SIDES;
use crate::model::Scenario;
use crate::spec::Section;

/// At most so many cells are used to find the signs of the equation. A run checks them again on its grid.
const CELLS: usize = 128;

pub(super) fn check(root: Section, scenario: &Scenario) -> Result<(), Error> {
    let (section, grid) = (root.section("grid"), scenario.solver_grid());
    let cells = if scenario.accuracy().is_some() { CELLS } else { grid.cells().min(CELLS) };
    let coarse = scenario.grid_of_cells(cells);
    let mut run =
        scenario.galerkin(coarse, coarse.nodes(), Default::default()).map_err(|why| match why {
            Refusal::Wall(side, _) => section.error(SIDES[side], why),
            Refusal::Degree(..) => section.error("degree", why),
            Refusal::Cells(..) => {
                section.error(if section.has("dx") { "dx" } else { "nodes" }, why)
            }
            _ => root.section("initial").error("formula", why),
        })?;
    run.check().map_err(|Breakdown { place, cause, .. }| match cause {
        Cause::Conditions { .. } => section.error(SIDES[usize::from(place > grid.start())], cause),
        _ => root
            .section("equation")
            .error("pde", format!("near x = {}, {cause}", rough(place, f64::round))),
    })
}
