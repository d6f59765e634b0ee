//! The five-point scheme as an engine, with what it alone has: erasures, margins and the estimate of the error.

use kovaton_ends::{Margin, Watch};
use kovaton_input::Error;
use kovaton_integrator::{Breakdown, Compute, Integrator, SetupError, Work};
use kovaton_measure::accuracy::FAINT;
use kovaton_stencil::Ends;
use kovaton_store::Frame;

use super::engine::{Effort, Engine, Event, OPERATIONS, SLICE, Saved, Signs};
use crate::diagnose::judgement::Evidence;
use crate::diagnose::{Monitor, blame};
use crate::model::Scenario;
use crate::spec::is_later;

/// The format of its checkpoints.
const FORMAT: u64 = 4;
/// A pivoted solve costs about so many plain ones.
const PIVOTING: u64 = 100;

#[derive(Debug)]
pub(super) struct Pade {
    pub(super) integrator: Integrator,
    pub(super) monitor: Monitor,
    erased: usize,
    pub(super) compute: Compute,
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

impl Pade {
    pub(super) fn new(scenario: &Scenario, compute: Compute) -> Result<Self, Error> {
        let integrator =
            integrator(scenario, compute, &scenario.stepped_start()).map_err(Error::input)?;
        Ok(Self { integrator, monitor: Monitor::default(), erased: 0, compute })
    }

    /// Samples the error and looks into any margins. Tells whether that has changed the ring.
    fn look_if_due(&mut self, scenario: &mut Scenario) -> Result<bool, Error> {
        if self.work().steps >= self.monitor.due {
            self.monitor.sample(scenario, &mut self.integrator, self.compute.simd);
        }
        self.mind_the_ends(scenario)
    }
}

fn broken(scenario: &Scenario, mut breakdown: Breakdown) -> Event {
    breakdown.state = scenario.seen(breakdown.state);
    Event::Breakdown(breakdown)
}

impl Engine for Pade {
    fn time(&self) -> f64 {
        self.integrator.time()
    }

    fn state(&self) -> Vec<f64> {
        self.integrator.state()
    }

    fn advance(&mut self, scenario: &mut Scenario, time: f64) -> Result<Event, Error> {
        let erasure = scenario.erasures.get(self.erased).copied();
        let erasure = erasure.filter(|erasure| is_later(time, erasure.time));
        self.look_if_due(scenario)?;
        let slice = (SLICE / scenario.stepped().grid().nodes() as u64).max(1);
        let steps =
            slice.min(self.monitor.due - self.work().steps).min(self.steps_to_a_look(scenario));
        let target = erasure.map_or(time, |erasure| erasure.time);
        let reached = match self.integrator.advance(target, steps) {
            Ok(reached) => reached,
            Err(breakdown) => return Ok(broken(scenario, breakdown)),
        };
        let has_moved = self.look_if_due(scenario)?;
        if has_moved || !reached {
            return Ok(Event::Working);
        }
        let Some(erasure) = erasure else {
            return Ok(match self.integrator.solution_at(time) {
                Ok(state) => {
                    self.monitor.keep(scenario, time, &state);
                    Event::Frame(Frame::new(time, scenario.seen(state)))
                }
                Err(breakdown) => broken(scenario, breakdown),
            });
        };
        let line = scenario.margin.as_ref().map_or(scenario.grid(), Margin::line);
        let rest = erasure.applied_to(self.integrator.state(), line);
        let fail = |error| Error::input(format!("after erasing at t = {}, {error}", erasure.time));
        self.integrator.set_state(&rest).map_err(fail)?;
        self.erased += 1;
        Ok(Event::Working)
    }

    fn rate(&mut self, scenario: &Scenario, frame: &Frame) -> Option<Vec<f64>> {
        // Beyond open ends, the frame is continued as level.
        let before = scenario.margin.as_ref().map_or(0, |margin| margin.window.start as isize);
        let nodes = 0..scenario.stepped().grid().nodes() as isize;
        let state = Vec::from_iter(nodes.map(|j| Ends::Open.value(&frame.u, j - before)));
        self.integrator.rate_of_change_at(frame.time, &state).ok().map(|rate| scenario.seen(rate))
    }

