//! The section `[initial]`.

use std::path::Path;
use std::sync::Arc;

use kovaton_equation::{Family, Formula};
use kovaton_input::{
    Error, Notes, may_include_the_end, read_extent, read_profile, returns_to_its_start,
    why_left_out,
};
use kovaton_integrator::Problem;
use kovaton_stencil::Grid;

use super::section::Section;
use crate::draft::Samples;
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
    notes: &mut Notes,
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
        notes.plain.push(FRAME.into());
    }
    if !waves.is_empty() && file.is_some() {
        notes.guesses.push(FILE_AND_WAVES.into());
    }
    let is_refined = request.is_some() && problem.equation().family() != Family::Lattice;
    let is_free = ["dx", "nodes"].iter().all(|key| !root.section("grid").has(key));
    let room = Room { grid, is_refined, is_free };
    let samples = match file {
        Some(file) => Some(room.read(&draft.directory.join(file), resample, notes)?),
        None => draft.data.clone().map(|array| room.trim(array, notes)),
    };
    let data = samples.map(|own| room.admit(own, notes)).transpose()?;
    if data.is_none() && formula.is_none() && waves.is_empty() {
        let why = "there is no initial data: add a [[wave]], or `formula` or `file` in [initial]";
        formula = Some(section.blame("", exact.cloned().ok_or(why))?);
    }
    let initial = Initial { waves, formula, data, cap, decimals };
    let key = ["file", "formula"].into_iter().find(|key| section.has(key)).unwrap_or("");
    let checked = problem.check(&initial.sample(grid));
    section.blame(key, checked.map_err(|error| format!("in the initial data, {error}")))?;
    Ok(initial)
}

/// What the scenario's grid asks of samples.
#[derive(Clone, Copy)]
struct Room {
    grid: Grid,
    /// The grid will be refined, so the samples may be a multiple of its nodes.
    is_refined: bool,
    /// No spacing is given, so they may be of any number.
    is_free: bool,
}

impl Room {
    fn fits(self, count: usize) -> bool {
        let nodes = self.grid.nodes();
        let is_finer = count >= Grid::MIN_NODES && (self.is_free || count.is_multiple_of(nodes));
        count == nodes || self.is_refined && is_finer
    }

    fn read(self, path: &Path, resample: bool, notes: &mut Notes) -> Result<Samples, Error> {
        let extent = self.is_refined.then(|| read_extent(path, self.grid, resample)).transpose()?;
        let multiple = if resample && !self.is_free { self.grid.nodes() } else { 1 };
        let count = extent.map(|own| own.nodes.next_multiple_of(multiple));
        let grid =
            count.filter(|&own| self.fits(own)).and_then(|own| self.grid.with_nodes(own).ok());
        let values = read_profile(path, grid.unwrap_or(self.grid), resample, notes)?.into();
        Ok(Samples { values, are_placed: extent.is_none_or(|own| own.shows_its_end) })
    }

    /// Leaves out a last value that lies at the end of the interval.
    fn trim(self, array: Samples, notes: &mut Notes) -> Samples {
        let is_one_too_long = match self.is_free {
            true => returns_to_its_start(&array.values),
            false => {
                array.values.len() == self.grid.nodes() + 1
                    && may_include_the_end(&array.values, self.grid)
            }
        };
        if array.are_placed || !is_one_too_long {
            return array;
        }
        notes.plain.push(format!("the last value {}", why_left_out(self.grid)));
        Samples { values: array.values[..array.values.len() - 1].to_vec().into(), are_placed: true }
    }

    /// Refuses samples that do not fit, and says where others are taken to lie.
    fn admit(self, samples: Samples, notes: &mut Notes) -> Result<Arc<Vec<f64>>, Error> {
        let (grid, count) = (self.grid, samples.values.len());
        if !self.fits(count) {
            let nodes = grid.nodes();
            let why =
                format!("the initial data have {count} values, and the grid has {nodes} nodes");
            return Err(Error::input(why));
        }
        if self.is_refined {
            let (start, dx) = (grid.start(), grid.length() / count as f64);
            notes
                .plain
                .push(format!("the initial data are taken at x = {start} + {dx} j, {SAMPLES}"));
        }
        if self.is_free && grid.is_open() && !samples.are_placed {
            notes.guesses.push(format!(
                "the last of the {count} initial values is taken to lie one cell short of x = {}: set grid.nodes = {} if it lies there, or {count} if it does not",
                grid.end(),
                count - 1
            ));
        }
        Ok(samples.values)
    }
}
