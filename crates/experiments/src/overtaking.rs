//! How far two waves are shifted when the faster overtakes the slower, which the frame holds still.

use kovaton_audit::Trial;
use kovaton_scenario::Frame;

/// Makes of the scenario `compacton` the slower wave of Figure 4, without the faster.
pub(crate) const ALONE: &str = "equation.mu=1e-3 grid.length=200 time.end=200 output.every=50";

/// The mean of `u` well behind the single wave of [`ALONE`].
pub(crate) fn viscous_tail(run: &Trial) -> f64 {
    let tail = run.window(&run.last().u, 70.0, 130.0);
    tail.iter().map(|point| point.1).sum::<f64>() / tail.len() as f64
}

/// The phase shift of the wave of this `number` in a `frame` of a `run`, as any result lists it.
pub(crate) fn phase_shift(run: &Trial, frame: &Frame, number: usize) -> Option<f64> {
    let index = run.frames().iter().position(|known| known.time == frame.time)?;
    let waves = run.recording().waves_with_threshold(|share| run.threshold(share)).ok()?;
    waves[index].iter().find(|wave| wave.wave == Some(number))?.phase_shift
}

/// How far the one wave of a run has fallen behind its starting place.
pub(crate) fn lag(alone: &Trial, frame: &Frame) -> Option<f64> {
    phase_shift(alone, frame, 1)
}

/// How far right the faster wave ends of where it would be, had it travelled freely.
pub(crate) fn fast_shift(run: &Trial) -> Option<f64> {
    phase_shift(run, run.finished()?, 2)
}

/// How far right the slower wave ends of where it ends when it runs `alone`.
pub(crate) fn slow_shift(run: &Trial, alone: &Trial) -> Option<f64> {
    Some(phase_shift(run, run.finished()?, 1)? - lag(alone, alone.finished()?)?)
}
