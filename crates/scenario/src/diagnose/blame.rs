//! The warnings for an error that is large or unknown, each with the grid or the step that would mend it.

use kovaton_equation::kernel::Scope;
use kovaton_fourier::Interpolant;
use kovaton_integrator::Integrator;
use kovaton_measure::accuracy::{Floor, ROUND_OFF, extremes, range, rough, sawtooth};
use kovaton_stencil::Stencil;

use super::monitor::Failure;
use super::pulses;
use crate::limits::TIGHTEST;
use crate::model::{Measurement, Pending, Scenario};
use crate::spec::Edit;
use crate::warning::{Class, SET, Warning};

/// The error, over the range of `u`, from which a run is warned of. It lies between the 1% that
/// should pass and the 5% that must not.
pub(super) const LIMIT: f64 = 0.035;
/// A step or a spacing is advised that would bring the error down to this.
const AIM: f64 = 0.002;

/// The warnings for errors in space and in time of these `shares` of the range.
pub(super) fn errors(scenario: &Scenario, shares @ [space, time]: [f64; 2]) -> Vec<Warning> {
    let is_blamed = shares.map(|share| space + time > LIMIT && share > 0.5 * LIMIT);
    let of_space = is_blamed[0].then(|| in_space(scenario, space));
    of_space.into_iter().chain(is_blamed[1].then(|| in_time(scenario, time))).collect()
}

fn in_space(scenario: &Scenario, share: f64) -> Warning {
    let (grid, problem) = (scenario.solver_grid(), &scenario.problem);
    let is_fourth = matches!(problem.stencil(), Stencil::DeFrutos | Stencil::Pade6)
        && problem.equation().mu() < grid.dx();
    let more = refinement(share, if is_fourth { 3.5 } else { 2.0 });
    let cells = rough(grid.cells() as f64 * more, f64::ceil);
    let (dx, size) = (rough(grid.length() / cells, f64::round), size(share));
    let data = if scenario.draft.data.is_some() { ", with initial data on that grid" } else { "" };
    let why = format!(
        "the grid does not resolve the solution, which may be off {size}: try dx = {dx} ({SET}){data}"
    );
    scenario.draft.advise(
        "space",
        why,
        &[Edit::ResampledNodes(grid.ends().nodes(cells as usize) as f64)],
    )
}

fn in_time(scenario: &Scenario, share: f64) -> Warning {
    let less = |value: f64, order| rough(value / refinement(share, order), f64::floor);
    let edit = match scenario.stepping.tolerance() {
        Some(tolerance) => Edit::Tolerance(less(tolerance, 0.67).max(TIGHTEST)),
        None => Edit::Step(less(scenario.stepping.dt(), scenario.stepping.method().order().into())),
    };
    let why =
        format!("the step is too long, and the solution may be off {}: try {SET}", size(share));
    scenario.draft.advise("time", why, &[edit])
}

/// Says why the request of a `measurement` was not met, if it was not, and what can be had.
pub(super) fn shortfall(
    scenario: &Scenario,
    measurement: &Measurement,
    pending: Pending,
) -> Option<Warning> {
    let (cause, looser) = (pending.shortfall?, pending.within_reach);
    let Some(accuracy) = measurement.accuracy else {
        return Some(Warning::plain("unchecked", cause));
    };
    let mut why =
        format!("the accuracy {accuracy:e} was not reached: {cause}. The best run is kept");
    why.extend(measurement.measured_error.map(|error| format!(", with an error of {error:.1e}")));
    let until = measurement.accurate_until.filter(|&time| time > 0.0);
    why.extend(until.map(|t| format!(", and its frames have that accuracy up to t = {t}")));
    why.extend(looser.map(|looser| format!(". {looser:e} is within reach: try {SET}")));
    Some(scenario.draft.advise("accuracy", why, looser.map(Edit::Accuracy).as_slice()))
}

/// Says why there is no estimate.
pub(super) fn unchecked(scenario: &Scenario, failure: Failure) -> Warning {
    let why = match failure {
        Failure::Shock(time) => {
            format!("from t = {} it has captured shocks, or data as steep", rough(time, f64::round))
        }
        Failure::Scheme => "only the five-point scheme has a cheap estimate".into(),
        Failure::Sample(time) => format!("a trial step failed at t = {}", rough(time, f64::round)),
    };
    let why =
        format!("the error of this run cannot be estimated, since {why}: measure it with {SET}");
    scenario.draft.advise("unchecked", why, &[Edit::Verify])
}

