//! The section `[initial]`.

use std::path::Path;
use std::sync::Arc;

use kovaton_equation::{Family, Formula};
use kovaton_input::{
    Error, count_nodes, may_include_the_end, read_profile, returns_to_its_start, why_left_out,
};
use kovaton_integrator::Problem;
use kovaton_stencil::Grid;

use super::section::Section;
use crate::initial::{Initial, PlacedWave};
use crate::measurement::Request;

const FILE_AND_WAVES: &str = "initial.file is added to the waves; to start from it alone, remove them with the override `wave=`";
const FRAME: &str =
    "the term in u_x alone carries the waves along, and their `speed` does not count that";
const SAMPLES: &str = "as exact samples of a smooth function, so their own error is not measured";

pub(super) fn initial(
    root: Section,
    problem: &Problem,
    (waves, exact): (Vec<PlacedWave>, Option<&Formula>),
    request: Option<Request>,
    notes: &mut Vec<String>,
) -> Result<Initial, Error> {
    let section = root.section("initial");
    let (draft, grid) = (section.draft, problem.grid());
    let (mut formula, cap) = (section.formula("formula", &["x"])?, section.positive("cap")?);
    let (file, resample) = (section.text("file")?, section.flag("resample")?);
    let both = file.is_some() && formula.is_some();
    section.refuse_if(both, "formula", "give `file` or `formula`, not both")?;
    let decimals = section.number("decimals")?;
    let is_odd = decimals.is_some_and(|own| own.fract() != 0.0 || !(0.0..=20.0).contains(&own));
    section.refuse_if(is_odd, "decimals", "must be a whole number from 0 to 20")?;
    if !waves.is_empty() && draft.was_translated && problem.equation().c0() != 0.0 {
        notes.push(FRAME.into());
    }
    if !waves.is_empty() && file.is_some() {
        notes.push(FILE_AND_WAVES.into());
    }
    // Where the grid will be refined, the data may have more points than it. Without a grid they
    // may have any number.
    let (nodes, ring) = (grid.nodes(), section.section("grid"));
    let is_refined = request.is_some() && problem.equation().family() != Family::Lattice;
    let is_free = !ring.has("dx") && !ring.has("nodes");
    let fits = |count: usize| {
        count == nodes
            || is_refined && count >= Grid::MIN_NODES && (is_free || count.is_multiple_of(nodes))
    };
    let mut read = |path: &Path| {
        let own = is_refined.then(|| count_nodes(path, grid, resample)).transpose()?;
        let whole =
            |own: usize| if resample && !is_free { own.next_multiple_of(nodes) } else { own };
        let own = own.map(whole).filter(|&own| fits(own));
        let own = own.and_then(|own| grid.with_nodes(own).ok());
        read_profile(path, own.unwrap_or(grid), resample, notes).map(Arc::new)
    };
    let data = file.map(|file| read(&draft.directory.join(file))).transpose()?;
    let data = data.or_else(|| {
        let array = draft.data.clone()?;
        let is_one_too_long = if is_free {
            returns_to_its_start(&array)
        } else {
            array.len() == nodes + 1 && may_include_the_end(&array, grid)
        };
        notes.extend(is_one_too_long.then(|| format!("the last value {}", why_left_out(grid))));
        Some(if is_one_too_long { Arc::new(array[..array.len() - 1].to_vec()) } else { array })
    });
    if let Some(count) = data.as_ref().map(|data| data.len()).filter(|&count| !fits(count)) {
        let why = format!("the initial data have {count} values, and the grid has {nodes} nodes");
        return Err(Error::input(why));
    }
    if data.is_none() && formula.is_none() && waves.is_empty() {
        let why = "there is no initial data: add a [[wave]], or `formula` or `file` in [initial]";
        formula = Some(section.blame("", exact.cloned().ok_or(why))?);
    }
    if let Some(data) = data.as_ref().filter(|_| is_refined) {
        let (start, dx) = (grid.start(), grid.length() / data.len() as f64);
        notes.push(format!("the initial data are taken at x = {start} + {dx} j, {SAMPLES}"));
        if is_free && grid.is_open() {
            notes.push(format!("the last of them is taken to lie short of the end, x = {}; if it lies there, set grid.nodes = {}", grid.end(), data.len() - 1));
        }
    }
    let initial = Initial { waves, formula, data, cap, decimals };
    let key = ["file", "formula"].into_iter().find(|key| section.has(key)).unwrap_or("");
    let checked = problem.check(&initial.sample(grid));
    section.blame(key, checked.map_err(|error| format!("in the initial data, {error}")))?;
    Ok(initial)
}
