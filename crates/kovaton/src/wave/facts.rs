//! What is printed of a wave.

use kovaton_scenario::Error;
use kovaton_stability::Spectrum;
use kovaton_waves::{Limit, Solitary, Wave};
use kovaton_workbench::{rounded_to_error, with_error};
use serde_json::{Value, json};

use crate::console::{self, short};

/// A name, its value in JSON, and its value as text.
pub(super) type Fact = (&'static str, Value, String);

fn plain(name: &'static str, value: Value) -> Fact {
    let text = if value.is_null() { "none".into() } else { value.to_string().replace('"', "") };
    (name, value, text)
}

/// An `error` to one digit.
fn rounded_up(error: f64) -> String {
    let [_, error] = rounded_to_error(0.0, error);
    error
}

/// The digits of a `value` that its `error` allows.
fn digits(value: f64, error: f64) -> String {
    let [value, _] = rounded_to_error(value, error);
    value
}

/// The facts of a `wave` that the equation moves at this `velocity`.
pub(super) fn of_wave(wave: &Wave, velocity: f64) -> Vec<Fact> {
    let error = wave.measured_error();
    // An error of the profile is about ten times as large in an integral or a width.
    let decimals = (-libm::log10(10.0 * error) - 1.0).clamp(0.0, 15.0) as usize;
    let rounded = |name, value: Option<f64>| {
        let shown = value.and_then(|value| format!("{value:.decimals$e}").parse::<f64>().ok());
        (name, json!(value), plain(name, json!(shown)).2)
    };
    let size = |name, value: f64| {
        if wave.has_tails() { rounded(name, Some(value)) } else { plain(name, json!(value)) }
    };
    vec![
        plain("kind", json!(wave.kind())),
        plain("velocity", json!(velocity)),
        plain("speed", json!(wave.speed())),
        plain("direction", json!(if wave.velocity() < 0.0 { "left" } else { "right" })),
        size("amplitude", wave.amplitude()),
        size("width", wave.width()),
        plain("plateau", json!(wave.plateau())),
        rounded("mass", wave.mass()),
        rounded("momentum", wave.momentum()),
        ("measured_error", json!(error), rounded_up(error)),
    ]
}

/// The facts of the `limit` of a branch, if there is one.
pub(super) fn of_limit(limit: Option<Limit>) -> [Fact; 3] {
    [
        plain("limit_speed", json!(limit.map(|limit| limit.speed))),
        plain("limit_amplitude", json!(limit.map(|limit| limit.amplitude))),
        plain("has_kovaton", json!(limit.is_some_and(|limit| limit.has_kovaton))),
    ]
}

/// The facts of the `spectrum` of one of these `waves`.
pub(super) fn of_spectrum(spectrum: &Spectrum, waves: &Solitary) -> Vec<Fact> {
    let (rate, error, unstable) =
        (spectrum.growth_rate(), spectrum.growth_rate_error(), spectrum.unstable());
    let in_words = Vec::from_iter(unstable.iter().map(|value| match value.im {
        0.0 => with_error(value.re, value.error),
        im => format!(
            "({}, {}) ± {}",
            digits(value.re, value.error),
            digits(im, value.error),
            rounded_up(value.error)
        ),
    }));
    let pairs = Vec::from_iter(unstable.iter().map(|value| [value.re, value.im]));
    let unknown = || "not known".to_owned();
    vec![
        plain("stability", json!(spectrum.verdict())),
        ("left_out", json!(waves.left_out()), waves.left_out().join(" and ")),
        (
            "growth_rate",
            json!(rate),
            rate.zip(error).map_or_else(unknown, |(rate, error)| digits(rate, error)),
        ),
        ("growth_rate_error", json!(error), error.map_or_else(unknown, rounded_up)),
        (
            "eigenvalues",
            json!(pairs),
            if pairs.is_empty() { "none".into() } else { in_words.join(", ") },
        ),
        (
            "eigenvalue_errors",
            json!(Vec::from_iter(unstable.iter().map(|value| value.error))),
            String::new(),
        ),
    ]
}

/// Warns if the stability of the wave of this `velocity` is undecided, and tells whether it is.
pub(super) fn warn_if_undecided(spectrum: &Spectrum, velocity: f64) -> bool {
    let warn = |why: &String| {
        console::tell(format!(
            "warning: at the velocity {}, stability cannot be decided: {why}",
            short(velocity)
        ))
    };
    spectrum.doubt().inspect(warn).is_some()
}

pub(super) fn object(facts: &[Fact]) -> Value {
    facts.iter().map(|fact| (fact.0, fact.1.clone())).collect()
}

pub(super) fn print(facts: Vec<Fact>, as_json: bool) -> Result<(), Error> {
    if as_json {
        return console::print(format!("{:#}", object(&facts)));
    }
    let in_words = facts.into_iter().filter(|fact| !fact.2.is_empty());
    console::print_facts(&Vec::from_iter(in_words.map(|(name, _, text)| (name, text))))
}
