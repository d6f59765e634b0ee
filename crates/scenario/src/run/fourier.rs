//! The Fourier scheme as an engine.

use kovaton_fourier::{Error as Stop, Interpolant, Method, Spectral, Split};
use kovaton_input::Error;
use kovaton_integrator::{self as integrator, Breakdown, Cause, Compute, Work};
use kovaton_measure::accuracy::extremes;
use kovaton_store::Frame;

use super::engine::{Effort, Engine, Event, OPERATIONS, SLICE, Saved, Signs};
use crate::diagnose::judgement::Evidence;
use crate::diagnose::{Monitor, blame};
use crate::model::Scenario;

/// On fewer nodes an evaluation is no faster, and the set-up of a run costs as much as so many evaluations.
const FEWEST_NODES: f64 = 64.0;
const SET_UP: f64 = 100.0;

#[derive(Debug)]
pub(super) struct Fourier(Spectral);

impl Fourier {
    pub(super) fn new(scenario: &Scenario, split: &Split, compute: Compute) -> Result<Self, Error> {
        let is_adams = scenario.stepping.method() == integrator::Method::Adams;
        let stepping =
            (if is_adams { Method::Adams } else { Method::Etdrk4 }, scenario.stepping.dt());
        let run = Spectral::new(
            split,
            scenario.solver_grid(),
            stepping,
            compute.simd,
            &scenario.stepped_start(),
        );
        let run = match scenario.problem.switches() {
            Some(switches) => run.and_then(|run| run.with_switches(switches)),
            None => run,
        };
        run.map(Self).map_err(Error::input)
    }

    fn broken(&self, scenario: &Scenario, stop: Stop) -> Event {
        let state = scenario.seen(self.state());
        let (low, high) = extremes(&state);
        let cause = match stop {
            Stop::Unbounded => Cause::unbounded(high.max(-low)),
            _ => Cause::Unstable,
        };
        Event::Breakdown(Breakdown::new(self.time(), cause, state, scenario.grid()))
    }

    /// What an evaluation costs for each node, in Newton iterations of the five-point scheme.
    fn weight(&self, nodes: usize) -> f64 {
        let [transforms, operations] = self.0.cost().map(|count| count as f64);
        transforms.max(1.0) * libm::log2(nodes as f64) / 25.0 + operations / OPERATIONS
    }
}

impl Engine for Fourier {
    fn time(&self) -> f64 {
        self.0.time()
    }

    fn state(&self) -> Vec<f64> {
        self.0.state()
    }

    fn advance(&mut self, scenario: &mut Scenario, time: f64) -> Result<Event, Error> {
        let steps = (SLICE / scenario.solver_grid().nodes() as u64).max(1);
        let event = self.0.advance(time, steps).and_then(|has_come| match has_come {
            true => Ok(Event::Frame(Frame::new(
                time,
                self.0.solution_at(time, scenario.grid().nodes())?,
            ))),
            false => Ok(Event::Working),
        });
        Ok(event.unwrap_or_else(|stop| self.broken(scenario, stop)))
    }

    fn rate(&mut self, scenario: &Scenario, frame: &Frame) -> Option<Vec<f64>> {
        let state = Interpolant::new(scenario.grid(), &frame.u).on(scenario.solver_grid().nodes());
        self.0.rate_of_change(frame.time, &state, frame.u.len()).ok()
    }

    fn work(&self) -> Work {
        let mut work = Work::default();
        work.steps = self.0.steps();
        work
    }

    fn effort(&self, scenario: &Scenario) -> Effort {
        let nodes = scenario.solver_grid().nodes();
        let each = (self.0.evaluations() as f64 + SET_UP) * self.weight(nodes);
        let on_nodes = each * FEWEST_NODES.max(nodes as f64);
        let frames =
            scenario.schedule.frames() * self.time() / scenario.end().max(f64::MIN_POSITIVE);
        Effort { on_nodes, total: on_nodes + frames * scenario.grid().nodes() as f64 }
    }

    fn signs(&self) -> Signs {
        let (missing, blurred, reach) = (self.0.missing(), self.0.blurred(), self.0.reach());
        Signs { missing, blurred, reach, ..Signs::default() }
    }

    fn evidence(&mut self, scenario: &Scenario, time: f64) -> Evidence {
        let u = scenario.seen(self.state());
        let span = extremes(&[scenario.stepped_start(), self.state()].concat());
        let doubts = [
            blame::fast_source(scenario, time, span, self.0.reach()),
            blame::coarse_frames(scenario, &u),
        ];
        let doubts = doubts.into_iter().flatten().collect();
        Evidence { monitor: Monitor::without_an_estimate(), time: self.time(), u, doubts }
    }

    fn save(&self, _: &Scenario) -> Saved {
        Saved::of_words(self.0.snapshot())
    }

    fn restore(&mut self, _: &mut Scenario, saved: Saved) -> Result<Result<(), String>, Error> {
        Ok(self.0.restore(&saved.words()).map_err(|error| error.to_string()))
    }
}
