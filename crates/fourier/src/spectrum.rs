//! A complex number for each mode, with the real and the imaginary parts in rows apart.
//!
//! Products of such rows need no shuffles between lanes.

use std::ops::{Add, Mul, Sub};

use kovaton_lanes::{LANES, Lanes, Row};

use crate::Complex;

/// The real and the imaginary parts of eight modes.
pub(crate) type Block = [Row; 2];

/// The last block is filled up with zeros.
pub(crate) type Spectrum = Vec<Block>;

pub(crate) fn spectrum(values: &[Complex]) -> Spectrum {
    let padded = |chunk: &[Complex]| {
        std::array::from_fn(|lane| chunk.get(lane).copied().unwrap_or_default())
    };
    values.chunks(LANES).map(|chunk| block_of(&padded(chunk))).collect()
}

pub(crate) fn values(spectrum: &[Block]) -> Vec<Complex> {
    spectrum.iter().flat_map(values_of).collect()
}

#[inline(always)]
pub(crate) fn block_of(values: &[Complex; LANES]) -> Block {
    let mut block = [Row::ZERO; 2];
    for (lane, value) in values.iter().enumerate() {
        (block[0].0[lane], block[1].0[lane]) = (value.re, value.im);
    }
    block
}

#[inline(always)]
pub(crate) fn values_of(block: &Block) -> [Complex; LANES] {
    let mut values = [Complex::ZERO; LANES];
    for (lane, value) in values.iter_mut().enumerate() {
        *value = Complex::new(block[0].0[lane], block[1].0[lane]);
    }
    values
}

/// A block in registers.
#[derive(Clone, Copy)]
pub(crate) struct Modes<V> {
    pub(crate) re: V,
    pub(crate) im: V,
}

#[inline(always)]
pub(crate) fn load<V: Lanes>(zero: V, block: &Block) -> Modes<V> {
    Modes { re: zero.load(&block[0]), im: zero.load(&block[1]) }
}

impl<V: Lanes> Modes<V> {
    #[inline(always)]
    pub(crate) fn block(self) -> Block {
        [self.re.row(), self.im.row()]
    }

    /// The real `value` in every lane.
    #[inline(always)]
    pub(crate) fn real(zero: V, value: f64) -> Self {
        Self { re: zero.splat(value), im: zero }
    }

    /// `self + weights * other`.
    #[inline(always)]
    pub(crate) fn plus(self, weights: &Block, other: Self) -> Self {
        let Self { re, im } = load(self.re, weights);
        Self {
            re: self.re.plus(re, other.re).minus(im, other.im),
            im: self.im.plus(re, other.im).plus(im, other.re),
        }
    }

    #[inline(always)]
    pub(crate) fn times(self, weights: &Block) -> Self {
        let Self { re, im } = load(self.re, weights);
        Self { re: (re * self.re).minus(im, self.im), im: (re * self.im).plus(im, self.re) }
    }
}

impl<V: Lanes> Add for Modes<V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<V: Lanes> Sub for Modes<V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<V: Lanes> Mul<f64> for Modes<V> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self { re: self.re * self.re.splat(factor), im: self.im * self.im.splat(factor) }
    }
}
