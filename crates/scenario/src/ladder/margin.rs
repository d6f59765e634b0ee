//! Measures the error of the margins of open ends, by running the best rung again with wider ones.

use kovaton_input::Error;
use kovaton_measure::accuracy::Gap;

use super::rung::Runner;
use super::setting::Setting;
use super::step::Step;
use crate::scenario::Scenario;
use crate::simulation::Status;

/// Puts the wider run in the place of `best`, and adds the difference between the two to its error.
/// That bounds what the wider margins leave, if they at least halve the error.
///
/// Returns that difference. If it cannot be had, `best` is left with no measured error.
pub(super) fn widen(
    best: &mut Step,
    scenario: &Scenario,
    runner: &mut Runner,
    max_work: f64,
) -> Result<Option<f64>, Error> {
    let Some(mut verdict) = best.verdict.take() else { return Ok(None) };
    let layer = best.setting.layer.map(|own| own.wider(scenario));
    let setting = Setting { layer, ..best.setting };
    let wider = setting.applied_to(scenario).ok().filter(|own| runner.check_memory(own).is_ok());
    let Some(wider) = wider.filter(|_| !runner.was_stopped) else { return Ok(None) };
    let rung = runner.run(&wider, max_work)?;
    if rung.ending.status == Status::Interrupted {
        return Ok(None);
    }
    let differences = Gap::worst_so_far(&best.rung.compare(&rung)?.1, verdict.norm);
    verdict.errors.truncate(differences.len());
    verdict.errors.iter_mut().zip(&differences).for_each(|(frame, more)| frame.1 += more);
    (best.rung, best.setting, best.verdict) = (rung, setting, Some(verdict));
    Ok(differences.last().copied().filter(|_| best.error().is_some()))
}
