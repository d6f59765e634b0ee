//! The integrals of a function against the basis, from which its nearest spline follows.
//!
//! A cell is halved wherever the function is not smooth. So a jump or a corner of the data costs no accuracy once
//! the equation has smoothed it.

use kovaton_equation::kernel::gauss_rule;

use crate::basis::{Basis, Local, WIDTH};
use crate::tables::POINTS;

/// A piece is halved while its share of the cell times its misfit is more than this share of the function's size.
const TOLERANCE: f64 = 1e-11;
/// The most halvings in one cell. A jump takes about forty, and noise would take any number.
pub(crate) const MOST_HALVINGS: u32 = 160;

/// The weights that give the value at the left end of a cell from those at the points of Gauss's rule. For the right
/// end they are taken in reverse.
pub(crate) fn weights_of_the_end() -> [f64; POINTS] {
    let places = gauss_rule::<POINTS>().map(|(place, _)| place);
    places.map(|place| {
        places
            .iter()
            .filter(|&&other| other != place)
            .map(|other| other / (other - place))
            .product()
    })
}

/// Adds the mean over a cell of `function` times each function of the `basis` to the `integrals`, with at most so many
/// `halvings` in a cell. The error is a place where the function is not finite.
pub(crate) fn integrate(
    basis: &Basis,
    function: &dyn Fn(f64) -> f64,
    halvings: u32,
    integrals: &mut [f64],
) -> Result<(), f64> {
    let (rule, of_the_end) = (gauss_rule::<POINTS>(), weights_of_the_end());
    let usual = rule.map(|(share, _)| basis.values(basis.grid.cells() / 2, share, 0));
    let sizes = (0..basis.grid.cells()).map(|cell| function(basis.x(cell, 0.5)).abs());
    let (mut size, mut pieces) = (sizes.fold(0.0, f64::max), std::collections::VecDeque::new());
    for cell in 0..basis.grid.cells() {
        let (at, mut left) = (|share: f64| function(basis.x(cell, share)), halvings);
        pieces.push_back((0.0, 1.0));
        while let Some((start, width)) = pieces.pop_front() {
            let shares = rule.map(|(place, _)| start + width * place);
            let values = shares.map(at);
            if let Some(point) = values.iter().position(|value| !value.is_finite()) {
                return Err(basis.x(cell, shares[point]));
            }
            size = size.max(crate::wall::largest(&values));
            // The polynomial through the points misses an end if there is anything rough in the piece.
            let misfit = |end: f64, values: &mut dyn Iterator<Item = f64>| {
                (at(end)
                    - values.zip(of_the_end).map(|(value, weight)| value * weight).sum::<f64>())
                .abs()
            };
            let worst = || {
                misfit(start, &mut values.into_iter())
                    .max(misfit(start + width, &mut values.into_iter().rev()))
            };
            if left > 0 && width > TOLERANCE && width * worst() > TOLERANCE * size {
                pieces.extend([(start, 0.5 * width), (start + 0.5 * width, 0.5 * width)]);
                left -= 1;
                continue;
            }
            for point in 0..POINTS {
                let is_usual = width == 1.0 && !basis.is_near_a_wall(cell);
                let functions: Local =
                    if is_usual { usual[point] } else { basis.values(cell, shares[point], 0) };
                for (integral, weight) in integrals[cell..][..WIDTH].iter_mut().zip(functions) {
                    *integral += width * rule[point].1 * values[point] * weight;
                }
            }
        }
    }
    Ok(())
}
