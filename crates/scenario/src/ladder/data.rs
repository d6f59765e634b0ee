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

/// Notes the error that the data of a measured `rung` bring into it, and cuts its `accurate_until` short
/// for that. Unless the error is negligible, the rung is run again from data that were interpolated by another rule.
pub(super) fn count_into(rung: &mut Rung, runner: &mut Runner) -> Result<(), Error> {
    let (scenario, measurement) = (rung.scenario(), &rung.simulation.measurement);
    let Measurement { accuracy, accurate_until, measured_error, .. } = *measurement;
    let claims = [measured_error, accuracy.filter(|_| accurate_until.is_some())];
    let tightest = claims.into_iter().flatten().reduce(f64::min);
    let (Some(data), Some(tightest)) = (&scenario.initial.data, tightest) else { return Ok(()) };
    let mut twin = scenario.clone();
    twin.initial.data =
        Some(Sampled { values: data.rival_on(scenario.solver_grid()).into(), ..data.clone() });
    let norm = measurement.error_norm.unwrap_or(Norm::Max);
    let [rival, given] =
        [&twin, scenario].map(|scenario| scenario.initial.sample(scenario.solver_grid()));
    let at_first = Gap::worst(&[Gap::with_shocks(&rival, &given, scenario.grid().ends())], norm);
    let mut error = sampler::amplified(scenario, SAFETY * at_first.unwrap_or(0.0), rung.span);
    if error > NEGLIGIBLE * tightest && !runner.was_stopped {
        let twin = runner.run(&twin, f64::INFINITY)?;
        let (times, gaps) = twin.compare(rung)?;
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
