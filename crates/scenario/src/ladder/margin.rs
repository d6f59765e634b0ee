//! Measures the error of the margins of open ends, by running a rung again with wider ones.

use kovaton_input::Error;
use kovaton_measure::accuracy::{Gap, Norm};

use super::rung::Runner;
use super::setting::Setting;
use super::step::Step;
use crate::model::Scenario;
use crate::run::Status;

/// Puts the wider run in the place of `best`, and adds the difference between the two to any error
/// that it has. That bounds what the wider margins leave, if they at least halve the error.
///
/// Returns that difference, if both runs finish. If the wider one cannot be made, `best` is left with
/// no measured error.
pub(super) fn widen(
    best: &mut Step,
    scenario: &Scenario,
    runner: &mut Runner,
    max_work: f64,
) -> Result<Option<f64>, Error> {
    let mut verdict = best.verdict.take();
    let layer = best.rung.scenario().margin.as_ref().map(|margin| margin.wider(scenario.end()));
    let setting = Setting { layer, ..best.setting };
    let wider = runner.prepare(setting, scenario).ok();
    let Some(wider) = wider.filter(|_| !runner.was_stopped) else { return Ok(None) };
    let rung = runner.run(&wider, max_work)?;
    if rung.ending.status == Status::Interrupted {
        return Ok(None);
    }
    let norm = verdict.as_ref().map_or(Norm::Max, |verdict| verdict.norm);
    let differences = Gap::worst_so_far(&best.rung.compare(&rung)?.1, norm);
    if let Some(verdict) = &mut verdict {
        verdict.errors.truncate(differences.len());
        verdict.errors.iter_mut().zip(&differences).for_each(|(frame, more)| frame.1 += more);
    }
    let both_finish = best.rung.is_finished() && rung.is_finished();
    (best.rung, best.setting, best.verdict) = (rung, setting, verdict);
    Ok(differences.last().copied().filter(|_| both_finish))
}
