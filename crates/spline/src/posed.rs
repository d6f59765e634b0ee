//! Whether a problem is well-posed, by what its highest derivatives do to the shortest waves.
//!
//! A term `a d^m u` of even order damps them if `a (-1)^(m/2)` is positive. One of odd order carries them to the right
//! if `a (-1)^((m-1)/2)` is, and the wall at which they come in takes one condition more than the other.

use std::f64::consts::{PI, TAU};

use kovaton_equation::kernel::{Condition, Evolution, Leaf};
use kovaton_integrator::Cause;
use kovaton_integrator::kernel::State;

use crate::Error;
use crate::projection::weights_of_the_end;
use crate::tables::POINTS;
use crate::wall::largest;
use crate::weak::{Slopes, Weak};

/// A spline undershoots beside a corner, but not throughout so many cells in a row.
const CELLS_IN_A_ROW: usize = 4;
/// A factor of the wrong sign counts from this share of its largest magnitude.
const WRONG: f64 = 1e-6;
/// No undershoot gives it this share.
const GROSS: f64 = 0.5;
/// Short waves stand still at a wall, which then takes either number of conditions, below this share of their speed.
const STILL: f64 = 1e-6;

/// How much of a wrong sign shows that a problem is ill-posed. Less is enough once a run has failed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Evidence {
    /// Several cells in a row, or a gross factor at one point.
    Stretch,
    /// One point.
    Point,
    /// One point, however slight the factor is there.
    Trace,
}

/// What the equation does to the shortest waves that a grid holds.
#[derive(Clone, Copy, Debug, Default)]
pub struct ShortWaves {
    /// The rate at which they decay: the greatest in an equation of even order, and otherwise the least.
    pub damping: f64,
    /// The least rate at which they decay or turn, and the greatest at which the longest waves do.
    pub rates: [f64; 2],
    /// The greatest rate at which they decay or turn. It is infinite if `M` keeps walls from sending out short waves.
    pub fastest: f64,
}

/// Refuses `conditions` that cannot suit an equation of this `order`, whatever its signs.
pub(crate) fn count(order: usize, conditions: &[Vec<Condition>; 2]) -> Result<(), Error> {
    let (fewer, more) = (order / 2, order.div_ceil(2));
    for (side, wall) in conditions.iter().enumerate() {
        let needs = match fewer == more {
            true => format!("{fewer} at each wall"),
            false => format!(
                "{more} at the wall where short waves come in, and {fewer} where they go out"
            ),
        };
        let why = match wall.iter().map(Condition::order).max().filter(|&highest| highest >= order)
        {
            _ if !(fewer..=more).contains(&wall.len()) => {
                format!(
                    "the number of conditions here is {}, and an equation of order {order} needs {needs}",
                    wall.len()
                )
            }
            Some(highest) => format!(
                "a condition has a derivative of order {highest}, which must be below the equation's order, {order}"
            ),
            None if wall.iter().any(|condition| !condition.value(0.0).is_finite()) => {
                "the data are not finite at t = 0".into()
            }
            None => continue,
        };
        return Err(Error::Wall(side, why));
    }
    Ok(())
}

/// The highest derivatives of an equation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leading {
    mass: [f64; 3],
    /// The order of `F`, and its highest even order, each if it is above that of `M`.
    order: Option<usize>,
    even: Option<usize>,
    /// Whether the factor of the highest derivative depends on `u`, so that it has the solution's errors.
    pub(crate) depends_on_u: bool,
    /// Whether [`Self::fault`] may change during a run.
    pub(crate) may_change: bool,
}

/// The sign by which the factor of a derivative of this `order` becomes a rate of damping, or a speed to the right.
fn sign(order: usize) -> f64 {
    if order % 4 < 2 { 1.0 } else { -1.0 }
}

impl Leading {
    pub(crate) fn new(equation: &Evolution) -> Self {
        let above = || equation.rest.orders().filter(|&order| order > equation.orders()[0]);
        let (order, even) = (above().max(), above().filter(|order| order % 2 == 0).max());
        let leaves = |order: Option<usize>| {
            order.map_or(Vec::new(), |order| equation.rest.partial(Leaf::U(order)).leaves())
        };
        Self {
            mass: equation.mass,
            order,
            even,
            depends_on_u: leaves(order).iter().any(|leaf| matches!(leaf, Leaf::U(_))),
            may_change: [order, even].into_iter().flat_map(leaves).any(|leaf| leaf != Leaf::X),
        }
    }

