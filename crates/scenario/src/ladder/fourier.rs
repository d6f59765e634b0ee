//! How the Fourier scheme is refined: more nodes while modes are missing, and shorter steps while runs differ.
//!
//! A difference shows both errors only if both the grid and the step differ. So a run that may be the last has
//! shorter steps and a few more nodes, even where none seem to be missing.

use std::ops::RangeInclusive;

use kovaton_equation::kernel::Scope;
use kovaton_fourier::Interpolant;
use kovaton_integrator::{Cause, Method};
use kovaton_measure::accuracy::{Floor, Gap, Norm, ROUND_OFF, Trust, error_after, extremes};

use super::first::{frames_of_rung, given_cells};
use super::pade::expects_shocks;
use super::rung::Rung;
use super::step::{Plan, Refinement, Step};
use crate::diagnose::{Curves, pulses, sampler};
use crate::model::Scenario;
use crate::spec::{Edit, Scheme};

/// The nodes that the first grid may have. Data that none of them resolves start on `ROUGH_NODES`.
const FIRST_NODES: RangeInclusive<usize> = 32..=16_384;
const ROUGH_NODES: usize = 512;
/// Grids have one of these numbers of nodes times a power of two, for which transforms are fast.
const SIZES: [usize; 6] = [8, 9, 10, 12, 14, 16];
/// A factor of the nodes that gives the next of those sizes.
const NEXT_SIZE: f64 = 1.01;
const FIRST_STEPS: f64 = 100.0;
/// Limits on the factor by which the steps of a rung are shorter than those of the last, if they are.
const LEAST_SHORTENING: f64 = 1.4;
const MOST_SHORTENING: f64 = 2.0;
/// Adams's method is of order 6, but resonances make it erratic. So it is trusted only for this order.
const TRUSTED_ORDER: f64 = 4.0;
/// A difference that falls faster than at this order does so by luck.
const LUCKY_ORDER: f64 = 8.0;
/// The error in space is taken to be at most so many times the modes that are missing, before any amplification.
const OF_MISSING: f64 = 5.0;
/// Missing modes that are under this share of the difference between two runs may come from the steps.
const OF_STEPS: f64 = 0.1;
/// Differences that fall by less than this factor have stalled.
const STALLED: f64 = 4.0;
/// The factor by which the grid grows if it is suspected, but its missing modes do not tell by how much.
const BLIND_GROWTH: f64 = 1.4;
/// A run that lacks modes of this share of the range is far from resolved.
const LOST: f64 = 0.01;
/// The factor by which the grid of such a run grows. With 2, runs at the edge of stability would stay there.
const LOST_GROWTH: f64 = 1.75;
/// A breakdown after so many steps, and unlike the one before, may be a resonance. ETDRK4 then takes over.
const SLOW_BREAKDOWN: u64 = 1000;
/// About the factor by which halving the step divides what it does not see, once that is small.
const OF_HALVING: f64 = 30.0;

pub(super) struct Fourier;

impl Refinement for Fourier {
    /// Shocks, jumps in time and rough data are left to the five-point scheme, where that may run.
    fn first(&self, curves: &Curves, accuracy: f64) -> Option<Plan> {
        let request = curves.scenario;
        let jumps =
            request.problem.switches().map(|mut all| all.survey(request.end(), Scope::Jumps));
        let is_smooth = jumps.is_none_or(|times| times.is_some_and(|times| times.is_empty()));
        let is_needed = request.space.has_frames_apart();
        let resolving =
            (is_smooth || is_needed).then(|| resolving_nodes(curves, accuracy)).flatten();
        let nodes = match is_needed {
            true => {
                resolving.unwrap_or(size_from(given_cells(request).unwrap_or(0).max(ROUGH_NODES)))
            }
            false => resolving.filter(|&nodes| {
                !expects_shocks(request, &request.initial.sample(request.grid_of(nodes)))
            })?,
        };
        let steps = FIRST_STEPS.max(request.end() / request.stepping.max_dt());
        Some(plan(request, (Method::Adams, nodes), steps, None))
    }

