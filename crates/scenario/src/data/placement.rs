//! Where the values of a data file or an array lie on the scenario's grid.

use std::path::Path;
use std::sync::Arc;

use kovaton_input::{
    Demand, Error, Notes, Profile, may_include_the_end, needs_its_last, plainly_repeats,
    read_profile, require_the_end, returns_to_its_start, why_left_out,
};
use kovaton_measure::accuracy::{jump_at_the_seam, rough};
use kovaton_stencil::Grid;

use super::sampled::Sampled;
use crate::spec::Samples;

const SAMPLES: &str = "as exact samples of a smooth function, so any noise in them is not measured";

/// What the scenario's grid asks of samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Room {
    pub(crate) grid: Grid,
    /// The nodes of a frame, which are also taken as data.
    pub(crate) frame_nodes: usize,
    /// The grid will be refined, or has finer frames, so the samples may be a multiple of its nodes.
    pub(crate) is_refined: bool,
    /// No spacing is given, so the samples may be of any number.
    pub(crate) is_free: bool,
    /// Samples are interpolated if they do not fit.
    pub(crate) resample: bool,
    /// The grid is a ring and no lattice, so the ends of the samples should join smoothly.
    pub(crate) has_a_seam: bool,
}

impl Room {
    fn fits(self, count: usize) -> bool {
        let (nodes, cells) = (self.grid.nodes(), self.grid.ends().cells(count));
        let is_finer =
            count >= Grid::MIN_NODES && (self.is_free || cells.is_multiple_of(self.grid.cells()));
        count == nodes || self.is_refined && (is_finer || count == self.frame_nodes)
    }

    /// Whether the scenario's grid asks for just so many values.
    fn expects(self, count: usize) -> bool {
        !self.is_free && self.fits(count)
    }

    /// Places a file on the grid, or on a finer one that holds it all. The last value of a file that
    /// `is_stored` by kovaton does not lie at the end.
    pub(crate) fn read(
        self,
        path: &Path,
        is_stored: bool,
        notes: &mut Notes,
    ) -> Result<Sampled, Error> {
        let (in_file, name) = (|why| Error::in_file(path, why), path.display());
        let expects = |count| self.expects(count);
        let demand = Demand { ends: self.grid.ends(), expects, resample: self.resample };
        let mut profile = read_profile(path, &demand, notes)?;
        let is_placed = profile.x.is_some() || is_stored;
        if !is_placed && self.includes_the_end(&profile.u, notes).map_err(in_file)? {
            profile.u.pop();
            notes.plain.push(format!("{name}: the last point {}", why_left_out(self.grid)));
        }
        let multiple = if self.resample && !self.is_free { self.grid.cells() } else { 1 };
        let cells = self.grid.ends().cells(profile.nodes_to_hold(self.grid, self.resample));
        let count = self.grid.ends().nodes(cells.next_multiple_of(multiple));
        let finer =
            self.grid.with_nodes(count).ok().filter(|_| self.is_refined && self.fits(count));
        let (values, note) =
            profile.fit(finer.unwrap_or(self.grid), self.resample).map_err(in_file)?;
        // Resampling would hide a jump at the seam.
        let jump = jump_at_the_seam(&profile.u, profile.rise_over_the_gap(self.grid.length()));
        if let Some(jump) = jump.filter(|_| self.has_a_seam && note.is_some()) {
            let [last, first] = jump.map(|u| rough(u, f64::round));
            notes.guesses.push(format!(
                "{name}: the values are resampled as one period, but jump from {last} at their end to {first} at their start"
            ));
        }
        notes.plain.extend(note.map(|note| format!("{name}: {note}")));
        self.admit(values.into(), self.resample.then_some(profile), notes)
    }

    /// Places the values of an array, without one that lies at the end of the interval.
    pub(crate) fn place(self, array: &Samples, notes: &mut Notes) -> Result<Sampled, Error> {
        let (values, fail) =
            (&array.values, |why| Error::input(format!("in the initial data, {why}")));
        if array.are_placed || !self.includes_the_end(values, notes).map_err(fail)? {
            return self.admit(values.clone(), None, notes);
        }
        notes.plain.push(format!("the last value {}", why_left_out(self.grid)));
        self.admit(values[..values.len() - 1].to_vec().into(), None, notes)
    }

    /// Whether the last of evenly spaced `values` lies at the end of the interval, or one cell short
    /// of it. If neither their count nor their shape shows that, the guess is told. A wall is a node, so its value stays.
    fn includes_the_end(self, values: &[f64], notes: &mut Notes) -> Result<bool, String> {
        let (grid, count) = (self.grid, values.len());
        let Some(fewer) = count.checked_sub(1).filter(|_| !grid.has_walls()) else {
            return Ok(false);
        };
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
    fn admit(
        self,
        values: Arc<Vec<f64>>,
        file: Option<Profile>,
        notes: &mut Notes,
    ) -> Result<Sampled, Error> {
        let (grid, count, nodes) = (self.grid, values.len(), self.grid.nodes());
        if !self.fits(count) {
            let why =
                format!("the initial data have {count} values, and the grid has {nodes} nodes");
            return Err(Error::input(why));
        }
        if self.is_refined {
            let places = format!(
                "x = {} + {} j",
                grid.start(),
                grid.length() / grid.ends().cells(count) as f64
            );
            notes.plain.push(format!("the initial data are taken at {places}, {SAMPLES}"));
        }
        Ok(Sampled { placed: values.clone(), values, file: file.map(Arc::new) })
    }
}
