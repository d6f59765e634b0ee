//! The spline scheme as an engine.

use kovaton_input::Error;
use kovaton_integrator::{Compute, Work};
use kovaton_measure::accuracy::{extremes, interpolate_at};
use kovaton_spline::{Galerkin, ShortWaves};
use kovaton_store::Frame;

use super::engine::{Effort, Engine, Event, OPERATIONS, SLICE, Saved, Signs};
use crate::diagnose::judgement::Evidence;
use crate::diagnose::{Monitor, blame};
use crate::model::Scenario;

/// A Newton iteration costs so many of the five-point scheme for each cell, apart from its formula.
const WEIGHT: f64 = 10.0;
/// A step takes about so many times as long for each cell as one of the five-point scheme.
const STEP_WEIGHT: u64 = 50;
/// A cell has so many points at which the formula is evaluated.
const POINTS: f64 = 8.0;
/// An iteration costs as much as so many more cells would, and the set-up of a run as so many iterations.
const OVERHEAD_CELLS: f64 = 16.0;
const SET_UP: f64 = 100.0;

#[derive(Debug)]
pub(super) struct Spline {
    run: Galerkin,
    /// What the equation does to the shortest waves at the start.
    short_waves: ShortWaves,
    /// The greatest rate of those waves at the end, if a wall has data in `t`.
    fastest: f64,
}

impl Spline {
    pub(super) fn new(scenario: &Scenario, compute: Compute) -> Result<Self, Error> {
        let run = scenario.galerkin(scenario.solver_grid(), scenario.grid().nodes(), compute.simd);
        let mut run = run.map_err(Error::input)?;
        Ok(Self { short_waves: run.short_waves(), fastest: 0.0, run })
    }

    fn look_at_short_waves(&mut self, scenario: &Scenario) {
        if scenario.problem.timed_data().next().is_some() {
            self.fastest = self.run.short_waves().fastest;
        }
    }
}

impl Engine for Spline {
    fn time(&self) -> f64 {
        self.run.time()
    }

    fn state(&self) -> Vec<f64> {
        self.run.frame()
    }

    fn advance(&mut self, scenario: &mut Scenario, time: f64) -> Result<Event, Error> {
        // The data need not meet the conditions, nor be smooth, so no spline stands for them.
        if time == 0.0 {
            let u = scenario.grid().points().map(|x| scenario.initial.at(scenario.grid(), x));
            return Ok(Event::Frame(Frame::new(time, u.collect())));
        }
        let steps = (SLICE / (STEP_WEIGHT * scenario.solver_grid().nodes() as u64)).max(1);
        let event = self.run.advance(time, steps).and_then(|has_come| match has_come {
            true => Ok(Event::Frame(Frame::new(time, self.run.solution_at(time)?))),
            false => Ok(Event::Working),
        });
        if matches!(event, Ok(Event::Frame(_))) && time == scenario.end() {
            self.look_at_short_waves(scenario);
        }
        Ok(event.unwrap_or_else(Event::Breakdown))
    }

    fn rate(&mut self, scenario: &Scenario, frame: &Frame) -> Option<Vec<f64>> {
        let grid = scenario.grid();
        let u = |x: f64| interpolate_at(&frame.u, grid.ends(), (x - grid.start()) / grid.length());
        self.run.rate_of_change(frame.time, &u).filter(|rate| rate.len() == frame.u.len())
    }

    fn work(&self) -> Work {
        self.run.work()
    }

    fn effort(&self, scenario: &Scenario) -> Effort {
        let Work { steps, rejected_steps, newton_iterations, .. } = self.work();
        let frames =
            scenario.schedule.frames() * self.time() / scenario.end().max(f64::MIN_POSITIVE);
        // Each frame takes a side step.
        let iterations = newton_iterations as f64
            * (1.0 + frames / (steps + rejected_steps + 1) as f64)
            + SET_UP;
        let each = iterations * (WEIGHT + POINTS * self.run.operations() as f64 / OPERATIONS);
        let on_nodes = each * scenario.solver_grid().cells() as f64;
        Effort { on_nodes, total: on_nodes + each * OVERHEAD_CELLS }
    }

    fn signs(&self) -> Signs {
        let fastest = self.fastest.max(self.short_waves.fastest);
        Signs { short_waves: ShortWaves { fastest, ..self.short_waves }, ..Signs::default() }
    }

    fn evidence(&mut self, scenario: &Scenario, time: f64) -> Evidence {
        let u = self.state();
        let span = extremes(&[&scenario.initial_state()[..], &u].concat());
        let doubts = [
            blame::fast_source(scenario, time, span, span.1.max(-span.0)),
            blame::coarse_frames(scenario, &u),
        ];
        let doubts = doubts.into_iter().flatten().collect();
        Evidence { monitor: Monitor::without_an_estimate(), time: self.time(), u, doubts }
    }

    fn save(&self, _: &Scenario) -> Saved {
        Saved::of_words(self.run.snapshot())
    }

    fn restore(
        &mut self,
        scenario: &mut Scenario,
        saved: Saved,
    ) -> Result<Result<(), String>, Error> {
        let restored = self.run.restore(&saved.words()).map_err(|error| error.to_string());
        Ok(restored.map(|()| self.look_at_short_waves(scenario)))
    }
}
