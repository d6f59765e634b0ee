//! Figure 8: the ripples of a compacton and a kovaton decay into trains of pulses.

use anyhow::{Context, Result};
use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::{Frame, Pulse};
use kovaton_waves::{Branch, Polarity};

use crate::analysis::{greatest, imbalance, least};
use crate::findings::{BREAKDOWN_TIME, COUNT, FAINT, Findings, SENSITIVE, Tolerance};
use crate::lab::{Analysis, Lab, Run};

const TIMES: [f64; 4] = [525.0, 1110.0, 2850.0, 4830.0];
const VARIANT: &str = "equation.mu=1e-4";
/// Puts the erasure after the end of any run.
const KEEP_WAVES: &str = "erase.time=1e4";
/// Lobes and pulses stand out by more than this, and the two waves are higher than that.
const PROMINENCE: f64 = 0.002;
const WAVE: f64 = 0.5;
/// The ripples stay between these, and at first between the second and the last.
const LEFT: f64 = 160.0;
const FIRST_LEFT: f64 = 215.0;
const RIGHT: f64 = 500.0;

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let (printed, variant) = (lab.run("figure-08", "")?, lab.run("figure-08", VARIANT)?);
    let kept =
        lab.run("figure-08", &format!("{VARIANT} {KEEP_WAVES} grid.length=760 time.end=1110"))?;
    let lesser =
        lab.runs("figure-08", &["2e-5", "5e-5"], |mu| format!("equation.mu={mu} time.end=150"))?;
    Ok(Box::new(move |out| {
        for (suffix, run) in [("", &printed), (".variant", &variant)] {
            features(out, run, suffix)?;
        }
        removal(out, &variant, &kept, TIMES[1])?;
        for (mu, run) in &lesser {
            out.using([run]).measure(
                format!("time reached, of 150:mu={mu}"),
                run.last().time,
                BREAKDOWN_TIME,
            );
        }

        let mut panels = Vec::new();
        for time in TIMES {
            let from = if time == TIMES[0] { FIRST_LEFT } else { LEFT };
            let curve = Series::line(variant.window(&variant.at(time)?.u, from, RIGHT));
            let mut panel = Panel::new("x", "u")
                .title(format!("variant μ = 10⁻⁴, t = {time}"))
                .x_range(LEFT, RIGHT)
                .y_range(-0.048, 0.048)
                .series(curve);
            // The waves travel left, so the lobes were made from right to left.
            for (name, train) in
                ["b₂", "b₁", "a₂", "a₁"].into_iter().zip(trains(&variant, variant.at(time)?))
            {
                panel = panel.note(
                    name,
                    train[0].position,
                    train[0].amplitude + 0.007 * train[0].amplitude.signum(),
                );
            }
            panels.push(panel);
        }
        let last = printed.last();
        let title = |part: &str| format!("as printed, μ = 10⁻⁵: {part}, t = {}", last.time);
        let place =
            printed.recording().breakdown().map_or(0.5 * RIGHT, |breakdown| breakdown.place);
        panels.push(printed.snapshot(last, 390.0, RIGHT).title(title("last good state")));
        panels.push(printed.snapshot(last, place - 1.5, place + 1.5).title(title("detail")));
        out.draw(Figure::grid(2, 230, panels), 1e-4, &[5, 6]);
        Ok(())
    }))
}

/// The whole run without removing the waves, and the printed viscosity on a finer grid.
pub(crate) fn plan_extended(lab: &mut Lab) -> Result<Analysis> {
    let variant = lab.run("figure-08", VARIANT)?;
    let kept = lab.run("figure-08", &format!("{VARIANT} {KEEP_WAVES} grid.length=3200"))?;
    let fine = lab.runs("figure-08", &[0.01, 0.005], |dt| {
        format!("grid.dx=0.0125 time.dt={dt} time.end=525 output.every=105")
    })?;
    Ok(Box::new(move |out| {
        removal(out, &variant, &kept, TIMES[3])?;
        features(out, &variant, ":waves=removed")?;
        features(out, &kept, ":waves=kept")?;
        for (dt, run) in &fine {
            let key = format!("mu=1e-5,dx=0.0125,dt={dt}");
            out.using([run]).measure(
                format!("time reached, of 525:{key}"),
                run.last().time,
                BREAKDOWN_TIME,
            );
            out.measure(
                format!("distance of the ripples:{key}"),
                run.finished().and_then(|frame| distance(run, frame)),
                FAINT,
            );
        }
        Ok(())
    }))
}

