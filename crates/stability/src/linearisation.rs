//! The equation for a small change `v` of a wave, in the frame that moves with the wave, as a matrix.
//!
//! An unstable mode decays slowly on the side where the wave leaves its radiation. So the unknown is `w = exp(a x) v`,
//! for a *weight* `a`. That changes no unstable eigenvalue, and moves the spectrum of the radiation into the left half-plane.
//! The matrix acts on the Fourier modes of `w`, and leaves out all shorter ones, so nothing is aliased.

use std::f64::consts::{PI, TAU};

use faer::{Mat, c64};
use kovaton_waves::Wave;
use kovaton_waves::kernel::{Motion, Ring, Term};

/// The weight is at most this share of the rate at which the wave decays, and is tried in so many steps.
const MOST_WEIGHT: f64 = 0.45;
const WEIGHTS: u32 = 9;
/// Along the first ring, beside the wave itself, the weight changes by `exp` of this.
const DECAY: f64 = 16.0;
/// The first grid holds the modes of the wave that are above this share of its largest.
const FIRST_CUT: f64 = 1e-5;

#[derive(Clone, Debug)]
pub(crate) struct Linearisation {
    motion: Motion,
    wave: Wave,
    /// The velocity of the wave, with `c0`.
    velocity: f64,
    /// The rate at which its tails decay, or less for a wave that is wide.
    decay: f64,
    /// The weight. It is zero if the wave has radiation on both sides.
    pub(crate) weight: f64,
}

/// A ring of some `length`, and the modes on it up to the `last`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Truncation {
    length: f64,
    last: usize,
}

impl Truncation {
    pub(crate) fn unknowns(self) -> usize {
        2 * self.last + 1
    }

    /// A longer ring with a finer grid.
    pub(crate) fn next(self) -> Self {
        Self { length: 1.15 * self.length, last: (1.15 * 1.2 * self.last as f64) as usize }
    }
}

impl Linearisation {
    pub(crate) fn new(motion: &Motion, wave: &Wave) -> Self {
        let of_tails = 2.0 * libm::log(1e4) / (wave.width_at(1e-8) - wave.width_at(1e-4));
        let (velocity, decay) = (wave.velocity() + motion.c0(), of_tails.min(4.0 / wave.width()));
        let plain =
            Self { motion: motion.clone(), wave: wave.clone(), velocity, decay, weight: 0.0 };
        Self { weight: plain.best_weight(), ..plain }
    }

    /// The weight that moves the spectrum of the radiation furthest left, without its ever moving right.
    fn best_weight(&self) -> f64 {
        let linear = self.motion.linear();
        let edge = |weight: f64| {
            let numbers =
                std::iter::successors(Some(1e-3), |k| Some(k * 1.02)).take_while(|&k| k < 1e4);
            let rate = |k: f64| {
                let z = c64::new(-weight, k * self.decay);
                (self.velocity * z - linear(z) / self.motion.mass(z)).re
            };
            numbers.map(rate).fold(f64::MIN, f64::max)
        };
        let (mut best, mut least) = (0.0, 0.0);
        for side in [1.0, -1.0] {
            for step in 1..=WEIGHTS {
                let weight = side * MOST_WEIGHT * self.decay * f64::from(step) / f64::from(WEIGHTS);
                match edge(weight) {
                    edge if edge < least => (best, least) = (weight, edge),
                    _ => break,
                }
            }
        }
        best
    }

    /// The rate at which the wave leaves long radiation behind by its own width. Eigenvalues are small or large beside it.
    pub(crate) fn natural_rate(&self) -> f64 {
        let long = c64::new(0.0, 1e-9 * self.decay);
        self.decay * (self.velocity - (self.motion.linear()(long) / long).re).abs()
    }

    /// Whether the eigenvalue `value` is one to judge. A lattice has copies of each, `2 pi i` times the velocity apart.
    pub(crate) fn is_principal(&self, value: c64) -> bool {
        !self.motion.is_lattice() || value.im.abs() <= 1.01 * PI * self.velocity.abs()
    }

