//! Part of a formula as text that reads back as the same.

use super::error::MAX_LENGTH;
use super::function::{Binary, Unary};
use super::graph::{Graph, Id, Node};

// How tightly each kind of text holds together.
const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const POWER: u8 = 3;
const ATOM: u8 = 4;

impl Graph {
    /// With these `names` for the variables. There is none for a condition, or if it is too long.
    pub(crate) fn print(&self, id: Id, names: &[&str]) -> Option<String> {
        self.print_within(id, names, SUM)
    }

    /// In brackets if it holds together less than `least`.
    fn print_within(&self, id: Id, names: &[&str], least: u8) -> Option<String> {
        let part = |id, least| self.print_within(id, names, least);
        let (text, strength) = match self.nodes[id] {
            Node::Variable(index) => (names[index].to_owned(), ATOM),
            Node::Constant(bits) => {
                let number = Some(f64::from_bits(bits)).filter(|number| number.is_finite())?;
                let text = format!("{number:?}").trim_end_matches(".0").to_owned();
                (text, if number.is_sign_negative() { SUM } else { ATOM })
            }
            Node::Unary(Unary::Negate, a) => (format!("-{}", part(a, PRODUCT)?), SUM),
            Node::Unary(function, a) => {
                let name = Unary::NAMED.iter().find(|named| named.1 == function)?.0;
                (format!("{name}({})", part(a, SUM)?), ATOM)
            }
            Node::Binary(operation, a, b) => {
                let (mark, strength, [left, right]) = match operation {
                    Binary::Add => (" + ", SUM, [SUM, PRODUCT]),
                    Binary::Subtract => (" - ", SUM, [SUM, PRODUCT]),
                    Binary::Multiply => ("*", PRODUCT, [PRODUCT, POWER]),
                    Binary::Divide => ("/", PRODUCT, [PRODUCT, POWER]),
                    Binary::Power => ("^", POWER, [ATOM, ATOM]),
                    Binary::Max => {
                        return Some(format!("max({}, {})", part(a, SUM)?, part(b, SUM)?))
                            .filter(|text| text.len() <= MAX_LENGTH);
                    }
                    _ => return None,
                };
                (format!("{}{mark}{}", part(a, left)?, part(b, right)?), strength)
            }
        };
        (text.len() <= MAX_LENGTH)
            .then(|| if strength < least { format!("({text})") } else { text })
    }
}