/// Warns if fixed steps up to `end` have passed over enough of the source to matter, or over a whole pulse.
pub(crate) fn missed_source(
    scenario: &Scenario,
    integrator: &Integrator,
    end: f64,
) -> Option<Warning> {
    let switches = scenario.problem.switches().filter(|_| scenario.stepping.tolerance().is_none());
    let times =
        switches.and_then(|mut all| all.survey(end, Scope::JumpsInTime)).unwrap_or_default();
    let pulse = times.windows(2).find(|pair| pair[1] - pair[0] < 0.5 * scenario.stepping.dt());
    // A level solution has no range, so it is judged against a hundredth of its size.
    let (missed, (low, high)) = (integrator.missed_source(end), extremes(&integrator.state()));
    let trouble = match rough(missed, f64::round) {
        _ if missed <= LIMIT * (high - low).max(0.01 * high.max(-low)) => {
            format!("switches twice within the step at t = {:.4}", pulse?[0])
        }
        missed => format!("changes within a step, which misses about {missed:e} in u"),
    };
    let why = format!("the source {trouble}: try {SET}");
    Some(scenario.draft.advise("time", why, &[Edit::Tolerance(1e-6)]))
}

/// Doubts fixed steps up to `end` that do not follow the source, in a solution within `span` at both ends, and
/// never larger than `reach`.
pub(crate) fn fast_source(
    scenario: &Scenario,
    end: f64,
    span: (f64, f64),
    reach: f64,
) -> Option<Warning> {
    let why = format!(
        "the source, a coefficient or a condition changes within a step, which may miss a pulse: try {SET}"
    );
    let shorter = Edit::Step(rough(0.1 * scenario.stepping.dt(), f64::floor));
    let remedy = if scenario.is_fourier() { shorter } else { Edit::Tolerance(1e-6) };
    let doubt = || scenario.draft.advise("time", why, &[remedy]).of_class(Class::Void);
    (pulses::passed_over(scenario, end, span, reach) > LIMIT).then(doubt)
}

/// Warns if a frame `u` has too few nodes to show the solution that was computed.
pub(crate) fn coarse_frames(scenario: &Scenario, u: &[f64]) -> Option<Warning> {
    let (grid, solver) = (scenario.grid(), scenario.solver_grid());
    let missing = || {
        if scenario.is_fourier() {
            Interpolant::new(grid, u).missing()
        } else {
            sawtooth(u, grid.ends())
        }
    };
    let is_coarse = u.len() < solver.nodes() && missing() > AIM * range(u) + ROUND_OFF * u[0].abs();
    let why = format!(
        "the frames do not resolve the solution, so its waves and invariants are rough: try {SET}"
    );
    is_coarse
        .then(|| scenario.draft.advise("waves", why, &[Edit::FrameNodes(solver.nodes_if_cut(2))]))
}

/// Warns if `u` is far from an exact solution of this very problem.
pub(super) fn far_from_exact(scenario: &Scenario, time: f64, u: &[f64]) -> Option<Warning> {
    let is_altered = scenario.problem.equation().mu() > 0.0 && scenario.exact.is_none();
    let is_altered = is_altered || scenario.initial.cap.is_some() || !scenario.erasures.is_empty();
    let exact = (!is_altered).then(|| scenario.exact(time))??;
    let (low, high) = extremes(&exact);
    let tallest = (high - low).max(range(&scenario.initial_state()));
    // A wave that has left an open window has not faded.
    let departed = if scenario.grid().is_open() { tallest } else { 0.0 };
    let height = Floor::new(tallest, high.max(-low), departed).divisor(high - low);
    let share =
        u.iter().zip(exact).map(|(u, exact)| (u - exact).abs() / height).fold(0.0, f64::max);
    let trouble = format!("the last frame differs from the exact solution {}", size(share));
    let causes = "either the run is that far off, or that is no solution of this equation";
    (share > LIMIT).then(|| Warning::plain("error", format!("{trouble}: {causes}")))
}

fn size(share: f64) -> String {
    match share {
        ..0.5 => format!("by about {:.0}% of its height", 100.0 * share),
        _ => "by as much as its height".into(),
    }
}

/// By how much a step of this `order` must shrink. A large error has lost its order, and is then
/// too small a guide.
fn refinement(share: f64, order: f64) -> f64 {
    libm::pow(share.min(10.0) / AIM, 1.0 / order) * if share > 0.5 { 2.0 } else { 1.0 }
}
