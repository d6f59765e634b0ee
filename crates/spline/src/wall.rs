//! The conditions at one wall, as equations for the coefficients next to it.
//!
//! Each condition takes the place of one function's equation. Multiples of those equations are first taken from the
//! others, which makes the remaining test functions obey the conditions with zero data.

use kovaton_equation::kernel::{Condition, MAX_ORDER};

use crate::basis::{Basis, Local, WIDTH};

/// The most conditions at one wall.
pub(crate) const MOST_CONDITIONS: usize = MAX_ORDER / 2;
/// A coefficient is solved for only if it has this share of the largest in its condition.
const LEAST_PIVOT: f64 = 1e-4;

/// One number for each condition, at the left wall and at the right.
pub(crate) type PerCondition = [[f64; MOST_CONDITIONS]; 2];

#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    /// The factors of the coefficients, counted from the wall.
    pub(crate) factors: Local,
    /// The function whose equation it replaces, counted from the wall.
    pub(crate) replaces: usize,
    /// The multiple of that equation that is taken from the equation of each other function.
    pub(crate) taken: Local,
}

/// The constraints of independent `conditions` at the left (0) or the right (1) wall.
pub(crate) fn constraints(basis: &Basis, side: usize, conditions: &[Condition]) -> Vec<Constraint> {
    let factors_of = |condition: &Condition| {
        let mut factors = [0.0; WIDTH];
        for order in 0..=condition.order() {
            // The right wall is the mirror image of the left.
            let sign = if side == 1 && order % 2 == 1 { -1.0 } else { 1.0 };
            for (factor, derivative) in factors.iter_mut().zip(basis.derivatives(0, 0.0, order)) {
                *factor += sign * condition.factors[order] * derivative;
            }
        }
        factors
    };
    let mut reduced = Vec::from_iter(conditions.iter().map(factors_of));
    let mut replaced = Vec::new();
    // Gauss-Jordan elimination. With each pivot as near the wall as it can be, the band gets no wider.
    for row in 0..reduced.len() {
        let least = LEAST_PIVOT * largest(&reduced[row]);
        let column = reduced[row].iter().position(|factor| factor.abs() >= least).unwrap_or(0);
        let unit = reduced[row].map(|factor| factor / reduced[row][column]);
        for other in &mut reduced {
            *other = std::array::from_fn(|k| other[k] - other[column] * unit[k]);
        }
        reduced[row] = unit;
        replaced.push(column);
    }
    let constraint = |((condition, row), &replaces): ((&Condition, &Local), &usize)| Constraint {
        factors: factors_of(condition),
        replaces,
        taken: std::array::from_fn(|k| {
            if k > replaces && !replaced.contains(&k) { row[k] } else { 0.0 }
        }),
    };
    conditions.iter().zip(&reduced).zip(&replaced).map(constraint).collect()
}

pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

/// By how much the spline with these `coefficients` falls short of the `conditions` at `time`.
pub(crate) fn shortfalls(
    basis: &Basis,
    conditions: &[Vec<Condition>; 2],
    coefficients: &[f64],
    time: f64,
) -> PerCondition {
    let mut shortfalls = of_each(conditions, |condition| condition.value(time));
    for side in (0..2).filter(|&side| !conditions[side].is_empty()) {
        let derivatives = basis.at_wall(side, coefficients);
        for (shortfall, condition) in shortfalls[side].iter_mut().zip(&conditions[side]) {
            *shortfall -= condition
                .factors
                .iter()
                .zip(derivatives)
                .map(|(factor, value)| factor * value)
                .sum::<f64>();
        }
    }
    shortfalls
}

/// A `number` for each of the `conditions`.
pub(crate) fn of_each(
    conditions: &[Vec<Condition>; 2],
    number: impl Fn(&Condition) -> f64,
) -> PerCondition {
    conditions.each_ref().map(|wall| std::array::from_fn(|k| wall.get(k).map_or(0.0, &number)))
}
