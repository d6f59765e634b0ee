//! The shifts of overtaking waves and the effects of viscosity, each beside what a law predicts.

use std::f64::consts::PI;

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Level, Measurements, Refinement, Tolerance, Trial, key};

use crate::analysis::{levels, peak, plateau_dip};
use crate::overtaking::{ALONE, fast_shift, lag, slow_shift, viscous_tail};
use crate::paper::figure_05::MIDWAY;
use crate::paper::{CAP, CAPTURE};
use crate::theory::{error_per_plateau, kovaton_shift, viscous_decay};
use crate::tolerances::SMOOTH;

const SPACINGS: [f64; 3] = [0.1, 0.05, 0.025];
const POSITION: Tolerance = Tolerance::Absolute(1e-8);

/// One of the paper's overtaking collisions, at each spacing.
struct Collision {
    figure: u32,
    printed: Vec<Trial>,
    /// The slower wave without the faster.
    alone: Vec<Trial>,
    /// With capturing in place of the viscosity.
    inviscid: Vec<Trial>,
}

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let mut refined = |name: &str, preset: &str, setup: &str| -> Result<Vec<Trial>> {
        let run = |dx| {
            let setup = format!("{setup} grid.dx={dx} time.dt={dx}");
            lab.run_named(&format!("{name}_dx-{dx}"), preset, &setup)
        };
        SPACINGS.into_iter().map(run).collect()
    };
    let slow_wave_of_figure_5 = "equation.mu=1e-3 equation.c0=0.9*2/pi wave.speed=0.9*2/pi \
                                 grid.length=700 time.end=1000 output.every=";
    let mut collisions = Vec::new();
    for (figure, alone) in [(4, ALONE), (5, slow_wave_of_figure_5)] {
        let preset = format!("figure-0{figure}");
        let inviscid = format!("equation.mu=0 {CAPTURE} grid.length=250 output.every=200");
        collisions.push(Collision {
            figure,
            printed: refined(&preset, &preset, "output.every=200")?,
            alone: refined(&format!("{preset}-alone"), "compacton", alone)?,
            inviscid: refined(&format!("{preset}-inviscid"), &preset, &inviscid)?,
        });
    }
    let capped = lab.run("table-4", &format!("wave.plateau=60 {CAP}"))?;
    Ok(Box::new(move |out| {
        collisions.iter().try_for_each(|collision| collision.measure(out))?;
        viscosity(out, &collisions[0].alone)?;

        let depth = |run: &Trial| {
            Some(plateau_dip(run.reached(MIDWAY)?) / run.scenario().waves()[0].wave.amplitude())
        };
        out.finding(
            "inversion-depth",
            second_order(),
            levels(&collisions[1].inviscid, depth),
            SMOOTH,
        )?;

        let kovaton = &capped.scenario().waves()[0].wave;
        let shortfall = PI - peak(capped.recording().first());
        out.using([]).measure("predicted slope", error_per_plateau(kovaton, shortfall), SMOOTH);
        out.measure("predicted area of a pulse", shortfall * kovaton.plateau(), SMOOTH);
        Ok(())
    }))
}

fn second_order() -> Refinement {
    Refinement::new("dx", 2.0)
}

impl Collision {
    fn measure(&self, out: &mut Measurements) -> Result<()> {
        let at = |quantity: &str| key(quantity).at("figure", self.figure);
        for (name, runs) in
            [("kovaton-shift", &self.printed), ("inviscid-kovaton-shift", &self.inviscid)]
        {
            out.finding(
                at(name),
                second_order(),
                levels(runs, |run| Some(-fast_shift(run)?)),
                POSITION,
            )?;
        }
        let slow = self.printed.iter().zip(&self.alone).map(|(run, alone)| Level {
            resolution: run.grid().dx(),
            value: slow_shift(run, alone),
            runs: vec![run.clone(), alone.clone()],
        });
        out.finding(at("compacton-shift"), second_order(), slow, POSITION)?;
        let compacton = &self.printed[0].scenario().waves()[0].wave;
        out.using([]).measure(at("predicted shift"), kovaton_shift(compacton), SMOOTH);
        Ok(())
    }
}

/// The tail and the lag of a compacton that is held still, and runs `alone` to t = 200.
fn viscosity(out: &mut Measurements, alone: &[Trial]) -> Result<()> {
    let lag_at = |run: &Trial, time: f64| lag(run, run.reached(time)?);
    let deceleration = |run: &Trial| {
        Some(
            (lag_at(run, 200.0)? - 2.0 * lag_at(run, 150.0)? + lag_at(run, 100.0)?) / (50.0 * 50.0),
        )
    };
    let tail = |run: &Trial| run.finished().map(|_| viscous_tail(run));
    out.finding("viscous-tail", second_order(), levels(alone, tail), SMOOTH)?;
    out.finding("viscous-deceleration", second_order(), levels(alone, deceleration), SMOOTH)?;
    out.finding("viscous-lag", second_order(), levels(alone, |run| lag_at(run, 200.0)), POSITION)?;

    let scenario = alone[0].scenario();
    let decay =
        viscous_decay(scenario.waves()[0].wave.speed(), scenario.problem().equation().mu())?;
    let predicted_lag = |time: f64| 0.5 * decay.deceleration * time * time;
    out.using([]).measure("predicted tail", decay.tail, SMOOTH);
    out.measure("predicted deceleration", decay.deceleration, SMOOTH);
    out.measure("predicted lag", predicted_lag(200.0), SMOOTH);
    let finest = &alone[alone.len() - 1];
    for time in [100.0, 200.0] {
        let excess = lag_at(finest, time).map(|lag| (predicted_lag(time) - lag) / time);
        out.using([finest]).measure(
            key("lag overpredicted per unit time").at("t", time),
            excess,
            SMOOTH,
        );
    }
    Ok(())
}
