//! How the Fourier scheme is refined: more nodes while modes are missing, and shorter steps while runs differ.
//!
//! A difference shows both errors only if both the grid and the step differ. So a run that may be the last has
//! shorter steps and a few more nodes, even where none seem to be missing.

use kovaton_equation::kernel::Scope;
use kovaton_fourier::Interpolant;
use kovaton_integrator::{Cause, Method};
use kovaton_measure::accuracy::{Floor, Gap, Norm, ROUND_OFF, Trust, error_after, extremes};

use super::pade::{expects_shocks, given_nodes};
use super::rung::Rung;
use super::step::{Plan, Refinement, Step, UNRESOLVED};
use crate::diagnose::{Curves, pulses, sampler};
use crate::model::{Scenario, frame_nodes};
use crate::spec::{Edit, Scheme};

/// The first grid has from the first of these numbers of nodes to the second. Data that none resolves start on the third.
const FIRST_NODES: [usize; 3] = [32, 16_384, 512];
/// Grids have one of these numbers of nodes times a power of two, for which transforms are fast.
const SIZES: [usize; 6] = [8, 9, 10, 12, 14, 16];
const FIRST_STEPS: f64 = 100.0;
/// The steps of a rung are shorter than those of the last by a factor in this range.
const SHORTENING: [f64; 2] = [1.4, 2.0];
/// Adams's method is of order 6, but resonances make it erratic. It is trusted for the first of these orders, and
/// a difference that falls faster than at the second does so by luck.
const ORDERS: [f64; 2] = [4.0, 8.0];
/// The error in space is taken to be at most so many times the modes that are missing, before any amplification.
const OF_MISSING: f64 = 5.0;
/// Missing modes that are under this share of the difference between two runs may come from the steps.
const OF_STEPS: f64 = 0.1;
/// Differences have stalled if they fall by less than the first factor, and the grid then grows by the second.
const STALL: [f64; 2] = [4.0, 1.4];

pub(super) struct Fourier;

impl Refinement for Fourier {
    /// Shocks, jumps in time and rough data are left to the five-point scheme, where that may run.
    fn first(&self, curves: &Curves, accuracy: f64) -> Option<Plan> {
        let request = curves.scenario;
        let jumps =
            request.problem.switches().map(|mut all| all.survey(request.end(), Scope::Jumps));
        let is_smooth = jumps.is_none_or(|times| times.is_some_and(|times| times.is_empty()));
        let resolving = (is_smooth || request.is_fourier())
            .then(|| resolving_nodes(curves, accuracy))
            .flatten();
        let nodes = match request.is_fourier() {
            true => resolving
                .unwrap_or(size_from(given_nodes(request).unwrap_or(0).max(FIRST_NODES[2]))),
            false => resolving.filter(|&nodes| {
                !expects_shocks(request, &request.initial.sample(request.grid_of(nodes)))
            })?,
        };
        let steps = FIRST_STEPS.max(request.end() / request.stepping.max_dt());
        Some(plan(request, nodes, steps, None))
    }

    fn next(&self, request: &Scenario, last: &Step, aim: f64, _: f64) -> Option<Plan> {
        let (nodes, steps) =
            (last.rung.scenario().solver_grid().nodes(), steps_of(last.rung.scenario()));
        let (growth, shortening, follows) =
            match last.rung.ending.breakdown.as_ref().map(|breakdown| breakdown.cause) {
                // Runs up to a blow-up are compared, since their early frames may be good.
                Some(Cause::Unbounded { .. }) => (STALL[1], SHORTENING[1], true),
                Some(_) if last.rung.simulation.engine.signs().is_outgrown => (2.0, 1.0, false),
                Some(_) => (1.0, SHORTENING[1], false),
                None => {
                    let (growth, shortening) = factors(last, aim);
                    (growth, shortening, true)
                }
            };
        let finer = size_from((growth * nodes as f64).ceil() as usize);
        Some(Plan { follows, ..plan(request, finer, shortening * steps, Some(last)) })
    }

    fn trust(&self, step: &Step, below: &Step, gaps: &[Gap]) -> Option<Trust> {
        let [nodes, fewer] = [step, below].map(|step| step.rung.scenario().solver_grid().nodes());
        let difference = Gap::worst(gaps, Norm::Max)
            .filter(|_| nodes > fewer && step.shortening.min(below.shortening) > 1.0)?;
        // Unequal factors of the steps can make the order seem higher by nearly one.
        let order = libm::log(step.before? / difference) / libm::log(below.shortening) - 1.0;
        let in_time = libm::pow(step.shortening, order.max(0.0).min(ORDERS[0]));
        let [missing, more] = [step, below].map(|step| missing(&step.rung));
        let in_space =
            sampler::amplified(step.rung.scenario(), OF_MISSING * missing, step.rung.span);
        let matters = in_space > error_after(difference, in_time);
        let gain = if matters { in_time.min(more / missing) } else { in_time };
        // Of a run that breaks down, the early frames may still be good.
        let floor = if step.rung.is_finished() { missing } else { 0.0 };
        Some(Trust { luck: libm::pow(below.shortening, ORDERS[1]), gain, floor })
    }

    fn unseen(&self, rung: &Rung, curves: &Curves) -> f64 {
        let (scenario, (low, high)) = (rung.scenario(), rung.span);
        let in_time = pulses::passed_over(scenario, scenario.end(), &[low, high]);
        curves.unseen_by_modes(scenario.solver_grid(), rung.span).max(in_time)
    }

