//! The long controls of Figure 8.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Trial, key};

use super::CAPTURE;
use super::figure_08::{KEEP_WAVES, VARIANT};
use crate::analysis::{greatest, height};
use crate::ripples::{LEFT, RIGHT, TIMES, distance, features};
use crate::tolerances::{BREAKDOWN_TIME, FAINT, SENSITIVE};

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    // Both take a longer step than the paper's, which the long ring makes dear.
    let pair = format!("{VARIANT} time.dt=0.025");
    let removed = lab.run_named("waves-removed", "figure-08", &pair)?;
    let kept =
        lab.run_named("waves-kept", "figure-08", &format!("{pair} {KEEP_WAVES} grid.length=3200"))?;
    let captured = lab.run("figure-08", CAPTURE)?;
    let lesser =
        lab.runs("figure-08", &["2e-5", "5e-5"], |mu| format!("equation.mu={mu} time.end=150"))?;
    Ok(Box::new(move |out| {
        for (setup, run) in [
            ("waves removed", &removed),
            ("waves kept", &kept),
            ("as printed with capturing", &captured),
        ] {
            out.using([run]).measure(
                key("ripples-run").at("run", setup),
                run.last().time,
                BREAKDOWN_TIME,
            );
            features(out, run, |name| key(name).at("run", setup))?;
            out.measure(
                key("ripple-distance").at("run", setup),
                distance(run, run.at(TIMES[0])?),
                FAINT,
            );
        }
        let ripples = |run: &Trial| anyhow::Ok(run.window(&run.at(TIMES[3])?.u, LEFT, RIGHT - 5.0));
        let (without, with) = (ripples(&removed)?, ripples(&kept)?);
        let change = greatest(without.iter().zip(&with).map(|(a, b)| (a.1 - b.1).abs()));
        out.using([&removed, &kept]).measure(
            "change of the ripples from removing the waves over their height",
            change / height(&with),
            SENSITIVE,
        );
        for (mu, run) in &lesser {
            out.using([run]).measure(
                key("time reached of 150").at("mu", mu),
                run.last().time,
                BREAKDOWN_TIME,
            );
        }
        Ok(())
    }))
}
