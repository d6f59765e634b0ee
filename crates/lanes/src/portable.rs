//! Eight lanes in plain Rust, for any CPU.

use crate::sealed::Bits;
use crate::{LANES, Lanes, Row};

#[derive(Clone, Copy)]
pub(crate) struct Portable([f64; LANES]);

impl Portable {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);
}

macro_rules! each {
    ($k:ident => $body:expr) => {
        Portable(std::array::from_fn(|$k| $body))
    };
}

macro_rules! binary {
    ($operation:tt, $a:expr, $b:expr) => {
        each!(k => $a.0[k] $operation $b.0[k])
    };
}

crate::operators!(Portable: Add add +, Sub sub -, Mul mul *, Div div /);

impl Lanes for Portable {
    #[inline(always)]
    fn load(self, row: &Row) -> Self {
        Self(row.0)
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self([value; LANES])
    }
    #[inline(always)]
    fn row(self) -> Row {
        Row(self.0)
    }
    #[inline(always)]
    fn plus(self, a: Self, b: Self) -> Self {
        each!(k => a.0[k].mul_add(b.0[k], self.0[k]))
    }
    #[inline(always)]
    fn minus(self, a: Self, b: Self) -> Self {
        each!(k => (-a.0[k]).mul_add(b.0[k], self.0[k]))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        each!(k => self.0[k].sqrt())
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        other.below(self, self, other)
    }
    #[inline(always)]
    fn below(self, bound: Self, then: Self, otherwise: Self) -> Self {
        each!(k => if self.0[k] < bound.0[k] { then.0[k] } else { otherwise.0[k] })
    }
}

impl Bits for Portable {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        each!(k => f64::from_bits(self.0[k].to_bits() & other.0[k].to_bits()))
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        each!(k => f64::from_bits(self.0[k].to_bits() ^ other.0[k].to_bits()))
    }
    #[inline(always)]
    fn shift_left(self, bits: i64) -> Self {
        each!(k => f64::from_bits(self.0[k].to_bits() << bits))
    }
    #[inline(always)]
    fn shift_right(self, bits: i64) -> Self {
        each!(k => f64::from_bits(self.0[k].to_bits() >> bits))
    }
}
