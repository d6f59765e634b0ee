//! The one list of doubts, before a run and after it.
//!
//! Some doubts are of what every run of a ladder would miss alike. Each of those has a size. A small one
//! is counted into the measured error, and a large one voids it.

use kovaton_ends::Sign;
use kovaton_measure::accuracy::rough;

use super::monitor::{Failure, Monitor};
use super::{beyond, blame, margins, seam, traps};
use crate::model::{Measurement, Pending, Scenario};
use crate::warning::{Class, Warning};

/// What a scheme shows of its run.
pub(crate) struct Evidence {
    pub(crate) monitor: Monitor,
    /// The time of the last step, and the solution then.
    pub(crate) time: f64,
    pub(crate) u: Vec<f64>,
    /// The doubts that only this scheme has.
    pub(crate) doubts: Vec<Warning>,
}

/// All that there is to say of a scenario before it runs.
pub(crate) fn foresee(scenario: &Scenario) -> Vec<Warning> {
    let notes =
        scenario.notes.iter().map(|note| Warning::plain("note", note).of_class(Class::Note));
    let allowed = scenario.accuracy().unwrap_or(beyond::LEVEL);
    let layer =
        scenario.accuracy().map_or(scenario.layer(), |_| beyond::layer_for(scenario, allowed));
    let tested = layer.filter(|_| scenario.is_measured()).map(|layer| 2.0 * layer.length);
    let of_data = beyond::data(scenario, tested, f64::INFINITY).into_iter();
    let mut of_ends = of_data.chain(beyond::erasures(scenario, f64::INFINITY));
    let of_ends = of_ends.find(|doubt| doubt.0 > allowed).map(|doubt| doubt.1);
    let mut all: Vec<Warning> = notes.chain(of_problem(scenario)).chain(of_ends).collect();
    all.extend(traps::of_the_grid(scenario));
    // Notes come first, and risks last.
    all.sort_by_key(|doubt| (doubt.class != Class::Note, doubt.class == Class::Risk));
    all
}

/// Signs that the problem is not the one that was meant. No run can clear them.
fn of_problem(scenario: &Scenario) -> impl Iterator<Item = Warning> {
    let ring = scenario.grid().is_ring().then_some(scenario);
    let misfit = ring.and_then(seam::of_data).or_else(|| traps::idle(scenario));
    let of_seam =
        [misfit.or_else(|| ring.and_then(seam::of_exact)), ring.and_then(seam::of_source)];
    let of_waves = [traps::overlap(scenario), traps::alien_waves(scenario)];
    scenario.doubts.iter().cloned().chain(of_seam.into_iter().chain(of_waves).flatten())
}

