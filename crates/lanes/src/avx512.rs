//! Eight lanes in one AVX-512 register.

use std::arch::x86_64::{__m512d, _CMP_LT_OQ};

use bytemuck::cast;
use pulp::x86::V4;

use crate::sealed::Bits;
use crate::{Lanes, Row};

#[derive(Clone, Copy)]
pub(crate) struct Avx512(V4, __m512d);

impl Avx512 {
    #[inline(always)]
    pub(crate) fn zero(cpu: V4) -> Self {
        Self(cpu, cast(Row::ZERO))
    }
}

macro_rules! binary {
    ($operation:tt, $a:expr, $b:expr) => {
        Avx512($a.0, $a.0.avx512f.$operation($a.1, $b.1))
    };
}

crate::operators!(Avx512: Add add _mm512_add_pd, Sub sub _mm512_sub_pd, Mul mul _mm512_mul_pd, Div div _mm512_div_pd);

impl Lanes for Avx512 {
    #[inline(always)]
    fn load(self, row: &Row) -> Self {
        Self(self.0, cast(*row))
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(self.0, self.0.avx512f._mm512_set1_pd(value))
    }
    #[inline(always)]
    fn row(self) -> Row {
        cast(self.1)
    }
    #[inline(always)]
    fn plus(self, a: Self, b: Self) -> Self {
        Self(self.0, self.0.avx512f._mm512_fmadd_pd(a.1, b.1, self.1))
    }
    #[inline(always)]
    fn minus(self, a: Self, b: Self) -> Self {
        Self(self.0, self.0.avx512f._mm512_fnmadd_pd(a.1, b.1, self.1))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0, self.0.avx512f._mm512_sqrt_pd(self.1))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        binary!(_mm512_max_pd, self, other)
    }
    #[inline(always)]
    fn below(self, bound: Self, then: Self, otherwise: Self) -> Self {
        let mask = self.0.avx512f._mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.1, bound.1);
        Self(self.0, self.0.avx512f._mm512_mask_blend_pd(mask, otherwise.1, then.1))
    }
}

impl Bits for Avx512 {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(self.0, self.0.avx512dq._mm512_and_pd(self.1, other.1))
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(self.0, self.0.avx512dq._mm512_xor_pd(self.1, other.1))
    }
    #[inline(always)]
    fn shift_left(self, bits: i64) -> Self {
        Self(self.0, cast(self.0.avx512f._mm512_sllv_epi64(cast(self.1), cast([bits; 8]))))
    }
    #[inline(always)]
    fn shift_right(self, bits: i64) -> Self {
        Self(self.0, cast(self.0.avx512f._mm512_srlv_epi64(cast(self.1), cast([bits; 8]))))
    }
}
