//! Runs a scenario frame by frame. Every run goes through here.

use std::ops::ControlFlow;

use kovaton_ends::Margin;
use kovaton_input::Error;
use kovaton_integrator::{Breakdown, Compute, Work};
use kovaton_store::Frame;
use serde::{Deserialize, Serialize};

use super::engine::{Effort, Engine, Event};
use super::fourier::Fourier;
use super::pade::Pade;
use super::spline::Spline;
use super::tracking::Tracker;
use super::witness::Witness;
use crate::diagnose::judgement;
use crate::model::{Measurement, Scenario};
use crate::spec::{Scheme, is_later, just_before, tidy};
use crate::warning::Warning;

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
    pub(crate) engine: Box<dyn Engine>,
    /// The time of the last frame given.
    pub(crate) last_frame: Option<f64>,
    pub(crate) measurement: Measurement,
    /// The run whose difference from this one has measured its error.
    pub(crate) witness: Option<Witness>,
    pub(super) tracker: Option<Tracker>,
    pub(crate) compute: Compute,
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
        let engine: Box<dyn Engine> = match (scenario.scheme(), &scenario.space.split) {
            (Some(Scheme::Spline), _) => Box::new(Spline::new(&scenario, compute)?),
            (_, Some(split)) => Box::new(Fourier::new(&scenario, split, compute)?),
            _ => Box::new(Pade::new(&scenario, compute)?),
        };
        Ok(Self {
            scenario,
            engine,
            last_frame: None,
            measurement: Measurement::default(),
            witness: None,
            tracker: None,
            compute,
        })
    }

    /// The scenario being run.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The time of the last step.
    pub fn time(&self) -> f64 {
        self.engine.time()
    }

    /// The work done so far.
    pub fn work(&self) -> Work {
        self.engine.work()
    }

    pub(crate) fn effort(&self) -> Effort {
        self.engine.effort(&self.scenario)
    }

    #[doc(hidden)]
    pub fn place(&self) -> Place {
        let (time, nodes) = (self.time(), self.scenario.solver_grid().nodes());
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
        let erased =
            self.scenario.erasures.iter().take(self.engine.erased()).map(|erasure| erasure.time);
        let passed = erased.fold(just_before(self.time()), f64::max);
        self.scenario.schedule.after(self.last_frame.map(|last| last.max(passed)))
    }

    /// Works for a moment, or up to the next frame.
    pub fn advance(&mut self) -> Result<Event, Error> {
        let Some(time) = self.next_frame() else { return Ok(Event::Finished) };
        let event = self.engine.advance(&mut self.scenario, time)?;
        if matches!(event, Event::Frame(_)) {
            self.last_frame = Some(time);
        }
        Ok(event)
    }

    /// The reasons not to trust the solution so far: the scenario's faults, an error of more than
    /// a few per cent of its height, or that the error is not known.
    pub fn warnings(&mut self) -> Vec<Warning> {
        self.judge().0
    }

    /// The warnings, the measurement that they leave, and the estimated errors in space and in time.
    pub(crate) fn judge(&mut self) -> (Vec<Warning>, Measurement, Option<[f64; 2]>) {
        let time = self.last_frame.unwrap_or(0.0).max(self.time());
        let (evidence, mut measurement) =
            (self.engine.evidence(&self.scenario, time), self.measurement.clone());
        let estimate = evidence.monitor.estimate().ok();
        (judgement::judge(&self.scenario, time, evidence, &mut measurement), measurement, estimate)
    }

    /// The present state of a run that stops early, unless the last frame is as recent.
    pub fn closing_frame(&self) -> Option<Frame> {
        let time = tidy(self.time());
        let is_new = self.last_frame.is_none_or(|last| is_later(time, last));
        is_new.then(|| Frame::new(time, self.scenario.seen(self.engine.state())))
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
