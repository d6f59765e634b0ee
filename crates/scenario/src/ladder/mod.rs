//! Measures errors by running a scenario again on finer grids. `docs/accuracy.md` has the method.
//!
//! Each run is a rung, and each scheme says how its rungs are refined. Which rung comes next depends only on the results of those before it, so a
//! ladder is resumed by climbing it again, over the rungs that its folder has kept.

mod climb;
mod data;
mod first;
mod fourier;
mod outcome;
mod pade;
mod rung;
mod spline;
mod step;
mod verify;

use kovaton_input::Error;

use crate::diagnose::Curves;
use crate::model::{Request, Scenario};
use crate::run::Status;
pub(crate) use rung::{Rung, Runner, is_of_a_rung};

/// Makes the runs that `request` needs, and returns the one to keep, with its measurement.
pub(crate) fn measure(
    scenario: &Scenario,
    request: Request,
    runner: &mut Runner,
) -> Result<Rung, Error> {
    let mut rung = match request {
        Request::Accuracy { accuracy, max_work } => {
            outcome::of(accuracy, max_work, &Curves::new(scenario), runner)?
        }
        Request::Verify => verify::run(scenario, runner)?,
    };
    data::count_into(&mut rung, runner)?;
    rung.simulation.measurement.runs = Some(runner.runs);
    if runner.was_stopped {
        rung.ending.status = Status::Interrupted;
    }
    Ok(rung)
}
