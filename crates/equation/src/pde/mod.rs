//! An equation as it is printed, translated into the terms of the family.
//!
//! The result is text, in which parameters keep their names. Only the structure around derivatives
//! is read here. All else goes to the parser of formulas as it stands.

mod plain;
mod refusal;
mod terms;
mod token;

use crate::formula::text::{negated, product, quotient, sum};
use crate::formula::{Parameters, Shape, Symbolic};
use refusal::{SUBSCRIPTS, refusal};
use terms::Term;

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

/// The keys of `[equation]` that state the same as `pde`, each with its value.
pub fn translate(
    pde: &str,
    parameters: &Parameters,
) -> Result<Vec<(&'static str, String)>, String> {
    let tokens = token::read(pde, parameters)?;
    let marked = |mark| {
        Vec::from_iter(token::outermost(&tokens).into_iter().filter(|&at| tokens[at].is(&[mark])))
    };
    let (([at], _) | ([], [at])) = (&marked("=")[..], &marked("==")[..]) else {
        return Err(format!("it needs one `=`, as in {SUBSCRIPTS}"));
    };
    let right = terms::of_sum(&tokens[at + 1..], parameters)?.into_iter().map(Term::moved);
    let mut sums = Sums::default();
    for term in terms::of_sum(&tokens[..*at], parameters)?.into_iter().chain(right) {
        sums.add(term, parameters)?;
    }
    sums.into_keys(parameters)
}

impl Sums {
    /// Takes a term of the left-hand side.
    fn add(&mut self, term: Term, parameters: &Parameters) -> Result<(), String> {
        let Term { factor, formula, orders, text } = term;
        let whole = product(&factor, &formula);
        if orders == [0, 0] {
            self.source.extend((formula != "0").then(|| product(&negated(&factor), &formula)));
            return Ok(());
        }
        let mut symbolic = Symbolic::new(&formula, parameters)?;
        if symbolic.uses()[1..].contains(&true) {
            return Err(refusal(&text, "is the derivative of a formula in x or t"));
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
            ([_, (2..)], _) => return Err(refusal(&text, "has a second derivative in time")),
            ([(5..), _], _) => return Err(refusal(&text, "has a fifth or higher derivative")),
            (_, Some(_)) => return Err(refusal(&text, "has a mixed derivative other than u_xxt")),
            ([_, 1], None) => return Err(refusal(&text, "is a derivative in time of more than u")),
            _ => {
                return Err(refusal(
                    &text,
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
            return Err(format!("it needs a term u_t, as in {SUBSCRIPTS}"));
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