/// The warnings of a run that has come to `time`, by its `evidence` and its `measurement`. That loses
/// its error if a doubt voids it.
pub(crate) fn judge(
    scenario: &Scenario,
    time: f64,
    evidence: Evidence,
    measurement: &mut Measurement,
) -> Vec<Warning> {
    let Evidence { mut monitor, time: of_state, u, doubts } = evidence;
    let estimate = monitor.estimate();
    let (accuracy, measured, height) =
        (measurement.accuracy, measurement.measured_error, monitor.height(&u));
    let mut warnings: Vec<Warning> =
        of_problem(scenario).filter(|doubt| doubt.class >= Class::Warning).collect();

    let mut pending = std::mem::take(&mut measurement.pending);
    let unseen = weigh_the_unseen(scenario, [time, height], measurement, &mut pending);
    let voids = unseen.is_some() || matches!(monitor.watch.sign, Some(Sign::Stray(..)));
    let is_cleared = measured.is_some_and(|error| accuracy.is_some() || error <= blame::LIMIT);
    let doubt = unseen.or_else(|| margins::sign(scenario, monitor.watch, is_cleared));
    let is_explained = doubt.is_some() && measured.is_some_and(|error| error > blame::LIMIT);
    warnings.extend(doubt.map(|doubt| if voids { doubt.of_class(Class::Void) } else { doubt }));
    warnings.extend(match (blame::shortfall(scenario, measurement, pending), measured, estimate) {
        (Some(shortfall), ..) => vec![shortfall],
        (_, Some(_), _) if accuracy.is_some() => vec![],
        // A large error that the margins may explain is no reason for a finer grid.
        (_, Some(error), _) if !is_explained => apportion(scenario, error, estimate.ok()),
        (.., Ok(shares)) => blame::errors(scenario, shares),
        (_, Some(_), Err(_)) => vec![],
        (_, None, Err(failure)) => vec![blame::unchecked(scenario, failure)],
    });
    // The search for an accuracy has counted any doubt about the steps into its error.
    warnings.extend(doubts.into_iter().filter(|doubt| accuracy.is_none() || doubt.kind != "time"));
    if warnings.is_empty() && matches!(estimate, Ok(_) | Err(Failure::Scheme)) {
        warnings.extend(blame::far_from_exact(scenario, of_state, &u));
    }

    // Without a measured error there is nothing to void.
    if measured.is_none() {
        measurement.divide_by(monitor.floor_in_force(&u));
        warnings.iter_mut().for_each(|warning| warning.class = Class::Warning);
    }
    if warnings.iter().any(|warning| warning.class == Class::Void) {
        // A shortfall speaks of the error that is now void.
        warnings.retain(|warning| warning.kind != "accuracy");
        *measurement = Measurement { accuracy, runs: measurement.runs, ..Measurement::default() };
    }
    warnings
}

/// Counts what no run can show into any measured error, for a solution of this `height` at `time`.
/// Returns the first doubt that is too large for that.
fn weigh_the_unseen(
    scenario: &Scenario,
    [time, height]: [f64; 2],
    measurement: &mut Measurement,
    pending: &mut Pending,
) -> Option<Warning> {
    let Measurement { accuracy, measured_error, .. } = *measurement;
    let of_the_data = pending.of_the_data;
    // With `verify`, it is the finer run that had the wider margins.
    let tested = scenario.margin().filter(|_| measured_error.is_some() || accuracy.is_some());
    let tested = tested.map(|length| accuracy.map_or(2.0, |_| 1.0) * length);
    let least = pending.least_height.unwrap_or(f64::INFINITY);
    let mut doubts = beyond::data(scenario, tested, least);
    doubts.extend(beyond::erasures(scenario, least));
    doubts.extend(beyond::source(scenario, time, height.min(least)));
    if doubts.iter().any(|doubt| Some(doubt.0) > accuracy) {
        measurement.accurate_until = None;
    }
    let size =
        format!("may put the result off by {:e} of its range", rough(of_the_data, f64::ceil));
    let why = format!("interpolation of the initial data {size}: give more points, or a formula");
    doubts.push((of_the_data, Warning::plain("data", why)));
    let largest = doubts.iter().map(|doubt| doubt.0).fold(0.0, f64::max);
    measurement.measured_error = measured_error.map(|error| error.max(largest));
    pending.within_reach = pending.within_reach.filter(|&looser| looser >= largest);
    let allowed = accuracy.map_or(beyond::LEVEL, |asked| asked.max(measured_error.unwrap_or(0.0)));
    doubts.into_iter().find(|doubt| doubt.0 > allowed).map(|doubt| doubt.1)
}

/// Shares a measured `error` between space and time as the `estimate` does. If that shows too little of
/// it, the shares are even, and any margins are suspected.
fn apportion(scenario: &Scenario, error: f64, estimate: Option<[f64; 2]>) -> Vec<Warning> {
    let shown = estimate.filter(|[space, time]| space + time > 0.1 * error);
    let is_unexplained = error > blame::LIMIT && estimate.is_some() && shown.is_none();
    let [space, time] = shown.unwrap_or([1.0; 2]);
    let blamed = blame::errors(scenario, [space, time].map(|share| error * share / (space + time)));
    margins::unexplained(scenario).filter(|_| is_unexplained).into_iter().chain(blamed).collect()
}
