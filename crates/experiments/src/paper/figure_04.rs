//! Figure 4: two compactons collide.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, key};
use kovaton_plot::Figure;

use super::CAPTURE;
use crate::analysis::{exactly, shape_mismatch};
use crate::overtaking::{ALONE, fast_shift, lag, slow_shift, viscous_tail};
use crate::tolerances::{BREAKDOWN_TIME, FAINT, SENSITIVE, SMOOTH};

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let (run, inviscid) = (lab.run("figure-04", "")?, lab.run("figure-04", "equation.mu=0")?);
    // The slow wave alone shows what the viscosity does without a collision.
    let alone = lab.run("compacton", ALONE)?;
    let captured =
        lab.controls("figure-04", &["0", "1e-3"], |mu| format!("equation.mu={mu} {CAPTURE}"))?;
    Ok(Box::new(move |out| {
        let (end, waves) = (run.at(200.0)?, run.scenario().waves());
        let ([fast, slow], [free]) =
            (exactly(&run, end, 0.3)?, exactly(&alone, alone.last(), 0.3)?);

        out.using([&run, &alone]);
        let changes = [
            slow.amplitude / free.amplitude - 1.0,
            fast.amplitude / waves[1].wave.amplitude() - 1.0,
        ];
        out.measure("collision-elastic", changes[0].abs().max(changes[1].abs()), FAINT);
        out.measure("slow-wave-shift", slow_shift(&run, &alone), SMOOTH);
        out.using([&run]).measure("fast-wave-shift", fast_shift(&run), SMOOTH);
        out.measure(
            "collision-keeps-shape",
            shape_mismatch(&run, end, slow.position, slow.amplitude)?,
            FAINT,
        );
        out.measure("viscosity-adequate", run.last().time, BREAKDOWN_TIME);
        out.using([&inviscid]).measure(
            "compactons-need-viscosity",
            inviscid.last().time,
            BREAKDOWN_TIME,
        );
        out.using([&alone]).measure("viscosity-lags", lag(&alone, alone.last()), SMOOTH);
        out.measure("viscosity-leaves-tail", viscous_tail(&alone), FAINT);

        for (mu, run) in &captured {
            let [_, slow] = exactly(run, run.at(200.0)?, 0.3)?;
            let loss = 1.0 - slow.amplitude / waves[0].wave.amplitude();
            out.using([run]).measure(
                key("share of its height that the slow wave loses with capturing").at("mu", mu),
                loss,
                SENSITIVE,
            );
        }

        let panels = [0.0, 40.0, 70.0, 90.0, 100.0, 120.0, 140.0, 200.0].map(|time| {
            Ok(run.snapshot(run.at(time)?, 70.0, 135.0).y_range(-0.2, 3.4).rule(waves[0].center))
        });
        out.draw(Figure::grid(4, 150, panels.into_iter().collect::<Result<Vec<_>>>()?), 1e-6, &[]);
        Ok(())
    }))
}
