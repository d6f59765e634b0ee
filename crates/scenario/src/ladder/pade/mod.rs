//! How the five-point scheme is refined: twice the nodes, with a tolerance that falls as the error in space should.

mod margin;
mod setting;

use kovaton_integrator::Cause;
use kovaton_measure::accuracy::{GAIN_AT_SHOCKS, Gap, Norm, Trust, extremes, over};

use super::first::given_cells;
use super::rung::{Rung, norm_for};
use super::step::{Plan, Refinement, Step, UNRESOLVED};
use crate::diagnose::{Curves, sampler};
use crate::model::Scenario;
pub(super) use margin::with_margins;
pub(super) use setting::expects_shocks;
use setting::{Setting, is_inviscid};

/// While runs are unresolved, the tolerance need only fall by this factor.
const COARSE_TOLERANCE_FACTOR: f64 = 4.0;
/// The error in time is steered toward that in space, by at most this factor in one rung.
const STEERING: f64 = 16.0;
/// With capturing, the tolerance is this share of the last largest difference, for twice the nodes.
const CAPTURED_SHARE: f64 = 0.25;
/// Where one more doubling is not enough, three new rungs aim at this share of the accuracy.
const LEAP_AIM: f64 = 0.8;
/// A source is too stiff for a shock if it changes `u` by this share while the flow crosses a cell.
const STIFF: f64 = 0.1;

pub(super) struct Pade;

impl Refinement for Pade {
    fn first(&self, curves: &Curves, accuracy: f64) -> Option<Plan> {
        Some(Setting::first(curves, accuracy).plan(false, 0.0))
    }

    fn next(&self, request: &Scenario, last: &Step, aim: f64, left: f64) -> Option<Plan> {
        let work = last.work_of(1.0);
        let anew =
            captured_after_a_breakdown(request, last).or_else(|| leap(request, last, aim, left));
        let next = anew.map(|setting| setting.plan(false, work));
        next.or_else(|| Some(doubled(last)?.plan(true, work)))
    }

    fn trust(&self, step: &Step, below: &Step, gaps: &[Gap]) -> Option<Trust> {
        let [setting, coarser] = [step, below].map(Setting::of);
        // The error in time follows the tolerance. With capturing, the steps were halved.
        let in_time =
            if setting.captures { step.gain } else { coarser.tolerance / setting.tolerance };
        let stiff = f64::from(norm_for(&step.rung, gaps) == Norm::L1 && is_too_stiff(&step.rung));
        // Shocks damp all waves anyway.
        let wiped_out = if setting.captures { 0.0 } else { step.wiped_out(below) };
        let gain = step.gain.min(in_time);
        Some(Trust { luck: gain, gain, floor: stiff.max(step.shared_with(below)).max(wiped_out) })
    }

    fn unseen(&self, rung: &Rung, curves: &Curves) -> f64 {
        curves.unseen_on(rung.scenario().grid(), rung.span)
    }

    fn gain(&self, rung: &Rung, norm: Norm) -> f64 {
        let span = || extremes(&rung.simulation.engine.state());
        if norm == Norm::L1 { GAIN_AT_SHOCKS } else { setting::gain(rung.scenario(), span()) }
    }
}

/// Whether the source changes `u` within a captured shock, which then moves at a wrong speed on every such grid alike.
pub(super) fn is_too_stiff(rung: &Rung) -> bool {
    let (scenario, span) = (rung.scenario(), rung.span);
    let equation = scenario.problem.equation();
    let speed = over(span, |u| equation.f(u).slope.abs().max(equation.g(u).slope.abs())).1;
    sampler::growth(scenario, span).rate * scenario.grid().dx() > STIFF * speed
}

/// The `last` rung with capturing, if shocks may be why it broke down.
fn captured_after_a_breakdown(request: &Scenario, last: &Step) -> Option<Setting> {
    let setting = Setting::of(last);
    let breakdown = last.rung.ending.breakdown.as_ref().filter(|_| !setting.captures)?;
    let span = sampler::span_of(request, &breakdown.state);
    let is_unbounded = matches!(breakdown.cause, Cause::Unbounded { .. });
    // A viscosity may need only a finer grid, so it gets three tries.
    let is_stuck = is_inviscid(request) || last.verdict.is_some();
    (!is_unbounded && is_stuck && sampler::can_form_shocks(request, span))
        .then(|| setting.capturing())
}

/// The first of three new rungs that should just meet the `aim`, if one more doubling is not enough.
fn leap(request: &Scenario, last: &Step, aim: f64, left: f64) -> Option<Setting> {
    let doublings = |error: f64, aim: f64| libm::log2(error / aim) / libm::log2(last.gain);
    let (setting, work) = (Setting::of(last), last.work_to(aim, last.gain));
    let forecast = last.forecast().filter(|_| work < left && request.has_grid());
    let ahead = doublings(forecast.filter(|&error| doublings(error, aim) > 1.0)?, LEAP_AIM * aim);
    let nodes = (setting.nodes as f64 * libm::exp2(ahead - 2.0)).ceil() as usize;
    let nodes = nodes.next_multiple_of(given_cells(request).unwrap_or(8));
    let tighter = libm::pow(nodes as f64 / setting.nodes as f64, libm::log2(last.gain));
    Some(if setting.captures {
        captured(last, nodes)
    } else {
        setting.tightened(nodes, tighter * imbalance(last))
    })
}

/// The keys with twice the nodes of the `last` rung, unless the tolerance cannot fall any further.
fn doubled(last: &Step) -> Option<Setting> {
    let setting = Setting::of(last);
    let nodes = if last.rung.scenario().has_grid() { 2 * setting.nodes } else { setting.nodes };
    if setting.captures {
        return Some(captured(last, nodes));
    }
    let is_near = last.difference().is_some_and(|difference| difference < UNRESOLVED);
    let least = if is_near { last.gain.max(2.0) } else { COARSE_TOLERANCE_FACTOR };
    let next = setting.tightened(nodes, (last.gain * imbalance(last)).max(least));
    (2.0 * next.tolerance <= setting.tolerance).then_some(next)
}

/// At a shock a tighter tolerance makes error control crawl, so the steps shrink with the grid.
fn captured(last: &Step, nodes: usize) -> Setting {
    let (setting, simulation) = (Setting::of(last), &last.rung.simulation);
    let (ratio, mean_step) =
        (setting.nodes as f64 / nodes as f64, simulation.time() / simulation.work().steps as f64);
    let is_first = last.gaps.is_none() && mean_step > 0.0;
    let longest = setting.max_dt.min(if is_first { mean_step } else { f64::INFINITY });
    let tolerance = last.difference().map_or(1.0, |gap| CAPTURED_SHARE * gap * ratio * ratio * 4.0);
    setting.with(nodes, tolerance.min(setting.tolerance), longest * ratio)
}

/// By how much the cheap estimate finds the error in time of a `step` too large. It only steers.
fn imbalance(step: &Step) -> f64 {
    match step.rung.simulation.engine.signs().estimate {
        Some([space, time]) if space > 0.0 => (time / space).clamp(1.0 / STEERING, STEERING),
        _ => 1.0,
    }
}
