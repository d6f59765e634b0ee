//! Runs a scenario frame by frame. Every run goes through here.

use std::ops::ControlFlow;

use kovaton_input::Error;
use kovaton_integrator::{Breakdown, Compute, Integrator, Work};
use kovaton_store::Frame;
use serde::{Deserialize, Serialize};

use crate::monitor::{Monitor, missed_source};
use crate::scenario::Scenario;
use crate::schedule::{is_later, just_before, tidy};
use crate::warning::Warning;

/// The node-steps between returns to the caller: some tens of milliseconds.
const SLICE: u64 = 1_000_000;

/// What a slice of work led to.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// Steps were taken, and the next frame is still ahead.
    Working,
    /// An output time was reached.
    Frame(Frame),
    /// The last frame has been given.
    Finished,
    /// A step could not be solved.
    Breakdown(Breakdown),
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It reached its end.
    Finished,
    /// A step could not be solved.
    Breakdown,
    /// It was told to stop, and can be resumed.
    Interrupted,
}

impl Status {
    /// The word used in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::Breakdown => "breakdown",
            Self::Interrupted => "interrupted",
        }
    }
}

/// Why [`Simulation::drive`] has returned.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ending {
    /// In a word.
    pub status: Status,
    /// The breakdown, if there was one.
    pub breakdown: Option<Breakdown>,
}

/// A scenario being run.
#[derive(Debug)]
pub struct Simulation {
    pub(crate) scenario: Scenario,
    pub(crate) integrator: Integrator,
    /// The time of the last frame given.
    pub(crate) last_frame: Option<f64>,
    /// How many erasures are done.
    pub(crate) erased: usize,
    pub(crate) monitor: Monitor,
    pub(crate) compute: Compute,
}

/// All the frames of a run.
#[derive(Clone, Debug)]
pub struct Recording {
    frames: Vec<Frame>,
    breakdown: Option<Breakdown>,
    work: Work,
    warnings: Vec<Warning>,
}

impl Simulation {
    /// Sets up the run at `t = 0`.
    pub fn new(scenario: &Scenario, compute: Compute) -> Result<Self, Error> {
        scenario.check_memory()?;
        let initial = scenario.initial_state();
        let integrator = Integrator::new(&scenario.problem, scenario.stepping, compute, &initial);
        let stops = scenario.erasures.iter().map(|erasure| erasure.time);
        let integrator = integrator.map_err(Error::input)?.with_stops(stops);
        let (scenario, monitor) = (scenario.clone(), Monitor::default());
        Ok(Self { scenario, integrator, last_frame: None, erased: 0, monitor, compute })
    }

    /// The scenario being run.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The time of the last step.
    pub fn time(&self) -> f64 {
        self.integrator.time()
    }

    /// The work done so far.
    pub fn work(&self) -> Work {
        self.integrator.work()
    }

    /// Runs to the end or to a breakdown, or until `observer` breaks, after which it may be called
    /// again. The observer gets each frame, and `None` every so often in between.
    pub fn drive(
        &mut self,
        mut observer: impl FnMut(&Self, Option<Frame>) -> Result<ControlFlow<()>, Error>,
    ) -> Result<Ending, Error> {
        let (status, breakdown) = loop {
            let frame = match self.advance()? {
                Event::Working => None,
                Event::Frame(frame) => Some(frame),
                Event::Finished => break (Status::Finished, None),
                Event::Breakdown(breakdown) => break (Status::Breakdown, Some(breakdown)),
            };
            if observer(self, frame)?.is_break() {
                break (Status::Interrupted, None);
            }
        };
        Ok(Ending { status, breakdown })
    }

    /// The next output time whose solution can still be had. A resumed run may have others.
    pub(crate) fn next_frame(&self) -> Option<f64> {
        let erased = self.scenario.erasures.iter().take(self.erased).map(|erasure| erasure.time);
        let passed = erased.fold(just_before(self.time()), f64::max);
        self.scenario.schedule.after(self.last_frame.map(|last| last.max(passed)))
    }

