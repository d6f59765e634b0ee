//! A series of equal steps.

use kovaton_lanes::Row;

use crate::breakdown::Cause;
use crate::growth::Growth;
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
    /// Room for a copy, on which a step that fails is halved.
    spare: Option<State>,
}

impl Series {
    pub(crate) fn new(stepper: &Stepper, state: &State) -> Self {
        let count = if stepper.stages.len() == 1 { HISTORY } else { 0 };
        let spare = (stepper.newton.policy.halvings > 0).then(|| state.clone());
        Self { past: vec![stepper.newton.arcs.field(); count], knows_past: false, spare }
    }

    /// The next step. On an error, `state` is unchanged, and `growth` sees how far any halves came.
    pub(crate) fn step(
        &mut self,
        stepper: &mut Stepper,
        state: &mut State,
        growth: &mut Growth,
    ) -> Result<(), Cause> {
        let dt = state.next_dt;
        if let Err(cause) = self.whole_step(stepper, state, dt) {
            let spare = self.spare.as_mut().ok_or(cause)?;
            spare.copy_from(state);
            let halved = halve(stepper, spare, dt, stepper.newton.policy.halvings, cause);
            halved.map_err(|cause| growth.unbounded(&stepper.newton, spare).unwrap_or(cause))?;
            std::mem::swap(state, spare);
            self.knows_past = false;
        }
        stepper.newton.work.steps += 1;
        state.time = stepper.newton.work.steps as f64 * dt;
        Ok(())
    }

    fn whole_step(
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
