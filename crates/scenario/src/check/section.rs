//! Typed access to one section of a draft.

use std::fmt::Display;

use kovaton_equation::Formula;

use crate::draft::{Draft, Value};
use crate::error::{Error, excerpt};
use crate::keys;

#[derive(Clone, Copy)]
pub(super) struct Section<'a> {
    pub(super) draft: &'a Draft,
    name: &'static str,
    item: usize,
}

impl<'a> Section<'a> {
    pub(super) fn new(draft: &'a Draft, name: &'static str) -> Self {
        Self { draft, name, item: 0 }
    }

    pub(super) fn all(draft: &'a Draft, name: &'static str) -> impl Iterator<Item = Self> {
        (1..=draft.count(name)).map(move |item| Self { draft, name, item })
    }

    pub(super) fn error(self, key: &str, message: impl Display) -> Error {
        self.draft.error(self.name, self.item, key, message)
    }

    pub(super) fn has(self, key: &str) -> bool {
        self.value(key).is_some()
    }

    /// Reads `key` with `read`, and insists that it is there.
    pub(super) fn required<T>(
        self,
        key: &str,
        read: impl Fn(Self, &str) -> Result<Option<T>, Error>,
    ) -> Result<T, Error> {
        read(self, key)?.ok_or_else(|| {
            self.error(key, format!("this key is missing from {}", keys::header(self.name)))
        })
    }

    /// Insists that none of `keys` is there.
    pub(super) fn forbid(self, keys: &[&str], reason: impl Display) -> Result<(), Error> {
        keys.iter().find(|key| self.has(key)).map_or(Ok(()), |key| Err(self.error(key, reason)))
    }

    /// A finite number, written plainly or as a constant formula.
    pub(super) fn number(self, key: &str) -> Result<Option<f64>, Error> {
        self.value(key).map(|value| self.evaluate(key, value)).transpose()
    }

    pub(super) fn positive(self, key: &str) -> Result<Option<f64>, Error> {
        match self.number(key)? {
            Some(number) if number <= 0.0 => {
                Err(self.error(key, format!("must be positive, not {number}")))
            }
            number => Ok(number),
        }
    }

    pub(super) fn numbers(self, key: &str) -> Result<Option<Vec<f64>>, Error> {
        match self.value(key) {
            Some(Value::List(items)) => {
                items.iter().map(|item| self.evaluate(key, item).map(Some)).collect()
            }
            _ => Ok(self.number(key)?.map(|number| vec![number])),
        }
    }

    pub(super) fn flag(self, key: &str) -> Result<bool, Error> {
        match self.value(key) {
            None => Ok(false),
            Some(Value::Flag(flag)) => Ok(*flag),
            Some(_) => Err(self.error(key, "expected true or false, without quotes")),
        }
    }

    pub(super) fn text(self, key: &str) -> Result<Option<String>, Error> {
        match self.value(key) {
            None => Ok(None),
            Some(Value::Text(text)) => Ok(Some(text.clone())),
            Some(Value::Number(number)) => Ok(Some(number.to_string())),
            Some(_) => Err(self.error(key, "expected text in quotes")),
        }
    }

    pub(super) fn formula(self, key: &str, variable: &str) -> Result<Option<Formula>, Error> {
        self.text(key)?
            .map(|text| Formula::parse(&text, variable).map_err(|error| self.error(key, error)))
            .transpose()
    }

    /// One of `choices`, by its name in any letter case.
    pub(super) fn choice<T: Copy>(
        self,
        key: &str,
        choices: &[T],
        name: impl Fn(T) -> &'static str + Clone,
    ) -> Result<Option<T>, Error> {
        let Some(word) = self.text(key)? else { return Ok(None) };
        let found =
            choices.iter().copied().find(|&choice| name(choice).eq_ignore_ascii_case(word.trim()));
        let hint = || keys::suggest(&word, choices.iter().copied().map(name.clone()));
        found.map(Some).ok_or_else(|| {
            self.error(key, format!("unknown value `{}`: {}", excerpt(&word), hint()))
        })
    }

    fn value(self, key: &str) -> Option<&'a Value> {
        self.draft.get(self.name, self.item, key)
    }

    fn evaluate(self, key: &str, value: &Value) -> Result<f64, Error> {
        let number = match value {
            Value::Number(number) => *number,
            Value::Text(text) => text
                .trim()
                .parse()
                .or_else(|_| Formula::constant(text))
                .map_err(|error| self.error(key, error))?,
            _ => return Err(self.error(key, "expected a number, or a constant formula in quotes")),
        };
        match number {
            _ if number.is_nan() => Err(self.error(key, "the value is NaN, not a number")),
            _ if number.is_infinite() => Err(self.error(key, "the value is infinite")),
            _ => Ok(number),
        }
    }
}