    /// Why the problem is ill-posed at a `state`, and where. The walls have so many `conditions`.
    pub(crate) fn fault(
        &self,
        weak: &mut Weak,
        state: &State,
        conditions: [usize; 2],
        evidence: Evidence,
    ) -> Option<(Cause, f64)> {
        let (order, basis) = (self.order?, weak.basis);
        let (grid, is_odd) = (basis.grid, order % 2 == 1);
        // Between walls, short waves that travel are gone before they can grow.
        let judged = if is_odd && grid.has_walls() { order } else { self.even? };
        let mut cells = Vec::with_capacity(grid.cells());
        weak.visit_slopes(&state.u, state.time, |_, slopes| {
            cells.push(slopes.map(|slopes| sign(judged) * slopes[judged]))
        });
        let size = largest(cells.as_flattened());
        if is_odd && grid.has_walls() {
            return (0..2).find_map(|side| {
                let mut speeds = cells[side * (grid.cells() - 1)];
                speeds[..side * POINTS].reverse();
                let speed: f64 = speeds
                    .iter()
                    .zip(weights_of_the_end())
                    .map(|(speed, weight)| speed * weight)
                    .sum();
                let needed = order / 2 + usize::from((speed > 0.0) == (side == 0));
                let moves =
                    speed.abs() > STILL * if self.depends_on_u { size } else { largest(&speeds) };
                let cause = Cause::conditions(conditions[side], needed);
                (moves && needed != conditions[side]).then(|| (cause, grid.x(side * grid.cells())))
            });
        }
        let is_wrong = |damping: &f64| *damping < -WRONG * size;
        let cell = match (is_odd, evidence) {
            // Waves that travel round a ring are damped in one place as much as they have grown in another.
            (true, _) if cells.as_flattened().iter().any(|&damping| damping > WRONG * size) => None,
            (false, Evidence::Point) => cells.iter().position(|cell| cell.iter().any(is_wrong)),
            (false, Evidence::Trace) => {
                cells.iter().position(|cell| cell.iter().any(|&damping| damping < 0.0))
            }
            _ => (cells
                .windows(CELLS_IN_A_ROW)
                .position(|row| row.as_flattened().iter().all(is_wrong)))
            .or_else(|| {
                cells.iter().position(|cell| cell.iter().any(|&damping| damping < -GROSS * size))
            }),
        };
        cell.map(|cell| (Cause::ill_posed(judged), basis.x(cell, 0.5)))
    }

    pub(crate) fn short_waves(&self, weak: &mut Weak, state: &State) -> ShortWaves {
        let grid = weak.basis.grid;
        // The rates at which a wave of some number decays, and turns.
        let rates = |slopes: &Slopes, number: f64| {
            let (mut parts, mut power, square) = ([0.0; 2], 1.0, number * number);
            for (order, slope) in slopes.iter().enumerate() {
                parts[order % 2] += sign(order) * slope * power;
                power *= number;
            }
            parts.map(|part| part / (1.0 - square * (self.mass[1] - square * self.mass[2])))
        };
        let (mut damping, mut short, mut long) = (f64::NAN, f64::INFINITY, 0.0_f64);
        let mut fastest = if self.order.is_some() { 0.0 } else { f64::INFINITY };
        let choose =
            if self.order.is_some() && self.order == self.even { f64::max } else { f64::min };
        weak.visit_slopes(&state.u, state.time, |_, points| {
            for slopes in points {
                let [shortest, longest] =
                    [PI / grid.dx(), TAU / grid.length()].map(|number| rates(slopes, number));
                fastest = largest(&shortest).max(fastest);
                (damping, short, long) = (
                    choose(damping, shortest[0]),
                    short.min(largest(&shortest)),
                    long.max(largest(&longest)),
                );
            }
        });
        ShortWaves { damping: damping.max(0.0), rates: [short, long], fastest }
    }
}
