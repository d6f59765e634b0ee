//! What the data, the source and the erasures do beyond the window, where they should do nothing.
//!
//! Runs with margins of any length may all miss that alike, so no measurement clears these warnings.

use kovaton_measure::accuracy::extremes;

use super::Layer;
use crate::scenario::Scenario;
use crate::warning::{Warning, rough};

/// Data are level, and a source leaves them so, within this share of the solution's height.
pub(super) const LEVEL: f64 = 0.01;
/// Data that end with the window must be level over this share of it.
const OUTER: f64 = 0.02;
/// This share of a layer is all but clear, so what is there does what it would on the line.
const CLEAR: f64 = 0.25;
/// A formula is looked at in so many places: evenly over some windows, and then ever further apart
/// up to a thousand windows.
const PLACES: u32 = 1000;
const SOURCE_PLACES: u32 = 60;
const EVEN_WINDOWS: f64 = 3.0;
const FAR_WINDOWS: f64 = 1000.0;
/// A source is looked at so many times.
const SOURCE_TIMES: u32 = 200;
/// A ladder starts with a layer up to so many doublings longer, if the tails of the data need that.
const DOUBLINGS: i32 = 3;

impl Scenario {
    /// The end of the window on this `side`, and the direction that leads away from it.
    pub(super) fn open_end(&self, side: usize) -> (f64, f64) {
        [(self.grid().start(), -1.0), (self.grid().end(), 1.0)][side]
    }

    /// Warns if the initial data are not level beyond an end, or an erasure changes that level.
    pub(crate) fn fault_beyond(&self) -> Option<Warning> {
        self.unlevel_data(0.0, LEVEL).or_else(|| self.erased_level())
    }

    /// Warns if the data vary by more than an `accuracy` where the layers absorb them.
    pub(super) fn slope_out_of_sight(&self, accuracy: f64) -> Option<Warning> {
        self.unlevel_data(CLEAR * self.margin()?, accuracy)
    }

    /// The layer for the first runs of a ladder. Its last run, with a wider one, should have in the
    /// clear all that the data do to this `accuracy`.
    pub(crate) fn layer_for(&self, accuracy: f64) -> Option<Layer> {
        let layer = self.layer()?;
        let mut longer = (0..=DOUBLINGS).map(|k| layer.times(libm::scalbn(1.0, k)));
        let is_enough =
            |own: &Layer| self.unlevel_data(2.0 * CLEAR * own.length, accuracy).is_none();
        Some(longer.find(is_enough).unwrap_or(layer))
    }

    /// Warns if the data vary by this `share` of their range, from a `distance` beyond an end on.
    fn unlevel_data(&self, distance: f64, share: f64) -> Option<Warning> {
        let margin = self.margin.as_ref()?;
        let round_off = 1e-12 * margin.levels[0].abs().max(margin.levels[1].abs());
        let allowed = (share * margin.height).max(round_off);
        let mut sides = (0..2).map(|side| (side, self.variation_beyond(side, distance)));
        let (side, varies) = sides.find(|own| own.1 > allowed)?;
        let (end, varies) = (self.open_end(side).0, rough(varies, f64::round));
        let trouble = format!("the initial data are not level at the open end x = {end}");
        Some(Warning::plain(
            "ends",
            format!("{trouble}: they still vary by {varies:e}, so widen the window"),
        ))
    }

    /// Samples have no values beyond an end, and are judged by their last few.
    fn variation_beyond(&self, side: usize, distance: f64) -> f64 {
        let initial = &self.initial;
        let spread = |values: &[f64]| (extremes(values).1 - extremes(values).0).max(0.0);
        let of_samples = initial.data.as_ref().map_or(0.0, |data| {
            let count = ((OUTER * data.len() as f64) as usize).max(2);
            spread(if side == 0 { &data[..count] } else { &data[data.len() - count..] })
        });
        let mut centres = initial.formula.as_ref().map_or(Vec::new(), |own| own.centres());
        centres.extend(initial.waves.iter().map(|placed| placed.center));
        let places = self.places_beyond(side, distance, PLACES, &centres);
        let values = places.into_iter().map(|x| initial.on_the_line(x)).filter(|u| u.is_finite());
        of_samples + spread(&initial.rounded(values.collect()))
    }

    /// About `count` places from a `distance` beyond an end on, with any `centres` of pulses that lie
    /// there. The places between those are among them too, since they may be the edges of a box.
    fn places_beyond(&self, side: usize, distance: f64, count: u32, centres: &[f64]) -> Vec<f64> {
        let (end, outward) = self.open_end(side);
        let (from, window) = (end + outward * distance, outward * self.grid().length());
        let shares = |count: u32| (0..=count).map(move |k| f64::from(k) / f64::from(count));
        let near = shares(count).map(|share| EVEN_WINDOWS * share);
        let far = shares(count / 4)
            .map(|share| EVEN_WINDOWS * libm::pow(FAR_WINDOWS / EVEN_WINDOWS, share));
        let between = centres.windows(2).map(|pair| pair[0].midpoint(pair[1]));
        let special = centres.iter().copied().chain(between).filter(|x| outward * (x - from) > 0.0);
        let places = near.chain(far).map(|windows| from + window * windows).chain(special);
        places.map(|x| if self.has_grid() { x } else { x.round() }).collect()
    }

    fn erased_level(&self) -> Option<Warning> {
        let margin = self.margin.as_ref()?;
        let is_erased = |&side: &usize| {
            let (end, outward) = self.open_end(side);
            let made = self.erasures.iter().filter(|own| own.time < self.end());
            let mut edges = made.map(|own| [own.from, own.to][side]);
            margin.levels[side].abs() > LEVEL * margin.height
                && edges.any(|x| outward * (x - end) > 0.0)
        };
        let end = self.open_end((0..2).find(is_erased)?).0;
        let trouble = format!(
            "an erasure reaches beyond the open end x = {end}, where the margin restores the old level"
        );
        Some(Warning::plain("ends", format!("{trouble}: keep it inside the window")))
    }

    /// Whether by `end` the source has moved the level anywhere beyond one `side`, by more than `allowed`.
    pub(super) fn moves_the_level(&self, side: usize, end: f64, allowed: f64) -> bool {
        let (Some(margin), Some(source)) = (&self.margin, self.problem.equation().source()) else {
            return false;
        };
        let ([centres, pulses], dt) = (source.centres(0.0), end / f64::from(SOURCE_TIMES));
        // The golden ratio keeps the times out of step with any period.
        let even = (0..SOURCE_TIMES).map(f64::from).map(|k| dt * (k + (0.618_034 * k).fract()));
        let between = pulses.windows(2).map(|pair| pair[0].midpoint(pair[1]));
        let special = pulses.iter().copied().chain(between).filter(|own| (0.0..end).contains(own));
        let mut times: Vec<f64> = even.chain(special).collect();
        times.sort_by(f64::total_cmp);
        let is_moved = |x: f64| {
            let at = |time: f64| source.at(margin.levels[side], x, time);
            let (mut change, steady) = (0.0, (!source.is_timed()).then(|| at(0.0)));
            times.iter().any(|&time| {
                let [push, slope] = steady.unwrap_or_else(|| at(time));
                // A level that the source damps settles, and one that it feeds is not followed.
                change = (change + dt * push.abs()) / (1.0 - dt * slope.min(0.0));
                change > allowed
            })
        };
        let distance = CLEAR * margin.layer.length;
        self.places_beyond(side, distance, SOURCE_PLACES, &centres).into_iter().any(is_moved)
    }
}
