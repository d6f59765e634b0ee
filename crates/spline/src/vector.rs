//! Vectors of coefficients, in rows of eight.

use kovaton_lanes::{Kernel, LANES, Lanes, Row};

pub(crate) fn flat(rows: &[Row]) -> &[f64] {
    bytemuck::cast_slice(rows)
}

pub(crate) fn flat_mut(rows: &mut [Row]) -> &mut [f64] {
    bytemuck::cast_slice_mut(rows)
}

/// Eight `values` from the `first` on.
#[inline(always)]
pub(crate) fn load_from<V: Lanes>(zero: V, values: &[f64], first: usize) -> V {
    let mut row = Row::ZERO;
    row.0.copy_from_slice(&values[first..first + LANES]);
    zero.load(&row)
}

/// Sets `result` to the sum of some vectors, each with its weight. Returns its largest magnitude, or NaN if it has one.
pub(crate) struct Sum<'a> {
    pub(crate) terms: &'a [(f64, &'a [Row])],
    pub(crate) result: &'a mut [Row],
}

impl Kernel for Sum<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> f64 {
        let (mut largest, mut poison) = (zero, zero);
        for (index, result) in self.result.iter_mut().enumerate() {
            let mut sum = zero;
            for (weight, term) in self.terms {
                sum = sum.plus(zero.splat(*weight), zero.load(&term[index]));
            }
            (*result, largest, poison) =
                (sum.row(), largest.max(sum.abs()), poison.plus(sum, zero));
        }
        largest.row().largest() + poison.row().0.iter().sum::<f64>()
    }
}
