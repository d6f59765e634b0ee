//! Runs a scenario frame by frame. Every run goes through here.

use std::ops::ControlFlow;

use kovaton_ends::Margin;
use kovaton_input::Error;
use kovaton_integrator::{Breakdown, Compute, Integrator, SetupError, Work};
use kovaton_measure::accuracy::FAINT;
use kovaton_store::Frame;
use serde::{Deserialize, Serialize};

use crate::diagnose::{Monitor, judgement};
use crate::model::{Measurement, Scenario};
use crate::spec::{is_later, just_before, tidy};
use crate::warning::Warning;

/// The node-steps between returns to the caller: some tens of milliseconds.
const SLICE: u64 = 1_000_000;
/// So many operations of a source cost about as much as a Newton iteration without it.
const OPERATIONS: f64 = 20.0;
/// A pivoted solve costs about so many plain ones.
const PIVOTING: u64 = 100;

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

/// An integrator at `t = 0`, with this `state` of the problem that `scenario` steps.
pub(super) fn integrator(
    scenario: &Scenario,
    compute: Compute,
    state: &[f64],
) -> Result<Integrator, SetupError> {
    let faint = scenario.margin.as_ref().map_or(0.0, |margin| FAINT * margin.height);
    let stops = scenario.erasures.iter().map(|erasure| erasure.time);
    let integrator = Integrator::new(scenario.stepped(), scenario.stepping, compute, state)?;
    Ok(integrator.with_stops(stops).with_least_height(faint))
}

impl Simulation {
    /// Sets up the run at `t = 0`. A scenario with `accuracy` or `verify` takes several runs, and
    /// is refused.
    pub fn new(scenario: &Scenario, compute: Compute) -> Result<Self, Error> {
        if scenario.request.is_some() {
            let why = "`accuracy` and `verify` take several runs: use Scenario::record or Run";
            return Err(Error::input(why));
        }
        // The scenario of an earlier run may have layers that have moved.
        let at_first = |margin: &Margin| margin.moved_to(&scenario.problem, [0, 0]);
        let margin = scenario.margin.as_ref().map(at_first).transpose().map_err(Error::input)?;
        let scenario = Scenario { margin, ..scenario.clone() };
        scenario.check_memory()?;
        let integrator =
            integrator(&scenario, compute, &scenario.stepped_start()).map_err(Error::input)?;
        let (last_frame, erased, monitor, measurement) = Default::default();
        Ok(Self { scenario, integrator, last_frame, erased, monitor, measurement, compute })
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

    /// The cost of the run: [`Self::work_on_nodes`] as if it had at least 500, and its looks at a source.
    pub(crate) fn effort(&self) -> f64 {
        let padding = (500.0 / self.scenario.stepped().grid().nodes() as f64).max(1.0);
        self.work_on_nodes() * padding
            + self.source_weight() * self.integrator.looks_at_the_source()
    }

    /// The nodes times (iterations + 20). A long source and pivoted solves count for their cost.
    pub(crate) fn work_on_nodes(&self) -> f64 {
        let iterations = self.work().newton_iterations + 20 + PIVOTING * self.work().pivoted_solves;
        self.scenario.stepped().grid().nodes() as f64
            * iterations as f64
            * self.source_weight().max(1.0)
    }

    fn source_weight(&self) -> f64 {
        self.scenario.problem.equation().source().map_or(0, |source| source.operations()) as f64
            / OPERATIONS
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
        let target = erasure.map_or(time, |erasure| erasure.time);
        let reached = match self.integrator.advance(target, steps) {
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

    /// The warnings, the measurement that they leave, and the estimated errors in space and in time.
    pub(crate) fn judge(&mut self) -> (Vec<Warning>, Measurement, Option<[f64; 2]>) {
        // This last sample is forgotten, so that a longer run does not depend on it.
        let (scenario, mut monitor, mut measurement) =
            (&self.scenario, self.monitor, self.measurement.clone());
        monitor.sample(scenario, &mut self.integrator, self.compute.simd);
        monitor.keep(scenario, self.time(), &self.integrator.state());
        let reached = (&self.integrator, self.last_frame.unwrap_or(0.0).max(self.time()));
        let warnings = judgement::judge(scenario, reached, monitor, &mut measurement);
        (warnings, measurement, monitor.estimate().ok())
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
