//! Measures what the interpolation of sampled data does to the result.

use kovaton_input::Error;
use kovaton_measure::accuracy::{Gap, Norm};

use super::rung::{Rung, Runner};
use crate::data::Sampled;
use crate::diagnose::sampler;
use crate::model::Measurement;

/// The difference between two rules of interpolation is taken so many times for the error of the first.
const SAFETY: f64 = 2.0;
/// An error of the data under this share of the measured one is taken not to outgrow it, as by a drift in phase.
const NEGLIGIBLE: f64 = 1e-3;
/// With so many samples to a cell, every second one holds all of a smooth function that splines can.
const DENSE: usize = 4;

/// Notes the error that the data of a measured `rung` bring into it, and cuts its `accurate_until` short
/// for that. Unless the error is negligible, the rung is run again from data that were interpolated by another rule.
pub(super) fn count_into(rung: &mut Rung, runner: &mut Runner) -> Result<(), Error> {
    let (scenario, measurement) = (rung.scenario(), &rung.simulation.measurement);
    let Measurement { accuracy, accurate_until, measured_error, .. } = *measurement;
    let claims = [measured_error, accuracy.filter(|_| accurate_until.is_some())];
    let tightest = claims.into_iter().flatten().reduce(f64::min);
    let (Some(data), Some(tightest)) = (&scenario.initial.data, tightest) else { return Ok(()) };
    let (mut twin, grid) = (scenario.clone(), scenario.grid_of(data.values.len()));
    // Splines see between the samples, however fine those are, and so would take a jump for a slope.
    let is_dense = data.placed.len() > DENSE * scenario.solver_grid().nodes();
    let thinned = (scenario.degree().is_some() && is_dense).then(|| data.thinned(grid)).flatten();
    let is_thinned = thinned.is_some();
    let rival = thinned.unwrap_or_else(|| data.rival_on(grid));
    twin.initial.data = Some(Sampled { values: rival.into(), ..data.clone() });
    let norm = measurement.error_norm.unwrap_or(Norm::Max);
    let [rival, given] = [&twin, scenario].map(|scenario| scenario.initial.sample(grid));
    let at_first = Gap::worst(&[Gap::with_shocks(&rival, &given, grid.ends())], norm);
    let mut error = sampler::amplified(scenario, SAFETY * at_first.unwrap_or(0.0), rung.span);
    if error > NEGLIGIBLE * tightest && !runner.was_stopped {
        let twin = runner.run(&twin, f64::INFINITY)?;
        let (times, mut gaps) = twin.compare(rung)?;
        // The first frame is the data as they were given.
        gaps.iter_mut().take(is_thinned.into()).for_each(|first| first.largest = 0.0);
        let errors = Vec::from_iter(Gap::worst_so_far(&gaps, norm).iter().map(|gap| SAFETY * gap));
        let is_comparable = twin.is_finished() || !rung.is_finished();
        error = errors.last().copied().filter(|_| is_comparable).unwrap_or(1.0);
        let holds =
            |&(time, error): &(f64, f64)| Some(time) <= accurate_until && Some(error) <= accuracy;
        let last = times.into_iter().zip(errors).take_while(holds).last();
        rung.simulation.measurement.accurate_until = last.map(|frame| frame.0);
    }
    rung.simulation.measurement.pending.of_the_data = error;
    Ok(())
}
