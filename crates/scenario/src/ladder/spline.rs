//! How the spline scheme is refined: twice the cells, with a tolerance that falls as the differences do.

use kovaton_equation::kernel::{Evolution, Leaf};
use kovaton_integrator::Cause;
use kovaton_measure::accuracy::{Gap, Norm, ROUND_OFF, Trust, extremes, rough};
use kovaton_spline::{MAX_DEGREE, ShortWaves};

use super::first::{frames_of_rung, given_cells, sawtooth, showing_the_data};
use super::rung::Rung;
use super::step::{Plan, Refinement, Step, UNRESOLVED};
use crate::diagnose::{Curves, pulses};
use crate::limits::TIGHTEST;
use crate::model::Scenario;
use crate::spec::{Edit, Scheme};

/// The first rung has at least so many cells.
const FIRST_CELLS: usize = 16;
/// The loosest tolerance.
const LOOSEST: f64 = 1e-3;
/// The least factor by which the tolerance falls from rung to rung, and the one that is tried first.
const LEAST_TIGHTENING: f64 = 4.0;
const FIRST_TIGHTENING: f64 = 16.0;
/// A corner of first order may hide behind a smooth error that falls fast. With this gain, the error is taken to be
/// the whole of the last difference, which is true of such a corner too.
const TRUSTED_GAIN: f64 = 2.8;
/// Data have an edge or a corner if their sawtooth on so many cells falls by less than this on four times as many.
/// That of smooth data falls by 256.
const EDGE: (usize, f64) = (4096, 64.0);

pub(super) struct Spline;

impl Refinement for Spline {
    fn first(&self, curves: &Curves, accuracy: f64) -> Option<Plan> {
        let (request, unit) = (curves.scenario, given_cells(curves.scenario).unwrap_or(1));
        let cells = showing_the_data(curves, unit * FIRST_CELLS.div_ceil(unit).next_power_of_two());
        let steps = [(0.1 * accuracy.sqrt()).min(LOOSEST), request.stepping.max_dt()];
        Some(plan(request, [cells, degree(request)], steps, None))
    }

    fn next(&self, request: &Scenario, last: &Step, aim: f64, _: f64) -> Option<Plan> {
        let scenario = last.rung.scenario();
        let tolerance = scenario.stepping.tolerance().filter(|_| !is_surely_ill_posed(last))?;
        let tightening = tightening(last, aim);
        // Steps that stayed at a limit would hide their error, which is of sixth order.
        let steps = [
            (tolerance / tightening).max(TIGHTEST),
            scenario.stepping.max_dt() / libm::pow(tightening, 1.0 / 6.0),
        ];
        let space = [2 * scenario.solver_grid().cells(), scenario.space.degree];
        (2.0 * steps[0] <= tolerance || tightening == 1.0)
            .then(|| plan(request, space, steps, Some(last)))
    }

    fn trust(&self, step: &Step, below: &Step, _: &[Gap]) -> Option<Trust> {
        let [tolerance, looser] =
            [step, below].map(|step| step.rung.scenario().stepping.tolerance());
        let gain = TRUSTED_GAIN.min(looser? / tolerance?);
        Some(Trust {
            luck: step.gain,
            gain,
            floor: step.shared_with(below).max(step.wiped_out(below)),
        })
    }

    fn unseen(&self, rung: &Rung, curves: &Curves) -> f64 {
        let (scenario, signs) = (rung.scenario(), rung.simulation.engine.signs());
        let ShortWaves { damping, rates: [of_short, of_long], .. } = signs.short_waves;
        let of_data = libm::exp(-damping * scenario.schedule.after(Some(0.0)).unwrap_or(0.0));
        // A wave answers a source by the inverse of its rate.
        let of_source = ((of_long + 1.0 / scenario.end()) / of_short).min(1.0);
        let of_walls = pulses::too_fast_for(scenario, signs.short_waves);
        curves
            .unseen_by_splines(scenario.solver_grid(), rung.span, [of_data, of_source])
            .max(of_walls)
    }

    fn passed_over(&self, rung: &Rung) -> f64 {
        pulses::passed_over(
            rung.scenario(),
            rung.scenario().end(),
            rung.span,
            rung.span.1.max(-rung.span.0),
        )
    }

