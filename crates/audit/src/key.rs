//! What names a measurement.

use std::fmt;

const VARIANT: &str = ".variant";
const ANY: &str = "*";
const DIGEST: &str = "digest.panel-";

/// A quantity, the parameters at which it was measured, and whether that was on a claim's variant.
///
/// In files it is written `quantity:parameter=value,...`, with `.variant` at the end for a variant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Key {
    pub(crate) quantity: String,
    pub(crate) parameters: Vec<(String, String)>,
    variant: bool,
}

/// The key of a quantity. One that is named as a claim decides it.
pub fn key(quantity: impl Into<String>) -> Key {
    Key { quantity: quantity.into(), parameters: Vec::new(), variant: false }
}

impl Key {
    /// Adds a parameter. The report has a table for each set of parameters.
    pub fn at(mut self, parameter: &str, value: impl fmt::Display) -> Self {
        self.parameters.push((parameter.into(), value.to_string()));
        self
    }

    /// The key on the claim's variant if `variant`, and otherwise on the run as printed.
    pub fn on_variant(self, variant: bool) -> Self {
        Self { variant, ..self }
    }

    /// A statistic of a panel's data, which is for the goldens alone.
    pub(crate) fn of_panel(panel: usize, statistic: &str) -> Self {
        key(format!("{DIGEST}{panel}.{statistic}"))
    }

    pub(crate) fn is_of_a_panel(&self) -> bool {
        self.quantity.starts_with(DIGEST)
    }

    /// Whether `other` is this key, with any value where this one has a `*`.
    pub(crate) fn covers(&self, other: &Self) -> bool {
        let fits = |(pair, other): (&(String, String), &(String, String))| {
            pair.0 == other.0 && (pair.1 == ANY || pair.1 == other.1)
        };
        self.quantity == other.quantity
            && self.variant == other.variant
            && self.parameters.len() == other.parameters.len()
            && self.parameters.iter().zip(&other.parameters).all(fits)
    }

    /// The value that `other` has in place of the first `*`, if this key covers it.
    pub(crate) fn free_value<'a>(&self, other: &'a Self) -> Option<&'a str> {
        let index = self.parameters.iter().position(|parameter| parameter.1 == ANY)?;
        self.covers(other).then(|| other.parameters[index].1.as_str())
    }

    /// Reads a key as it is written in a golden or a claim.
    pub(crate) fn read(text: &str) -> Self {
        let printed = text.strip_suffix(VARIANT);
        let whole = printed.unwrap_or(text);
        let (quantity, list) = whole.split_once(':').unwrap_or((whole, ""));
        let pairs = list.split(',').filter_map(|pair| pair.split_once('='));
        pairs
            .fold(key(quantity), |key, (name, value)| key.at(name, value))
            .on_variant(printed.is_some())
    }
}

impl From<&str> for Key {
    fn from(quantity: &str) -> Self {
        key(quantity)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.quantity)?;
        for (index, (name, value)) in self.parameters.iter().enumerate() {
            write!(formatter, "{}{name}={value}", if index == 0 { ':' } else { ',' })?;
        }
        formatter.write_str(if self.variant { VARIANT } else { "" })
    }
}
