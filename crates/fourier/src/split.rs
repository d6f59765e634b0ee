//! Splits an equation into its linear part with constant coefficients, and the remainder.

use kovaton_equation::kernel::{Evolution, Expression, Leaf, MAX_ORDER};

use crate::Error;

/// An equation that the Fourier scheme can step.
#[derive(Clone, Debug)]
pub struct Split {
    /// The factors of `u_t`, `u_xxt` and `u_xxxxt`.
    pub(crate) mass: [f64; 3],
    /// The constant factors of `u`, `u_x` and so on.
    pub(crate) linear: [f64; MAX_ORDER + 1],
    /// The remainder is the sum of these formulas, each after so many derivatives by `x`.
    pub(crate) terms: Vec<(usize, Expression)>,
}

impl Split {
    /// Finds the linear part. The remainder is not stiff if it is at most one order above `M`, or if it is
    /// two orders below a constant damping.
    pub fn new(equation: &Evolution) -> Result<Self, Error> {
        let (mut linear, mut rest) = ([0.0; MAX_ORDER + 1], equation.rest.clone());
        for (order, factor) in linear.iter_mut().enumerate() {
            if let Some(constant) =
                rest.factor_of(Leaf::U(order)).and_then(|factor| factor.constant())
            {
                (*factor, rest) = (constant, rest.without(Leaf::U(order)));
            }
        }
        let of_mass = equation.orders()[0];
        // Only even derivatives damp a wave or make it grow, and the highest decides for the shortest.
        let of_damping =
            (0..=MAX_ORDER).rfind(|&order| order % 2 == 0 && linear[order] != 0.0).unwrap_or(0);
        let of_rest = rest.orders().max().unwrap_or(0);
        if of_rest > (of_mass + 1).max(of_damping.saturating_sub(2)) {
            return Err(Error::Stiff(of_rest));
        }
        let grows = (linear[of_damping] < 0.0) == of_damping.is_multiple_of(4);
        if grows && of_damping > of_mass {
            return Err(Error::IllPosed(of_damping));
        }
        // As a flux, `p(u) u_x` takes one transform fewer, and keeps the mass.
        let mut terms = match rest.factor_of(Leaf::U(1)).and_then(|factor| factor.primitive()) {
            Some(flux) => vec![(1, flux), (0, rest.without(Leaf::U(1)))],
            None => vec![(0, rest)],
        };
        terms.retain(|term| term.1.constant() != Some(0.0));
        Ok(Self { mass: equation.mass, linear, terms })
    }
}
