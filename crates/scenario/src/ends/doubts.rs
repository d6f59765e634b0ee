//! The `ends` warning of a run: why its window may not show the solution on the line.

use super::Layer;
use super::beyond::LEVEL;
use super::watch::{Sign, Watch};
use crate::edit::Edit;
use crate::judgement::LIMIT;
use crate::measurement::Measurement;
use crate::scenario::Scenario;
use crate::warning::{Overrides, Warning, rough};

/// A margin with fewer nodes reflects, however strong it is.
const FEWEST_NODES: usize = 16;

impl Scenario {
    /// Warns if the margins may have changed a solution of this `height` by `time`.
    pub(crate) fn doubt_of_ends(
        &self,
        watch: Watch,
        measurement: &Measurement,
        [time, height]: [f64; 2],
    ) -> Option<Warning> {
        let layer = self.layer()?;
        let reached =
            measurement.accuracy.zip(measurement.measured_error).map(|own| own.0.max(own.1));
        let allowed = reached.unwrap_or(LEVEL).min(LEVEL) * height;
        if let Some(side) = (0..2).find(|&side| self.moves_the_level(side, time, allowed)) {
            let end = self.open_end(side).0;
            let why = format!(
                "the source moves the level beyond x = {end}, and the margin holds it still: widen the window, or write the equation for the difference from that level"
            );
            return Some(Warning::plain("ends", why));
        }
        let is_cleared =
            reached.is_some() || measurement.measured_error.is_some_and(|own| own <= LIMIT);
        let (trouble, edits) = match watch.sign {
            Some(Sign::Stray(time, side)) => (
                format!(
                    "at t = {} a wave has arisen in the margin beyond x = {}, where the level is unstable",
                    rough(time, f64::round),
                    self.open_end(side).0
                ),
                self.longer(layer, 4.0 * layer.length),
            ),
            _ if is_cleared => return reached.and_then(|own| self.slope_out_of_sight(own)),
            _ if (layer.cells(self.grid()) as usize) < FEWEST_NODES => (
                format!("a margin of {} nodes reflects waves", layer.cells(self.grid())),
                self.longer(layer, Layer::usual_length(self.grid())),
            ),
            Some(Sign::Front(time, side)) => (
                format!(
                    "at t = {} a large wave enters the margin beyond x = {}, which may send some of it back",
                    rough(time, f64::round),
                    self.open_end(side).0
                ),
                vec![Edit::Margin(rough(4.0 * layer.length, f64::ceil)), self.more_room(layer)],
            ),
            Some(Sign::Survivor(time)) => (
                format!(
                    "at t = {} a wave has crossed a margin, and will come in at the other end",
                    rough(time, f64::round)
                ),
                vec![Edit::Absorption(rough(10.0 * layer.absorption, f64::ceil))],
            ),
            None => return None,
        };
        let set = self.overrides_of(edits);
        Some(Warning::new("ends", format!("{trouble}: try {set}"), set))
    }

    /// For a `measured` error of which the `estimate` for the window shows too little.
    pub(crate) fn unexplained(&self, measured: f64, estimate: [f64; 2]) -> Option<Warning> {
        let is_unexplained = measured > LIMIT && estimate[0] + estimate[1] < 0.1 * measured;
        let layer = self.layer().filter(|_| is_unexplained)?;
        let set = self.overrides_of(self.longer(layer, 4.0 * layer.length));
        let why = format!(
            "the measured error is far above the estimate for the grid and the steps, so it may come from the margins: try {set}"
        );
        Some(Warning::new("ends", why, set))
    }

    /// Lets the layers move much further than this one may.
    pub(crate) fn more_room(&self, layer: Layer) -> Edit<'static> {
        let usual = Layer::usual_reach(self.grid(), layer.length);
        Edit::MaxMargin(rough(usual.max(4.0 * layer.reach), f64::ceil))
    }

    /// Gives the layers this `length`. A margin that is given stays put, so one that could move must
    /// be told that it still can.
    fn longer(&self, layer: Layer, length: f64) -> Vec<Edit<'static>> {
        let room = (layer.reach > layer.length).then(|| self.more_room(layer));
        [Edit::Margin(rough(length, f64::ceil))].into_iter().chain(room).collect()
    }

    fn overrides_of(&self, edits: Vec<Edit>) -> Overrides {
        Overrides(edits.into_iter().flat_map(|own| self.draft.overrides(own).0).collect())
    }
}
