//! Estimates a run's error in space and in time, from occasional samples.
//!
//! `docs/warnings.md` has the model.

use kovaton_ends::Watch;
use kovaton_integrator::{Integrator, Method};
use kovaton_measure::accuracy::{
    Budget, Floor, Sample, Sampler, defect, extremes, largest_difference, sawtooth,
};
use kovaton_stencil::Simd;

use super::sampler;
use crate::model::Scenario;

/// With capturing, a third difference of this share of the range is a shock.
const SHOCK: f64 = 0.03;
/// Beyond this share of the range, the computed solution says nothing about the true one.
const LOST: f64 = 0.3;
/// Samples begin so many steps apart.
const FIRST_GAP: u64 = 8;
/// A later gap is this many times the steps so far, up to the second number.
const GAPS: [u64; 2] = [1, 128];
/// The gaps for fixed steps of the midpoint rule, of which a sample costs 16 and not 4.
const MIDPOINT_GAPS: [u64; 2] = [7, 1024];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Monitor {
    /// The count of steps at which the next sample is due.
    pub(crate) due: u64,
    /// The budgets of the error in space and of that in time.
    budgets: [Budget; 2],
    /// The largest range of `u` so far.
    tallest: f64,
    /// Both errors over the range of `u`, at the frame where their sum was largest.
    worst: [f64; 2],
    /// The first reason that the run gave for not judging it.
    failure: Option<Failure>,
    /// What the margins of open ends have met.
    pub(crate) watch: Watch,
}

/// Why a run cannot be judged, from this time on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Failure {
    Shock(f64),
    Sample(f64),
    /// The scheme has no estimate at all.
    Scheme,
}

impl Monitor {
    /// The words of a monitor in a checkpoint of each format.
    pub(crate) const WORDS: [usize; 4] = [0, 25, 25, 6 + 2 * Budget::WORDS];

    /// The monitor of a scheme that has no estimate.
    pub(crate) fn without_an_estimate() -> Self {
        Self { failure: Some(Failure::Scheme), ..Self::default() }
    }

    /// Adds the local errors at the integrator's present state.
    pub(crate) fn sample(&mut self, scenario: &Scenario, integrator: &mut Integrator, simd: Simd) {
        let (steps, time, u) = (integrator.work().steps, integrator.time(), integrator.state());
        let stepping = scenario.stepping;
        let is_cheap = stepping.method() == Method::Midpoint && stepping.tolerance().is_none();
        let [growth, longest] = if is_cheap { MIDPOINT_GAPS } else { GAPS };
        self.due = steps + (growth * steps).clamp(FIRST_GAP, longest);
        let size = self.look(scenario, time, &u);
        if self.failure.is_some() {
            return;
        }
        let so_far = self.budgets.map(|budget| budget.with(Sample { time, ..budget.last }));
        if so_far[0].total() + so_far[1].total() > LOST * size {
            // Noise from either error would now pass for both.
            self.budgets = so_far;
            return;
        }
        match local_errors(scenario, integrator, simd, &u) {
            Some(samples) => self.budgets = [0, 1].map(|k| self.budgets[k].with(samples[k])),
            None => self.failure = Some(Failure::Sample(time)),
        }
    }

    /// Judges a frame that is kept, by the last sample and by its own sawtooth.
    pub(crate) fn keep(&mut self, scenario: &Scenario, time: f64, state: &[f64]) {
        let size = self.look(scenario, time, state);
        let sawtooth = || sawtooth(scenario.window(state), scenario.grid().ends());
        let has_grid = time > 0.0 && scenario.has_grid();
        let [space, step] = self.budgets.map(|budget| budget.total());
        let shares =
            [space + if has_grid { sawtooth() } else { 0.0 }, step].map(|error| error / size);
        if !shares.iter().all(|share| share.is_finite()) {
            self.failure = self.failure.or(Some(Failure::Sample(time)));
        } else if time > 0.0 && shares[0] + shares[1] > self.worst[0] + self.worst[1] {
            self.worst = shares;
        }
    }

    /// What the errors of `u` are compared with. A wave that has left an open window still counts.
    pub(crate) fn height(&mut self, u: &[f64]) -> f64 {
        let (low, high) = extremes(u);
        self.tallest = self.tallest.max(high - low);
        Floor::new(self.tallest, high.max(-low), self.watch.departed).divisor(high - low)
    }

