//! One run of a ladder, with its frames in memory or in a folder.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::path::PathBuf;

use kovaton_input::Error;
use kovaton_integrator::Compute;
use kovaton_measure::accuracy::{Gap, extremes, interpolate};
use kovaton_store::{Folder, Frame, Frames};

use crate::check::Reading;
use crate::draft::Samples;
use crate::edit::Edit;
use crate::ends::Layer;
use crate::journal::Journal;
use crate::scenario::Scenario;
use crate::simulation::{Ending, Place, Simulation, Status};
use crate::value::Value;

/// How the names of a rung's files begin. The start of its fingerprint follows.
const PREFIX: &str = "run-";

pub(crate) fn is_of_a_rung(file: &str) -> bool {
    file.starts_with(PREFIX)
}

/// A run that is over, or was stopped.
pub(crate) struct Rung {
    pub(crate) simulation: Simulation,
    pub(crate) ending: Ending,
    /// The frames, unless they are in a folder.
    pub(crate) frames: Vec<Frame>,
    /// The file of frames and the checkpoint, if the run is in a folder.
    pub(crate) files: Option<[PathBuf; 2]>,
}

/// Makes the runs of one ladder.
pub(crate) struct Runner<'a> {
    folder: Option<&'a mut Folder>,
    compute: Compute,
    poll: &'a mut dyn FnMut(Place) -> ControlFlow<()>,
    pub(super) runs: usize,
    /// The nodes times the Newton iterations of all runs so far.
    pub(super) work: f64,
    /// Whether `poll` has asked to stop.
    pub(super) was_stopped: bool,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(
        folder: Option<&'a mut Folder>,
        compute: Compute,
        poll: &'a mut dyn FnMut(Place) -> ControlFlow<()>,
    ) -> Self {
        Self { folder, compute, poll, runs: 0, work: 0.0, was_stopped: false }
    }

    /// Fails if a run of `scenario` would not fit in memory.
    pub(super) fn check_memory(&self, scenario: &Scenario) -> Result<(), Error> {
        if self.folder.is_some() {
            scenario.check_memory()
        } else {
            scenario.check_memory_with_frames()
        }
    }

    /// Runs `scenario`, but stops it once the work of all runs passes `max_work`.
    pub(super) fn run(&mut self, scenario: &Scenario, max_work: f64) -> Result<Rung, Error> {
        let (mut simulation, before) = (Simulation::new(scenario, self.compute)?, self.work);
        self.runs += 1;
        let mut poll = |simulation: &Simulation| {
            let (effort, place) = (simulation.effort(), simulation.place());
            let done = (before + effort) * place.done / (before * place.done + effort).max(1.0);
            self.was_stopped |=
                (self.poll)(Place { done, run: Some(self.runs), ..place }).is_break();
            if self.was_stopped || before + effort > max_work {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let (ending, frames, files) = match &mut self.folder {
            None => {
                let (ending, frames) = simulation.collect(&mut poll)?;
                (ending, frames, None)
            }
            Some(folder) => {
                let prefix = format!("{PREFIX}{}-", &scenario.fingerprint()[..16]);
                let journal = Journal::open(folder, &prefix, &mut simulation)?;
                let files = journal.names.each_ref().map(|name| folder.path().join(name));
                (journal.drive(folder, &mut simulation, poll)?, Vec::new(), Some(files))
            }
        };
        self.work += simulation.effort();
        Ok(Rung { simulation, ending, frames, files })
    }
}

impl Rung {
    pub(super) fn scenario(&self) -> &Scenario {
        &self.simulation.scenario
    }

    pub(super) fn is_finished(&self) -> bool {
        self.ending.status == Status::Finished
    }

    /// The most by which halving the spacing divides its error, if it has no shocks.
    pub(super) fn gain(&self) -> f64 {
        self.scenario().gain(extremes(&self.simulation.integrator.state()))
    }

    fn each_frame(&self) -> Result<impl Iterator<Item = Result<Cow<'_, Frame>, Error>>, Error> {
        let open = |[frames, _]: &[PathBuf; 2]| {
            Frames::in_file(frames.clone(), self.scenario().grid().nodes())
        };
        let stored = self.files.as_ref().map(open).transpose()?;
        let stored = stored.into_iter().flatten().map(|frame| frame.map(Cow::Owned));
        Ok(self.frames.iter().map(Cow::Borrowed).map(Ok).chain(stored))
    }

    /// The times of the frames that both runs have, and how this one differs from `finer` there.
    pub(super) fn compare(&self, finer: &Self) -> Result<(Vec<f64>, Vec<Gap>), Error> {
        let (has_shocks, ends) =
            (self.scenario().problem.captures_shocks(), self.scenario().grid().ends());
        let gap = |coarse: &[f64], fine: &[f64]| {
            let gap = if has_shocks {
                Gap::with_shocks(coarse, fine, ends)
            } else {
                Gap::new(coarse, fine)
            };
            gap.left_by(finer.simulation.monitor.watch.departed)
        };
        let (mut times, mut gaps) = (Vec::new(), Vec::new());
        for (coarse, fine) in self.each_frame()?.zip(finer.each_frame()?) {
            let (coarse, fine) = (coarse?, fine?);
            // The state at a breakdown is no output time, even if both runs have it.
            if [self, finer]
                .iter()
                .any(|rung| rung.simulation.last_frame < Some(coarse.time.max(fine.time)))
            {
                break;
            }
            times.push(fine.time);
            gaps.push(gap(&coarse.u, &fine.u));
        }
        Ok((times, gaps))
    }
}

impl Scenario {
    /// One plain run of the same problem on so many `nodes`, with these further `edits`. Data from
    /// a file or an array are taken as samples of a smooth function.
    #[doc(hidden)]
    pub fn refined(&self, nodes: usize, edits: &[Edit]) -> Result<Self, Error> {
        let mut draft = self.draft.clone();
        if nodes != self.grid().nodes() || draft.get("grid", 0, "dx").is_none() {
            draft.edit(Edit::Nodes(nodes as f64))?;
        }
        // Margins that kovaton has chosen would change with the grid.
        let kept = self.layer().into_iter().flat_map(Layer::edits);
        kept.chain(edits.iter().copied())
            .chain([Edit::OneRun])
            .try_for_each(|edit| draft.edit(edit))?;
        // A file that is resampled may know more than these nodes do. A ladder keeps no such file.
        let rereads = self.request.is_none()
            && draft.get("initial", 0, "resample") == Some(&Value::Flag(true));
        if matches!(draft.reading, Reading::ByTheGrid) {
            draft.reading = Reading::AsFor(self.initial.room);
        }
        if let Some(samples) = self.initial.data.as_ref().filter(|_| !rereads) {
            // The grid is checked first, since it may be far too large.
            let values = interpolate(samples, self.grid().ends(), draft.grid()?.nodes()).into();
            draft.data = Some(Samples { values, are_placed: true });
            draft.edit(Edit::DataFile(None))?;
        }
        let mut refined = draft.check_with(Some(self.waves()))?;
        // The data are settled now, but no less in doubt.
        refined.notes.guesses.clone_from(&self.notes.guesses);
        if self.initial.data.is_some() && !self.grid().is_open() {
            refined.fault_of_samples = self.data_fault();
        }
        Ok(refined)
    }
}