    pub(crate) fn first_truncation(&self) -> Truncation {
        let length = 2.0 * self.wave.width() + DECAY / self.weight.abs().max(0.2 * self.decay);
        let ring = Ring::new(length, 1 << 13);
        let sizes =
            Vec::from_iter(ring.modes(self.samples(&ring, length)).iter().map(|mode| mode.norm()));
        let cut = FIRST_CUT * sizes.iter().copied().fold(0.0, f64::max);
        Truncation { length, last: sizes.iter().rposition(|&size| size > cut).unwrap_or(0).max(32) }
    }

    /// The wave on a `ring`, with the tails that come round.
    fn samples(&self, ring: &Ring, length: f64) -> Vec<f64> {
        ring.points().map(|x| self.wave.on_a_ring(x, length)).collect()
    }

    /// The exponent of the mode of this `number` in `v`.
    fn exponent(&self, number: isize, length: f64) -> c64 {
        c64::new(-self.weight, TAU * number as f64 / length)
    }

    /// The matrix whose eigenvalues are the rates of growth. Its unknowns are the mean, and then the real and the
    /// imaginary part of each mode.
    pub(crate) fn matrix(&self, truncation: Truncation) -> Mat<f64> {
        let Truncation { length, last } = truncation;
        let ring = Ring::new(length, (4 * last + 2).next_power_of_two());
        let terms = self.motion.linearised(&self.motion.jets(self.samples(&ring, length), length));
        let exponents = Vec::from_iter((0..=last).map(|n| self.exponent(n as isize, length)));
        let mut matrix = Mat::<f64>::zeros(truncation.unknowns(), truncation.unknowns());
        // Mode `row` gains `plain` times the mode `column`, and `mirrored` times its conjugate.
        let mut add = |row: usize, column: usize, plain: c64, mirrored: c64| {
            let of_real = if column == 0 { plain } else { plain + mirrored };
            let parts = [of_real, c64::I * (plain - mirrored)];
            for (column, entry) in places(column).zip(parts) {
                places(row)
                    .zip([entry.re, entry.im])
                    .for_each(|(row, part)| matrix[(row, column)] += part);
            }
        };
        for (number, z) in exponents.iter().enumerate() {
            add(number, number, self.velocity * z, c64::ZERO);
        }
        for Term { outer, factor, inner } in terms {
            let modes = ring.modes(factor);
            let outer =
                Vec::from_iter(exponents.iter().map(|&z| -outer.symbol(z) / self.motion.mass(z)));
            for (column, inner) in exponents.iter().map(|&z| inner.symbol(z)).enumerate() {
                for (row, outer) in outer.iter().enumerate() {
                    let mode = if row >= column {
                        modes[row - column]
                    } else {
                        modes[column - row].conj()
                    };
                    add(
                        row,
                        column,
                        outer * mode * inner,
                        outer * modes[row + column] * inner.conj(),
                    );
                }
            }
        }
        matrix
    }

    /// The change `v` that has these `unknowns`, at so many `points` of the middle half of the ring. Its largest value is 1.
    pub(crate) fn change(
        &self,
        truncation: Truncation,
        unknowns: &[c64],
        points: usize,
    ) -> Vec<(f64, c64)> {
        let at = |x: f64| {
            let term = |number: usize| {
                let wave = (self.exponent(number as isize, truncation.length) * x).exp();
                let parts =
                    if number == 0 { [wave.re, 0.0] } else { [2.0 * wave.re, -2.0 * wave.im] };
                places(number).zip(parts).map(|(place, part)| unknowns[place] * part).sum::<c64>()
            };
            (x, (0..=truncation.last).map(term).sum::<c64>())
        };
        let shares = (0..points).map(|k| k as f64 / (points - 1) as f64 - 0.5);
        let values = Vec::from_iter(shares.map(|share| at(0.5 * share * truncation.length)));
        let largest =
            values.iter().map(|point| point.1).max_by(|a, b| a.norm().total_cmp(&b.norm()));
        values.into_iter().map(|(x, v)| (x, v / largest.unwrap_or(c64::ONE))).collect()
    }
}

/// The places among the unknowns of the real part of the mode of this `number`, and of any imaginary part.
fn places(number: usize) -> std::ops::RangeInclusive<usize> {
    (2 * number).saturating_sub(1)..=2 * number
}
