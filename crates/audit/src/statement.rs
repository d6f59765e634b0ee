//! Prose that states a result, with the conditions on measurements that make it true.
//!
//! Text and formulas name measurements in braces. In text, `{key ~2}` keeps two digits, and a
//! finding is shown with its error. A condition is one of:
//!
//! - `FORMULA < FORMULA`, or the same with `>` or `=`. It must hold wherever in its golden tolerance
//!   each measurement lies, so no statement can claim an effect that is finer than the tolerances.
//!   For a finding it must hold across the error.
//! - `{key} breaks down`, or `{finding} does not converge`.
//! - `CLAIMS is VERDICT`, with several verdicts joined by `or`.

use anyhow::{Context, Result, bail, ensure};
use kovaton_equation::Formula;
use serde::Deserialize;

use crate::criterion::Verdict;
use crate::finding::DIVERGES;
use crate::golden::Entry;
use crate::key::Key;
use crate::readings::Readings;

/// The digits of a number in prose, unless it asks for others or has fewer.
const DIGITS: usize = 3;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Statement {
    /// A headline, if it has one.
    #[serde(default)]
    pub(crate) title: String,
    pub(crate) text: String,
    /// Rows of cells that follow the text, the header first. Cells may name measurements too.
    #[serde(default)]
    pub(crate) table: Vec<Vec<String>>,
    pub(crate) holds: Vec<String>,
    /// The claims whose verdicts change in reruns only for the reason that this states. They are
    /// not called fragile.
    #[serde(default)]
    pub(crate) accounts_for: Vec<String>,
}

impl Statement {
    /// Fails, and says why, unless the measurements support the statement.
    pub(crate) fn check(&self, readings: &Readings) -> Result<()> {
        let start: String =
            format!("{} {}", self.title, self.text).trim().chars().take(60).collect();
        let checked = || {
            ensure!(!self.holds.is_empty(), "it has no condition");
            let mut texts = self.table.iter().flatten().chain([&self.text]);
            texts.try_for_each(|text| filled(text, readings).map(drop))?;
            self.holds.iter().try_for_each(|condition| match condition.split_once(" is ") {
                Some((claims, verdicts)) if !condition.contains('{') => {
                    check_verdicts(claims, verdicts, readings)
                }
                _ => check_numbers(condition, readings),
            })
        };
        checked().with_context(|| format!("“{start}…” is not supported"))
    }
}

/// The text, with the measurements filled in.
pub(crate) fn filled(text: &str, readings: &Readings) -> Result<String> {
    substitute(text, |name| {
        let shown = if let Some(finding) = readings.finding(&Key::read(name)) {
            finding.shown()
        } else if let Some((name, digits)) = name.split_once(" ~") {
            readings.entry(name)?.shown(digits.parse()?)
        } else {
            readings.entry(name)?.shown(DIGITS)
        };
        Ok(shown.strip_prefix('-').map_or(shown.clone(), |size| format!("−{size}")))
    })
}

/// The value of a formula that may name measurements.
pub(crate) fn evaluate(formula: &str, readings: &Readings) -> Result<f64> {
    let numbers = substitute(formula, |name| Ok(format!("({:e})", number(name, readings)?)))?;
    Ok(Formula::constant(&numbers)?)
}

fn number(name: &str, readings: &Readings) -> Result<f64> {
    readings.entry(name)?.value().with_context(|| format!("`{name}` is no number"))
}

fn check_verdicts(claims: &str, words: &str, readings: &Readings) -> Result<()> {
    let allowed: Option<Vec<Verdict>> = words.split(" or ").map(Verdict::named).collect();
    let allowed = allowed.with_context(|| format!("`{words}` is no verdict"))?;
    let verdicts = readings.verdicts(claims);
    ensure!(!verdicts.is_empty(), "`{claims}` names no claim");
    for (id, verdict) in verdicts {
        ensure!(allowed.contains(&verdict), "{id} is {}", verdict.name());
    }
    Ok(())
}

