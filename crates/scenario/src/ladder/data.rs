//! Measures what the interpolation of sampled data does to the result.

use kovaton_input::Error;
use kovaton_measure::accuracy::{Gap, Norm};

use super::rung::{Rung, Runner};
use crate::data::Sampled;
use crate::diagnose::sampler;
use crate::model::Scenario;

/// The difference between two rules of interpolation is taken so many times for the error of the first.
const SAFETY: f64 = 2.0;
/// An error of the data under this share of the measured one is taken not to outgrow it, as by a drift in phase.
const NEGLIGIBLE: f64 = 1e-3;

/// The error that the data of a measured `rung` bring into it. Unless that is negligible,
/// the rung is run again from data that were interpolated by another rule.
pub(super) fn error_of(rung: &Rung, runner: &mut Runner, max_work: f64) -> Result<f64, Error> {
    let (scenario, measurement) = (rung.scenario(), &rung.simulation.measurement);
    let (Some(data), Some(measured)) = (&scenario.initial.data, measurement.measured_error) else {
        return Ok(0.0);
    };
    let mut twin = scenario.clone();
    twin.initial.data =
        Some(Sampled { values: data.rival_on(scenario.grid()).into(), ..data.clone() });
    let norm = measurement.error_norm.unwrap_or(Norm::Max);
    let size = |gaps: &[Gap]| SAFETY * Gap::worst(gaps, norm).unwrap_or(0.0);
    let [rival, given] = [&twin, scenario].map(Scenario::initial_state);
    let at_first = size(&[Gap::with_shocks(&rival, &given, scenario.grid().ends())]);
    let bound = sampler::amplified(scenario, at_first, rung.span);
    if bound <= NEGLIGIBLE * measured || runner.was_stopped {
        return Ok(bound);
    }
    let twin = runner.run(&twin, max_work)?;
    Ok(if twin.is_finished() { size(&twin.compare(rung)?.1) } else { bound.min(1.0) })
}