    fn may_gather_speed(&self, rung: &Rung) -> bool {
        rung.scenario().problem.equation().evolution().is_some_and(|equation| smooths(&equation))
    }

    fn gain(&self, rung: &Rung, _: Norm) -> f64 {
        libm::exp2(rung.scenario().space.degree as f64 + 1.0)
    }
}

/// Whether three runs have been made, and the `last` was ill-posed for a reason that no finer grid can remove. A
/// coarse grid alone may give a wrong sign to a factor that depends on `u`.
fn is_surely_ill_posed(last: &Step) -> bool {
    let cause = last.rung.ending.breakdown.as_ref().map(|breakdown| breakdown.cause);
    let is_given = || {
        last.rung
            .scenario()
            .problem
            .equation()
            .evolution()
            .is_some_and(|equation| has_a_given_factor(&equation))
    };
    matches!(cause, Some(Cause::IllPosed { .. } | Cause::Conditions { .. }))
        && last.verdict.is_some()
        && (last.is_a_repeat || is_given())
}

/// Whether the factor of the highest derivative of an `equation` is free of `u`.
fn has_a_given_factor(equation: &Evolution) -> bool {
    equation.rest.partial(Leaf::U(equation.orders()[1])).orders().next().is_none()
}

/// The factor by which the tolerance of the `last` rung should fall, on the way to the error `aim`.
fn tightening(last: &Step, aim: f64) -> f64 {
    let (before, difference) = match (last.before, last.difference()) {
        _ if !last.rung.is_finished() => return LEAST_TIGHTENING,
        (_, Some(UNRESOLVED..)) => return LEAST_TIGHTENING,
        (Some(before), Some(difference)) => (before, difference),
        _ => return FIRST_TIGHTENING,
    };
    // The steps are seldom off by more than the sum of their tolerances.
    let of_steps = last.steps() * last.tolerance_over_range();
    let fall = (before / difference).min(last.gain);
    match of_steps * fall < difference {
        // The grid limits the error. The tolerance waits, since it cannot fall for ever, unless the next run may be the last.
        true if difference > last.gain * aim && fall > LEAST_TIGHTENING => 1.0,
        true => LEAST_TIGHTENING,
        // If the steps limit the error, it falls as the tolerance did. Twice that gathers speed.
        false => (2.0 * fall).min(2.0 * difference / fall / aim).max(LEAST_TIGHTENING),
    }
}

/// Whether the highest derivative of an `equation` damps short waves whatever `u` is, so that no edge lasts.
fn smooths(equation: &Evolution) -> bool {
    let [of_mass, order] = equation.orders();
    order > of_mass && order % 2 == 0 && has_a_given_factor(equation)
}

/// The highest degree, unless one is given or the solution keeps an edge or a corner. There a high degree gains
/// nothing and ripples more, so it is the least odd one that serves, from 3 on.
fn degree(request: &Scenario) -> usize {
    let equation =
        request.problem.equation().evolution().filter(|_| !request.draft.has("grid", "degree"));
    let Some(equation) = equation else { return request.space.degree };
    let has_an_edge = || {
        let [coarse, fine] = [EDGE.0, 4 * EDGE.0].map(|cells| sawtooth(request, cells));
        let (low, high) = extremes(&request.initial_state());
        EDGE.1 * fine > coarse && fine > ROUND_OFF * high.max(-low)
    };
    if !smooths(&equation) && has_an_edge() { equation.order().max(3) | 1 } else { MAX_DEGREE }
}

/// The rung with so many `cells` of this `degree`, and with this `tolerance` and `max_dt`, after any `last` one.
fn plan(
    request: &Scenario,
    [cells, degree]: [usize; 2],
    [tolerance, max_dt]: [f64; 2],
    last: Option<&Step>,
) -> Plan {
    let nodes = request.grid().ends().nodes(cells);
    let mut edits = vec![Edit::Scheme(Scheme::Spline), Edit::Degree(degree), Edit::Auto];
    edits.extend([
        Edit::Tolerance(rough(tolerance, f64::floor).max(TIGHTEST)),
        frames_of_rung(request, Scheme::Spline, cells),
    ]);
    edits.extend(max_dt.is_finite().then(|| Edit::MaxStep(rough(max_dt, f64::floor))));
    Plan { nodes, edits, follows: last.is_some(), work: last.map_or(0.0, |last| last.work_of(1.0)) }
}
