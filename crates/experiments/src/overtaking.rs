//! How far two waves are shifted when the faster overtakes the slower, which the frame holds still.

use kovaton_audit::Trial;
use kovaton_scenario::Frame;

use crate::analysis::exactly;

/// Makes of the scenario `compacton` the slower wave of Figure 4, without the faster.
pub(crate) const ALONE: &str = "equation.mu=1e-3 grid.length=200 time.end=200 output.every=50";
/// The waves stand out by more than this, and their ripples by less.
const PROMINENCE: f64 = 0.3;

/// The mean of `u` well behind the single wave of [`ALONE`].
pub(crate) fn viscous_tail(run: &Trial) -> f64 {
    let tail = run.window(&run.last().u, 70.0, 130.0);
    tail.iter().map(|point| point.1).sum::<f64>() / tail.len() as f64
}

/// How far the one wave of a run has fallen behind its starting place.
pub(crate) fn lag(alone: &Trial, frame: &Frame) -> Option<f64> {
    let [wave] = exactly(alone, frame, PROMINENCE).ok()?;
    Some(wave.position - alone.scenario().waves()[0].center)
}

/// How far right the faster wave ends of where it would be, had it travelled freely.
pub(crate) fn fast_shift(run: &Trial) -> Option<f64> {
    let (end, waves) = (run.finished()?, run.scenario().waves());
    let [fast, _] = exactly(run, end, PROMINENCE).ok()?;
    let velocity = waves[1].wave.velocity() + waves[0].wave.speed();
    Some(fast.position - (waves[1].center + velocity * end.time))
}

/// How far right the slower wave ends of where it ends when it runs `alone`.
pub(crate) fn slow_shift(run: &Trial, alone: &Trial) -> Option<f64> {
    let [_, slow] = exactly(run, run.finished()?, PROMINENCE).ok()?;
    Some(slow.position - run.scenario().waves()[0].center - lag(alone, alone.finished()?)?)
}
