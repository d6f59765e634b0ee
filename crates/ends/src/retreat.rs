//! Moves a layer out of the way of a large wave.
//!
//! A soliton that is damped sheds radiation back into the window, and a kink breaks into shocks. So
//! such a wave is given room instead, until `max_margin` is reached.

use crate::margin::Margin;
use crate::watch::{Sign, Watch};

impl Watch {
    /// Looks at the `state` of the ring at `time`, and returns the clear nodes that each side should have
    /// from now on, of at most so much `room`. `has_drifted` tells whether the source has moved the level
    /// of a side by much, beside a wave of some height.
    pub fn make_room(
        &mut self,
        margin: &Margin,
        (time, state): (f64, &[f64]),
        room: usize,
        has_drifted: impl Fn(usize, f64) -> bool,
    ) -> [usize; 2] {
        let (has_entered, mut clear) = (self.look(margin, time, state), margin.clear);
        if self.has_given_up() {
            return clear;
        }
        for side in (0..2).filter(|&side| has_entered[side]) {
            // Doubling keeps the moves few. The new layer must lie beyond all that the old one holds.
            let further = (2 * clear[side]).max(clear[side] + margin.cells()).min(room);
            let has_room = further >= clear[side] + margin.cells();
            // A level that the source has moved is no wave, and would be met again at any distance.
            if has_room && !has_drifted(side, self.departed) {
                clear[side] = further;
            } else {
                self.sign = Some(Sign::Front(time, side));
            }
        }
        clear
    }
}
