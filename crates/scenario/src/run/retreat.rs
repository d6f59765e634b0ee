//! Looks into the margins of open ends between steps, and moves their layers.

use kovaton_input::Error;

use super::engine::Engine;
use super::pade::{Pade, integrator};
use crate::diagnose::beyond;
use crate::limits;
use crate::model::Scenario;

/// The steps between looks into the margins, if they are fixed. Those of error control are long.
const FIXED_GAP: u64 = 4;

impl Pade {
    /// The steps that may be taken before the next look.
    pub(super) fn steps_to_a_look(&self, scenario: &Scenario) -> u64 {
        gap(scenario).map_or(u64::MAX, |gap| gap - self.work().steps % gap)
    }

    /// Looks into the margins if that is due, and tells whether a layer has moved.
    pub(super) fn mind_the_ends(&mut self, scenario: &mut Scenario) -> Result<bool, Error> {
        let is_due = gap(scenario).is_some_and(|gap| self.work().steps.is_multiple_of(gap));
        let Some(margin) = scenario.margin.as_ref().filter(|_| is_due) else {
            return Ok(false);
        };
        let room = (margin.layer.reach - margin.layer.length) / scenario.grid().dx();
        let (room, time) = (room.round().min(limits::NODES as f64) as usize, self.time());
        let has_drifted = |side, height: f64| {
            beyond::change_of_level(scenario, side, time, false) > beyond::LEVEL * height
        };
        let state = self.integrator.state();
        let clear = self.monitor.watch.make_room(margin, (time, &state), room, has_drifted);
        let has_moved = clear != margin.clear;
        if has_moved { self.move_layers(scenario, clear).map(|()| true) } else { Ok(false) }
    }

    /// Goes on with so many `clear` nodes beyond each open end.
    pub(super) fn move_layers(
        &mut self,
        scenario: &mut Scenario,
        clear: [usize; 2],
    ) -> Result<(), Error> {
        let Some(earlier) = &scenario.margin else { return Ok(()) };
        let moved = earlier.moved_to(&scenario.problem, clear).map_err(Error::input)?;
        let widened = Scenario { margin: Some(moved.clone()), ..scenario.clone() };
        widened.check_memory()?;
        let state = moved.take_over(earlier, &self.integrator.state());
        let fail = |error| Error::input(format!("in the hidden margin of the open ends, {error}"));
        let mut integrator = integrator(&widened, self.compute, &state).map_err(fail)?;
        integrator.take_over_from(&self.integrator);
        (*scenario, self.integrator) = (widened, integrator);
        Ok(())
    }
}

/// The steps between two looks. A ring has no looks.
fn gap(scenario: &Scenario) -> Option<u64> {
    scenario.margin().map(|_| if scenario.stepping.tolerance().is_none() { FIXED_GAP } else { 1 })
}
