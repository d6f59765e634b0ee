//! The key `equation.pde`.

use std::borrow::Cow;

use kovaton_equation::kernel::{Evolution, translate};
use kovaton_input::Error;

use super::draft::Draft;
use super::parameters;
use super::section::Section;
use super::value::Value;

impl Draft {
    /// The draft with the keys that its `pde` stands for, if it has one. An equation that the five-point scheme
    /// does not take has no such keys, and stays as it is.
    pub(crate) fn translated(&self) -> Result<Cow<'_, Self>, Error> {
        if !self.has("equation", "pde") {
            return Ok(Cow::Borrowed(self));
        }
        let parameters = parameters::evaluate(self)?;
        let section = Section::root(self, &parameters).section("equation");
        let pde = section.required("pde", Section::text)?;
        let keys = translate(&pde, &parameters, self.was_run);
        let general = keys.is_err().then(|| Evolution::parse(&pde, &parameters).ok()).flatten();
        // An equation that lacks a viscosity may be given one, as any of the five-point family may by an override.
        let takes_mu =
            general.as_ref().is_some_and(|equation| equation.rest.orders().all(|order| order != 4));
        let others = self
            .entries()
            .filter(|(key, _)| key.section() == "equation")
            .map(|(key, _)| &*key.name);
        let others =
            Vec::from_iter(others.filter(|&name| name != "pde" && !(takes_mu && name == "mu")));
        section.forbid(&others, "`pde` states the whole equation, so this belongs in it (an odd power is abs(u)^(p-1) u)")?;
        if general.is_some() {
            return Ok(Cow::Borrowed(self));
        }
        let keys = section.blame("pde", keys)?;
        let value = |(key, text): (&'static str, String)| match text.parse::<f64>() {
            Ok(number) if number.is_finite() && !["f", "g", "source"].contains(&key) => {
                (key, Value::Number(number))
            }
            _ => (key, Value::Text(text)),
        };
        Ok(Cow::Owned(self.with_terms(pde, keys.into_iter().map(value).collect())))
    }
}