    fn gain(&self, _: &Rung, _: Norm) -> f64 {
        libm::exp2(Method::Adams.order().into())
    }

    fn forecast(&self, _: &Step) -> Option<f64> {
        None
    }
}

/// The modes that the grid of a `rung` lacks, over the range of its solution.
pub(super) fn missing(rung: &Rung) -> f64 {
    let (low, high) = rung.span;
    rung.simulation.engine.signs().missing
        / Floor::new(high - low, high.max(-low), 0.0).divisor(high - low)
}

/// The fewest nodes that resolve the data to round-off, and hold the waves that grow fastest. Data whose modes stop
/// falling fast, as with a slight jump at the seam, need only be resolved well within the `accuracy`.
fn resolving_nodes(curves: &Curves, accuracy: f64) -> Option<usize> {
    let request = curves.scenario;
    let span = extremes(&request.initial_state());
    let (size, range) = (span.1.max(-span.0), span.1 - span.0);
    let missing_on = |nodes: usize| {
        let grid = request.grid_of(nodes);
        Interpolant::new(grid, &request.initial.sample(grid)).missing()
    };
    let resolves = |nodes: &usize| {
        let missing = missing_on(*nodes);
        let is_slight = || {
            2.0 * OF_MISSING * missing <= accuracy * range && 32.0 * missing_on(2 * nodes) > missing
        };
        (missing <= ROUND_OFF * size || is_slight())
            && curves.unseen_by_modes(request.grid_of(*nodes), span) <= accuracy
    };
    let of_growth = sampler::growth(request, span).wave_number * request.grid().length() / 1.5;
    let given = given_nodes(request).unwrap_or(0);
    let least = size_from(FIRST_NODES[0].max(given).max(of_growth.min(1e9) as usize));
    let sizes = std::iter::successors(Some(least), |nodes| Some(size_from(nodes + 1)));
    sizes.take_while(|&nodes| nodes <= FIRST_NODES[1].max(size_from(given))).find(resolves)
}

/// The factors by which the rung after the `last`, which has finished, has more nodes and shorter steps.
fn factors(last: &Step, aim: f64) -> (f64, f64) {
    let (missing, difference) = (missing(&last.rung), last.difference().unwrap_or(1.0));
    let allowed = (0.5 * aim).max(ROUND_OFF * last.rung.size_over_range());
    // The modes of a smooth function fall exponentially.
    let resolving = (libm::log(allowed) / libm::log(missing.min(0.5))).clamp(1.01, 2.0);
    let has_stalled = last.before.is_some_and(|before| STALL[0] * difference > before);
    if missing > allowed.max(OF_STEPS * difference.min(UNRESOLVED)) {
        // At a stall the runs are to give a verdict, which tells whether there is hope.
        return (resolving, if has_stalled { resolving.max(SHORTENING[0]) } else { 1.0 });
    }
    // After a rung with the same steps, nothing is known of their error.
    if last.shortening <= 1.0 {
        return (1.0, SHORTENING[1]);
    }
    let error = difference / libm::pow(last.shortening, ORDERS[0] + 1.0);
    let least = libm::pow(1.0 + error_after(error, 2.0) / aim, 1.0 / ORDERS[0]);
    let at_best = difference / libm::pow(last.shortening, ORDERS[1]);
    let may_be_last = error_after(at_best, libm::pow(SHORTENING[1], ORDERS[0])) <= aim;
    let growth = match last.unseen > aim || (has_stalled && last.verdict.is_some()) {
        true => STALL[1],
        false if may_be_last || has_stalled => resolving,
        false => 1.0,
    };
    (growth, least.clamp(SHORTENING[0], SHORTENING[1]).max(growth))
}

/// The rung with so many `nodes` and at least so many `steps`, after any `last` one.
fn plan(request: &Scenario, nodes: usize, steps: f64, last: Option<&Step>) -> Plan {
    // A frame costs less on a step than between two.
    let intervals = (request.schedule.frames() - 1.0).max(1.0);
    let steps =
        if intervals <= steps { intervals * (steps / intervals).ceil() } else { steps.ceil() };
    let dt = if request.end() > 0.0 { request.end() / steps } else { 1.0 / steps };
    let frames =
        request.space.frame_nodes.unwrap_or(frame_nodes(nodes, given_nodes(request).unwrap_or(1)));
    let edits = vec![
        Edit::Scheme(Scheme::Fourier),
        Edit::Fixed(Method::Adams, dt),
        Edit::FrameNodes(Some(frames)),
    ];
    let work = last.map_or(0.0, |last| {
        let (simulation, fewer) =
            (&last.rung.simulation, last.rung.scenario().solver_grid().nodes());
        // Starting takes as much as about fifty steps.
        last.rung.work() / (simulation.work().steps as f64 + 50.0) * steps * nodes as f64
            / fewer as f64
    });
    Plan { nodes, edits, follows: false, work }
}

fn steps_of(scenario: &Scenario) -> f64 {
    (if scenario.end() > 0.0 { scenario.end() } else { 1.0 } / scenario.stepping.dt()).round()
}

/// The least size of a grid that has at least so many `nodes`.
fn size_from(nodes: usize) -> usize {
    let unit = (nodes.next_power_of_two() / 16).max(1);
    SIZES.into_iter().map(|size| size * unit).find(|&size| size >= nodes).unwrap_or(nodes)
}
