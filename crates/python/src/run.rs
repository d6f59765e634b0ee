//! Runs: frame by frame, into memory, and into a folder.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use kovaton_scenario::{Class, Error, Frame, Frames, Run, Scenario, Simulation, Status, Summary};
use kovaton_workbench::{Watcher, breakdown_message, facts, pictures};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use serde_json::json;

use crate::draft::Draft;
use crate::supervise::{Relay, as_argument, compute, exception, locked, supervise};

type Array<'py> = Bound<'py, PyArray1<f64>>;

/// A summary with its words, as JSON.
fn report(summary: &Summary, scenario: &Scenario) -> String {
    let breakdown =
        summary.breakdown.clone().map(|breakdown| breakdown_message(&breakdown.spelt(as_argument)));
    let warnings =
        Vec::from_iter(summary.warnings.iter().map(|warning| warning.spelt(as_argument)));
    let facts = facts(summary, scenario);
    json!({ "summary": summary, "facts": facts, "warnings": warnings, "breakdown": breakdown })
        .to_string()
}

fn check(draft: &kovaton_scenario::Draft, relay: &Relay) -> Result<Scenario, Error> {
    let scenario = draft.check()?;
    // The faults come with the result.
    let doubts = scenario.doubts();
    doubts
        .iter()
        .filter(|doubt| doubt.class < Class::Warning)
        .for_each(|doubt| relay.tell_of(doubt));
    Ok(scenario)
}

/// A simulation that hands out its frames, and keeps what its summary needs.
struct Feed {
    simulation: Simulation,
    /// The first frame and the latest, and the count.
    ends: Option<[Frame; 2]>,
    count: u64,
    report: Option<String>,
}

impl Feed {
    fn new(scenario: &Scenario, threads: usize) -> Result<Self, Error> {
        Ok(Self {
            simulation: Simulation::new(scenario, compute(threads))?,
            ends: None,
            count: 0,
            report: None,
        })
    }

    /// The next frame, unless the run is over or was told to stop.
    fn next(&mut self, relay: &Relay) -> Result<Option<&Frame>, Error> {
        if self.report.is_some() || relay.should_stop() {
            return Ok(None);
        }
        let mut next = None;
        let ending = self.simulation.drive(|simulation, frame| {
            relay.progress(simulation.time() / simulation.scenario().end(), &String::new);
            next = frame;
            Ok(if next.is_some() { ControlFlow::Break(()) } else { relay.flow() })
        })?;
        let is_over = ending.status != Status::Interrupted;
        let next = if is_over { self.simulation.closing_frame() } else { next };
        let is_new = next.map(|frame| self.keep(frame)).is_some();
        if let Some(ends) = self.ends.as_ref().filter(|_| is_over) {
            let breakdown = ending.breakdown.as_ref();
            let summary = Summary::new(
                &mut self.simulation,
                ends.each_ref(),
                self.count,
                ending.status,
                breakdown,
            );
            self.report = Some(report(&summary, self.simulation.scenario()));
        }
        Ok(self.ends.as_ref().filter(|_| is_new).map(|ends| &ends[1]))
    }

    fn keep(&mut self, frame: Frame) {
        self.count += 1;
        // The waves of the last frame have their numbers from all before it.
        self.simulation.waves_in(&frame);
        match &mut self.ends {
            Some(ends) => ends[1] = frame,
            empty => *empty = Some([frame.clone(), frame]),
        }
    }
}

#[pyclass(frozen, module = "kovaton._core")]
pub(crate) struct Stream(Mutex<Feed>);

#[pymethods]
impl Stream {
    #[new]
    fn new(draft: &Draft, threads: usize, listener: &Bound<'_, PyAny>) -> PyResult<Self> {
        supervise(listener, |relay| Feed::new(&check(&draft.0, relay)?, threads))
            .map(Mutex::new)
            .map(Self)
    }

    fn advance<'py>(&self, listener: &Bound<'py, PyAny>) -> PyResult<Option<(f64, Array<'py>)>> {
        let frame = supervise(listener, |relay| Ok(locked(&self.0).next(relay)?.cloned()))?;
        Ok(frame.map(|frame| (frame.time, frame.u.into_pyarray(listener.py()))))
    }

    fn report(&self) -> Option<String> {
        locked(&self.0).report.clone()
    }
}

/// The scenario of a result as text, the nodes, the times, all frames end to end, and the report.
type Recorded<T> = (String, T, T, T, String);

