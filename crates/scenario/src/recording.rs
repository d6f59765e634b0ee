//! A run that keeps its frames in memory.

use std::ops::ControlFlow;

use kovaton_input::Error;
use kovaton_integrator::{Breakdown, Compute, Work};
use kovaton_store::Frame;

use crate::ladder::{self, Runner};
use crate::measurement::Measurement;
use crate::scenario::Scenario;
use crate::simulation::{Ending, Place, Simulation};
use crate::warning::Warning;

/// All the frames of a run.
#[derive(Clone, Debug)]
pub struct Recording {
    scenario: Scenario,
    frames: Vec<Frame>,
    breakdown: Option<Breakdown>,
    work: Work,
    measurement: Measurement,
    warnings: Vec<Warning>,
}

impl Scenario {
    /// Runs to the end or to a breakdown, keeping all frames in memory. `progress` is told the
    /// time every so often, which with `accuracy` or `verify` starts anew for each run.
    pub fn record(
        &self,
        compute: Compute,
        mut progress: impl FnMut(f64),
    ) -> Result<Recording, Error> {
        let (mut simulation, ending, frames) = self.record_until(compute, |place| {
            progress(place.time);
            ControlFlow::Continue(())
        })?;
        Ok(Recording {
            warnings: simulation.warnings(),
            ..Recording::new(simulation, ending, frames)
        })
    }

    /// Records until `poll` breaks. Returns the run that is to be kept, and its frames.
    #[doc(hidden)]
    pub fn record_until(
        &self,
        compute: Compute,
        mut poll: impl FnMut(Place) -> ControlFlow<()>,
    ) -> Result<(Simulation, Ending, Vec<Frame>), Error> {
        let Some(request) = self.request else {
            let mut simulation = Simulation::new(self, compute)?;
            let (ending, frames) = simulation.collect(|run| poll(run.place()))?;
            return Ok((simulation, ending, frames));
        };
        let best = ladder::measure(self, request, &mut Runner::new(None, compute, &mut poll))?;
        Ok((best.simulation, best.ending, best.frames))
    }

    /// The frames of one run without the estimate of their error, and so without warnings.
    #[doc(hidden)]
    pub fn record_unjudged(
        &self,
        compute: Compute,
        mut progress: impl FnMut(f64),
    ) -> Result<Recording, Error> {
        let mut simulation = Simulation::new(self, compute)?;
        simulation.monitor.due = u64::MAX;
        let (ending, frames) = simulation.collect(|run| {
            progress(run.time());
            ControlFlow::Continue(())
        })?;
        Ok(Recording::new(simulation, ending, frames))
    }
}

impl Recording {
    fn new(simulation: Simulation, ending: Ending, frames: Vec<Frame>) -> Self {
        let work = simulation.work();
        let Simulation { scenario, measurement, .. } = simulation;
        Self {
            scenario,
            frames,
            breakdown: ending.breakdown,
            work,
            measurement,
            warnings: Vec::new(),
        }
    }

    /// The scenario of these frames. With `accuracy` it has the grid and the keys that were chosen.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The frames, of which there is at least one. After a breakdown, the last is the last good state.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// The frame at `t = 0`.
    pub fn first(&self) -> &Frame {
        &self.frames[0]
    }

    /// The latest frame.
    pub fn last(&self) -> &Frame {
        &self.frames[self.frames.len() - 1]
    }

    /// The breakdown that ended the run, if one did.
    pub fn breakdown(&self) -> Option<&Breakdown> {
        self.breakdown.as_ref()
    }

    /// The reasons not to trust the result. An `accuracy` that was not reached is one.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What `accuracy` or `verify` has measured.
    pub fn measurement(&self) -> &Measurement {
        &self.measurement
    }

    /// The work that the run took, without that of any others that measured its error.
    pub fn work(&self) -> Work {
        self.work
    }
}
