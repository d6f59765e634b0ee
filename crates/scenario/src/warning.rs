//! A reason not to trust a result.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A reason not to trust a result, with what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// `formula`, `seam`, `ends`, `off-grid`, `overlap`, `waves`, `space`, `time`, `error`, `unchecked` or `accuracy`.
    /// Later releases may add others.
    pub kind: String,
    /// The trouble and its remedy, in words.
    pub message: String,
    /// The overrides that the message advises, if any.
    #[serde(default)]
    pub set: Overrides,
}

/// Keys and their values as TOML, to be set in this order. An empty value removes its key.
///
/// It displays as the options of the command, which is how messages have it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Overrides(pub Vec<(String, String)>);

impl fmt::Display for Overrides {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options = self.0.iter().map(|(key, value)| format!("--set {key}={value}"));
        formatter.write_str(&options.collect::<Vec<_>>().join(" "))
    }
}

impl Warning {
    pub(crate) fn new(kind: &str, message: impl Into<String>, set: Overrides) -> Self {
        Self { kind: kind.into(), message: message.into(), set }
    }

    /// A warning that advises no overrides.
    pub(crate) fn plain(kind: &str, message: impl Into<String>) -> Self {
        Self::new(kind, message, Overrides::default())
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

/// A number cut to two digits by `round`, for advice.
pub(crate) fn rough(value: f64, round: fn(f64) -> f64) -> f64 {
    let unit = libm::pow(10.0, libm::log10(value.abs().max(1e-300)).floor() - 1.0);
    format!("{:.2e}", round(value / unit) * unit).parse().unwrap_or(value)
}
