//! Figure 1 and the introduction: the shapes, speeds and directions of the waves.

use std::f64::consts::FRAC_2_PI;

use anyhow::{Context, Result};
use kovaton_audit::{Analysis, Lab, Trial, key};
use kovaton_equation::{Equation, Formula};
use kovaton_plot::{Figure, Panel, Series};
use kovaton_waves::{Branch, Polarity, Wave};

use crate::analysis::{exactly, least, spread};
use crate::tolerances::{CLOSED_FORM, SMOOTH};

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    const FREE: &str = "equation.c0=0 equation.mu=1e-4 time.end=10";
    const K22: &str = "equation.kind=kmn equation.m=2 equation.n=2";
    let travellers = [
        ("compacton-velocity", lab.run_named("compacton", "compacton", FREE)?),
        (
            "anticompacton-velocity",
            lab.run_named(
                "anticompacton",
                "compacton",
                &format!("{FREE} wave.kind=anticompacton"),
            )?,
        ),
        ("kovaton-velocity", lab.run_named("kovaton", "kovaton", "time.end=10")?),
        (
            "k22-compacton-velocity",
            lab.run_named("k22-compacton", "compacton", &format!("{FREE} {K22}"))?,
        ),
        (
            "k22-anticompacton-velocity",
            lab.run_named(
                "k22-anticompacton",
                "compacton",
                &format!("{FREE} {K22} wave.kind=anticompacton"),
            )?,
        ),
    ];
    Ok(Box::new(move |out| {
        let branch = |equation: &Equation| Branch::new(equation, Polarity::Positive);
        let (kcos, k22) = (branch(&Equation::kcos())?, branch(&Equation::kmn(2.0, 2.0, false)?)?);

        // The built-in waves are told their limit, so it is searched for on the formula instead.
        let cosine = Formula::parse("cos(u)", "u")?;
        let limit = branch(&Equation::custom(cosine.clone(), cosine))?
            .limit()
            .context("cos(u) has no limiting wave")?;
        out.measure("speed-limit", limit.speed, CLOSED_FORM).measure(
            "amplitude-limit",
            limit.amplitude,
            CLOSED_FORM,
        );

        let widths = (1..=100)
            .map(|k| Ok(kcos.with_speed(f64::from(k) / 100.0 * FRAC_2_PI)?.width()))
            .collect::<Result<Vec<f64>>>()?;
        out.measure("width-grows", least(widths.windows(2).map(|pair| pair[1] - pair[0])), SMOOTH);
        let widths = [0.01, 1.0, 100.0, 1e4]
            .into_iter()
            .map(|speed| Ok(k22.with_speed(speed)?.width()))
            .collect::<Result<Vec<f64>>>()?;
        out.measure("k22-width", spread(&widths), CLOSED_FORM);

        let mut panel = Panel::new("x", "u");
        for (label, speed) in [("0.2", 0.2), ("0.4", 0.4), ("0.6", 0.6), ("2/π", FRAC_2_PI)] {
            let wave = kcos.with_speed(speed)?;
            out.measure(key("amplitude").at("speed", label), wave.amplitude(), CLOSED_FORM);
            out.measure(key("width").at("speed", label), wave.width(), CLOSED_FORM);
            panel = panel.series(profile(&wave).label(format!("c = {label}")));
        }
        panel =
            panel.series(profile(&kcos.kovaton(4.0)?).label("kovaton, m = 4").color(6).dashed());
        out.draw(Figure::grid(1, 250, [panel]), 1e-9, &[]);

        for (name, run) in &travellers {
            out.using([run]).measure(*name, velocity(run)?, SMOOTH);
        }
        Ok(())
    }))
}

fn profile(wave: &Wave) -> Series {
    Series::line((-300..=300).map(|k| f64::from(k) / 25.0).map(|x| (x, wave.profile(x))))
}

fn velocity(run: &Trial) -> Result<f64> {
    let [pulse] = exactly(run, run.last(), 0.1)?;
    Ok((pulse.position - run.scenario().waves()[0].center) / run.last().time)
}