    /// Works for a moment, or up to the next frame.
    pub fn advance(&mut self) -> Result<Event, Error> {
        let Some(time) = self.next_frame() else { return Ok(Event::Finished) };
        let erasure = self.scenario.erasures.get(self.erased).copied();
        let erasure = erasure.filter(|erasure| is_later(time, erasure.time));
        self.sample_if_due();
        let slice = (SLICE / self.scenario.grid().nodes() as u64).max(1);
        let steps = slice.min(self.monitor.due - self.work().steps);
        let reached = match self.integrator.advance(erasure.map_or(time, |own| own.time), steps) {
            Ok(reached) => reached,
            Err(breakdown) => return Ok(Event::Breakdown(breakdown)),
        };
        self.sample_if_due();
        if !reached {
            return Ok(Event::Working);
        }
        let Some(erasure) = erasure else {
            return Ok(self.integrator.solution_at(time).map_or_else(Event::Breakdown, |u| {
                self.last_frame = Some(time);
                Event::Frame(Frame::new(time, u))
            }));
        };
        let rest = erasure.applied_to(self.integrator.state(), self.scenario.grid());
        let fail = |error| Error::input(format!("after erasing at t = {}, {error}", erasure.time));
        self.integrator.set_state(&rest).map_err(fail)?;
        self.erased += 1;
        Ok(Event::Working)
    }

    /// The reasons not to trust the solution so far: the scenario's faults, and an estimated error
    /// in space or in time of more than about 3% of its height.
    pub fn warnings(&mut self) -> Vec<Warning> {
        self.judge().0
    }

    /// The warnings, and the estimated errors in space and in time over the range of `u`.
    pub(crate) fn judge(&mut self) -> (Vec<Warning>, [f64; 2]) {
        // This last sample is forgotten, so that a longer run does not depend on it.
        let mut monitor = self.monitor;
        monitor.sample(&self.scenario, &mut self.integrator, self.compute.simd);
        let mut warnings = self.scenario.faults();
        warnings.extend(monitor.warnings(&self.scenario, self.time()));
        let reached = self.last_frame.unwrap_or(0.0);
        warnings.extend(missed_source(&self.scenario, &self.integrator, reached));
        (warnings, monitor.shares())
    }

    fn sample_if_due(&mut self) {
        if self.work().steps >= self.monitor.due {
            self.monitor.sample(&self.scenario, &mut self.integrator, self.compute.simd);
        }
    }

    /// The present state of a run that stops early, unless the last frame is as recent.
    pub fn closing_frame(&self) -> Option<Frame> {
        let time = tidy(self.time());
        let is_new = self.last_frame.is_none_or(|last| is_later(time, last));
        is_new.then(|| Frame::new(time, self.integrator.state()))
    }

    /// Runs to the end or to a breakdown. The recording has no warnings yet.
    fn record(&mut self, mut progress: impl FnMut(f64)) -> Result<Recording, Error> {
        let mut frames = Vec::new();
        let Ending { breakdown, .. } = self.drive(|simulation, frame| {
            frames.extend(frame);
            progress(simulation.time());
            Ok(ControlFlow::Continue(()))
        })?;
        frames.extend(self.closing_frame());
        Ok(Recording { frames, breakdown, work: self.work(), warnings: Vec::new() })
    }
}

impl Scenario {
    /// Runs to the end or to a breakdown, keeping all frames in memory. `progress` is told the
    /// time every so often.
    pub fn record(&self, compute: Compute, progress: impl FnMut(f64)) -> Result<Recording, Error> {
        let mut simulation = Simulation::new(self, compute)?;
        let recording = simulation.record(progress)?;
        Ok(Recording { warnings: simulation.warnings(), ..recording })
    }

    /// The same frames without the estimate of their error, and so without warnings.
    #[doc(hidden)]
    pub fn record_unjudged(
        &self,
        compute: Compute,
        progress: impl FnMut(f64),
    ) -> Result<Recording, Error> {
        let mut simulation = Simulation::new(self, compute)?;
        simulation.monitor.due = u64::MAX;
        simulation.record(progress)
    }
}

impl Recording {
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

    /// The reasons not to trust the result.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The work that the run took.
    pub fn work(&self) -> Work {
        self.work
    }
}
