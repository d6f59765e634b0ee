//! Any [`Equation`] in the form `M u_t + F = 0`, and how fast it lets small waves grow.

use crate::equation::{Equation, Family};
use crate::formula::function::Binary;
use crate::formula::graph::Graph;
use crate::formula::{Leaf, MAX_ORDER, Program};
use crate::pde::{Evolution, Expression};

/// Growth is looked for at squared wave numbers in this range, each so many times the one before.
const SQUARES: std::ops::Range<f64> = 1e-16..1e16;
const SPACING: f64 = 1.1;
/// A wave counts as the fastest to grow if it has this share of the greatest rate, which may only be approached.
const NEARLY: f64 = 0.99;

/// How fast an equation makes a small change of a level solution grow.
#[derive(Clone, Copy, Debug, Default)]
pub struct Growth {
    /// The greatest rate, or zero.
    pub rate: f64,
    /// The wave number that grows fastest, or zero if no wave outgrows a change of the level.
    pub wave_number: f64,
}

impl Equation {
    /// The equation with its derivatives expanded. A lattice has no such form, and nor has a flux with a jump.
    #[doc(hidden)]
    pub fn evolution(&self) -> Option<Evolution> {
        if self.general.is_some() || self.family() == Family::Lattice {
            return self.general.as_deref().cloned();
        }
        let mut graph = Graph::default();
        let mut root = graph.constant(0.0);
        for (flux, order) in [(&self.f, 1), (&self.g, 3)] {
            let flux = flux.add_to(&mut graph);
            let term = graph.total_derivative(flux, [order, 0]).ok()?;
            root = graph.binary(Binary::Add, root, term);
        }
        for (factor, order) in [(self.c0(), 1), (-self.nu(), 2), (self.mu(), 4)] {
            let (factor, leaf) = (graph.constant(factor), graph.variable(Leaf::U(order).index()));
            let term = graph.binary(Binary::Chain, factor, leaf);
            root = graph.binary(Binary::Add, root, term);
        }
        if let Some(source) = self.source() {
            let source = source.formula.add_to(&mut graph);
            root = graph.binary(Binary::Subtract, root, source);
        }
        Some(Evolution { mass: [1.0, -self.alpha(), 0.0], rest: Expression { graph, root } })
    }

    /// The fastest growth at any of these `points`, each of which is a value of `u`, `x` and `t`.
    #[doc(hidden)]
    pub fn growth(&self, points: impl Iterator<Item = [f64; 3]>) -> Growth {
        let slopes = self.general.as_ref().map(|general| {
            let Expression { mut graph, root } = general.rest.clone();
            let slopes = [0, 2, 4, 6].map(|order| graph.partial(root, Leaf::U(order).index()));
            Program::new(&graph, slopes)
        });
        // The slopes of F in u, u_xx, u_xxxx and u_6x. Odd derivatives only move a wave.
        let slopes_at = |[u, x, t]: [f64; 3]| match &slopes {
            Some(slopes) => {
                let mut leaves = [0.0; 2 * MAX_ORDER + 4];
                leaves[..3].copy_from_slice(&[u, x, t]);
                slopes.at(&leaves)
            }
            None => [
                self.source().map_or(0.0, |source| -source.at(u, x, t)[1]),
                -self.nu(),
                self.mu(),
                0.0,
            ],
        };
        let mass = self.general.as_ref().map_or([1.0, -self.alpha(), 0.0], |general| general.mass);
        let (mut growth, mut known) = (Growth::default(), None);
        for slopes in
            points.map(slopes_at).filter(|slopes| slopes.iter().all(|slope| slope.is_finite()))
        {
            let [of_level, of_waves @ ..] = slopes;
            let (_, waves) = *known.insert(
                known
                    .filter(|(slopes, _)| *slopes == of_waves)
                    .unwrap_or_else(|| (of_waves, of_the_waves(of_waves, mass))),
            );
            let rate = waves.rate - of_level;
            growth.rate = growth.rate.max(rate);
            growth.wave_number = growth.wave_number.max(waves.wave_number);
        }
        growth
    }
}

/// The growth by the terms in `u_xx`, `u_xxxx` and `u_6x` with these factors, under this `mass`.
fn of_the_waves([second, fourth, sixth]: [f64; 3], mass: [f64; 3]) -> Growth {
    if second <= 0.0 && fourth >= 0.0 && sixth <= 0.0 {
        return Growth::default();
    }
    let squares = || {
        std::iter::successors(Some(SQUARES.start), |s| Some(s * SPACING))
            .take_while(|s| SQUARES.contains(s))
    };
    let rate_at =
        |s: f64| s * (second - s * (fourth - s * sixth)) / (1.0 - s * (mass[1] - s * mass[2]));
    let rate = squares().map(rate_at).fold(0.0, f64::max);
    let fastest = squares().find(|&s| rate > 0.0 && rate_at(s) >= NEARLY * rate);
    Growth { rate, wave_number: fastest.unwrap_or(0.0).sqrt() }
}
