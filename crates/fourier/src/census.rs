//! Sums over the modes, which show how well a grid resolves a function and whether that is running away.

use kovaton_lanes::{LANES, Lanes, Row};

use crate::spectrum::{Block, load};

/// Modes that fall more slowly than this from one band to the next, as noise does, are taken to fall so fast.
const SLOWEST: f64 = 0.9;
/// With fewer nodes to a wave of the mean length, the harmonics of such a wave may all miss the bands.
const NODES_PER_WAVE: f64 = 12.0;
/// Waves under this share of the mean value may be round-off, and have no mean length.
const FAINT: f64 = 1e-10;

/// Sums of the sizes of modes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Census {
    pub(crate) mean: f64,
    /// Of all modes but the mean.
    pub(crate) waves: f64,
    /// Of all modes, each times its number.
    pub(crate) moment: f64,
    /// Of the third quarter of the modes, and of the last.
    pub(crate) bands: [f64; 2],
}

/// For each block of modes, their weights in the waves, the moment and the two bands.
pub(crate) struct Bands(Vec<[Row; 4]>);

impl Bands {
    pub(crate) fn new(nodes: usize) -> Self {
        let weights = |mode: usize| {
            let quarter = 8 * mode / nodes;
            [f64::from(mode > 0), mode as f64, f64::from(quarter == 2), f64::from(quarter > 2)]
        };
        let block = |block: usize| {
            std::array::from_fn(|sum| {
                Row(std::array::from_fn(|lane| 2.0 * weights(block * LANES + lane)[sum]))
            })
        };
        Self((0..(nodes / 2 + 1).div_ceil(LANES)).map(block).collect())
    }

    #[inline(always)]
    pub(crate) fn count<V: Lanes>(&self, zero: V, modes: &[Block]) -> Census {
        let mut sums = [zero; 4];
        for (block, weights) in modes.iter().zip(&self.0) {
            let modes = load(zero, block);
            let sizes = modes.re.abs() + modes.im.abs();
            for (sum, weights) in sums.iter_mut().zip(weights) {
                *sum = sum.plus(zero.load(weights), sizes);
            }
        }
        let mut totals = [0.0; 4];
        for (total, sum) in totals.iter_mut().zip(sums) {
            *total = sum.row().0.iter().sum();
        }
        let [waves, moment, lower, upper] = totals;
        Census { mean: modes[0][0].0[0].abs(), waves, moment, bands: [lower, upper] }
    }
}

impl Census {
    /// A bound on `|u|`.
    pub(crate) fn size(&self) -> f64 {
        self.mean + self.waves
    }

    pub(crate) fn words(&self) -> [f64; 5] {
        [self.mean, self.waves, self.moment, self.bands[0], self.bands[1]]
    }

    pub(crate) fn from_words([mean, waves, moment, lower, upper]: [f64; 5]) -> Self {
        Self { mean, waves, moment, bands: [lower, upper] }
    }

    /// The greater of each sum.
    pub(crate) fn max(&self, other: &Self) -> Self {
        let (words, others) = (self.words(), other.words());
        Self::from_words(std::array::from_fn(|k| words[k].max(others[k])))
    }

    /// The error that a grid of so many `nodes` has by the modes that it lacks. They are taken to fall on as the last
    /// two bands do, and count twice, since they are also aliased.
    pub(crate) fn missing(&self, nodes: usize) -> f64 {
        if NODES_PER_WAVE * self.moment > nodes as f64 * (self.waves + FAINT * self.mean) {
            return self.waves;
        }
        let [lower, upper] = self.bands;
        let fall = (upper / lower).min(SLOWEST);
        2.0 * upper * fall / (1.0 - fall)
    }
}