/// Runs in memory.
#[pyfunction]
pub(crate) fn record<'py>(
    draft: &Draft,
    threads: usize,
    listener: &Bound<'py, PyAny>,
) -> PyResult<Recorded<Array<'py>>> {
    let (text, x, times, values, report) = supervise(listener, |relay| {
        let scenario = check(&draft.0, relay)?;
        scenario.check_memory_with_frames()?;
        if scenario.is_measured() {
            return record_measured(&scenario, threads, relay);
        }
        let (mut feed, mut times) = (Feed::new(&scenario, threads)?, Vec::new());
        let mut values =
            Vec::with_capacity(scenario.cost().frames as usize * scenario.grid().nodes());
        while let Some(frame) = feed.next(relay)? {
            times.push(frame.time);
            values.extend_from_slice(&frame.u);
        }
        let (x, report) = (scenario.grid().points().collect(), feed.report.unwrap_or_default());
        Ok((draft.0.to_string(), x, times, values, report))
    })?;
    let [x, times, values] = [x, times, values].map(|array| array.into_pyarray(listener.py()));
    Ok((text, x, times, values, report))
}

fn record_measured(
    scenario: &Scenario,
    threads: usize,
    relay: &Relay,
) -> Result<Recorded<Vec<f64>>, Error> {
    let (mut simulation, ending, frames) = scenario.record_until(compute(threads), |place| {
        relay.progress(place.done, &String::new);
        relay.flow()
    })?;
    simulation.follow_waves(&frames);
    let (ends, count) = ([&frames[0], &frames[frames.len() - 1]], frames.len() as u64);
    let summary =
        Summary::new(&mut simulation, ends, count, ending.status, ending.breakdown.as_ref());
    let (chosen, times) = (simulation.scenario(), frames.iter().map(|frame| frame.time).collect());
    let values = frames.into_iter().flat_map(|frame| frame.u).collect();
    Ok((
        chosen.resolved().to_string(),
        chosen.grid().points().collect(),
        times,
        values,
        report(&summary, chosen),
    ))
}

fn finish(run: Run, plots: bool, relay: &Relay) -> Result<(), Error> {
    let gif = run.had_animation();
    let (summary, mut folder, scenario) = run.finish_with(|place| {
        relay.progress(place.done, &String::new);
        relay.flow()
    })?;
    if plots && summary.status != Status::Interrupted {
        pictures::draw(&mut folder, &scenario, gif)
    } else {
        Ok(())
    }
}

/// Runs into a result folder.
#[pyfunction]
pub(crate) fn write(
    draft: &Draft,
    out: PathBuf,
    force: bool,
    plots: bool,
    threads: usize,
    listener: &Bound<'_, PyAny>,
) -> PyResult<()> {
    // A warning may be raised as an error, and must then come before an earlier result is removed.
    let scenario = supervise(listener, |relay| check(&draft.0, relay))?;
    supervise(listener, |relay| {
        finish(Run::create(&scenario, &out, force, compute(threads))?, plots, relay)
    })
}

#[pyfunction]
pub(crate) fn resume(
    folder: PathBuf,
    overrides: Vec<String>,
    plots: bool,
    threads: usize,
    listener: &Bound<'_, PyAny>,
) -> PyResult<()> {
    supervise(listener, |relay| {
        finish(Run::resume(&folder, &overrides, compute(threads))?, plots, relay)
    })
}

/// The report of a folder, unless its run was killed or is still going on.
#[pyfunction]
pub(crate) fn read_summary(folder: PathBuf) -> PyResult<Option<String>> {
    let read = |folder: &Path| {
        Summary::read(folder)?
            .map(|summary| Ok(report(&summary, &Run::draft_in(folder)?.check()?)))
            .transpose()
    };
    read(&folder).map_err(exception)
}

/// The times, and all frames end to end.
#[pyfunction]
pub(crate) fn read_frames<'py>(
    folder: PathBuf,
    nodes: usize,
    listener: &Bound<'py, PyAny>,
) -> PyResult<(Array<'py>, Array<'py>)> {
    let (times, values) = supervise(listener, |relay| {
        let frames = Frames::open(&folder, nodes)?;
        let (mut times, mut values) = (Vec::new(), Vec::new());
        values
            .try_reserve_exact(frames.len() * nodes)
            .map_err(|error| Error::io(&folder, std::io::Error::other(error)))?;
        for frame in frames.take_while(|_| !relay.should_stop()) {
            let Frame { time, u, .. } = frame?;
            times.push(time);
            values.extend(u);
        }
        Ok((times, values))
    })?;
    Ok((times.into_pyarray(listener.py()), values.into_pyarray(listener.py())))
}
