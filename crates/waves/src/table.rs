//! One side of a wave that is known by its Fourier modes, as pieces that are quick to evaluate.

use std::f64::consts::TAU;

use crate::Complex;
use crate::chebyshev::Chebyshev;

/// A piece spans so many cells of the Fourier grid, which is one and a half of its shortest waves.
const CELLS: usize = 3;

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(crate) amplitude: f64,
    /// Half the ring. Beyond it the wave is zero.
    pub(crate) reach: f64,
    /// The integrals of `u` and of `u M u / 2` over the whole wave.
    pub(crate) integrals: [f64; 2],
    /// `u` and its slope.
    pieces: Vec<[Chebyshev; 2]>,
}

impl Table {
    /// The symmetric wave with these `modes` on a ring of this `length`. `M` multiplies them by the `masses`.
    pub(crate) fn new(modes: &[f64], masses: impl Iterator<Item = f64>, length: f64) -> Self {
        let unit = TAU / length;
        let slopes = Vec::from_iter((0..).zip(modes).map(|(n, mode)| unit * f64::from(n) * mode));
        let series = |terms: &[f64], x: f64| {
            let turn = Complex::cis(unit * x);
            terms[1..].iter().rev().fold(Complex::ZERO, |sum, term| (sum + 2.0 * term) * turn)
        };
        let (count, reach) = (modes.len().div_ceil(CELLS), 0.5 * length);
        let piece = |k: usize| {
            let [start, end] = [k, k + 1].map(|k| reach * k as f64 / count as f64);
            [
                Chebyshev::fit(start, end, |x| modes[0] + series(modes, x).re),
                Chebyshev::fit(start, end, |x| -series(&slopes, x).im),
            ]
        };
        let squares: f64 = modes.iter().zip(masses).map(|(mode, mass)| mode * mass * mode).sum();
        Self {
            amplitude: modes[0] + series(modes, 0.0).re,
            reach,
            integrals: [length * modes[0], length * (squares - 0.5 * modes[0] * modes[0])],
            pieces: (0..count).map(piece).collect(),
        }
    }

    /// The height and the slope at a `distance` from the crest.
    pub(crate) fn at(&self, distance: f64) -> (f64, f64) {
        let index = (distance / self.reach * self.pieces.len() as f64) as usize;
        self.pieces.get(index).map_or((0.0, 0.0), |[u, slope]| (u.at(distance), slope.at(distance)))
    }
}
