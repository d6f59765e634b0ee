//! The section `[initial]`.

use kovaton_equation::{Family, Formula};
use kovaton_input::{Error, Notes};
use kovaton_integrator::Problem;

use super::waves;
use crate::data::{Initial, Room};
use crate::model::{Request, Space};
use crate::spec::{Scheme, Section};

const FILE_AND_WAVES: &str = "initial.file is added to the waves; to start from it alone, remove them with the override `wave=`";
const FRAME: &str =
    "the term in u_x alone carries the waves along, and their `speed` does not count that";

pub(super) fn initial(
    root: Section,
    (problem, space): (&Problem, &Space),
    exact: Option<&Formula>,
    request: Option<Request>,
    notes: &mut Notes,
) -> Result<Initial, Error> {
    let (section, waves) = (root.section("initial"), waves::all(root, problem, &mut notes.plain)?);
    let (draft, grid) = (section.draft, space.grid);
    let (mut formula, cap) = (section.formula("formula", &["x"])?, section.positive("cap")?);
    let (file, resample) = (section.text("file")?, section.flag("resample")?);
    let both = file.is_some() && formula.is_some();
    section.refuse_if(both, "formula", "give `file` or `formula`, not both")?;
    let decimals = section.number("decimals")?;
    let is_odd =
        decimals.is_some_and(|count| count.fract() != 0.0 || !(0.0..=20.0).contains(&count));
    section.refuse_if(is_odd, "decimals", "must be a whole number from 0 to 20")?;
    let has_speeds = waves.iter().any(|placed| !placed.is_by_velocity);
    if has_speeds && draft.translated_from.is_some() && problem.equation().c0() != 0.0 {
        notes.plain.push(FRAME.into());
    }
    if !waves.is_empty() && file.is_some() {
        notes.guesses.push(FILE_AND_WAVES.into());
    }
    let is_lattice = problem.equation().family() == Family::Lattice;
    let is_refined = (request.is_some() && !is_lattice) || space.schemes != [Scheme::Pade];
    let is_free = is_refined && ["dx", "nodes"].iter().all(|key| !root.section("grid").has(key));
    let (resample, has_a_seam) = (resample && file.is_some(), !is_lattice && grid.is_ring());
    let room = Room {
        grid,
        frame_nodes: problem.grid().nodes(),
        is_refined,
        is_free,
        resample,
        has_a_seam,
    };
    let data = match file {
        Some(file) => Some(room.read(&draft.directory.join(file), draft.is_stored, notes)?),
        None => draft.data.as_ref().map(|array| room.place(array, notes)).transpose()?,
    };
    if data.is_none() && formula.is_none() && waves.is_empty() {
        let why = "there is no initial data: add a [[wave]], or `formula` or `file` in [initial], or give `solve` --initial";
        formula = Some(section.blame("", exact.cloned().ok_or(why))?);
    }
    Ok(Initial { waves, formula, data, cap, decimals })
}
