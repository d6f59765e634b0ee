//! Figure 7: the ripple that two compactons leave behind.

use anyhow::Result;
use kovaton_plot::Figure;
use kovaton_scenario::Frame;

use super::figure_04::{ALONE, viscous_tail};
use crate::analysis::{extent, greatest, height, imbalance, least, runs_of};
use crate::findings::{FAINT, SENSITIVE};
use crate::lab::{Analysis, Lab};

/// From t = 100 on, both compactons are left of this.
const BEHIND: f64 = 117.0;

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let run = lab.run("figure-04", "")?;
    let alone =
        lab.runs("compacton", &["0.5", "2/pi"], |speed| format!("{ALONE} wave.speed={speed}"))?;
    Ok(Box::new(move |out| {
        let behind = |values: &[f64]| run.window(values, BEHIND, run.grid().length());
        let (birth, earlier, end) = (run.at(100.0)?, run.at(170.0)?, run.at(200.0)?);
        let (ripple, [slow, fast]) = (behind(&end.u), [0, 1].map(|k| &run.scenario().waves()[k]));
        out.using([&run]).measure("ripple-small", height(&ripple) / slow.wave.amplitude(), FAINT);
        out.measure(
            "mass over that of the magnitude, with the viscous tails left in",
            imbalance(&ripple),
            FAINT,
        );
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
            (extent(&ripple, 0.1 * height(&ripple)).1 - carried).abs(),
            SENSITIVE,
        );

        // Each wave lays down a flat viscous tail whether or not it collides.
        let tails: f64 = runs_of(&alone).map(viscous_tail).sum();
        let bare: Vec<_> = ripple.iter().map(|(x, u)| (*x, u - tails)).collect();
        out.using(runs_of(&alone).chain([&run])).measure(
            "ripple-zero-mass",
            imbalance(&bare),
            FAINT,
        );

        let panels = [20.0, 90.0, 120.0, 150.0, 176.0, 200.0]
            .map(|time| Ok(run.snapshot(run.at(time)?, 70.0, 200.0).y_range(-0.045, 0.045)));
        out.draw(Figure::grid(2, 190, panels.into_iter().collect::<Result<Vec<_>>>()?), 1e-6, &[]);
        Ok(())
    }))
}
