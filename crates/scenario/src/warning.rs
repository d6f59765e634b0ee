//! All that kovaton has to say of a scenario or of its result.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Stands in a template for the overrides that it advises.
pub(crate) const SET: &str = "<set>";

/// A reason not to trust a result, with what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// `formula`, `seam`, `ends`, `data`, `source`, `off-grid`, `overlap`, `waves`, `space`, `time`, `error`,
    /// `unchecked` or `accuracy`. Later releases may add others.
    pub kind: String,
    /// How grave it is.
    #[serde(default)]
    pub class: Class,
    /// The trouble and its remedy, in words.
    pub message: String,
    /// The overrides that the message advises, if any.
    #[serde(default)]
    pub set: Overrides,
    /// The message with [`SET`] in the place of any overrides.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    template: String,
}

/// How grave a [`Warning`] is, from the least to the most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Class {
    /// Something that does no harm if it was meant.
    Note,
    /// Something that may have been misread, or may go wrong. It is told before a run.
    Risk,
    /// A reason not to trust the result.
    #[default]
    Warning,
    /// A doubt that no refinement can settle, so that the result has no measured error.
    Void,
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
    pub(crate) fn plain(kind: &str, message: impl Into<String>) -> Self {
        let (class, set, template) = Default::default();
        Self { kind: kind.into(), class, message: message.into(), set, template }
    }

    /// A warning that advises the overrides `set`, where its `template` has [`SET`].
    pub(crate) fn advising(kind: &str, template: String, set: Overrides) -> Self {
        let options = set.to_string().replace("--set verify=true", "--verify");
        let plain = Self::plain(kind, template.replace(SET, &options));
        Self { set, template, ..plain }
    }

    pub(crate) fn of_class(self, class: Class) -> Self {
        Self { class, ..self }
    }

    /// The message, with its overrides as `spell` writes them.
    #[doc(hidden)]
    pub fn spelt(&self, spell: impl Fn(&Overrides) -> String) -> String {
        match self.template.is_empty() {
            true => self.message.clone(),
            false => self.template.replace(SET, &spell(&self.set)),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}
