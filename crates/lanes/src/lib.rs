//! Eight-lane vectors that give the same bits on every CPU.
//!
//! A [`Kernel`] is written once over [`Lanes`], and [`Simd::run`] runs it with AVX-512, AVX2 or
//! portable code. Every path has eight lanes and only correctly rounded operations, so results do
//! not depend on the path.
//!
//! Whatever a kernel calls must be `#[inline(always)]` and must not be a closure: code that is
//! not inlined is compiled without the vector instructions, and is correct but very slow.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod dispatch;
pub mod math;
mod portable;

use std::ops::{Add, Div, Mul, Sub};

pub use dispatch::{Kernel, Simd, SimdError};

/// The number of lanes, on every CPU.
pub const LANES: usize = 8;

/// Eight numbers in memory, on one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct Row(pub [f64; LANES]);

impl Row {
    /// All lanes zero.
    pub const ZERO: Row = Row([0.0; LANES]);

    /// The largest lane, or zero if that is larger.
    #[inline(always)]
    pub fn largest(self) -> f64 {
        self.0.into_iter().fold(0.0, f64::max)
    }
}

/// Eight numbers in registers.
///
/// A value proves that the CPU has its instructions, so new vectors are made from existing ones.
pub trait Lanes:
    sealed::Bits + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// A vector of this kind holding `row`.
    fn load(self, row: &Row) -> Self;
    /// A vector of this kind with `value` in every lane.
    fn splat(self, value: f64) -> Self;
    /// The lanes, for storing.
    fn row(self) -> Row;
    /// `self + a * b`, rounded once.
    fn plus(self, a: Self, b: Self) -> Self;
    /// `self - a * b`, rounded once.
    fn minus(self, a: Self, b: Self) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// `self` where it is greater, otherwise `other`. A NaN in `other` is kept.
    fn max(self, other: Self) -> Self;
    /// `then` where `self < bound`, and `otherwise` elsewhere, NaN included.
    fn below(self, bound: Self, then: Self, otherwise: Self) -> Self;

    /// The magnitude.
    #[inline(always)]
    fn abs(self) -> Self {
        self.and(self.splat(f64::from_bits(u64::MAX >> 1)))
    }

    /// `self`, negated where the sign bit of `sign` is set.
    #[inline(always)]
    fn times_sign(self, sign: Self) -> Self {
        self.xor(sign.and(self.splat(-0.0)))
    }

    /// Zero where the magnitude is under `threshold`. NaN is kept.
    #[inline(always)]
    fn flush(self, threshold: f64) -> Self {
        self.abs().below(self.splat(threshold), self.splat(0.0), self)
    }
}

mod sealed {
    /// Operations on the bit patterns, for the elementary functions.
    pub trait Bits: Copy {
        fn and(self, other: Self) -> Self;
        fn xor(self, other: Self) -> Self;
        fn shift_left(self, bits: i64) -> Self;
        fn shift_right(self, bits: i64) -> Self;
    }
}

/// Implements `+`, `-`, `*` and `/` through a path's own `binary!` macro.
macro_rules! operators {
    ($type:ty: $($name:ident $method:ident $operation:tt),*) => {$(
        impl std::ops::$name for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                binary!($operation, self, other)
            }
        }
    )*};
}
use operators;
