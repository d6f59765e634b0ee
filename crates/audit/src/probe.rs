//! Runs that an analysis chooses as it goes, as a bisection does.

use std::ops::ControlFlow;

use anyhow::{Context, Result};
use kovaton_scenario::{Compute, Frame, Simulation};

use crate::lab::overridden;

/// Makes runs on demand. They keep no frames, and get no scenario file.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub(crate) compute: Compute,
}

impl Probe {
    /// Runs a built-in scenario with overrides until `decide` has an answer for a frame. A run that
    /// ends or breaks down before that is an error.
    pub fn run_until<T>(
        self,
        preset: &str,
        overrides: &str,
        decide: impl Fn(&Frame) -> Option<T>,
    ) -> Result<T> {
        let mut simulation =
            Simulation::new(&overridden(preset, overrides)?.check()?, self.compute)?;
        let mut answer = None;
        simulation.drive(|_, frame| {
            answer = frame.as_ref().and_then(&decide);
            Ok(if answer.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        let time = simulation.time();
        answer.with_context(|| format!("{preset} with `{overrides}` stops undecided at t = {time}"))
    }
}
