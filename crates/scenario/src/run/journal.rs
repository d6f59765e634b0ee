//! Keeps a simulation's frames and its checkpoint on the disk as it goes.
//!
//! Frames reach the disk before the checkpoint that counts them. So resuming is always the same: go
//! back to the checkpoint, drop the later frames, and go on.

use std::ops::ControlFlow;
use std::time::Instant;

use kovaton_input::Error;
use kovaton_store::{FRAMES, Folder, FrameLog};

use super::checkpoint::{self, CHECKPOINT};
use super::simulation::{Ending, Simulation};

#[derive(Debug)]
pub(crate) struct Journal {
    /// The names of the file of frames and of the checkpoint.
    pub(crate) names: [String; 2],
    log: FrameLog,
}

impl Journal {
    /// Opens the files whose names start with `prefix`, and moves a new `simulation` to any
    /// checkpoint among them.
    pub(crate) fn open(
        folder: &mut Folder,
        prefix: &str,
        simulation: &mut Simulation,
    ) -> Result<Self, Error> {
        let names = [FRAMES, CHECKPOINT].map(|name| format!("{prefix}{name}"));
        let saved = folder.path().join(&names[1]);
        let frames = if saved.exists() { checkpoint::restore(&saved, simulation)? } else { 0 };
        if saved.exists() {
            // A copy may have left out the hidden manifest. The checkpoint shows whose these are.
            names.iter().try_for_each(|name| folder.adopt(name))?;
        }
        let log = FrameLog::open(folder, &names[0], simulation.scenario.grid().nodes(), frames)?;
        Ok(Self { names, log })
    }

    /// Runs until the end, a breakdown, or until `poll` breaks.
    pub(crate) fn drive(
        mut self,
        folder: &mut Folder,
        simulation: &mut Simulation,
        mut poll: impl FnMut(&Simulation) -> ControlFlow<()>,
    ) -> Result<Ending, Error> {
        let mut saved = Instant::now();
        let ending = simulation.drive(|simulation, frame| {
            if let Some(frame) = frame {
                folder.check_lock()?;
                self.log.append(&frame)?;
            }
            if saved.elapsed() >= simulation.scenario.checkpoint_interval {
                self.save(folder, simulation)?;
                saved = Instant::now();
            }
            Ok(poll(simulation))
        })?;
        self.save(folder, simulation)?;
        // This frame comes after the checkpoint, so a resumed run does not keep it.
        simulation.closing_frame().map_or(Ok(()), |frame| self.log.append(&frame))?;
        Ok(ending)
    }

    fn save(&mut self, folder: &mut Folder, simulation: &Simulation) -> Result<(), Error> {
        self.log.sync()?;
        folder.write(&self.names[1], |out| checkpoint::write(out, simulation, self.log.count))
    }
}
