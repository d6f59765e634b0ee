//! Figure 8: the ripples of a compacton and a kovaton decay into trains of pulses.

use anyhow::Result;
use kovaton_audit::{Alternative, Analysis, Lab, Trial, key};
use kovaton_plot::{Figure, Panel, Series};

use crate::ripples::{FIRST_LEFT, LEFT, RIGHT, TIMES, distance, features, trains};
use crate::tolerances::{BREAKDOWN_TIME, CLOSED_FORM, FAINT, SENSITIVE};

pub(super) const VARIANT: &str = "equation.mu=1e-4";
/// Puts the erasure after the end of any run.
pub(super) const KEEP_WAVES: &str = "erase.time=1e4";
/// The one length that the paper gives for a collision of a compacton and a kovaton.
const RING_OF_FIGURE_6: f64 = 200.0;
/// The speeds and plateaus at which the law of the distance is tried, and a time by which both
/// ripples are clear of the waves.
const LAW: [(f64, f64, f64); 3] = [(0.5, 20.0, 350.0), (0.5, 60.0, 680.0), (0.3, 40.0, 260.0)];

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let (printed, variant) = (lab.run("figure-08", "")?, lab.run("figure-08", VARIANT)?);
    // The length of this ring is the variant itself, so a rerun on a longer one takes that back.
    let longer = if let Some(Alternative::Ring(more)) = lab.alternative() { more } else { 0.0 };
    let ring = format!(
        "{VARIANT} {KEEP_WAVES} erase.to=100 grid.length={} wave.1.center=100 wave.2.center=138 time.end={} output.every=",
        RING_OF_FIGURE_6 - longer,
        TIMES[0]
    );
    let ring = lab.run_named("ring-of-200", "figure-08", &ring)?;
    let mut law = Vec::new();
    for (speed, plateau, end) in if lab.alternative().is_none() { &LAW[..] } else { &[] } {
        let waves = format!(
            "wave.1.speed={speed} wave.1.center=520 wave.2.plateau={plateau} wave.2.center={}",
            538.0 + 0.5 * plateau
        );
        let setup = format!(
            "equation.mu=1e-3 {KEEP_WAVES} {waves} grid.length=620 time.dt=0.05 time.end={end} output.every="
        );
        law.push(lab.run_named(
            &format!("speed-{speed}_plateau-{plateau}"),
            "figure-08",
            &setup,
        )?);
    }
    Ok(Box::new(move |out| {
        // The claim is that this very set-up runs, so no variant can stand in for it.
        out.using([&printed]).measure("ripples-run", printed.last().time, BREAKDOWN_TIME);
        features(out, &printed, |name| key(name))?;
        features(out, &variant, |name| key(name).on_variant(true))?;
        let apart = |run: &Trial, time: f64| Some(distance(run, run.reached(time)?));
        for (on_variant, run) in [(false, &printed), (true, &ring)] {
            out.using([run]).measure(
                key("ripple-distance").on_variant(on_variant),
                apart(run, TIMES[0]),
                SENSITIVE,
            );
        }
        let ends = law.iter().map(|run| (run, run.scenario().end()));
        for (run, time) in ends.chain([(&variant, TIMES[0])]) {
            let [compacton, kovaton] = [0, 1].map(|k| &run.scenario().waves()[k].wave);
            let (c, m) = (compacton.speed(), kovaton.plateau());
            let at = |quantity: &str| key(quantity).at("c", c).at("m", m);
            out.using([run]).measure(at("distance on a long ring"), apart(run, time), FAINT);
            out.measure(at("m c / (2/π − c)"), m * c / (kovaton.speed() - c), CLOSED_FORM);
        }

        let mut panels = Vec::new();
        for time in TIMES {
            let from = if time == TIMES[0] { FIRST_LEFT } else { LEFT };
            let curve = Series::line(variant.window(&variant.at(time)?.u, from, RIGHT));
            let mut panel = Panel::new("x", "u")
                .title(format!("μ = 10⁻⁴, t = {time}"))
                .x_range(LEFT, RIGHT)
                .y_range(-0.055, 0.055)
                .series(curve);
            // The waves travel left, so the lobes were made from right to left.
            for (name, train) in
                ["b₂", "b₁", "a₂", "a₁"].into_iter().zip(trains(&variant, variant.at(time)?))
            {
                panel = panel.note(
                    name,
                    train[0].position,
                    train[0].amplitude + 0.011 * train[0].amplitude.signum(),
                );
            }
            panels.push(panel);
        }
        let last = printed.last();
        let place =
            printed.recording().breakdown().map_or(0.5 * RIGHT, |breakdown| breakdown.place);
        panels.push(
            printed.snapshot(last, 390.0, RIGHT).title(format!("μ = 10⁻⁵, t = {}", last.time)),
        );
        panels.push(printed.snapshot(last, place - 1.5, place + 1.5).title("the same, magnified"));
        out.draw(Figure::grid(3, 200, panels), 1e-4, &[5, 6]);
        Ok(())
    }))
}
