//! A scenario and, in time, its frames.

use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result};
use kovaton_plot::{Panel, Series};
use kovaton_scenario::{Frame, Pulse, Recording, Scenario};
use kovaton_stencil::Grid;

/// A run that an experiment has asked for. Its frames are there when the analysis starts.
#[derive(Clone, Debug)]
pub struct Trial {
    name: String,
    scenario: Arc<Scenario>,
    pub(crate) recording: Arc<OnceLock<Recording>>,
    threshold_factor: f64,
}

impl Trial {
    pub(crate) fn new(name: String, scenario: Scenario) -> Self {
        Self { name, scenario: scenario.into(), recording: Arc::default(), threshold_factor: 1.0 }
    }

    pub(crate) fn with_thresholds(self, threshold_factor: f64) -> Self {
        Self { threshold_factor, ..self }
    }

    /// A threshold of our own choosing: `nominal`, or another value in a rerun.
    pub fn threshold(&self, nominal: f64) -> f64 {
        nominal * self.threshold_factor
    }

    /// The path of its scenario file, without the extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What was run.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The grid of the run.
    pub fn grid(&self) -> Grid {
        self.scenario().grid()
    }

    /// The frames, work and breakdown of the run.
    pub fn recording(&self) -> &Recording {
        self.recording.get().expect("analyses start after all runs are over")
    }

    /// The frames of the run.
    pub fn frames(&self) -> &[Frame] {
        self.recording().frames()
    }

    /// The last frame, which after a breakdown is the last good state.
    pub fn last(&self) -> &Frame {
        self.recording().last()
    }

    /// The last frame, unless the run broke down.
    pub fn finished(&self) -> Option<&Frame> {
        self.recording().breakdown().is_none().then(|| self.last())
    }

    /// The frame at `time`, if the run got there.
    pub fn reached(&self, time: f64) -> Option<&Frame> {
        self.frames().iter().find(|frame| (frame.time - time).abs() < 1e-9)
    }

    /// The frame at `time`, which an experiment cannot do without.
    pub fn at(&self, time: f64) -> Result<&Frame> {
        self.reached(time).with_context(|| {
            format!(
                "{} has no frame at t = {time}; it stopped at t = {}",
                self.name(),
                self.last().time
            )
        })
    }

    /// The largest difference from the exact wave at the end.
    pub fn error(&self) -> Option<f64> {
        self.scenario().error(self.finished()?)
    }

    /// The magnitude of the change of I1 or I2 over the run.
    pub fn drift(&self, invariant: usize) -> Option<f64> {
        let value = |frame| self.scenario().invariants(frame)[invariant - 1];
        Some((value(self.finished()?) - value(self.recording().first())).abs())
    }

    /// The pulses that stand out by the threshold `prominence`.
    pub fn pulses(&self, frame: &Frame, prominence: f64) -> Vec<Pulse> {
        Pulse::find(self.grid(), &frame.u, self.threshold(prominence))
    }

    /// The pairs `(x, value)` from `from` to `to`.
    pub fn window(&self, values: &[f64], from: f64, to: f64) -> Vec<(f64, f64)> {
        self.grid()
            .points()
            .zip(values.iter().copied())
            .filter(|point| (from..=to).contains(&point.0))
            .collect()
    }

    /// A panel of `u` from `from` to `to`, titled with the time.
    pub fn snapshot(&self, frame: &Frame, from: f64, to: f64) -> Panel {
        Panel::new("x", "u")
            .title(format!("t = {}", frame.time))
            .x_range(from, to)
            .series(Series::line(self.window(&frame.u, from, to)))
    }

    /// A panel of the phase plane, titled with the time.
    pub fn orbit(&self, frame: &Frame) -> Panel {
        let points = frame.u.iter().copied().zip(self.slope(frame));
        Panel::new("u", "∂u/∂x").title(format!("t = {}", frame.time)).series(Series::line(points))
    }

    /// `du/dx` by central differences.
    pub fn slope(&self, frame: &Frame) -> Vec<f64> {
        kovaton_stencil::Stencil::IsmailTaha.b(self.grid().dx()).apply(&frame.u)
    }

    /// Node-steps, weighted by a method's Newton iterations.
    pub(crate) fn cost(&self) -> u64 {
        let iterations =
            if self.scenario().stepping().method().name() == "midpoint" { 1 } else { 5 };
        let capturing = if self.scenario().problem().captures_shocks() { 4 } else { 1 };
        capturing * iterations * self.scenario().cost().steps * self.grid().nodes() as u64
    }
}
