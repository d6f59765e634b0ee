//! Looks into the margins of open ends between steps, and moves their layers.

use kovaton_input::Error;

use super::simulation::{Simulation, integrator};
use crate::diagnose::beyond;
use crate::limits;
use crate::model::Scenario;

/// The steps between looks into the margins, if they are fixed. Those of error control are long.
const FIXED_GAP: u64 = 4;

impl Simulation {
    /// The steps that may be taken before the next look.
    pub(crate) fn steps_to_a_look(&self) -> u64 {
        self.gap().map_or(u64::MAX, |gap| gap - self.work().steps % gap)
    }

    fn gap(&self) -> Option<u64> {
        let is_fixed = self.scenario.stepping.tolerance().is_none();
        self.scenario.margin().map(|_| if is_fixed { FIXED_GAP } else { 1 })
    }

    /// Looks into the margins if that is due, and tells whether a layer has moved.
    pub(crate) fn mind_the_ends(&mut self) -> Result<bool, Error> {
        let is_due = self.gap().is_some_and(|gap| self.work().steps.is_multiple_of(gap));
        let Some(margin) = self.scenario.margin.as_ref().filter(|_| is_due) else {
            return Ok(false);
        };
        let room = (margin.layer.reach - margin.layer.length) / self.scenario.grid().dx();
        let (room, time) = (room.round().min(limits::NODES as f64) as usize, self.time());
        let has_drifted = |side, height: f64| {
            beyond::change_of_level(&self.scenario, side, time, false) > beyond::LEVEL * height
        };
        let state = self.integrator.state();
        let clear = self.monitor.watch.make_room(margin, (time, &state), room, has_drifted);
        let has_moved = clear != margin.clear;
        if has_moved { self.move_layers(clear).map(|()| true) } else { Ok(false) }
    }

    /// Goes on with so many `clear` nodes beyond each open end.
    pub(crate) fn move_layers(&mut self, clear: [usize; 2]) -> Result<(), Error> {
        let Some(earlier) = &self.scenario.margin else { return Ok(()) };
        let moved = earlier.moved_to(&self.scenario.problem, clear).map_err(Error::input)?;
        let scenario = Scenario { margin: Some(moved.clone()), ..self.scenario.clone() };
        scenario.check_memory()?;
        let state = moved.take_over(earlier, &self.integrator.state());
        let fail = |error| Error::input(format!("in the hidden margin of the open ends, {error}"));
        let mut integrator = integrator(&scenario, self.compute, &state).map_err(fail)?;
        integrator.take_over_from(&self.integrator);
        (self.scenario, self.integrator) = (scenario, integrator);
        Ok(())
    }
}
