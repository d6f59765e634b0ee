//! Figure 6: the phase plane of a collision between a compacton and a kovaton.

use std::f64::consts::PI;
use std::ops::Range;

use anyhow::Result;
use kovaton_plot::Figure;
use kovaton_scenario::Frame;

use crate::analysis::{NEAR, exactly, greatest, plateau_dip, slopes_near};
use crate::findings::{FAINT, SENSITIVE, SMOOTH};
use crate::lab::{Analysis, Lab};

/// The times at which the compacton enters and leaves.
const ENTRY: Range<f64> = 10.0..60.0;
const EXIT: Range<f64> = 85.0..155.0;

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let run = lab.run("figure-06", "")?;
    Ok(Box::new(move |out| {
        let (before, after, waves) = (run.at(5.0)?, run.at(170.0)?, run.scenario().waves());
        let amplitude = waves[0].wave.amplitude();
        out.using([&run]);

        // A homoclinic orbit turns at once, and a heteroclinic one lingers at (pi, 0).
        let lingering = before
            .u
            .iter()
            .zip(run.slope(before))
            .filter(|(u, slope)| libm::hypot(*u - PI, *slope) < NEAR)
            .count();
        out.measure("kovaton-orbit", lingering as f64 * run.grid().dx(), SENSITIVE);
        out.measure(
            "compacton-orbit",
            exactly::<2>(&run, before, 0.2)?[0].amplitude / amplitude,
            SMOOTH,
        );
        out.measure("plateau-orbit", plateau_dip(run.at(70.0)?) / amplitude, SMOOTH);
        let [kovaton, compacton] = exactly(&run, after, 0.2)?;
        out.measure(
            "orbits-return",
            (compacton.amplitude / amplitude - 1.0).abs().max((kovaton.amplitude / PI - 1.0).abs()),
            FAINT,
        );

        for (stage, times, point) in [("entry", ENTRY, PI), ("exit", EXIT, 0.0)] {
            let frames = || run.frames().iter().filter(|frame| times.contains(&frame.time));
            let steepest = |frame: &Frame| greatest(slopes_near(&run, frame, point).map(f64::abs));
            out.measure(
                format!("{stage}-peak"),
                greatest(frames().map(steepest)) / steepest(run.recording().first()),
                SENSITIVE,
            );
            out.measure(
                format!("{stage}-loop"),
                greatest(frames().map(|frame| low_valley(frame, amplitude))),
                FAINT,
            );
        }

        let panels = [5.0, 18.0, 24.0, 40.0, 70.0, 124.0, 131.0, 146.0, 170.0]
            .map(|time| Ok(run.orbit(run.at(time)?).x_range(-0.2, 3.4).y_range(-0.65, 0.65)));
        out.draw(Figure::grid(3, 240, panels.into_iter().collect::<Result<Vec<_>>>()?), 1e-5, &[]);
        Ok(())
    }))
}

/// The highest local minimum of `u` below `amplitude`, as a share of it. Where there is one, the
/// orbit makes an inner loop that does not reach the origin.
fn low_valley(frame: &Frame, amplitude: f64) -> f64 {
    greatest(
        frame
            .u
            .windows(3)
            .filter(|u| u[1] < u[0].min(u[2]).min(amplitude))
            .map(|u| u[1] / amplitude),
    )
}
