//! Runs a scenario frame by frame. Every run goes through here.

use std::ops::ControlFlow;

use kovaton_input::Error;
use kovaton_integrator::{Breakdown, Compute, Integrator, SetupError, Work};
use kovaton_measure::accuracy::FAINT;
use kovaton_store::Frame;
use serde::{Deserialize, Serialize};

use crate::ends::Margin;
use crate::judgement::{LIMIT, apportion};
use crate::measurement::Measurement;
use crate::monitor::Monitor;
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
    /// The run reached its end.
    Finished,
    /// A step could not be solved.
    Breakdown,
    /// The run was told to stop, and can be resumed.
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
    /// How the run ended.
    pub status: Status,
    /// The breakdown, if there was one.
    pub breakdown: Option<Breakdown>,
}

/// How far the work has come.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub time: f64,
    /// The share of the work that is done, if this run is the last.
    pub done: f64,
    pub nodes: usize,
    /// Which of several runs it is, counting from 1.
    pub run: Option<usize>,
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
    pub(crate) measurement: Measurement,
    pub(crate) compute: Compute,
}

impl Scenario {
    /// An integrator at `t = 0`, with this `state` of [`Self::stepped`].
    pub(crate) fn integrator(
        &self,
        compute: Compute,
        state: &[f64],
    ) -> Result<Integrator, SetupError> {
        let faint = self.margin.as_ref().map_or(0.0, |margin| FAINT * margin.height);
        let integrator = Integrator::new(self.stepped(), self.stepping, compute, state)?;
        Ok(integrator
            .with_stops(self.erasures.iter().map(|erasure| erasure.time))
            .with_least_height(faint))
    }
}

