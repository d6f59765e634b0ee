//! Looks into the margins between steps, for waves that a layer cannot absorb.
//!
//! What it finds changes the run, so it never looks at a frame.

use kovaton_measure::accuracy::{extremes, scale};

use super::margin::{BLEND, Margin, OWN_LEVEL};

/// A wave has entered a layer once it is this share of the way in.
const ENTERED: f64 = 0.15;
/// It is large from this share of the solution's height on, if it has one sign.
const LARGE: f64 = 0.05;
/// A train of crests and troughs counts for this share of its height, since it leaves little echo.
const OF_A_TRAIN: f64 = 0.1;
/// A wave at the seam counts from this share of the solution's height on.
const SURVIVING: f64 = 0.1;
/// A flow carries a wave away if it crosses the layer this many times sooner than diffusion.
const PECLET: f64 = 20.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Watch {
    /// The largest range of `u` in the window so far.
    tallest: f64,
    /// The height of the tallest wave that has left it.
    pub(crate) departed: f64,
    /// The first front that had to be absorbed, or else the first wave that was not.
    pub(super) sign: Option<Sign>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sign {
    /// At this time a large wave entered the layer of this side, which could not move.
    Front(f64, usize),
    /// At this time a wave reached the seam.
    Survivor(f64),
}

impl Watch {
    pub(crate) const WORDS: usize = 4;

    /// Looks at the `state` of the ring at `time`, and tells for each side whether a large wave has
    /// entered its layer.
    pub(super) fn look(&mut self, margin: &Margin, time: f64, state: &[f64]) -> [bool; 2] {
        let (low, high) = extremes(&state[margin.window.clone()]);
        self.tallest = self.tallest.max(high - low);
        let excess = [0, 1].map(|side| {
            let count = margin.clear[side] + (OWN_LEVEL * margin.cells() as f64) as usize;
            Vec::from_iter(margin.beyond(side).take(count).map(|j| state[j] - margin.levels[side]))
        });
        let outside = excess.iter().flatten().fold(0.0, |most, own| own.abs().max(most));
        self.departed = self.departed.max(outside);
        let height = scale(high - low, self.tallest, high.max(-low)).max(outside);
        let at_seam = (state[0] - margin.levels[0].midpoint(margin.levels[1])).abs();
        if at_seam > SURVIVING * height.max(self.departed) {
            self.sign.get_or_insert(Sign::Survivor(time));
        }
        [0, 1].map(|side| {
            let inside =
                &excess[side][margin.clear[side] + (ENTERED * margin.cells() as f64) as usize..];
            let (least, most) = extremes(inside);
            let top = if most > -least { most } else { least };
            let balance =
                inside.iter().sum::<f64>() / inside.iter().map(|own| own.abs()).sum::<f64>();
            let size = top.abs() * OF_A_TRAIN.max(balance * balance);
            !inside.is_empty() && size > LARGE * height && !leaves_quietly(margin, side, top)
        })
    }

    pub(crate) fn words(&self) -> [u64; Self::WORDS] {
        let (kind, time) = match self.sign {
            None => (0, 0.0),
            Some(Sign::Front(time, side)) => (1 + side as u64, time),
            Some(Sign::Survivor(time)) => (3, time),
        };
        [self.tallest.to_bits(), self.departed.to_bits(), kind, f64::to_bits(time)]
    }

    pub(crate) fn from_words([tallest, departed, kind, time]: [u64; Self::WORDS]) -> Self {
        let sign = match (kind, f64::from_bits(time)) {
            (0, _) => None,
            (1 | 2, time) => Some(Sign::Front(time, kind as usize - 1)),
            (_, time) => Some(Sign::Survivor(time)),
        };
        Self { tallest: f64::from_bits(tallest), departed: f64::from_bits(departed), sign }
    }
}

/// Whether a wave of this `height` is absorbed on this `side` without an echo. It is, if the equation
/// is linear over that height and nothing diffuses back against the flow.
fn leaves_quietly(margin: &Margin, side: usize, height: f64) -> bool {
    let (equation, level, length) =
        (margin.ring.equation(), margin.levels[side], margin.layer.length);
    let slopes = |u: f64| [equation.f(u).slope, equation.g(u).slope];
    let is_linear = [0.5, 1.0].iter().all(|share| slopes(level + share * height) == slopes(level));
    let outward = (slopes(level)[0] + equation.c0()) * if side == 0 { -1.0 } else { 1.0 };
    let diffusion = equation.nu().abs() + equation.mu() / (BLEND * length * BLEND * length);
    is_linear && (diffusion == 0.0 || outward * length > PECLET * diffusion)
}