    fn next(&self, request: &Scenario, last: &Step, aim: f64, _: f64) -> Option<Plan> {
        let (nodes, steps) =
            (last.rung.scenario().solver_grid().nodes(), steps_of(last.rung.scenario()));
        let cause = last.rung.ending.breakdown.as_ref().map(|breakdown| breakdown.cause);
        let (method, is_repeated) =
            (last.rung.scenario().stepping.method(), last.is_a_repeat && last.keeps_the_grid);
        let is_slow = last.rung.simulation.work().steps > SLOW_BREAKDOWN;
        if method == Method::Adams && cause.is_some() && is_slow && !last.is_a_repeat {
            return Some(Plan {
                follows: false,
                ..plan(
                    request,
                    (Method::Etdrk4, nodes),
                    (0.5 * steps).max(request.end() / request.stepping.max_dt()),
                    Some(last),
                )
            });
        }
        let (growth, shortening) = match cause {
            // Runs up to a blow-up are to give a verdict, since their early frames may be good.
            Some(Cause::Unbounded { .. }) if last.is_a_repeat => (BLIND_GROWTH, MOST_SHORTENING),
            _ if !is_lost(&last.rung) => factors(last, aim),
            // An unstable step also leaves a rough solution, so the grid is blamed only if a shorter one has not helped.
            // A small grid then goes back to the longer step, since its runs cost little if that is wrong.
            _ if is_repeated && nodes < ROUGH_NODES => (LOST_GROWTH, 1.0 / last.shortening),
            _ if is_repeated => (LOST_GROWTH, 1.0),
            _ => (1.0, MOST_SHORTENING),
        };
        let finer = size_from((growth * nodes as f64).ceil() as usize);
        Some(plan(request, (method, finer), (shortening * steps).round(), Some(last)))
    }

    fn trust(&self, step: &Step, below: &Step, gaps: &[Gap]) -> Option<Trust> {
        let [nodes, fewer] = [step, below].map(|step| step.rung.scenario().solver_grid().nodes());
        let difference = Gap::worst(gaps, Norm::Max)
            .filter(|_| nodes > fewer && step.shortening.min(below.shortening) > 1.0)?;
        // Unequal factors of the steps can make the order seem higher by nearly one.
        let order = libm::log(step.before? / difference) / libm::log(below.shortening) - 1.0;
        // Runs that agree exactly have no order.
        let order = if order.is_nan() { 0.0 } else { order.clamp(0.0, TRUSTED_ORDER) };
        let in_time = libm::pow(step.shortening, order);
        let [missing, more] = [step, below].map(|step| missing(&step.rung));
        let in_space =
            sampler::amplified(step.rung.scenario(), OF_MISSING * missing, step.rung.span);
        let matters = in_space > error_after(difference, in_time);
        let gain = if matters { in_time.min(more / missing) } else { in_time };
        // Of a run that breaks down, the early frames may still be good.
        let in_all_frames = if step.rung.is_finished() { missing } else { 0.0 };
        let floor = in_all_frames.max(step.passed_over).max(blurred(&step.rung, gaps));
        Some(Trust { luck: libm::pow(below.shortening, LUCKY_ORDER), gain, floor })
    }

    fn unseen(&self, rung: &Rung, curves: &Curves) -> f64 {
        curves.unseen_by_modes(rung.scenario().solver_grid(), rung.span)
    }

    fn passed_over(&self, rung: &Rung) -> f64 {
        let reach = rung.simulation.engine.signs().reach;
        pulses::passed_over(rung.scenario(), rung.scenario().end(), rung.span, reach)
    }

    fn gain(&self, rung: &Rung, _: Norm) -> f64 {
        libm::exp2(rung.scenario().stepping.method().order().into())
    }
}

/// The modes that the grid of a `rung` lacks, over the range of its solution.
pub(super) fn missing(rung: &Rung) -> f64 {
    share_of_range(rung, rung.simulation.engine.signs().missing)
}

/// Whether a `rung` has broken down or is far from resolved, so that nothing tells what the next one will gain.
pub(super) fn is_lost(rung: &Rung) -> bool {
    !rung.is_finished() || missing(rung) > LOST
}

/// The share of the least range in its `gaps` by which a `rung` may be off, since waves turn too fast for its steps.
pub(super) fn blurred(rung: &Rung, gaps: &[Gap]) -> f64 {
    let size = rung.simulation.engine.signs().blurred;
    if share_of_range(rung, size) <= ROUND_OFF * rung.size_over_range() {
        return 0.0;
    }
    let share = Gap::least_height(gaps).map_or(share_of_range(rung, size), |least| size / least);
    sampler::amplified(rung.scenario(), share, rung.span).min(1.0)
}

