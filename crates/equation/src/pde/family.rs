//! The five-point family, as a pattern in the trees of an equation.
//!
//! Its terms come out as text, in which parameters keep their names. Fingerprints are of that text.

use super::refusal::refusal;
use super::sides::{EXAMPLE, Sides};
use super::spelling::{negated, product, quotient, sum};
use super::symbolic::{Shape, Symbolic};
use super::terms::{self, Term};
use crate::formula::Parameters;

/// The formulas that add up to each term of the family, before they are divided by that of `u_t`.
#[derive(Default)]
struct Sums {
    u_t: Vec<String>,
    alpha: Vec<String>,
    c0: Vec<String>,
    f: Vec<String>,
    g: Vec<String>,
    mu: Vec<String>,
    nu: Vec<String>,
    source: Vec<String>,
}

/// The keys of `[equation]` that state the same as both `sides`, each with its value.
pub(super) fn keys(sides: &Sides) -> Result<Vec<(&'static str, String)>, String> {
    let ([left, right], parameters) = (&sides.trees, sides.text.names.parameters);
    let right = terms::of_sum(&sides.text, right)?.into_iter().map(Term::moved);
    let mut sums = Sums::default();
    for term in terms::of_sum(&sides.text, left)?.into_iter().chain(right) {
        sums.add(term, parameters)?;
    }
    sums.into_keys(parameters)
}

impl Sums {
    /// Takes a term of the left-hand side.
    fn add(&mut self, term: Term, parameters: &Parameters) -> Result<(), String> {
        let Term { factor, formula, orders, written } = term;
        let whole = product(&factor, &formula);
        if orders == [0, 0] {
            self.source.extend((formula != "0").then(|| product(&negated(&factor), &formula)));
            return Ok(());
        }
        let mut symbolic = Symbolic::new(&formula, parameters)?;
        if symbolic.uses()[1..].contains(&true) {
            return Err(refusal(&written, "is the derivative of a formula in x or t"));
        }
        let linear = if let Shape::Linear(slope) = symbolic.shape() {
            Some(product(&factor, &slope))
        } else {
            None
        };
        match (orders, linear) {
            ([0, 1], Some(factor)) => self.u_t.push(factor),
            ([2, 1], Some(factor)) => self.alpha.push(negated(&factor)),
            ([1, 0], Some(factor)) => self.c0.push(factor),
            ([2, 0], Some(factor)) => self.nu.push(negated(&factor)),
            ([4, 0], Some(factor)) => self.mu.push(factor),
            ([1, 0], None) => self.f.push(whole),
            ([3, 0], _) => self.g.push(whole),
            ([(5..), _], _) => return Err(refusal(&written, "has a fifth or higher derivative")),
            ([_, (1..)], _) => {
                return Err(refusal(&written, "has a derivative in time other than u_t and u_xxt"));
            }
            _ => {
                return Err(refusal(
                    &written,
                    "is a second or fourth derivative that is not linear in u",
                ));
            }
        }
        Ok(())
    }

    fn into_keys(self, parameters: &Parameters) -> Result<Vec<(&'static str, String)>, String> {
        let unit = sum(&self.u_t);
        let value = Symbolic::new(&unit, parameters)?.constant();
        if value == 0.0 || !value.is_finite() {
            return Err(format!("it needs a term u_t, as in {EXAMPLE}"));
        }
        let total = |terms: &[String]| (!terms.is_empty()).then(|| quotient(&sum(terms), &unit));
        let [f, g] = [&self.f, &self.g].map(|terms| total(terms).unwrap_or("0".into()));
        let shape =
            |flux: &str| Symbolic::new(flux, parameters).map(|mut symbolic| symbolic.shape());
        let is_kmn = |power: f64| power > 1.0 && power <= 100.0;
        let mut keys = match (shape(&f)?, shape(&g)?) {
            (Shape::Cosine, Shape::Cosine) => vec![("kind", "kcos".into())],
            (Shape::Power(m, of_f), Shape::Power(n, of_g)) if is_kmn(of_f) && is_kmn(of_g) => {
                vec![("kind", "kmn".into()), ("m", m), ("n", n)]
            }
            _ => vec![("kind", "custom".into()), ("f", f), ("g", g)],
        };
        let others = [
            ("c0", self.c0),
            ("mu", self.mu),
            ("nu", self.nu),
            ("alpha", self.alpha),
            ("source", self.source),
        ];
        keys.extend(others.into_iter().filter_map(|(key, terms)| Some((key, total(&terms)?))));
        Ok(keys)
    }
}
