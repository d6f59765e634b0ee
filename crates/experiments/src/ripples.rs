//! The ripples of a compacton and a kovaton, and the trains of pulses that they become.

use anyhow::{Context, Result};
use kovaton_audit::{Key, Measurements, Tolerance, Trial};
use kovaton_scenario::{Frame, Pulse};
use kovaton_waves::{Branch, Polarity};

use crate::analysis::{greatest, imbalance, least};
use crate::tolerances::{COUNT, FAINT, SENSITIVE};

/// The times of the paper's Figure 8.
pub(crate) const TIMES: [f64; 4] = [525.0, 1110.0, 2850.0, 4830.0];
/// Lobes and pulses stand out by more than this, and the two waves are higher than that.
pub(crate) const PROMINENCE: f64 = 0.002;
const WAVE: f64 = 0.5;
/// The ripples stay between these, and at first between the second and the last.
pub(crate) const LEFT: f64 = 160.0;
pub(crate) const FIRST_LEFT: f64 = 215.0;
pub(crate) const RIGHT: f64 = 500.0;

/// Measures what the claims are about, each under the key that `named` gives it.
pub(crate) fn features(
    out: &mut Measurements,
    run: &Trial,
    named: impl Fn(&str) -> Key,
) -> Result<()> {
    let mut measure = |name: &str, value: Option<f64>, tolerance: Tolerance| {
        out.using([run]).measure(named(name), value, tolerance);
    };
    let (first, last) = (run.reached(TIMES[0]), run.reached(TIMES[3]));
    measure("two-ripples", first.map(|frame| 0.5 * trains(run, frame).len() as f64), COUNT);
    measure(
        "ripples-zero-mass",
        first.map(|frame| imbalance(&run.window(&frame.u, FIRST_LEFT, RIGHT))),
        FAINT,
    );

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
pub(crate) fn trains(run: &Trial, frame: &Frame) -> Vec<Vec<Pulse>> {
    let mut pulses = run.pulses(frame, PROMINENCE);
    // On a ring too short for the waves to get clear of them, the ripples may be anywhere.
    let from = if run.grid().length() < RIGHT { 0.0 } else { LEFT };
    pulses.retain(|pulse| pulse.amplitude.abs() < WAVE && pulse.position > from);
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

/// The distance between the middles of the two ripples; NaN unless there are four lobes.
pub(crate) fn distance(run: &Trial, frame: &Frame) -> f64 {
    let mut leaders: Vec<Pulse> = trains(run, frame).iter().map(|train| train[0]).collect();
    // A young ripple still has small overshoots beside its lobes, so the four tallest are taken.
    leaders.sort_by(|a, b| b.amplitude.abs().total_cmp(&a.amplitude.abs()));
    leaders.truncate(4);
    leaders.sort_by(|a, b| a.position.total_cmp(&b.position));
    match leaders.iter().map(|pulse| pulse.position).collect::<Vec<_>>()[..] {
        [b2, b1, a2, a1] => f64::midpoint(a1, a2) - f64::midpoint(b1, b2),
        _ => f64::NAN,
    }
}
