//! Figure 10: the phase plane of the collision of Figure 9.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Trial};
use kovaton_plot::Figure;
use kovaton_scenario::Frame;

use super::figure_09::{middle, panels, runs};
use crate::analysis::{greatest, height, least, slopes_near};
use crate::tolerances::{FAINT, SENSITIVE};

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let runs = runs(lab)?;
    Ok(Box::new(move |out| {
        let run = &runs[0];
        let slope = |time: f64| -> Result<Vec<f64>> { Ok(run.slope(run.at(time)?)) };
        let at_meeting = |time: f64| -> Result<f64> {
            Ok(height(&run.window(&slope(time)?, middle(run) - 0.1, middle(run) + 0.1)))
        };
        out.using([run]).measure(
            "slope-rises-at-meeting",
            at_meeting(20.0)? / at_meeting(18.0)?,
            FAINT,
        );
        let peak = |time: f64| -> Result<f64> { Ok(-least(slopes_near(run, run.at(time)?, 0.0))) };
        // Where the waves meet, u is near 0 too, but its slope is positive.
        out.measure("downward-peak-at-20", peak(20.0)? / peak(0.0)?, SENSITIVE);
        out.measure("downward-peak-grows", peak(21.8)? / peak(20.0)?, SENSITIVE);
        let steepest = greatest(runs.iter().flat_map(|run| run.slope(run.last())).map(f64::abs));
        let orbit = |run: &Trial, frame: &Frame| {
            run.orbit(frame).x_range(-1.8, 1.8).y_range(-1.05 * steepest, 1.05 * steepest)
        };
        out.draw(Figure::grid(3, 220, panels(&runs, orbit)?), 1e-3, &[5, 6]);
        Ok(())
    }))
}
