//! A run that keeps its frames in memory.

use std::ops::ControlFlow;
use std::sync::Arc;

use kovaton_input::Error;
use kovaton_integrator::{Breakdown, Compute, Work};
use kovaton_store::Frame;

use crate::ladder::{Runner, measure};
use crate::model::{Measurement, Scenario};
use crate::run::{Ending, Place, Simulation, TrackedWave, Witness};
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
    witness: Option<Witness>,
}

/// Runs `scenario` in memory until `poll` breaks. Returns the run that is to be kept, and its frames.
pub(crate) fn record_until(
    scenario: &Scenario,
    compute: Compute,
    poll: &mut dyn FnMut(Place) -> ControlFlow<()>,
) -> Result<(Simulation, Ending, Vec<Frame>), Error> {
    let Some(request) = scenario.request else {
        let mut simulation = Simulation::new(scenario, compute)?;
        let (ending, frames) = simulation.collect(|run| poll(run.place()))?;
        return Ok((simulation, ending, frames));
    };
    let best = measure(scenario, request, &mut Runner::new(None, compute, poll))?;
    Ok((best.simulation, best.ending, Arc::unwrap_or_clone(best.frames)))
}

impl Recording {
    /// Runs to the end or to a breakdown. Unless the run `is_judged`, its error is not estimated.
    pub(crate) fn new(
        scenario: &Scenario,
        compute: Compute,
        is_judged: bool,
        mut progress: impl FnMut(f64),
    ) -> Result<Self, Error> {
        let mut poll = |place: Place| {
            progress(place.time);
            ControlFlow::Continue(())
        };
        let ((warnings, measurement, _), simulation, ending, frames) = if is_judged {
            let (mut simulation, ending, frames) = record_until(scenario, compute, &mut poll)?;
            (simulation.judge(), simulation, ending, frames)
        } else {
            let mut simulation = Simulation::new(scenario, compute)?;
            simulation.engine.skip_the_estimate();
            let (ending, frames) = simulation.collect(|run| poll(run.place()))?;
            (Default::default(), simulation, ending, frames)
        };
        let (work, breakdown) = (simulation.work(), ending.breakdown);
        let Simulation { scenario, witness, .. } = simulation;
        Ok(Self { scenario, frames, breakdown, work, measurement, warnings, witness })
    }

    /// The waves of each frame, followed from the first on. They have errors if that of the run was measured.
    pub fn waves(&self) -> Result<Vec<Vec<TrackedWave>>, Error> {
        self.waves_with_threshold(|prominence| prominence)
    }

    /// Like [`Self::waves`], but with what `change` makes of `output.prominence`.
    #[doc(hidden)]
    pub fn waves_with_threshold(
        &self,
        change: impl Fn(f64) -> f64,
    ) -> Result<Vec<Vec<TrackedWave>>, Error> {
        let mut simulation = Simulation::new(&self.scenario, Compute::default())?;
        simulation.scenario.prominence = change(self.scenario.prominence);
        (simulation.witness, simulation.measurement) =
            (self.witness.clone(), self.measurement.clone());
        Ok(self.frames.iter().map(|frame| simulation.waves_in(frame)).collect())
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

    /// The reasons not to trust the result. An `accuracy` that was not reached is one, and so is a
    /// doubt that has voided the measured error.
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