fn check_numbers(condition: &str, readings: &Readings) -> Result<()> {
    let mut names: Vec<&str> = Vec::new();
    substitute(condition, |name| {
        names.extend((!names.contains(&name)).then_some(name));
        Ok(String::new())
    })?;
    ensure!(!names.is_empty(), "`{condition}` names no measurement");
    let entries = names.iter().map(|name| readings.entry(name)).collect::<Result<Vec<_>>>()?;
    let fail = || {
        let values: Vec<String> = entries.iter().map(ToString::to_string).collect();
        format!("`{condition}` fails for {}", values.join(" and "))
    };
    let failures = [("breaks down", Entry::Breakdown), (DIVERGES, Entry::Word(DIVERGES.into()))];
    if let Some((_, entry)) = failures.into_iter().find(|(words, _)| condition.ends_with(words)) {
        ensure!(entries == [entry], fail());
        return Ok(());
    }
    let spans =
        entries.iter().map(|entry| entry.span()).collect::<Option<Vec<_>>>().with_context(fail)?;
    for corner in 0..1_usize << names.len() {
        let numbers = substitute(condition, |name| {
            let index = names.iter().position(|known| *known == name).unwrap_or(0);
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

/// The text with each name in braces replaced by its `value`.
pub(crate) fn substitute<'a>(
    text: &'a str,
    mut value: impl FnMut(&'a str) -> Result<String>,
) -> Result<String> {
    let mut pieces = text.split('{');
    let start = pieces.next().unwrap_or("").to_owned();
    pieces.try_fold(start, |done, piece| {
        let (name, rest) = piece.split_once('}').context("a brace is not closed")?;
        Ok(done + &value(name)? + rest)
    })
}

#[cfg(test)]
mod tests {
    use super::Statement;
    use crate::golden::Golden;
    use crate::readings::Readings;

    fn assert_holds(golden: &str, good: &[&str], bad: &[&str]) {
        let golden = Golden::parse(golden).unwrap();
        let holds = |condition: &&str| {
            let statement: Statement =
                toml::from_str(&format!("text = ''\nholds = ['{condition}']")).unwrap();
            statement.check(&Readings::new(vec![("study".into(), golden.clone())]).unwrap()).is_ok()
        };
        assert_eq!(good.iter().find(|condition| !holds(condition)), None);
        assert_eq!(bad.iter().find(|condition| holds(condition)), None);
    }

    #[test]
    fn a_condition_must_hold_over_the_whole_tolerance() {
        assert_holds(
            "a:k=1 = 1 ± 0.1\nb = 1.3 ± 0.1\nc = breakdown\nd = under 1e-9",
            &["{a:k=1} < {b}", "{c} breaks down", "{d} < 2e-9", "{b} - {b} = 0"],
            &["{b} > 1.2*{a:k=1}", "{b} breaks down", "{c} > 0", "{d} > 0", "{e} > 0", "1 < 2"],
        );
    }

    #[test]
    fn a_condition_on_a_finding_must_hold_across_its_error() {
        assert_holds(
            "a:dx=4 = 9 ± 0\na:dx=2 = 7 ± 0\na:dx=1 = 6 ± 0\nfinding a = refined in dx to order 1\n\
             b:dx=4 = 1 ± 0\nb:dx=2 = 2 ± 0\nb:dx=1 = 4 ± 0\nfinding b = refined in dx to order 1",
            &["abs({a} - 5) < 1.01", "{b} does not converge", "{b:dx=1} > 3"],
            &["{a} < 5.9", "{a} > 4.1", "{a} does not converge", "{b} > 0"],
        );
    }

    #[test]
    fn a_star_covers_every_case() {
        assert_holds(
            "a:k=1 = 1 ± 0.1\na:k=2 = 2 ± 0.1\na:k=2.variant = 9 ± 0\nb:k=1 = 1 ± 0\nb:k=2 = breakdown",
            &["{greatest of a:k=*} < 2.2", "{least of a:k=*} > 0.8"],
            &[
                "{greatest of a:k=*} < 2.05",
                "{least of a:k=*} > 0.95",
                "{greatest of b:k=*} < 9",
                "{least of b:k=*} > 0",
                "{least of c:k=*} > 0",
                "{a:k=*} > 0",
            ],
        );
    }

    #[test]
    fn a_condition_on_verdicts_covers_every_claim_named() {
        assert_holds(
            "verdict of a:k=1 = reproduced\nverdict of a:k=2 = explained\nverdict of b = reproduced",
            &[
                "b is reproduced",
                "a:k=* is reproduced or explained",
                "study is explained or reproduced",
            ],
            &["a:k=* is reproduced", "study is reproduced", "c is reproduced", "b is fine"],
        );
    }
}
