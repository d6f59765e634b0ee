//! The least and the greatest value of an operation, over intervals of its operands.

use std::f64::consts::FRAC_PI_2;

use super::function::{Binary, Unary};

pub(super) type Interval = [f64; 2];

/// What is taken for a value that may be undefined.
pub(super) const ANYTHING: Interval = [f64::NEG_INFINITY, f64::INFINITY];

fn hull(values: impl Iterator<Item = f64>) -> Interval {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| match value.is_nan() {
        true => ANYTHING,
        false => [low.min(value), high.max(value)],
    })
}

fn holds([low, high]: Interval, value: f64) -> bool {
    low <= value && value <= high
}

/// Every function is monotonic between multiples of pi/2, and all but sin, cos and tan on each side of zero.
pub(super) fn unary(function: Unary, operand @ [low, high]: Interval) -> Interval {
    let is_periodic = matches!(function, Unary::Sin | Unary::Cos | Unary::Tan);
    let first = if is_periodic { (low / FRAC_PI_2).ceil() } else { 0.0 };
    let quarters = (0..if is_periodic { 4 } else { 1 }).map(|k| first + f64::from(k));
    let inside = quarters.filter(|quarter| holds(operand, quarter * FRAC_PI_2));
    if function == Unary::Tan && inside.clone().any(|quarter| quarter % 2.0 != 0.0) {
        return ANYTHING;
    }
    hull(inside.map(|quarter| quarter * FRAC_PI_2).chain([low, high]).map(|x| function.apply(x)))
}

/// Away from its poles, every operation but Jacobi's has its extremes at corners, or where `a` is zero.
pub(super) fn binary(operation: Binary, a: Interval, b: Interval) -> Interval {
    match operation {
        Binary::Divide if holds(b, 0.0) => ANYTHING,
        Binary::Power if holds(a, 0.0) && b[0] < 0.0 => ANYTHING,
        Binary::Jacobi(_) if a[0] != a[1] || b[0] != b[1] => [-1.0, 1.0],
        _ => {
            let firsts = a.into_iter().chain(holds(a, 0.0).then_some(0.0));
            hull(firsts.flat_map(|a| b.map(|b| operation.apply(a, b))))
        }
    }
}