    /// What the errors of `u` are compared with, if that is not its range.
    pub(crate) fn floor_in_force(&self, u: &[f64]) -> Option<Floor> {
        let (low, high) = extremes(u);
        let floor = Floor::new(self.tallest, high.max(-low), self.watch.departed);
        (floor.divisor(high - low) > high - low).then_some(floor)
    }

    /// Notes any shock in the window of `state`, and returns its [height](Self::height).
    fn look(&mut self, scenario: &Scenario, time: f64, state: &[f64]) -> f64 {
        let u = scenario.window(state);
        let size = self.height(u);
        let may_have_shocks = self.failure.is_none() && scenario.problem.captures_shocks();
        if may_have_shocks
            && largest_difference(u, scenario.grid().ends(), [1.0, -3.0, 3.0, -1.0]) > SHOCK * size
            && sampler::can_form_shocks(scenario, extremes(u))
        {
            self.failure = Some(Failure::Shock(time));
        }
        size
    }

    /// The errors of the worst frame in space and in time, over the range of `u`.
    pub(crate) fn estimate(&self) -> Result<[f64; 2], Failure> {
        self.failure.map_or(Ok(self.worst), Err)
    }

    pub(crate) fn words(&self) -> Vec<u64> {
        let failure = match self.failure {
            None | Some(Failure::Scheme) => [0.0, 0.0],
            Some(Failure::Shock(time)) => [1.0, time],
            Some(Failure::Sample(time)) => [2.0, time],
        };
        let [space, time] = self.budgets.map(|budget| budget.words());
        let numbers = [&[self.tallest][..], &self.worst, &failure, &space, &time].concat();
        std::iter::once(self.due).chain(numbers.into_iter().map(f64::to_bits)).collect()
    }

    /// Restores a monitor from as many `words` as one of the formats has, in a checkpoint at `time`.
    pub(crate) fn from_words(words: &[u64], time: f64) -> Self {
        let number = |k: usize| f64::from_bits(words[k]);
        match words.len() {
            0 => {
                let blank = Budget { last: Sample { time, ..Sample::default() }, errors: [0.0; 3] };
                Self { budgets: [blank; 2], ..Self::default() }
            }
            25 => {
                // These had the error in amplitude over the range, and none in the mean.
                let budget = |first: usize| {
                    let [time, slip, fade, _, _, instant, range, phase, amplitude] =
                        std::array::from_fn(|k| number(first + 1 + k));
                    let rates = [slip, fade * range, 0.0];
                    let last = Sample { time, rates, instant, ..Sample::default() };
                    Budget { last, errors: [phase, amplitude * range, 0.0] }
                };
                Self { budgets: [3, 14].map(budget), tallest: number(13), ..Self::default() }
            }
            _ => {
                let budget =
                    |first: usize| Budget::from_words(std::array::from_fn(|k| number(first + k)));
                let failures =
                    [None, Some(Failure::Shock(number(5))), Some(Failure::Sample(number(5)))];
                Self {
                    due: words[0],
                    budgets: [6, 6 + Budget::WORDS].map(budget),
                    tallest: number(1),
                    worst: [2, 3].map(number),
                    failure: failures.get(number(4) as usize).copied().flatten(),
                    watch: Watch::default(),
                }
            }
        }
    }
}

/// The samples in space and in time. There are none if the rate of change or a trial step fails.
fn local_errors(
    scenario: &Scenario,
    integrator: &mut Integrator,
    simd: Simd,
    state: &[f64],
) -> Option<[Sample; 2]> {
    let (equation, time) = (scenario.problem.equation(), integrator.time());
    let shapes = Sampler::new(equation, scenario.grid(), time, scenario.window(state));
    let defect = if scenario.has_grid() {
        let rate = integrator.rate_of_change(state).ok()?;
        defect(equation, scenario.stepped().grid(), simd, time, [state, &rate])
    } else {
        vec![0.0; state.len()]
    };
    let (dt, error) = integrator.local_error()?;
    Some([shapes.of_space(scenario.window(&defect)), shapes.of_time(scenario.window(&error), dt)])
}
