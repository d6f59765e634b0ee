//! Figure 5: a compacton crosses a kovaton upside down.

use std::f64::consts::FRAC_PI_2;

use anyhow::Result;
use kovaton_audit::{Analysis, Lab};
use kovaton_plot::Figure;
use kovaton_scenario::Frame;

use crate::analysis::{exactly, extent, plateau_dip, shape_mismatch};
use crate::overtaking::{fast_shift, phase_shift};
use crate::theory::kovaton_shift;
use crate::tolerances::{BREAKDOWN_TIME, FAINT, SENSITIVE, SMOOTH};

/// The time at which the compacton is in the middle of the plateau.
pub(crate) const MIDWAY: f64 = 400.0;

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let (run, inviscid) =
        (lab.run("figure-05", "")?, lab.run("figure-05", "equation.mu=0 grid.length=200")?);
    Ok(Box::new(move |out| {
        let (start, midway, end) = (run.at(0.0)?, run.at(MIDWAY)?, run.at(1000.0)?);
        let (compacton, kovaton) = (&run.scenario().waves()[0], &run.scenario().waves()[1]);
        out.using([&run]).measure(
            "inversion",
            plateau_dip(midway) / compacton.wave.amplitude(),
            SMOOTH,
        );

        // The kinks keep their shape, so the signal widens as its half-height points move apart.
        let span = |frame: &Frame, from: f64| {
            let (left, right) = extent(&run.window(&frame.u, from, 200.0), FRAC_PI_2);
            right - left
        };
        let added =
            span(midway, 0.0) - span(start, compacton.center + 0.5 * compacton.wave.width());
        out.measure(
            "widths-add",
            (kovaton.wave.width() + added) / (kovaton.wave.width() + compacton.wave.width()),
            FAINT,
        );
        out.measure("width added to the kovaton", added, SENSITIVE);
        out.measure("width of the compacton", compacton.wave.width(), SMOOTH);
        out.measure(
            "twice the mass of the compacton over π",
            kovaton_shift(&compacton.wave),
            SMOOTH,
        );

        let [_, round] = exactly(&run, end, 0.3)?;
        out.measure(
            "compacton-returns",
            shape_mismatch(&run, end, round.position, round.amplitude)?,
            FAINT,
        );
        out.measure(
            "both-waves-shift",
            fast_shift(&run)
                .zip(phase_shift(&run, end, 1))
                .map(|(fast, slow)| fast.abs().min(slow.abs())),
            SMOOTH,
        );
        out.using([&inviscid]).measure(
            "kovatons-need-viscosity",
            inviscid.last().time,
            BREAKDOWN_TIME,
        );

        let panels = [0.0, 170.0, 280.0, MIDWAY, 560.0, 700.0, 820.0, 1000.0]
            .map(|time| Ok(run.snapshot(run.at(time)?, 30.0, 175.0).y_range(-0.2, 3.4)));
        out.draw(Figure::grid(4, 150, panels.into_iter().collect::<Result<Vec<_>>>()?), 1e-6, &[]);
        Ok(())
    }))
}
