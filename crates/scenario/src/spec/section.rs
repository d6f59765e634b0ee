//! Typed access to one section of a draft.

use std::fmt::Display;

use kovaton_equation::Formula;
use kovaton_input::{Error, excerpt};

use super::draft::Draft;
use super::parameters::Parameters;
use super::value::Value;
use super::{keys, parameters};

#[derive(Clone, Copy)]
pub(crate) struct Section<'a> {
    pub(crate) draft: &'a Draft,
    pub(crate) parameters: &'a Parameters,
    name: &'static str,
    item: usize,
}

impl<'a> Section<'a> {
    /// The lines before the first section, from which the others are reached.
    pub(crate) fn root(draft: &'a Draft, parameters: &'a Parameters) -> Self {
        Self { draft, parameters, name: "", item: 0 }
    }

    pub(crate) fn section(self, name: &'static str) -> Self {
        Self { name, item: 0, ..self }
    }

    pub(crate) fn all(self, name: &'static str) -> impl Iterator<Item = Self> {
        (1..=self.draft.count(name)).map(move |item| Self { name, item, ..self })
    }

    pub(crate) fn error(self, key: &str, message: impl Display) -> Error {
        self.draft.error(self.name, self.item, key, &message.to_string())
    }

    /// Lays any error of `outcome` on `key`.
    pub(crate) fn blame<T>(self, key: &str, outcome: Result<T, impl Display>) -> Result<T, Error> {
        outcome.map_err(|error| self.error(key, error))
    }

    /// Blames `key` if a fault is `found`.
    pub(crate) fn refuse_if(self, found: bool, key: &str, why: impl Display) -> Result<(), Error> {
        if found { Err(self.error(key, why)) } else { Ok(()) }
    }

    /// Blames `key` if it leads to more of `what` than the `limit`.
    pub(crate) fn limit(self, key: &str, count: f64, what: &str, limit: f64) -> Result<(), Error> {
        let why = format_args!("that is {count:.1e} {what}, over the limit of {limit:.0e}");
        self.refuse_if(count > limit, key, why)
    }

    pub(crate) fn has(self, key: &str) -> bool {
        self.value(key).is_some()
    }

    /// Reads `key` with `read`, and insists that it is there.
    pub(crate) fn required<T>(
        self,
        key: &str,
        read: impl Fn(Self, &str) -> Result<Option<T>, Error>,
    ) -> Result<T, Error> {
        let missing = || format!("this key is missing from {}", keys::header(self.name));
        read(self, key)?.ok_or_else(|| self.error(key, missing()))
    }

    /// Insists that none of `keys` is there.
    pub(crate) fn forbid(self, keys: &[&str], reason: impl Display) -> Result<(), Error> {
        keys.iter().try_for_each(|key| self.refuse_if(self.has(key), key, &reason))
    }

    /// A finite number, written plainly or as a constant formula.
    pub(crate) fn number(self, key: &str) -> Result<Option<f64>, Error> {
        self.value(key).map(|value| self.evaluate(key, value)).transpose()
    }

    pub(crate) fn positive(self, key: &str) -> Result<Option<f64>, Error> {
        match self.number(key)? {
            Some(number @ ..=0.0) => {
                Err(self.error(key, format!("must be positive, not {number}")))
            }
            number => Ok(number),
        }
    }

    pub(crate) fn numbers(self, key: &str) -> Result<Option<Vec<f64>>, Error> {
        match self.value(key) {
            Some(Value::List(items)) => {
                items.iter().map(|item| self.evaluate(key, item).map(Some)).collect()
            }
            _ => Ok(self.number(key)?.map(|number| vec![number])),
        }
    }

    pub(crate) fn flag(self, key: &str) -> Result<bool, Error> {
        match self.value(key) {
            None => Ok(false),
            Some(Value::Flag(flag)) => Ok(*flag),
            Some(_) => Err(self.error(key, "expected true or false, without quotes")),
        }
    }

    pub(crate) fn text(self, key: &str) -> Result<Option<String>, Error> {
        match self.value(key) {
            None => Ok(None),
            Some(Value::Text(text)) => Ok(Some(text.clone())),
            Some(Value::Number(number)) => Ok(Some(number.to_string())),
            Some(_) => Err(self.error(key, "expected text in quotes")),
        }
    }

    pub(crate) fn formula(self, key: &str, variables: &[&str]) -> Result<Option<Formula>, Error> {
        let parse =
            |text: String| Formula::read(&text, variables, self.parameters, self.draft.was_run);
        self.blame(key, self.text(key)?.map(parse).transpose())
    }

    /// One of `choices`, by its name in any letter case.
    pub(crate) fn choice<T: Copy>(
        self,
        key: &str,
        choices: &[T],
        name: impl Fn(T) -> &'static str + Clone,
    ) -> Result<Option<T>, Error> {
        let Some(word) = self.text(key)? else { return Ok(None) };
        let found =
            choices.iter().copied().find(|&choice| name(choice).eq_ignore_ascii_case(word.trim()));
        let hint = || keys::suggest(&word, choices.iter().copied().map(name.clone()));
        let unknown = || format!("unknown value `{}`: {}", excerpt(&word), hint());
        self.blame(key, found.map(Some).ok_or_else(unknown))
    }

    fn value(self, key: &str) -> Option<&'a Value> {
        self.draft.get(self.name, self.item, key)
    }

    fn evaluate(self, key: &str, value: &Value) -> Result<f64, Error> {
        self.blame(key, parameters::number(self.draft, value, self.parameters))
    }
}
