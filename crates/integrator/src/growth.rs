//! Tells a solution that is running away from one that is merely hard to step.

use kovaton_equation::kernel::SourceProbe;

use crate::bounds::Bounds;
use crate::breakdown::Cause;
use crate::newton::Newton;
use crate::stepper::State;

/// Growth counts as unbounded only beyond this many times the explained height.
const GROWTH: f64 = 10.0;
/// A run whose steps are still being solved is stopped only beyond this many times that height,
const RUNAWAY: f64 = 30.0;
/// A run is stopped as a runaway only once `|u|` doubles in this share of the time gone by. No exponential
/// does that.
const DOUBLING: f64 = 1.0 / 200.0;
/// Error control is crawling when its step is this share of the mean so far.
const CRAWL: f64 = 1.0 / 10.0;
/// No single jump has a third difference of more than this many times the range; a sawtooth can.
const JAGGED: f64 = 2.0;

#[derive(Debug)]
pub(crate) struct Growth {
    /// The height that the initial data and the source account for.
    pub(crate) explained: f64,
    pub(crate) source: Option<SourceProbe>,
}

/// A value from which terms show how they grow, on the side of zero where `|u|` is largest.
pub(crate) fn far(newton: &Newton, state: &State) -> f64 {
    let [_, low, high] = newton.team.survey(&state.u);
    (1e3 * state.height.max(1.0)).copysign(low + high)
}

impl Growth {
    /// Follows a step of `dt` from the height `before` to `state`. Fails if `|u|` is heading for
    /// infinity in a finite time.
    pub(crate) fn follow(
        &mut self,
        newton: &Newton,
        before: f64,
        dt: f64,
        state: &State,
    ) -> Result<(), Cause> {
        let State { time, height, .. } = *state;
        if !newton.policy.watches_growth || height <= self.explained {
            return Ok(());
        }
        if let Some(source) = &mut self.source {
            // What a source gains by feeding on u is the very growth that is looked for.
            let far = far(newton, state);
            let u = if source.feeds(time, far) { 0.0 } else { height.copysign(far) };
            let pushes = [0.0, 0.5, 1.0].map(|back| source.push(time - back * dt, u, far.signum()));
            self.explained =
                height.min(self.explained + dt * pushes.into_iter().fold(0.0, f64::max));
        }
        let fast = || before > 0.0 && libm::log2(height / before) * DOUBLING * time > dt;
        let runs_away = height > RUNAWAY * self.explained && fast();
        runs_away.then(|| self.unbounded(newton, state)).flatten().map_or(Ok(()), Err)
    }

    /// The cause to give for stopping at `state`, if growth is to blame.
    pub(crate) fn unbounded(&mut self, newton: &Newton, state: &State) -> Option<Cause> {
        let height = Some(state.height).filter(|&height| height > GROWTH * self.explained)?;
        let far = far(newton, state);
        // Terms of bounded slope, such as cos u, end any runaway by themselves.
        let slope = |u: f64| -> f64 {
            Bounds::of_both(newton.problem.equation(), [-u, u])
                .iter()
                .map(|bounds| bounds.slope)
                .sum()
        };
        // Samples far apart may all miss the crests of such a slope, and those near zero do not.
        let can = slope(1e3 * far.abs()) > 2.0 * slope(far.abs()).max(slope(2.0))
            || self.source.as_mut().is_some_and(|source| source.feeds(state.time, far));
        (can && newton.policy.watches_growth).then_some(Cause::Unbounded { height })
    }
}

/// Fails if error control is following the grid's own dynamics, with ever shorter steps.
pub(crate) fn check_resolution(newton: &Newton, state: &State) -> Result<(), Cause> {
    let crawls = state.next_dt < CRAWL * state.time / newton.work.steps as f64;
    let jagged = |[third, low, high]: [f64; 3]| third > JAGGED * (high - low) + 0.01 * state.height;
    let is_lost = !newton.policy.may_jump && crawls && jagged(newton.team.survey(&state.u));
    if is_lost { Err(Cause::Unresolved) } else { Ok(()) }
}
