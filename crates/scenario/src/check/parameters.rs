//! The `[parameters]` section.

use std::collections::{BTreeMap, BTreeSet};

use kovaton_equation::Formula;
use kovaton_input::Error;

use crate::draft::Draft;
use crate::keys::{Key, suggest};
use crate::limits;
use crate::value::Value;

pub(super) type Parameters = BTreeMap<String, f64>;

/// The value of every parameter. They may use each other, in any order.
pub(super) fn evaluate(draft: &Draft) -> Result<Parameters, Error> {
    let mut waiting: Vec<(&str, &Value)> =
        draft.parameters().map(|entry| (entry.0, entry.1)).collect();
    if let Some((name, _)) = waiting.get(limits::PARAMETERS) {
        return Err(draft
            .parameter_error(name, format!("the limit on parameters is {}", limits::PARAMETERS)));
    }
    waiting.iter().try_for_each(|(name, _)| {
        check_name(name).map_err(|why| draft.parameter_error(name, why))
    })?;
    let mut known = Parameters::new();
    while let Some(&(first, _)) = waiting.first() {
        let lacks = |value: &'_ Value| {
            names(value)
                .into_iter()
                .find(|name| draft.has_parameter(name) && !known.contains_key(name))
        };
        let Some(ready) = waiting.iter().position(|entry| lacks(entry.1).is_none()) else {
            let mut chain = vec![first.to_owned()];
            while let Some(next) = waiting
                .iter()
                .find(|entry| Some(entry.0) == chain.last().map(String::as_str))
                .and_then(|entry| lacks(entry.1))
            {
                if let Some(start) = chain.iter().position(|name| *name == next) {
                    let circle = chain[start..].join(" needs ");
                    return Err(draft.parameter_error(
                        &next,
                        format!("it is defined in a circle: {circle} needs {next}"),
                    ));
                }
                chain.push(next);
            }
            break;
        };
        let (name, value) = waiting.remove(ready);
        known.insert(
            name.into(),
            number(value, &known).map_err(|why| draft.parameter_error(name, why))?,
        );
    }
    Ok(known)
}

/// A finite number, written plainly or as a constant formula.
pub(super) fn number(value: &Value, parameters: &Parameters) -> Result<f64, String> {
    let number = match value {
        Value::Number(number) => *number,
        Value::Text(text) => match text.trim().parse() {
            Ok(number) if !parameters.contains_key(text.trim()) => number,
            _ => Formula::parse_with(text, &[], parameters)
                .map_err(|error| error.to_string())?
                .at_point(&[]),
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
    let in_keys = draft
        .entries()
        .filter(|(key, _)| !["file", "kind", "method", "stencil"].contains(&key.name()));
    let (mut used, mut found): (BTreeSet<String>, Vec<String>) =
        (BTreeSet::new(), in_keys.flat_map(|entry| names(entry.1)).collect());
    while let Some(name) = found.pop() {
        let definition = draft.parameters().find(|entry| entry.0 == name);
        if used.insert(name) {
            found.extend(definition.into_iter().flat_map(|entry| names(entry.1)));
        }
    }
    used.into_iter().filter(|name| draft.has_parameter(name)).collect()
}

/// Notes the parameters that nothing uses. To override one is an error, since it changes nothing.
pub(super) fn note_unused(draft: &Draft, notes: &mut Vec<String>) -> Result<(), Error> {
    let used = used_parameters(draft);
    for (name, _, overridden) in draft.parameters().filter(|entry| !used.contains(entry.0)) {
        let in_use = used.iter().map(String::as_str);
        let hint = match Key::new("equation", 0, name) {
            Ok(key) => format!(": the term of that name is {key}"),
            Err(_) if overridden && in_use.clone().next().is_some() => {
                format!(": {}", suggest(name, in_use))
            }
            Err(_) => String::new(),
        };
        if overridden {
            return Err(draft.parameter_error(
                name,
                format!("nothing uses this parameter, so setting it would change nothing{hint}"),
            ));
        }
        notes.push(format!("nothing uses the parameter `{name}`{hint}"));
    }
    Ok(())
}

fn is_in_a_name(c: char) -> bool {
    (c.is_alphanumeric() && !"⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c)) || c == '_'
}

fn check_name(name: &str) -> Result<(), String> {
    if !name.starts_with(char::is_alphabetic) || !name.chars().all(is_in_a_name) {
        Err("a name starts with a letter, and has only letters, digits and `_`".into())
    } else if ["x", "t", "u"].contains(&name) {
        Err(format!("`{name}` is a variable of formulas: choose another name, such as {name}0"))
    } else if Formula::is_built_in(name) {
        Err(format!("`{name}` is built into formulas: choose another name, such as {name}0"))
    } else {
        Ok(())
    }
}

/// The names that a value mentions. Digits before a name are a factor, and `1e5` is a number.
fn names(value: &Value) -> Vec<String> {
    match value {
        Value::Text(text) => {
            let words = text.split(|c| !is_in_a_name(c));
            words.filter(|word| word.parse::<u64>().is_err()).map(without_factor).collect()
        }
        Value::List(items) => items.iter().flat_map(names).collect(),
        _ => Vec::new(),
    }
}

fn without_factor(word: &str) -> String {
    let digits = |c: char| c.is_ascii_digit();
    let rest = word.trim_start_matches(digits);
    let exponent = rest
        .strip_prefix(['e', 'E', 'd', 'D'])
        .filter(|after| rest != word && after.starts_with(digits));
    exponent.map_or(rest, |after| after.trim_start_matches(digits)).into()
}
