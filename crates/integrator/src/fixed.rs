//! A series of equal steps.

use kovaton_lanes::Row;

use crate::breakdown::Cause;
use crate::newton::Stage;
use crate::stepper::{State, Stepper};

/// The past increments from which the midpoint rule predicts the next.
const HISTORY: usize = 4;

#[derive(Debug)]
pub(crate) struct Series {
    /// For a method of one stage, the increments of the last steps, newest first.
    pub(crate) past: Vec<Vec<Row>>,
    /// Whether they lead up to the present state.
    pub(crate) knows_past: bool,
}

impl Series {
    pub(crate) fn new(stepper: &Stepper) -> Self {
        let count = if stepper.stages.len() == 1 { HISTORY } else { 0 };
        Self { past: (0..count).map(|_| stepper.newton.arcs.field()).collect(), knows_past: false }
    }

    /// The next step. On an error, the solution is unchanged.
    pub(crate) fn step(
        &mut self,
        stepper: &mut Stepper,
        state: &mut State,
        dt: f64,
    ) -> Result<(), Cause> {
        if !self.knows_past {
            stepper.step(state, dt)?;
            self.past.iter_mut().for_each(|field| field.copy_from_slice(&stepper.stages[0]));
            self.knows_past = !self.past.is_empty();
            return Ok(());
        }
        let (newton, (newer, oldest)) = (&mut stepper.newton, self.past.split_at_mut(HISTORY - 1));
        newton.fit_flux(&state.u);
        newton.begin_step(state.height);
        let (history, time) = (Some([&newer[0][..], &newer[2]]), state.time + 0.5 * dt);
        let stage = Stage { base: &state.u, increment: &mut oldest[0], history, time };
        newton.solve(stage, 0.5 * dt, &state.u)?;
        self.past.rotate_right(1);
        state.height = newton.team.add(&mut state.u, 2.0, &self.past[0]);
        Ok(())
    }
}

/// Covers a step that has failed for this `cause` by two of half its size, each of which may be
/// halved again. On an error, `state` is as far as they came.
pub(crate) fn halve(
    stepper: &mut Stepper,
    state: &mut State,
    dt: f64,
    halvings: u32,
    cause: Cause,
) -> Result<(), Cause> {
    let left = halvings.checked_sub(1).ok_or(cause)?;
    stepper.newton.work.rejected_steps += 1;
    (0..2).try_for_each(|_| {
        stepper.step(state, 0.5 * dt).or_else(|cause| halve(stepper, state, 0.5 * dt, left, cause))
    })
}
