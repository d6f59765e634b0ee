//! Figure 7: the ripple that two compactons leave behind.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, key};
use kovaton_plot::Figure;
use kovaton_scenario::Frame;

use crate::analysis::{extent, greatest, height, imbalance, least};
use crate::overtaking::{ALONE, viscous_tail};
use crate::ripples::PROMINENCE;
use crate::tolerances::{COUNT, FAINT, SENSITIVE};

/// From t = 100 on, both compactons are left of this.
const BEHIND: f64 = 117.0;

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let run = lab.run("figure-04", "")?;
    let alone =
        [lab.run("compacton", ALONE)?, lab.run("compacton", &format!("{ALONE} wave.speed=2/pi"))?];
    // The waves are removed, or they would come round the ring into the ripple.
    let long = "time.dt=0.05 time.end=2850 output.every= erase.time=200 erase.from=60 erase.to=122";
    let long = lab.run_named("ripple-alone", "figure-04", long)?;
    Ok(Box::new(move |out| {
        let behind = |values: &[f64]| run.window(values, BEHIND, run.grid().length());
        let (birth, earlier, end) = (run.at(100.0)?, run.at(170.0)?, run.at(200.0)?);
        let (ripple, [slow, fast]) = (behind(&end.u), [0, 1].map(|k| &run.scenario().waves()[k]));
        out.using([&run]).measure("ripple-small", height(&ripple) / slow.wave.amplitude(), FAINT);
        out.measure("ripple-zero-mass", imbalance(&ripple), FAINT);
        // The steepest slope of a small compacton is a quarter of its height.
        out.measure(
            "ripple-smooth",
            height(&behind(&run.slope(end))) / (0.25 * height(&ripple)),
            FAINT,
        );
        let newborn = || behind(&birth.u).into_iter().map(|point| point.1);
        out.measure("ripple-negative-first", greatest(newborn()) / -least(newborn()), FAINT);

        let middle = |frame: &Frame| {
            let lobes: Vec<f64> = run
                .pulses(frame, 0.01)
                .iter()
                .map(|lobe| lobe.position)
                .filter(|&x| x > BEHIND)
                .collect();
            lobes.iter().sum::<f64>() / lobes.len() as f64
        };
        out.measure(
            "ripple-at-rest",
            (middle(end) - middle(earlier)) / (end.time - earlier.time),
            FAINT,
        );

        // The place of first contact, carried along by the frame.
        let edge = slow.center + 0.5 * slow.wave.width();
        let contact = (fast.center - 0.5 * fast.wave.width() - edge)
            / (fast.wave.speed() - slow.wave.speed());
        let carried = edge + slow.wave.speed() * (end.time - contact);
        out.measure(
            "ripple-place",
            (extent(&ripple, run.threshold(0.1) * height(&ripple)).1 - carried).abs(),
            SENSITIVE,
        );

        // Each wave lays down a flat viscous tail whether or not it collides.
        let tails: f64 = alone.iter().map(viscous_tail).sum();
        let bare: Vec<_> = ripple.iter().map(|(x, u)| (*x, u - tails)).collect();
        out.using(alone.iter().chain([&run])).measure(
            key("ripple-zero-mass").on_variant(true),
            imbalance(&bare),
            FAINT,
        );

        let pulses = long.pulses(long.last(), PROMINENCE);
        let count = |sign: f64| pulses.iter().filter(|pulse| sign * pulse.amplitude > 0.0).count();
        out.using([&long]).measure(
            "ripple-decays-into-pairs",
            count(1.0).min(count(-1.0)) as f64,
            COUNT,
        );

        let panels = [20.0, 90.0, 120.0, 150.0, 176.0, 200.0]
            .map(|time| Ok(run.snapshot(run.at(time)?, 70.0, 200.0).y_range(-0.045, 0.045)));
        out.draw(Figure::grid(3, 170, panels.into_iter().collect::<Result<Vec<_>>>()?), 1e-6, &[]);
        Ok(())
    }))
}