    fn work(&self) -> Work {
        self.integrator.work()
    }

    /// The nodes times (iterations + 20). A long source and pivoted solves count for their cost. The total is that of
    /// at least 500 nodes, and has the looks at a source.
    fn effort(&self, scenario: &Scenario) -> Effort {
        let operations =
            scenario.problem.equation().source().map_or(0, |source| source.operations());
        let (nodes, weight) =
            (scenario.stepped().grid().nodes() as f64, operations as f64 / OPERATIONS);
        let iterations = self.work().newton_iterations + 20 + PIVOTING * self.work().pivoted_solves;
        let on_nodes = nodes * iterations as f64 * weight.max(1.0);
        let looks = weight * self.integrator.looks_at_the_source();
        Effort { on_nodes, total: on_nodes * (500.0 / nodes).max(1.0) + looks }
    }

    fn signs(&self) -> Signs {
        let (estimate, departed) = (self.monitor.estimate().ok(), self.monitor.watch.departed);
        Signs { estimate, departed, ..Signs::default() }
    }

    fn evidence(&mut self, scenario: &Scenario, time: f64) -> Evidence {
        // This last sample is forgotten, so that a longer run does not depend on it.
        let mut monitor = self.monitor;
        monitor.sample(scenario, &mut self.integrator, self.compute.simd);
        monitor.keep(scenario, self.time(), &self.state());
        let doubts = Vec::from_iter(blame::missed_source(scenario, &self.integrator, time));
        Evidence { monitor, time: self.time(), u: scenario.seen(self.state()), doubts }
    }

    fn save(&self, scenario: &Scenario) -> Saved {
        let of_ends = scenario.margin.iter().flat_map(|margin| {
            margin.clear.map(|nodes| nodes as u64).into_iter().chain(self.monitor.watch.words())
        });
        let words = self.monitor.words().into_iter().chain(of_ends);
        let mut bytes = self.integrator.snapshot();
        bytes.splice(..0, Vec::from_iter(words.flat_map(u64::to_le_bytes)));
        Saved { format: FORMAT, erased: self.erased, bytes }
    }

    fn restore(
        &mut self,
        scenario: &mut Scenario,
        saved: Saved,
    ) -> Result<Result<(), String>, Error> {
        let of_monitor = Monitor::WORDS[saved.format.min(FORMAT) as usize - 1];
        let parts = saved.bytes.as_chunks::<8>().0.split_at_checked(of_monitor);
        let parts = parts.and_then(|(monitor, rest)| {
            let (of_ends, snapshot) = match scenario.margin {
                Some(_) => rest.split_first_chunk()?,
                None => (&[[0; 8]; 2 + Watch::WORDS], rest),
            };
            let [left, right, watch @ ..] = of_ends.map(u64::from_le_bytes);
            let fits = left.saturating_add(right) <= snapshot.len() as u64;
            fits.then_some((monitor, [left as usize, right as usize], watch, snapshot))
        });
        let Some((monitor, clear, watch, snapshot)) = parts else {
            return Ok(Err("it is cut short".into()));
        };
        self.move_layers(scenario, clear)?;
        let restored = self.integrator.restore(snapshot.as_flattened());
        let monitor: Vec<u64> = monitor.iter().copied().map(u64::from_le_bytes).collect();
        self.monitor = Monitor::from_words(&monitor, self.time());
        (self.monitor.watch, self.erased) = (Watch::from_words(watch), saved.erased);
        Ok(restored.map_err(|error| error.to_string()))
    }

    fn erased(&self) -> usize {
        self.erased
    }

    fn skip_the_estimate(&mut self) {
        self.monitor.due = u64::MAX;
    }
}
