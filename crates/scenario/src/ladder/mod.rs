//! Measures errors by running a scenario again on finer grids. `docs/accuracy.md` has the method.
//!
//! Each run is a rung. Which rung comes next depends only on the results of those before it, so a
//! ladder is resumed by climbing it again, over the rungs that its folder has kept.

mod climb;
mod margin;
mod narrow;
mod rung;
mod setting;
mod step;
mod verdict;
mod verify;

use kovaton_input::Error;

use crate::measurement::Request;
use crate::scenario::Scenario;
pub(crate) use rung::{Rung, Runner, is_of_a_rung};
pub(crate) use setting::TIGHTEST;

/// Makes the runs that `request` needs, and returns the one to keep, with its measurement.
pub(crate) fn measure(
    scenario: &Scenario,
    request: Request,
    runner: &mut Runner,
) -> Result<Rung, Error> {
    let mut rung = match request {
        Request::Accuracy { accuracy, max_work } => {
            climb::to(accuracy, max_work, scenario, runner)?
        }
        Request::Verify => verify::run(scenario, runner)?,
    };
    rung.simulation.measurement.runs = Some(runner.runs);
    Ok(rung)
}
