//! A run that writes to a result folder, and survives being stopped at any point.
//!
//! Frames reach the disk before the checkpoint that counts them, and every other file is derived
//! from the frames and replaced atomically. So resuming is always the same: go back to the
//! checkpoint, drop the later frames, and go on.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use kovaton_input::Error;
use kovaton_integrator::Compute;
use kovaton_store::{Folder, FrameLog, write_vector};

use super::checkpoint::{self, START_ANEW};
use super::summary::Summary;
use super::{CHECKPOINT, FILES, FRAMES, INITIAL, SCENARIO, SUMMARY};
use crate::draft::Draft;
use crate::edit::Edit;
use crate::scenario::Scenario;
use crate::simulation::Simulation;

/// A run with its result folder.
#[derive(Debug)]
pub struct Run {
    folder: Folder,
    simulation: Simulation,
    log: FrameLog,
    had_animation: bool,
}

impl Run {
    /// Starts a run in the folder `path`. An earlier result there is an error, unless `force`.
    pub fn create(
        scenario: &Scenario,
        path: &Path,
        force: bool,
        compute: Compute,
    ) -> Result<Self, Error> {
        scenario.check_memory()?;
        let mut folder = Folder::create(path, &FILES, force)?;
        let mut draft = scenario.resolved();
        // The folder keeps its own copy of the data, so that it can be moved and resumed.
        if let Some(data) = &scenario.initial.data {
            folder.write(INITIAL, |out| write_vector(out, data.to_vec()))?;
            draft.edit(Edit::DataFile(INITIAL))?;
        }
        folder.write(SCENARIO, |out| write!(out, "{draft}"))?;
        let simulation = Simulation::new(&Scenario { draft, ..scenario.clone() }, compute)?;
        let log = FrameLog::open(&mut folder, scenario.grid().nodes(), 0)?;
        Ok(Self { folder, simulation, log, had_animation: false })
    }

    /// Continues the run in the folder `path` from its checkpoint, or from the start if it has
    /// none. `overrides` may change `time.end` and the keys of `[output]`.
    pub fn resume(path: &Path, overrides: &[String], compute: Compute) -> Result<Self, Error> {
        let mut draft = Self::draft_in(path)?;
        let mut folder = Folder::lock(path)?;
        let (checkpoint, stored) = (path.join(CHECKPOINT), draft.to_string());
        if !(folder.owns(SCENARIO) || checkpoint.exists()) {
            let why = "kovaton has no run here to resume; start one with `kovaton run`";
            return Err(Error::in_file(path, why));
        }
        Summary::read(path)?;
        for assignment in overrides {
            draft.set(assignment)?;
            if !["time.end", "output."].iter().any(|key| assignment.trim_start().starts_with(key)) {
                return Err(Error::input(format!("`{assignment}`: {START_ANEW}")));
            }
        }
        let mut simulation = Simulation::new(&draft.check()?, compute)?;
        let restored =
            checkpoint.exists().then(|| checkpoint::restore(&checkpoint, &mut simulation));
        let frames = restored.unwrap_or(Ok(0))?;
        if !folder.owns(SCENARIO) {
            // A copy that left out the hidden manifest. The checkpoint shows whose the files are.
            let mut present = FILES.iter().filter(|name| path.join(name).exists());
            present.try_for_each(|name| folder.adopt(name))?;
        }
        let log = FrameLog::open(&mut folder, simulation.scenario.grid().nodes(), frames)?;
        folder.remove(SUMMARY)?;
        let had_animation = folder.holds("animation.gif");
        folder.remove_pictures()?;
        if draft.to_string() != stored {
            folder.write(SCENARIO, |out| write!(out, "{draft}"))?;
        }
        Ok(Self { folder, simulation, log, had_animation })
    }

    /// The scenario stored in a result folder.
    pub fn draft_in(path: &Path) -> Result<Draft, Error> {
        if !path.join(SCENARIO).is_file() {
            let why = format!("{} is not a result folder: it has no {SCENARIO}", path.display());
            return Err(Error::input(why));
        }
        // A long list of times from Python may be larger than any file that is typed.
        Draft::read_up_to(&path.join(SCENARIO), crate::limits::DATA_BYTES)
    }

    /// The scenario being run.
    pub fn scenario(&self) -> &Scenario {
        &self.simulation.scenario
    }

    /// Whether the folder had an animation. Resuming removes every picture, as it is out of date.
    pub fn had_animation(&self) -> bool {
        self.had_animation
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.simulation.time()
    }

    /// Runs until the end, a breakdown, or until `poll`, which is told the time every so often,
    /// breaks. Then it writes the results, and hands back the folder, still locked.
    pub fn finish(
        self,
        mut poll: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<(Summary, Folder), Error> {
        let Self { mut folder, mut simulation, mut log, .. } = self;
        let mut saved = Instant::now();
        let ending = simulation.drive(|simulation, frame| {
            frame.map_or(Ok(()), |frame| log.append(&frame))?;
            if saved.elapsed() >= simulation.scenario.checkpoint_interval {
                save(&mut folder, &mut log, simulation)?;
                saved = Instant::now();
            }
            Ok(poll(simulation.time()))
        })?;
        save(&mut folder, &mut log, &simulation)?;
        // This frame comes after the checkpoint, so a resumed run does not keep it.
        simulation.closing_frame().map_or(Ok(()), |frame| log.append(&frame))?;
        drop(log);
        let summary = Summary::publish(&mut folder, &mut simulation, &ending)?;
        folder.remove(FRAMES)?;
        Ok((summary, folder))
    }
}

fn save(folder: &mut Folder, log: &mut FrameLog, simulation: &Simulation) -> Result<(), Error> {
    log.sync()?;
    folder.write(CHECKPOINT, |out| checkpoint::write(out, simulation, log.count))
}
