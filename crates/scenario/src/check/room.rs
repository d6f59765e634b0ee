//! Where the values of a data file or an array lie on the scenario's grid.

use std::path::Path;
use std::sync::Arc;

use kovaton_input::{
    Demand, Error, Notes, Profile, may_include_the_end, needs_its_last, plainly_repeats,
    read_profile, require_the_end, returns_to_its_start, why_left_out,
};
use kovaton_stencil::Grid;

use crate::draft::Samples;
use crate::seam::jump_at_the_seam;

const SAMPLES: &str = "as exact samples of a smooth function, so their own error is not measured";

/// What the scenario's grid asks of samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Room {
    pub(super) grid: Grid,
    /// The grid will be refined, so the samples may be a multiple of its nodes.
    pub(super) is_refined: bool,
    /// No spacing is given, so they may be of any number.
    pub(super) is_free: bool,
    /// They are interpolated if they do not fit.
    pub(super) resample: bool,
    /// The grid is a ring and no lattice, so their ends should join smoothly.
    pub(super) has_a_seam: bool,
}

/// What decides whether the first line of a file is a header, and its last value at the end.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Reading {
    #[default]
    ByTheGrid,
    /// The scenario refines another, and must read its file alike.
    AsFor(Room),
    /// kovaton wrote the file, with no header and nothing at the end.
    Stored,
}

impl Room {
    fn fits(self, count: usize) -> bool {
        let nodes = self.grid.nodes();
        let is_finer = count >= Grid::MIN_NODES && (self.is_free || count.is_multiple_of(nodes));
        count == nodes || self.is_refined && is_finer
    }

    /// Whether the scenario's grid asks for just so many values.
    fn expects(self, count: usize) -> bool {
        !self.is_free && self.fits(count)
    }

    /// The values of a file on the grid, or on a finer one that holds them all.
    pub(super) fn read(
        self,
        path: &Path,
        reading: Reading,
        notes: &mut Notes,
    ) -> Result<Vec<f64>, Error> {
        let in_file = |why| Error::in_file(path, why);
        let judge = if let Reading::AsFor(first) = reading { first } else { self };
        let expects = |count| judge.expects(count);
        let demand = Demand { ends: self.grid.ends(), expects, resample: judge.resample };
        let mut profile = read_profile(path, &demand, notes)?;
        let name = path.display();
        let is_placed = profile.x.is_some() || matches!(reading, Reading::Stored);
        if !is_placed && judge.includes_the_end(&profile.u, notes).map_err(in_file)? {
            profile.u.pop();
            notes.plain.push(format!("{name}: the last point {}", why_left_out(self.grid)));
        }
        let multiple = if self.resample && !self.is_free { self.grid.nodes() } else { 1 };
        let count = profile.nodes_to_hold(self.grid, self.resample).next_multiple_of(multiple);
        let finer =
            self.grid.with_nodes(count).ok().filter(|_| self.is_refined && self.fits(count));
        let jump = self.jump_in(&profile);
        let fitted = profile.fit(finer.unwrap_or(self.grid), self.resample);
        let (values, note) = fitted.map_err(in_file)?;
        if let (Some([last, first]), Some(_)) = (jump, &note) {
            notes.guesses.push(format!(
                "{name}: the values are resampled as one period, but jump from {last} at their end to {first} at their start"
            ));
        }
        notes.plain.extend(note.map(|note| format!("{name}: {note}")));
        Ok(values)
    }

    /// The last and first values of a file for a ring, if they jump. Resampling would hide that.
    fn jump_in(self, profile: &Profile) -> Option<[f64; 2]> {
        let rise = profile.rise_over_the_gap(self.grid.length());
        jump_at_the_seam(&profile.u, rise).filter(|_| self.has_a_seam)
    }

    /// The values of an array, without one that lies at the end of the interval.
    pub(super) fn place(self, array: Samples, notes: &mut Notes) -> Result<Arc<Vec<f64>>, Error> {
        let in_the_data = |why| Error::input(format!("in the initial data, {why}"));
        if array.are_placed || !self.includes_the_end(&array.values, notes).map_err(in_the_data)? {
            return Ok(array.values);
        }
        notes.plain.push(format!("the last value {}", why_left_out(self.grid)));
        Ok(array.values[..array.values.len() - 1].to_vec().into())
    }

    /// Whether the last of evenly spaced `values` lies at the end of the interval, or one cell short
    /// of it. If neither their count nor their shape shows that, the guess is told.
    fn includes_the_end(self, values: &[f64], notes: &mut Notes) -> Result<bool, String> {
        let (grid, count) = (self.grid, values.len());
        let Some(fewer) = count.checked_sub(1) else { return Ok(false) };
        if self.expects(count) {
            // A plain repeat is no guess, and gets the warning `seam`.
            if self.has_a_seam && returns_to_its_start(values) && !plainly_repeats(values) {
                notes.guesses.push(format!(
                    "the last of the {count} initial values is taken to lie one cell short of x = {}, but repeats the first: set grid.nodes = {fewer} if it lies there, or give x in a file to be sure",
                    grid.end()
                ));
            }
            return Ok(false);
        }
        let is_one_period = !grid.is_open() && needs_its_last(values);
        let is_one_too_many = match self.resample {
            // Any count will do, so only one value to a node says anything.
            true => self.expects(fewer) && fewer == grid.nodes() && !is_one_period,
            false => self.expects(fewer),
        };
        if is_one_too_many {
            return require_the_end(values, grid).map(|()| true);
        }
        if is_one_period {
            return Ok(false);
        }
        let may_be_fewer = self.resample || self.fits(fewer);
        if !grid.is_open() && may_be_fewer && plainly_repeats(values) {
            return Ok(true);
        }
        let is_at_the_end = self.is_refined && self.fits(fewer) && returns_to_its_start(values);
        let place = if is_at_the_end { "at" } else { "one cell short of" };
        let remove = if may_include_the_end(values, grid) { "" } else { "remove it and " };
        let advice = match self.resample {
            true => "give x in the file to be sure".into(),
            false => format!(
                "{remove}set grid.nodes = {fewer} if it lies there, or set grid.nodes = {count} if it is one cell short"
            ),
        };
        notes.guesses.push(format!(
            "the last of the {count} initial values is taken to lie {place} x = {}: {advice}",
            grid.end()
        ));
        Ok(is_at_the_end)
    }

    /// Refuses values that do not fit, and says where others are taken to lie.
    pub(super) fn admit(
        self,
        values: Arc<Vec<f64>>,
        notes: &mut Notes,
    ) -> Result<Arc<Vec<f64>>, Error> {
        let (grid, count) = (self.grid, values.len());
        if !self.fits(count) {
            let nodes = grid.nodes();
            let why =
                format!("the initial data have {count} values, and the grid has {nodes} nodes");
            return Err(Error::input(why));
        }
        if self.is_refined {
            let (start, dx) = (grid.start(), grid.length() / count as f64);
            let places = format!("x = {start} + {dx} j");
            notes.plain.push(format!("the initial data are taken at {places}, {SAMPLES}"));
        }
        Ok(values)
    }
}
