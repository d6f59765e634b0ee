//! Looks into the margins between steps, for waves that a layer cannot absorb.
//!
//! What it finds changes the run, so it never looks at a frame.

use kovaton_measure::accuracy::{Floor, extremes};

use crate::margin::{DETAIL, Margin, UNBLENDED};

/// A wave has entered a layer once it is this share of the way in.
const ENTERED: f64 = 0.15;
/// A wave of one sign is large from this share of the solution's height on.
const LARGE: f64 = 0.05;
/// A train of crests and troughs counts for this share of its height, since it leaves little echo.
const OF_A_TRAIN: f64 = 0.1;
/// A train counts this many times where it runs against a flow into the window, as behind a dispersive
/// shock.
const AGAINST_THE_FLOW: f64 = 5.0;
/// Such a flow counts from this share of the speed that the wave itself adds on.
const INWARD: f64 = 0.1;
/// A wave at the seam counts from this share of the solution's height on.
const SURVIVING: f64 = 0.1;
/// A flow carries a wave away if it crosses the layer this many times sooner than it spreads.
const PECLET: f64 = 20.0;

/// What the margins of a run have met.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Watch {
    /// The largest range of `u` in the window so far.
    tallest: f64,
    /// The height of the tallest wave that has left it.
    pub departed: f64,
    /// The first large wave that was given no room, or else the first wave that reached the seam.
    pub sign: Option<Sign>,
}

/// A sign that the margins may have changed the solution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sign {
    /// At this time a large wave entered the layer of this side, which could not move.
    Front(f64, usize),
    /// At this time a large wave was in the layer of this side, and had not come from the window.
    Stray(f64, usize),
    /// At this time a wave reached the seam.
    Survivor(f64),
}

impl Watch {
    /// The length of a watch in a checkpoint.
    pub const WORDS: usize = 4;

    /// Looks at the `state` of the ring at `time`, and tells for each side whether a large wave has
    /// entered its layer.
    pub(crate) fn look(&mut self, margin: &Margin, time: f64, state: &[f64]) -> [bool; 2] {
        let (low, high) = extremes(&state[margin.window.clone()]);
        self.tallest = self.tallest.max(high - low);
        let excess = [0, 1].map(|side| {
            let count = margin.clear[side] + (UNBLENDED * margin.cells() as f64) as usize;
            Vec::from_iter(margin.beyond(side).take(count).map(|j| state[j] - margin.levels[side]))
        });
        let outside = furthest(&excess[0]).abs().max(furthest(&excess[1]).abs());
        self.departed = self.departed.max(outside);
        let height = Floor::new(self.tallest, high.max(-low), 0.0).divisor(high - low).max(outside);
        let at_seam = (state[0] - margin.levels[0].midpoint(margin.levels[1])).abs();
        if at_seam > SURVIVING * height.max(self.departed) {
            self.sign.get_or_insert(Sign::Survivor(time));
        }
        [0, 1].map(|side| {
            let edge = margin.clear[side] + (ENTERED * margin.cells() as f64) as usize;
            let (before, inside) = excess[side].split_at(edge);
            let top = furthest(inside);
            let balance =
                inside.iter().sum::<f64>() / inside.iter().map(|value| value.abs()).sum::<f64>();
            let [of_train, of_one_sign] = echoes(margin, side, top);
            let is_large =
                top.abs() * of_train.max(of_one_sign * balance * balance) > LARGE * height;
            let is_detached = furthest(before).abs() < 0.5 * top.abs();
            if is_large && is_detached && is_unstable(margin, side, time) && !self.has_given_up() {
                self.sign = Some(Sign::Stray(time, side));
            }
            is_large
        })
    }

    /// Whether the answer is in doubt from now on, however far the layers move.
    pub(crate) fn has_given_up(&self) -> bool {
        matches!(self.sign, Some(Sign::Front(..) | Sign::Stray(..)))
    }

    /// The watch as a checkpoint has it.
    pub fn words(&self) -> [u64; Self::WORDS] {
        let (kind, time) = match self.sign {
            None => (0, 0.0),
            Some(Sign::Front(time, side)) => (1 + side as u64, time),
            Some(Sign::Stray(time, side)) => (3 + side as u64, time),
            Some(Sign::Survivor(time)) => (5, time),
        };
        [self.tallest.to_bits(), self.departed.to_bits(), kind, f64::to_bits(time)]
    }

    /// Restores a watch from its [`Self::words`].
    pub fn from_words([tallest, departed, kind, time]: [u64; Self::WORDS]) -> Self {
        let sign = match (kind, f64::from_bits(time)) {
            (0, _) => None,
            (1 | 2, time) => Some(Sign::Front(time, kind as usize - 1)),
            (3 | 4, time) => Some(Sign::Stray(time, kind as usize - 3)),
            (_, time) => Some(Sign::Survivor(time)),
        };
        Self { tallest: f64::from_bits(tallest), departed: f64::from_bits(departed), sign }
    }
}

/// The value that is furthest from zero.
fn furthest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most: f64, &value| if value.abs() > most.abs() { value } else { most })
}

/// The shares of their `height` for which a train of waves, and a wave of one sign, count on this
/// `side`. Where the equation is linear a train leaves no echo, and nor does a wave that a flow carries
/// off faster than it spreads.
fn echoes(margin: &Margin, side: usize, height: f64) -> [f64; 2] {
    let (equation, level) = (margin.ring.equation(), margin.levels[side]);
    let slopes = |u: f64| [equation.f(u).slope, equation.g(u).slope];
    let ([carried, dispersed], k) = (slopes(level), 1.0 / (DETAIL * margin.layer.length));
    let outward = (carried + equation.c0()) * if side == 0 { -1.0 } else { 1.0 };
    if [0.5, 1.0].iter().any(|share| slopes(level + share * height) != slopes(level)) {
        // A train that is absorbed shifts the mean of u, and a flow inward brings that to the window.
        let flows_in = -outward > (slopes(level + height)[0] - carried).abs() * INWARD;
        return [if flows_in { AGAINST_THE_FLOW } else { OF_A_TRAIN }, 1.0];
    }
    let spreading = equation.nu().abs() + dispersed.abs() * k + equation.mu() * k * k;
    let is_carried_off = outward * margin.layer.length >= PECLET * spreading;
    [0.0, f64::from(!is_carried_off || is_unstable(margin, side, 0.0))]
}

/// Whether the source makes small changes of the level grow, at the end of the window on this `side`.
fn is_unstable(margin: &Margin, side: usize, time: f64) -> bool {
    let x = margin.ring.grid().x([margin.window.start, margin.window.end - 1][side]);
    margin
        .ring
        .equation()
        .source()
        .is_some_and(|source| source.at(margin.levels[side], x, time)[1] > 0.0)
}
