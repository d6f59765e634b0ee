//! The `ends` warning: reasons why a window may not show the solution on the line.

use kovaton_measure::accuracy::extremes;

use super::Layer;
use super::watch::{Sign, Watch};
use crate::edit::Edit;
use crate::scenario::Scenario;
use crate::warning::{Warning, rough};

/// Data are level, and a source leaves them so, within this share of the solution's height.
const LEVEL: f64 = 0.01;
/// Data that end with the window must be level over this share of it.
const OUTER: f64 = 0.02;
/// Formulas are looked at in so many places, up to so many windows beyond an end.
const PLACES: u32 = 1000;
const WINDOWS: f64 = 3.0;
/// A source is looked at in so many places in each margin, at so many times.
const SOURCE_PLACES: u32 = 16;
const SOURCE_TIMES: u32 = 200;
/// A margin with fewer nodes reflects, however strong it is.
const FEWEST_NODES: usize = 16;

impl Scenario {
    /// Warns if the initial data are not level beyond an end.
    pub(crate) fn slope_at_an_end(&self) -> Option<Warning> {
        self.unlevel_data(0.0, LEVEL)
    }

    /// Warns if they vary by more than an `accuracy` where no run has seen them.
    pub(crate) fn slope_out_of_sight(&self, accuracy: f64) -> Option<Warning> {
        self.unlevel_data(self.margin()?, accuracy)
    }

    /// Warns if they vary by this `share` of their range, from a `distance` beyond an end on.
    fn unlevel_data(&self, distance: f64, share: f64) -> Option<Warning> {
        let (margin, grid) = (self.margin.as_ref()?, self.grid());
        let round_off = 1e-12 * margin.levels[0].abs().max(margin.levels[1].abs());
        let allowed = (share * margin.height).max(round_off);
        let [left, right] = [(grid.start(), -1.0), (grid.end(), 1.0)].map(|(end, outward)| {
            let varies = self.variation_beyond(end + outward * distance, outward);
            (varies > allowed).then_some((end, varies))
        });
        let (end, varies) = left.or(right)?;
        let why = format!(
            "the initial data are not level at the open end x = {end}: they still vary by {:e}, so widen the window",
            rough(varies, f64::round)
        );
        Some(Warning::plain("ends", why))
    }

    /// How much the initial data vary from `from` on. Samples are judged by the last few.
    fn variation_beyond(&self, from: f64, outward: f64) -> f64 {
        let (initial, reach) = (&self.initial, WINDOWS * self.grid().length());
        let spread = |values: &[f64]| (extremes(values).1 - extremes(values).0).max(0.0);
        let of_samples = initial.data.as_ref().map_or(0.0, |data| {
            let count = ((OUTER * data.len() as f64) as usize).max(2);
            spread(if outward < 0.0 { &data[..count] } else { &data[data.len() - count..] })
        });
        let even = (0..=PLACES).map(|k| from + outward * reach * f64::from(k) / f64::from(PLACES));
        let even = even.map(|x| if self.has_grid() { x } else { x.round() });
        let centres = initial.formula.iter().flat_map(|formula| formula.centres());
        let centres = centres.chain(initial.waves.iter().map(|placed| placed.center));
        let places = even.chain(centres.filter(|x| outward * (x - from) > 0.0));
        let values = places.map(|x| initial.on_the_line(x)).filter(|u| u.is_finite());
        of_samples + spread(&Vec::from_iter(values))
    }

    /// Warns if the margins may have changed a solution of this `height` by `time`. Only a run with
    /// wider ones can clear this doubt.
    pub(crate) fn doubt_of_margin(&self, watch: Watch, time: f64, height: f64) -> Option<Warning> {
        let (margin, grid) = (self.margin.as_ref()?, self.grid());
        let (ends, layer) = ([grid.start(), grid.end()], margin.layer);
        let moved = (0..2).find(|&side| self.moves_the_level(side, time, height));
        let (trouble, edit) = match (moved, watch.sign) {
            _ if margin.cells() < FEWEST_NODES => (
                format!("a margin of {} nodes reflects waves", margin.cells()),
                Edit::Margin(rough(Layer::usual_length(grid), f64::ceil)),
            ),
            (Some(side), _) => (
                format!(
                    "the source moves the level beyond x = {}, which the margin holds still",
                    ends[side]
                ),
                Edit::Margin(rough(4.0 * layer.length, f64::ceil)),
            ),
            (_, Some(Sign::Front(time, side))) => (
                format!(
                    "at t = {} a large wave enters the margin beyond x = {}, which may send some of it back",
                    rough(time, f64::round),
                    ends[side]
                ),
                self.more_room(layer),
            ),
            (_, Some(Sign::Survivor(time))) => (
                format!(
                    "at t = {} a wave has crossed a margin, and will come in at the other end",
                    rough(time, f64::round)
                ),
                Edit::Absorption(rough(10.0 * layer.absorption, f64::ceil)),
            ),
            (None, None) => return None,
        };
        let set = self.draft.overrides(edit);
        let advice = format!("have the error measured by `verify` or an `accuracy`, or try {set}");
        Some(Warning::new("ends", format!("{trouble}: {advice}"), set))
    }

    /// Lets the layers move much further than this one may.
    pub(crate) fn more_room(&self, layer: Layer) -> Edit<'static> {
        let usual = Layer::usual_reach(self.grid(), layer.length);
        Edit::MaxMargin(rough(usual.max(4.0 * layer.reach), f64::ceil))
    }

    /// Whether by `end` the source has moved the level in the layer of one `side`, by enough to matter
    /// to a solution of this `height`.
    pub(super) fn moves_the_level(&self, side: usize, end: f64, height: f64) -> bool {
        let (Some(margin), Some(source)) = (&self.margin, self.problem.equation().source()) else {
            return false;
        };
        let length = margin.layer.length;
        let (grid, dt) = (self.grid(), end / f64::from(SOURCE_TIMES));
        let (from, outward) = [(grid.start(), -1.0), (grid.end(), 1.0)][side];
        // The first part of a layer is clear, so a source there does what it would on the line.
        let share = |k: u32| 0.25 + 0.75 * f64::from(k) / f64::from(SOURCE_PLACES);
        let even = (0..=SOURCE_PLACES).map(|k| from + outward * length * share(k));
        let [places, pulses] = source.centres(0.0);
        let centres = places.into_iter().filter(|x| outward * (x - from) > share(0) * length);
        // The golden ratio keeps the times out of step with any period.
        let times =
            (0..SOURCE_TIMES).map(|k| dt * (f64::from(k) + (0.618_034 * f64::from(k)).fract()));
        let mut times: Vec<f64> =
            times.chain(pulses.into_iter().filter(|own| (0.0..end).contains(own))).collect();
        times.sort_by(f64::total_cmp);
        let moved = |x: f64| {
            let changes = times.iter().scan(0.0, |change: &mut f64, &time| {
                let [push, slope] = source.at(margin.levels[side], x, time);
                // A level that the source damps settles, and one that it feeds is not followed.
                *change = (*change + dt * push.abs()) / (1.0 - dt * slope.min(0.0));
                Some(*change)
            });
            changes.fold(0.0, f64::max)
        };
        even.chain(centres).any(|x| moved(x) > LEVEL * height)
    }
}
