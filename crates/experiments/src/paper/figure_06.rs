//! Figure 6: the phase plane of a collision between a compacton and a kovaton.

use std::f64::consts::PI;
use std::ops::Range;

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Tolerance, key};
use kovaton_plot::Figure;
use kovaton_scenario::Frame;

use crate::analysis::{NEAR, exactly, greatest, plateau_dip, slopes_near};
use crate::tolerances::{FAINT, SENSITIVE, SMOOTH};

/// The times at which the compacton enters and leaves. Between them, its first ripple leaves too.
const ENTRY: Range<f64> = 10.0..60.0;
const EXIT: Range<f64> = 115.0..155.0;

/// Times are known to one frame.
const FRAME: Tolerance = Tolerance::Absolute(0.5);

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
            .filter(|(u, slope)| libm::hypot(*u - PI, *slope) < run.threshold(NEAR))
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

        // As the compacton enters, the paper has a loop at the origin, the peak, and a loop at pi.
        // As it leaves, they come in the opposite order.
        let stages = [
            ("entry", ENTRY, PI, ["entry-loop", "entry-loop-at-pi"]),
            ("exit", EXIT, 0.0, ["exit-loop-at-pi", "exit-loop"]),
        ];
        for (stage, times, point, [earlier, later]) in stages {
            let time_of_most = |size: &dyn Fn(&Frame) -> f64| {
                let frames = run.frames().iter().filter(|frame| times.contains(&frame.time));
                let sizes =
                    frames.map(|frame| (frame.time, size(frame))).filter(|size| size.1 > 0.0);
                sizes.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((f64::NAN, f64::NAN))
            };
            let steepest = |frame: &Frame| greatest(slopes_near(&run, frame, point).map(f64::abs));
            let (peak, slope) = time_of_most(&steepest);
            out.measure(
                key(format!("{stage}-peak")),
                slope / steepest(run.recording().first()),
                SENSITIVE,
            );
            let [first, second] = [PI - point, point]
                .map(|at| time_of_most(&|frame| loop_size(frame, at, amplitude)).0);
            out.measure(earlier, peak - first, FRAME).measure(later, second - peak, FRAME);
        }

        let panels = [5.0, 18.0, 24.0, 40.0, 70.0, 124.0, 131.0, 146.0, 170.0]
            .map(|time| Ok(run.orbit(run.at(time)?).x_range(-0.2, 3.4).y_range(-0.65, 0.65)));
        out.draw(Figure::grid(3, 165, panels.into_iter().collect::<Result<Vec<_>>>()?), 1e-5, &[]);
        Ok(())
    }))
}

/// The size of the inner loop beside the critical point `(at, 0)`. A loop turns twice, at a valley
/// and at the hump next to it, counted from that point. Its size is the lesser of its own width
/// and its distance from the point, so it is zero both when the waves are apart and when merged.
fn loop_size(frame: &Frame, at: f64, amplitude: f64) -> f64 {
    let away: Vec<f64> = frame.u.iter().map(|u| if at == 0.0 { *u } else { at - u }).collect();
    let turns: Vec<f64> =
        away.windows(3).filter(|u| (u[1] - u[0]) * (u[2] - u[1]) < 0.0).map(|u| u[1]).collect();
    let valleys = turns.windows(3).filter(|turn| turn[1] < turn[0].min(turn[2]).min(amplitude));
    greatest(valleys.map(|turn| turn[1].min(turn[0].min(turn[2]) - turn[1])))
}
