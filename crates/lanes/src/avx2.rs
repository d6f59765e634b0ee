//! Eight lanes in two AVX2 registers.

use std::arch::x86_64::{__m256d, _CMP_LT_OQ};

use bytemuck::cast;
use pulp::x86::V3;

use crate::sealed::Bits;
use crate::{Lanes, Row};

#[derive(Clone, Copy)]
pub(crate) struct Avx2(V3, [__m256d; 2]);

impl Avx2 {
    #[inline(always)]
    pub(crate) fn zero(cpu: V3) -> Self {
        Self(cpu, cast(Row::ZERO))
    }
}

/// Evaluates `$body` for each half `$h`, without a closure.
macro_rules! halves {
    ($like:expr, $h:ident => $body:expr) => {
        Avx2(
            $like.0,
            [
                {
                    let $h = 0;
                    $body
                },
                {
                    let $h = 1;
                    $body
                },
            ],
        )
    };
}

macro_rules! binary {
    ($operation:tt, $a:expr, $b:expr) => {
        halves!($a, h => $a.0.avx.$operation($a.1[h], $b.1[h]))
    };
}

crate::operators!(Avx2: Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd, Div div _mm256_div_pd);

impl Lanes for Avx2 {
    #[inline(always)]
    fn load(self, row: &Row) -> Self {
        Self(self.0, cast(*row))
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(self.0, [self.0.avx._mm256_set1_pd(value); 2])
    }
    #[inline(always)]
    fn row(self) -> Row {
        cast(self.1)
    }
    #[inline(always)]
    fn plus(self, a: Self, b: Self) -> Self {
        halves!(self, h => self.0.fma._mm256_fmadd_pd(a.1[h], b.1[h], self.1[h]))
    }
    #[inline(always)]
    fn minus(self, a: Self, b: Self) -> Self {
        halves!(self, h => self.0.fma._mm256_fnmadd_pd(a.1[h], b.1[h], self.1[h]))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        halves!(self, h => self.0.avx._mm256_sqrt_pd(self.1[h]))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        binary!(_mm256_max_pd, self, other)
    }
    #[inline(always)]
    fn below(self, bound: Self, then: Self, otherwise: Self) -> Self {
        let avx = self.0.avx;
        let mask = halves!(self, h => avx._mm256_cmp_pd::<_CMP_LT_OQ>(self.1[h], bound.1[h]));
        halves!(self, h => avx._mm256_blendv_pd(otherwise.1[h], then.1[h], mask.1[h]))
    }
}

impl Bits for Avx2 {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        binary!(_mm256_and_pd, self, other)
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        binary!(_mm256_xor_pd, self, other)
    }
    #[inline(always)]
    fn shift_left(self, bits: i64) -> Self {
        halves!(self, h => cast(self.0.avx2._mm256_sllv_epi64(cast(self.1[h]), cast([bits; 4]))))
    }
    #[inline(always)]
    fn shift_right(self, bits: i64) -> Self {
        halves!(self, h => cast(self.0.avx2._mm256_srlv_epi64(cast(self.1[h]), cast([bits; 4]))))
    }
}
