//! Prose that states a result, with the conditions on measurements that make it true.
//!
//! A condition is `FORMULA < FORMULA`, the same with `>` or `=`, or `{key} breaks down`. Formulas
//! and text name measurements in braces. A condition must hold wherever in its golden tolerance
//! each measurement lies, so no statement can claim an effect that is finer than the tolerances.

use anyhow::{Context, Result, bail, ensure};
use kovaton_equation::Formula;
use serde::Deserialize;

use crate::golden::Entry;
use crate::key::Key;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Statement {
    /// A headline, if it has one.
    #[serde(default)]
    pub(crate) title: String,
    pub(crate) text: String,
    pub(crate) holds: Vec<String>,
}

/// Where measurements are looked up.
pub(crate) trait Readings {
    fn reading(&self, key: &Key) -> Option<&Entry>;

    fn required(&self, key: &Key) -> Result<&Entry> {
        self.reading(key).with_context(|| format!("nothing measures `{key}`"))
    }
}

impl Statement {
    /// The text, with the measurements filled in.
    pub(crate) fn filled(&self, readings: &impl Readings) -> Result<String> {
        substitute(&self.text, |key| Ok(readings.required(key)?.shown()))
    }

    /// Fails, and says why, unless the measurements support the statement.
    pub(crate) fn check(&self, readings: &impl Readings) -> Result<()> {
        let start: String =
            format!("{} {}", self.title, self.text).trim().chars().take(60).collect();
        let checked = || {
            ensure!(!self.holds.is_empty(), "it has no condition");
            self.filled(readings)?;
            self.holds.iter().try_for_each(|condition| check(condition, readings))
        };
        checked().with_context(|| format!("“{start}…” is not supported"))
    }
}

fn check(condition: &str, readings: &impl Readings) -> Result<()> {
    let mut keys: Vec<Key> = Vec::new();
    substitute(condition, |key| {
        keys.extend((!keys.contains(key)).then(|| key.clone()));
        Ok(String::new())
    })?;
    ensure!(!keys.is_empty(), "`{condition}` names no measurement");
    let entries = keys.iter().map(|key| readings.required(key)).collect::<Result<Vec<_>>>()?;
    let fail = || {
        let values: Vec<String> = entries.iter().map(ToString::to_string).collect();
        format!("`{condition}` fails for {}", values.join(" and "))
    };
    if condition.ends_with("} breaks down") {
        ensure!(entries == [&Entry::Breakdown], fail());
        return Ok(());
    }
    let spans =
        entries.iter().map(|entry| entry.span()).collect::<Option<Vec<_>>>().with_context(fail)?;
    for corner in 0..1_usize << keys.len() {
        let numbers = substitute(condition, |key| {
            let index = keys.iter().position(|known| known == key).unwrap_or(0);
            Ok(format!("({:e})", spans[index][corner >> index & 1]))
        })?;
        ensure!(is_true(&numbers)?, fail());
    }
    Ok(())
}

fn is_true(comparison: &str) -> Result<bool> {
    let Some(at) = comparison.find(['<', '>', '=']) else {
        bail!("`{comparison}` compares nothing");
    };
    let (left, right) =
        (Formula::constant(&comparison[..at])?, Formula::constant(&comparison[at + 1..])?);
    Ok(match &comparison[at..=at] {
        "<" => left < right,
        ">" => left > right,
        _ => left == right,
    })
}

fn substitute(text: &str, mut value: impl FnMut(&Key) -> Result<String>) -> Result<String> {
    let mut pieces = text.split('{');
    let start = pieces.next().unwrap_or("").to_owned();
    pieces.try_fold(start, |done, piece| {
        let (name, rest) = piece.split_once('}').context("a brace is not closed")?;
        Ok(done + &value(&Key::read(name))? + rest)
    })
}

#[cfg(test)]
mod tests {
    use super::Statement;
    use crate::golden::Golden;

    #[test]
    fn a_condition_must_hold_over_the_whole_tolerance() {
        let golden =
            Golden::parse("a:k=1 = 1 ± 0.1\nb = 1.3 ± 0.1\nc = breakdown\nd = under 1e-9").unwrap();
        let holds = |condition: &str| {
            let holds = vec![condition.into()];
            Statement { title: String::new(), text: String::new(), holds }.check(&golden).is_ok()
        };
        for good in ["{a:k=1} < {b}", "{c} breaks down", "{d} < 2e-9", "{b} - {b} = 0"] {
            assert!(holds(good), "{good}");
        }
        for bad in
            ["{b} > 1.2*{a:k=1}", "{b} breaks down", "{c} > 0", "{d} > 0", "{e} > 0", "1 < 2"]
        {
            assert!(!holds(bad), "{bad}");
        }
    }
}
