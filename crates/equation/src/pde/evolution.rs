//! Any local evolution equation in one unknown, with its derivatives expanded.

use super::expression::Expression;
use super::sides::{EXAMPLE, Sides, VARIABLES};
use crate::formula::function::Binary;
use crate::formula::{Leaf, Lowering, MAX_ORDER, Parameters};

/// The equation `M u_t + F(x, t, u, u_x, ..., u_6x) = 0`.
#[derive(Clone, Debug)]
pub struct Evolution {
    /// The factors of `u_t`, `u_xxt` and `u_xxxxt`. The first is 1, and `M` is positive.
    pub mass: [f64; 3],
    /// `F`.
    pub rest: Expression,
}

impl Evolution {
    /// Reads an equation as it is printed.
    pub fn parse(pde: &str, parameters: &Parameters) -> Result<Self, String> {
        let sides = Sides::read(pde, parameters).map_err(|error| error.to_string())?;
        sides.text.refuse_ambiguities().map_err(|error| error.to_string())?;
        Self::of(&sides)
    }

    /// The orders of the highest derivatives in `M` and in `F`.
    pub fn orders(&self) -> [usize; 2] {
        let of_mass = 2 * self.mass.iter().rposition(|&factor| factor != 0.0).unwrap_or(0);
        [of_mass, self.rest.orders().max().unwrap_or(0)]
    }

    /// The order of the equation in `x`.
    pub fn order(&self) -> usize {
        self.orders().into_iter().max().unwrap_or(0)
    }

    /// The equation with `mu u_xxxx` added to `F`.
    pub fn with_viscosity(mut self, mu: f64) -> Self {
        let Expression { graph, root } = &mut self.rest;
        let (factor, fourth) = (graph.constant(mu), graph.variable(Leaf::U(4).index()));
        let term = graph.binary(Binary::Chain, factor, fourth);
        *root = graph.binary(Binary::Add, *root, term);
        self
    }

    pub(super) fn of(sides: &Sides) -> Result<Self, String> {
        let mut lowering = Lowering::new(&sides.text, &VARIABLES);
        let [left, right] = sides
            .trees
            .each_ref()
            .map(|side| lowering.add(side).map_err(|error| error.to_string()));
        let root = lowering.graph.binary(Binary::Subtract, left?, right?);
        let (whole, mut mass) = (Expression { graph: lowering.graph, root }, [0.0; 3]);
        for leaf in whole.leaves() {
            let Leaf::Rate(order) = leaf else { continue };
            let factor = whole.factor_of(leaf).and_then(|factor| factor.constant());
            match (order, factor) {
                (0 | 2 | 4, Some(factor)) => mass[order / 2] = factor,
                (_, Some(0.0)) => {}
                (_, Some(_)) => return Err(format!("the mixed derivative u_{}t is not possible: only u_xxt and u_xxxxt are", "x".repeat(order))),
                (_, None) => return Err("a derivative in time of more than u, or with a factor that is not constant, is not possible".into()),
            }
        }
        let [unit, second, fourth] = mass;
        if !unit.is_normal() {
            return Err(format!("it needs a term u_t, as in {EXAMPLE}"));
        }
        // The symbol of M is 1 - second k^2 + fourth k^4.
        let [second, fourth] = [second / unit, fourth / unit];
        if !(fourth >= 0.0 && (second <= 0.0 || second * second < 4.0 * fourth)) {
            return Err("the terms with a derivative in time cancel for some wavelength, so the problem is ill-posed".into());
        }
        let mut rest = (0..=MAX_ORDER).fold(whole, |rest, order| rest.without(Leaf::Rate(order)));
        let unit = rest.graph.constant(unit);
        rest.root = rest.graph.binary(Binary::Divide, rest.root, unit);
        Ok(Self { mass: [1.0, second, fourth], rest })
    }
}