impl Simulation {
    /// Sets up the run at `t = 0`. A scenario with `accuracy` or `verify` takes several runs, and
    /// is refused.
    pub fn new(scenario: &Scenario, compute: Compute) -> Result<Self, Error> {
        if scenario.request.is_some() {
            return Err(Error::input(
                "`accuracy` and `verify` take several runs: use Scenario::record or Run",
            ));
        }
        // The scenario of an earlier run may have layers that have moved.
        let margin =
            scenario.margin.as_ref().map(|margin| margin.moved_to(&scenario.problem, [0, 0]));
        let scenario = Scenario { margin: margin.transpose()?, ..scenario.clone() };
        scenario.check_memory()?;
        let integrator = scenario.integrator(compute, &scenario.stepped_start());
        let integrator = integrator.map_err(Error::input)?;
        Ok(Self {
            scenario,
            integrator,
            last_frame: None,
            erased: 0,
            monitor: Monitor::default(),
            measurement: Measurement::default(),
            compute,
        })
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

    /// The cost: max(nodes, 500) times (iterations + 20).
    pub(crate) fn effort(&self) -> f64 {
        self.scenario.stepped().grid().nodes().max(500) as f64
            * (self.work().newton_iterations + 20) as f64
    }

    #[doc(hidden)]
    pub fn place(&self) -> Place {
        let (time, nodes) = (self.time(), self.scenario.grid().nodes());
        Place { time, done: (time / self.scenario.end()).min(1.0), nodes, run: None }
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
        self.look_if_due()?;
        let slice = (SLICE / self.scenario.stepped().grid().nodes() as u64).max(1);
        let steps = slice.min(self.monitor.due - self.work().steps).min(self.steps_to_a_look());
        let reached =
            match self.integrator.advance(erasure.map_or(time, |erasure| erasure.time), steps) {
                Ok(reached) => reached,
                Err(breakdown) => return Ok(self.broken(breakdown)),
            };
        let has_moved = self.look_if_due()?;
        if has_moved || !reached {
            return Ok(Event::Working);
        }
        let Some(erasure) = erasure else {
            return Ok(match self.integrator.solution_at(time) {
                Ok(state) => {
                    self.last_frame = Some(time);
                    self.monitor.keep(&self.scenario, time, &state);
                    Event::Frame(Frame::new(time, self.scenario.seen(state)))
                }
                Err(breakdown) => self.broken(breakdown),
            });
        };
        let line = self.scenario.margin.as_ref().map_or(self.scenario.grid(), Margin::line);
        let rest = erasure.applied_to(self.integrator.state(), line);
        let fail = |error| Error::input(format!("after erasing at t = {}, {error}", erasure.time));
        self.integrator.set_state(&rest).map_err(fail)?;
        self.erased += 1;
        Ok(Event::Working)
    }

    fn broken(&self, mut breakdown: Breakdown) -> Event {
        breakdown.state = self.scenario.seen(breakdown.state);
        Event::Breakdown(breakdown)
    }

    /// The reasons not to trust the solution so far: the scenario's faults, an error of more than
    /// a few per cent of its height, or that the error is not known.
    pub fn warnings(&mut self) -> Vec<Warning> {
        self.judge().0
    }

    /// The warnings, and the estimated errors in space and in time over the range of `u`.
    pub(crate) fn judge(&mut self) -> (Vec<Warning>, Option<[f64; 2]>) {
        let (scenario, time, u) = (&self.scenario, self.time(), self.integrator.state());
        // This last sample is forgotten, so that a longer run does not depend on it.
        let mut monitor = self.monitor;
        monitor.sample(scenario, &mut self.integrator, self.compute.simd);
        monitor.keep(scenario, time, &u);
        let (estimate, measurement) = (monitor.estimate(), &self.measurement);
        let mut warnings = scenario.faults();
        let now = [self.last_frame.unwrap_or(0.0).max(time), monitor.height(scenario.window(&u))];
        let is_in_doubt =
            |warnings: &[Warning]| warnings.iter().any(|warning| warning.kind == "ends");
        if !is_in_doubt(&warnings) {
            warnings.extend(scenario.doubt_of_ends(monitor.watch, measurement, now));
        }
        // A large error that the margins may explain is no reason for a finer grid.
        let is_verified = measurement.accuracy.is_none();
        let is_explained = |error: f64| is_verified && error > LIMIT && is_in_doubt(&warnings);
        let measured = measurement.measured_error.filter(|&error| !is_explained(error));
        let both = measured.zip(estimate.ok()).filter(|_| is_verified);
        warnings.extend(both.and_then(|(error, shares)| scenario.unexplained(error, shares)));
        warnings.extend(match (&measurement.shortfall, measured, estimate) {
            (Some(shortfall), ..) => vec![shortfall.clone()],
            (_, Some(_), _) if measurement.accuracy.is_some() => vec![],
            (_, Some(error), estimate) => scenario.blame(apportion(error, estimate.ok())),
            (_, None, Ok(shares)) => scenario.blame(shares),
            (_, None, Err(_)) if measurement.measured_error.is_some() => vec![],
            (_, None, Err(doubt)) => vec![scenario.unchecked(doubt)],
        });
        warnings.extend(scenario.missed_source(&self.integrator, self.last_frame.unwrap_or(0.0)));
        if warnings.is_empty() && estimate.is_ok() {
            warnings.extend(scenario.far_from_exact(time, &scenario.seen(u)));
        }
        (warnings, estimate.ok())
    }

    /// Samples the error and looks into any margins. Tells whether that has changed the ring.
    fn look_if_due(&mut self) -> Result<bool, Error> {
        if self.work().steps >= self.monitor.due {
            self.monitor.sample(&self.scenario, &mut self.integrator, self.compute.simd);
        }
        self.mind_the_ends()
    }

    /// The present state of a run that stops early, unless the last frame is as recent.
    pub fn closing_frame(&self) -> Option<Frame> {
        let time = tidy(self.time());
        let is_new = self.last_frame.is_none_or(|last| is_later(time, last));
        is_new.then(|| Frame::new(time, self.scenario.seen(self.integrator.state())))
    }

    /// [`Self::drive`], with the frames kept in memory.
    pub(crate) fn collect(
        &mut self,
        mut poll: impl FnMut(&Self) -> ControlFlow<()>,
    ) -> Result<(Ending, Vec<Frame>), Error> {
        let mut frames = Vec::new();
        let ending = self.drive(|simulation, frame| {
            frames.extend(frame);
            Ok(poll(simulation))
        })?;
        frames.extend(self.closing_frame());
        Ok((ending, frames))
    }
}