/// The error that a `step` may share with all runs whose steps are as long or longer.
pub(super) fn unseen_in_time(step: &Step) -> f64 {
    step.passed_over.max(blurred(&step.rung, step.gaps.as_deref().unwrap_or_default()))
}

fn share_of_range(rung: &Rung, size: f64) -> f64 {
    let (low, high) = rung.span;
    size / Floor::new(high - low, high.max(-low), 0.0).divisor(high - low)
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
    let given = given_cells(request).unwrap_or(0);
    let least = size_from((*FIRST_NODES.start()).max(given).max(of_growth.min(1e9) as usize));
    let sizes = std::iter::successors(Some(least), |nodes| Some(size_from(nodes + 1)));
    sizes.take_while(|&nodes| nodes <= (*FIRST_NODES.end()).max(size_from(given))).find(resolves)
}

/// The factors by which the rung after the `last`, which is not lost, has more nodes and shorter steps.
fn factors(last: &Step, aim: f64) -> (f64, f64) {
    let (missing, difference) = (missing(&last.rung), last.difference().unwrap_or(1.0));
    let round_off = ROUND_OFF * last.rung.size_over_range();
    let allowed = (0.5 * aim).max(round_off);
    // The modes of a smooth function fall exponentially.
    let resolving = (libm::log(allowed) / libm::log(missing)).clamp(NEXT_SIZE, 2.0);
    let has_stalled = last.before.is_some_and(|before| STALLED * difference > before);
    if missing > allowed.max(OF_STEPS * difference) {
        // At a stall the runs are to give a verdict, which tells whether there is hope.
        return (resolving, if has_stalled { resolving.max(LEAST_SHORTENING) } else { 1.0 });
    }
    // The last difference then says nothing of the error in time.
    if last.shortening <= 1.0 || unseen_in_time(last) > OF_HALVING * aim {
        return (1.0, MOST_SHORTENING);
    }
    let error = difference / libm::pow(last.shortening, TRUSTED_ORDER + 1.0);
    let error = error.max(unseen_in_time(last));
    let least = libm::pow(1.0 + error_after(error, 2.0) / aim, 1.0 / TRUSTED_ORDER);
    let at_best = difference / libm::pow(last.shortening, LUCKY_ORDER);
    let may_be_last = error_after(at_best, libm::pow(MOST_SHORTENING, TRUSTED_ORDER)) <= aim;
    let growth =
        match last.unseen > aim || (has_stalled && last.verdict.is_some() && missing > round_off) {
            true => BLIND_GROWTH,
            false if may_be_last || has_stalled => resolving,
            false => 1.0,
        };
    (growth, least.clamp(LEAST_SHORTENING, MOST_SHORTENING).max(growth))
}

/// The rung of a `method` with so many `nodes` and at least so many `steps`, after any `last` one.
fn plan(
    request: &Scenario,
    (method, nodes): (Method, usize),
    steps: f64,
    last: Option<&Step>,
) -> Plan {
    // A frame costs less on a step than between two.
    let intervals = (request.schedule.frames() - 1.0).max(1.0);
    let steps =
        if intervals <= steps { intervals * (steps / intervals).ceil() } else { steps.ceil() };
    let dt = if request.end() > 0.0 { request.end() / steps } else { 1.0 / steps };
    let frames = frames_of_rung(request, Scheme::Fourier, nodes);
    let edits = vec![Edit::Scheme(Scheme::Fourier), Edit::Fixed(method, dt), frames];
    let work = last.map_or(0.0, |last| {
        let (simulation, fewer) =
            (&last.rung.simulation, last.rung.scenario().solver_grid().nodes());
        // Starting takes as much as about fifty steps.
        last.rung.work() / (simulation.work().steps as f64 + 50.0) * steps * nodes as f64
            / fewer as f64
    });
    Plan { nodes, edits, follows: last.is_some(), work }
}

fn steps_of(scenario: &Scenario) -> f64 {
    (if scenario.end() > 0.0 { scenario.end() } else { 1.0 } / scenario.stepping.dt()).round()
}

/// The least size of a grid that has at least so many `nodes`.
fn size_from(nodes: usize) -> usize {
    let unit = (nodes.next_power_of_two() / 16).max(1);
    SIZES.into_iter().map(|size| size * unit).find(|&size| size >= nodes).unwrap_or(nodes)
}