fn removal(out: &mut Findings, removed: &Run, kept: &Run, time: f64) -> Result<()> {
    let ripples = |run: &Run| -> Result<Vec<(f64, f64)>> {
        Ok(run.window(
            &run.at(time)?.u,
            if time < TIMES[2] { FIRST_LEFT } else { LEFT },
            RIGHT - 5.0,
        ))
    };
    let change =
        greatest(ripples(removed)?.iter().zip(ripples(kept)?).map(|(a, b)| (a.1 - b.1).abs()));
    out.using([removed, kept]).measure(
        format!("largest change of the ripples from removing the waves:t={time}"),
        change,
        SENSITIVE,
    );
    Ok(())
}

fn features(out: &mut Findings, run: &Run, suffix: &str) -> Result<()> {
    let mut measure = |name: &str, value: Option<f64>, tolerance: Tolerance| {
        out.using([run]).measure(format!("{name}{suffix}"), value, tolerance);
    };
    let (first, last) = (run.reached(TIMES[0]), run.reached(TIMES[3]));
    measure("ripples-run", Some(run.last().time), BREAKDOWN_TIME);
    measure("two-ripples", first.map(|frame| 0.5 * trains(run, frame).len() as f64), COUNT);
    measure(
        "ripples-zero-mass",
        first.map(|frame| imbalance(&run.window(&frame.u, FIRST_LEFT, RIGHT))),
        FAINT,
    );
    measure("ripple-distance", first.and_then(|frame| distance(run, frame)), FAINT);

    let late = last.map(|frame| trains(run, frame));
    measure(
        "pulse-trains",
        late.as_ref().map(|trains| least(trains.iter().map(|train| descending(train)))),
        COUNT,
    );
    // A small compacton is a squared cosine, twice as wide as it is at half height.
    let leaders: Option<Vec<Pulse>> =
        late.map(|trains| trains.iter().map(|train| train[0]).collect());
    measure(
        "pulse-width",
        leaders.as_ref().map(|leaders| {
            2.0 * leaders.iter().map(|pulse| pulse.width).sum::<f64>() / leaders.len() as f64
        }),
        FAINT,
    );

    let mut misses = Vec::new();
    if let Some((leaders, earlier)) = leaders.zip(run.reached(TIMES[3] - 300.0)) {
        let branch = Branch::new(run.scenario().problem().equation(), Polarity::Positive)?;
        let before = trains(run, earlier);
        for (index, pulse) in leaders.iter().enumerate() {
            let velocity = (pulse.position
                - before.get(index).context("a train has vanished")?[0].position)
                / (TIMES[3] - earlier.time);
            misses.push(
                (velocity
                    / (pulse.amplitude.signum() * branch.velocity_of(pulse.amplitude.abs())?)
                    - 1.0)
                    .abs(),
            );
        }
    }
    measure("pulse-speeds", (!misses.is_empty()).then(|| greatest(misses)), SENSITIVE);
    Ok(())
}

/// The runs of pulses of one sign, from left to right, each from its leader backwards.
fn trains(run: &Run, frame: &Frame) -> Vec<Vec<Pulse>> {
    let mut pulses = run.pulses(frame, PROMINENCE);
    pulses.retain(|pulse| pulse.amplitude.abs() < WAVE && pulse.position > LEFT);
    let from_leader = |train: &[Pulse]| {
        if train[0].amplitude > 0.0 {
            train.to_vec()
        } else {
            train.iter().rev().copied().collect()
        }
    };
    pulses.chunk_by(|a, b| a.amplitude * b.amplitude > 0.0).map(from_leader).collect()
}

/// How many pulses, from the leader on, are each smaller than the one before.
fn descending(train: &[Pulse]) -> f64 {
    1.0 + train
        .windows(2)
        .take_while(|pair| pair[1].amplitude.abs() < pair[0].amplitude.abs())
        .count() as f64
}

/// The distance between the middles of the two ripples.
fn distance(run: &Run, frame: &Frame) -> Option<f64> {
    let [b2, b1, a2, a1] = trains(run, frame)
        .iter()
        .map(|train| train[0].position)
        .collect::<Vec<_>>()
        .try_into()
        .ok()?;
    Some(f64::midpoint(a1, a2) - f64::midpoint(b1, b2))
}
