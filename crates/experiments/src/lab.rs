//! The runs that experiments ask for. Each is a scenario, and is run once however many ask.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result};
use kovaton_plot::{Panel, Series};
use kovaton_scenario::{Compute, Draft, Frame, Pulse, Recording, Scenario};
use kovaton_stencil::Grid;
use rayon::prelude::*;

use crate::findings::Findings;

/// What an experiment does once its runs are over.
pub(crate) type Analysis = Box<dyn Fn(&mut Findings) -> Result<()> + Send + Sync>;

/// A scenario and, in time, its frames.
#[derive(Clone, Debug)]
pub(crate) struct Run(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    name: String,
    scenario: Scenario,
    recording: OnceLock<Recording>,
}

#[derive(Debug, Default)]
pub(crate) struct Lab {
    runs: BTreeMap<String, Run>,
    /// The runs asked for since this was last emptied.
    pub(crate) requested: Vec<Run>,
}

impl Lab {
    /// A built-in scenario with overrides, which are separated by spaces.
    pub(crate) fn run(&mut self, preset: &str, overrides: &str) -> Result<Run> {
        let (mut draft, mut name) = (Draft::preset(preset)?, preset.to_owned());
        for assignment in overrides.split_whitespace() {
            let before = draft.to_string();
            draft.set(assignment)?;
            if draft.to_string() != before {
                let short = assignment.split_once('.').map_or(assignment, |parts| parts.1);
                name += &format!(
                    "_{}",
                    short
                        .replace("/", "over")
                        .replace("*", "x")
                        .replace(['[', ']', '(', ')'], "")
                        .replace(['=', ','], "-")
                );
            }
        }
        self.register(name, &draft)
    }

    /// The same under a name of its own, for overrides that would make too long a name.
    pub(crate) fn run_named(&mut self, name: &str, preset: &str, overrides: &str) -> Result<Run> {
        let mut draft = Draft::preset(preset)?;
        overrides.split_whitespace().try_for_each(|assignment| draft.set(assignment))?;
        self.register(name.into(), &draft)
    }

    fn register(&mut self, name: String, draft: &Draft) -> Result<Run> {
        if !self.runs.contains_key(&name) {
            let inner =
                Inner { name: name.clone(), scenario: draft.check()?, recording: OnceLock::new() };
            self.runs.insert(name.clone(), Run(Arc::new(inner)));
        }
        let run = self.runs[&name].clone();
        if self.requested.iter().all(|earlier| earlier.name() != name) {
            self.requested.push(run.clone());
        }
        Ok(run)
    }

    /// One run for each item.
    pub(crate) fn runs<T: Copy>(
        &mut self,
        preset: &str,
        items: &[T],
        overrides: impl Fn(T) -> String,
    ) -> Result<Vec<(T, Run)>> {
        items.iter().map(|&item| Ok((item, self.run(preset, &overrides(item))?))).collect()
    }

    /// Runs everything on the current thread pool, the longest first. `progress` is told the
    /// share that is done.
    pub(crate) fn execute(&self, compute: Compute, progress: &(impl Fn(f64) + Sync)) -> Result<()> {
        let mut runs: Vec<&Run> = self.runs.values().collect();
        runs.sort_by_key(|run| std::cmp::Reverse(run.cost()));
        let (total, done) = (runs.iter().map(|run| run.cost()).sum::<u64>(), AtomicU64::new(0));
        runs.into_iter().par_bridge().try_for_each(|run| {
            let (cost, mut counted) = (run.cost() as f64, 0);
            let mut report = |time: f64| {
                let reached = ((cost * time / run.scenario().end()) as u64).max(counted);
                let more = reached - std::mem::replace(&mut counted, reached);
                progress((done.fetch_add(more, Ordering::Relaxed) + more) as f64 / total as f64);
            };
            let recording = run.scenario().record(compute, &mut report)?;
            report(run.scenario().end());
            run.0.recording.get_or_init(|| recording);
            Ok(())
        })
    }
}

impl Run {
    pub(crate) fn name(&self) -> &str {
        &self.0.name
    }

    pub(crate) fn scenario(&self) -> &Scenario {
        &self.0.scenario
    }

    pub(crate) fn grid(&self) -> Grid {
        self.scenario().grid()
    }

    pub(crate) fn recording(&self) -> &Recording {
        self.0.recording.get().expect("analyses start after all runs are over")
    }

    pub(crate) fn frames(&self) -> &[Frame] {
        self.recording().frames()
    }

    pub(crate) fn last(&self) -> &Frame {
        self.recording().last()
    }

    /// The last frame, unless the run broke down.
    pub(crate) fn finished(&self) -> Option<&Frame> {
        self.recording().breakdown().is_none().then(|| self.last())
    }

    /// The frame at `time`, if the run got there.
    pub(crate) fn reached(&self, time: f64) -> Option<&Frame> {
        self.frames().iter().find(|frame| (frame.time - time).abs() < 1e-9)
    }

    /// The frame at `time`, which an experiment cannot do without.
    pub(crate) fn at(&self, time: f64) -> Result<&Frame> {
        self.reached(time).with_context(|| {
            format!(
                "{} has no frame at t = {time}; it stopped at t = {}",
                self.name(),
                self.last().time
            )
        })
    }

    /// The largest difference from the exact wave at the end.
    pub(crate) fn error(&self) -> Option<f64> {
        self.scenario().error(self.finished()?)
    }

    /// The magnitude of the change of I1 or I2 over the run.
    pub(crate) fn drift(&self, invariant: usize) -> Option<f64> {
        let value = |frame| self.scenario().invariants(frame)[invariant - 1];
        Some((value(self.finished()?) - value(self.recording().first())).abs())
    }

    pub(crate) fn pulses(&self, frame: &Frame, prominence: f64) -> Vec<Pulse> {
        Pulse::find(self.grid(), &frame.u, prominence)
    }

    /// The pairs `(x, value)` from `from` to `to`.
    pub(crate) fn window(&self, values: &[f64], from: f64, to: f64) -> Vec<(f64, f64)> {
        self.grid()
            .points()
            .zip(values.iter().copied())
            .filter(|point| (from..=to).contains(&point.0))
            .collect()
    }

    /// A panel of `u` from `from` to `to`, titled with the time.
    pub(crate) fn snapshot(&self, frame: &Frame, from: f64, to: f64) -> Panel {
        Panel::new("x", "u")
            .title(format!("t = {}", frame.time))
            .x_range(from, to)
            .series(Series::line(self.window(&frame.u, from, to)))
    }

    /// A panel of the phase plane, titled with the time.
    pub(crate) fn orbit(&self, frame: &Frame) -> Panel {
        let points = frame.u.iter().copied().zip(self.slope(frame));
        Panel::new("u", "∂u/∂x").title(format!("t = {}", frame.time)).series(Series::line(points))
    }

    /// `du/dx` by central differences.
    pub(crate) fn slope(&self, frame: &Frame) -> Vec<f64> {
        kovaton_stencil::Stencil::IsmailTaha.b(self.grid().dx()).apply(&frame.u)
    }

    /// Node-steps, weighted by a method's Newton iterations.
    fn cost(&self) -> u64 {
        let iterations =
            if self.scenario().stepping().method().name() == "midpoint" { 1 } else { 5 };
        iterations * self.scenario().cost().steps * self.grid().nodes() as u64
    }
}
