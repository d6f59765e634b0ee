//! The `[parameters]` section.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use kovaton_equation::Formula;
use kovaton_input::Error;

use super::draft::Draft;
use super::keys::{Key, PARAMETERS, suggest};
use super::value::Value;
use crate::limits;
use crate::warning::Warning;

pub(crate) type Parameters = BTreeMap<String, f64>;

/// The value of every parameter. They may use each other, in any order.
pub(crate) fn evaluate(draft: &Draft) -> Result<Parameters, Error> {
    let mut known = Parameters::new();
    for (count, (name, _)) in draft.parameters().enumerate() {
        check_name(name, count).map_err(|why| draft.error(PARAMETERS, 0, name, &why))?;
    }
    draft.parameters().try_for_each(|(name, _)| define(draft, name, &[], &mut known))?;
    Ok(known)
}

/// Adds a parameter to the `known`, after all that it needs. A `chain` of others is waiting for it.
fn define(draft: &Draft, name: &str, chain: &[&str], known: &mut Parameters) -> Result<(), Error> {
    let Some(value) = draft.get(PARAMETERS, 0, name).filter(|_| !known.contains_key(name)) else {
        return Ok(());
    };
    let fail = |why: String| draft.error(PARAMETERS, 0, name, &why);
    let longer = [chain, &[name]].concat();
    if let Some(start) = chain.iter().position(|waiting| *waiting == name) {
        let circle = longer[start..].join(" needs ");
        return Err(fail(format!("it is defined in a circle: {circle}")));
    }
    names(value).iter().try_for_each(|needed| define(draft, needed, &longer, known))?;
    known.insert(name.into(), number(draft, value, known).map_err(fail)?);
    Ok(())
}

/// A finite number, written plainly or as a constant formula.
pub(crate) fn number(draft: &Draft, value: &Value, parameters: &Parameters) -> Result<f64, String> {
    let parse = |text| Formula::read(text, &[], parameters, draft.was_run);
    let number = match value {
        Value::Number(number) => *number,
        Value::Text(text) => match text.trim().parse() {
            Ok(number) if !parameters.contains_key(text.trim()) => number,
            _ => parse(text).map_err(|error| error.to_string())?.at_point(&[]),
        },
        _ => return Err("expected a number, or a constant formula in quotes".into()),
    };
    match number {
        _ if number.is_nan() => Err("the value is NaN, not a number".into()),
        _ if number.is_infinite() => Err("the value is infinite".into()),
        _ => Ok(number),
    }
}

/// The parameters that some key uses, directly or through others.
pub(crate) fn used_parameters(draft: &Draft) -> BTreeSet<String> {
    let draft = &*draft.translated().unwrap_or(Cow::Borrowed(draft));
    let has_formulas = |key: &Key| {
        key.section() != PARAMETERS
            && !key.is_one_of(&["file", "kind", "method", "scheme", "stencil", "ends"])
    };
    let in_keys = draft.entries().filter(|(key, _)| has_formulas(key));
    let mut found: Vec<String> = in_keys.flat_map(|(_, value)| names(value)).collect();
    let mut used = BTreeSet::new();
    while let Some(name) = found.pop() {
        let definition = draft.get(PARAMETERS, 0, &name).filter(|_| used.insert(name));
        found.extend(definition.into_iter().flat_map(names));
    }
    used
}

/// A warning for each part of a formula that another language reads otherwise.
pub(crate) fn doubts(draft: &Draft, parameters: &Parameters) -> Vec<Warning> {
    let of_entry = |(key, value): (&Key, &Value)| {
        let Value::Text(text) = value else { return None };
        let formula = Formula::read(text, &["u", "x", "t"], parameters, draft.was_run).ok();
        let formula = formula.filter(|_| !key.is_one_of(&["file"]))?;
        Some(Warning::plain("formula", format!("in {key}, {}", formula.doubts().first()?)))
    };
    draft.entries().filter_map(of_entry).collect()
}

/// Notes the parameters that nothing uses. To override one is an error, since it changes nothing.
pub(crate) fn note_unused(draft: &Draft, notes: &mut Vec<String>) -> Result<(), Error> {
    let used = used_parameters(draft);
    for (name, overridden) in draft.parameters().filter(|parameter| !used.contains(parameter.0)) {
        let nearest = || suggest(name, used.iter().map(String::as_str));
        let hint = match Key::new("equation", 0, name) {
            Ok(key) => format!(": the term of that name is {key}"),
            Err(_) if overridden && !used.is_empty() => format!(": {}", nearest()),
            Err(_) => String::new(),
        };
        if overridden {
            let why =
                format!("nothing uses this parameter, so setting it would change nothing{hint}");
            return Err(draft.error(PARAMETERS, 0, name, &why));
        }
        notes.push(format!("nothing uses the parameter `{name}`{hint}"));
    }
    Ok(())
}

/// Checks the name of the parameter that comes after `count` others.
fn check_name(name: &str, count: usize) -> Result<(), String> {
    if count >= limits::PARAMETERS {
        Err(format!("the limit on parameters is {}", limits::PARAMETERS))
    } else if !Formula::is_a_name(name) {
        Err("a name starts with a letter, and has only letters, digits and `_`".into())
    } else if ["x", "t", "u"].contains(&name) {
        Err(format!("`{name}` is a variable of formulas: choose another name, such as {name}0"))
    } else if Formula::is_built_in(name) {
        Err(format!("`{name}` is built into formulas: choose another name, such as {name}0"))
    } else {
        Ok(())
    }
}

/// The names that a value mentions.
fn names(value: &Value) -> Vec<String> {
    match value {
        Value::Text(text) => Formula::names_in(text),
        Value::List(items) => items.iter().flat_map(names).collect(),
        _ => Vec::new(),
    }
}
