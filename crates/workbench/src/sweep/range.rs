//! Ranges of values: `FROM:TO:COUNT`, the same with `:log`, and `FROM:TO:step=SIZE`.

use kovaton_equation::Formula;

/// The most cases of a sweep.
pub(super) const MAX_CASES: usize = 1_000_000;
const FORM: &str = "a range is FROM:TO:COUNT, FROM:TO:COUNT:log or FROM:TO:step=SIZE, with from 2 to a million values";
/// A step may miss the end by this share of itself, and be put down to rounding.
const WHOLE: f64 = 1e-9;

fn number(text: &str) -> Result<f64, &'static str> {
    Formula::constant(text).ok().filter(|number| number.is_finite()).ok_or(FORM)
}

pub(super) fn values(text: &str) -> Result<Vec<String>, &'static str> {
    let (from, to, count, log) = match text.split(':').map(str::trim).collect::<Vec<_>>()[..] {
        [from, to, count] | [from, to, count, "lin"] => (number(from)?, number(to)?, count, false),
        [from, to, count, "log"] => (number(from)?, number(to)?, count, true),
        _ => return Err(FORM),
    };
    if from == to {
        return Err("FROM and TO are the same, so every case would be");
    }
    let (to, last) = match count.strip_prefix("step=").filter(|_| !log).map(number).transpose()? {
        Some(step) => {
            let steps = ((to - from) / step + WHOLE).floor();
            let reached = from + steps * step;
            (
                if (reached - to).abs() <= WHOLE * step.abs() { to } else { to_13_digits(reached) },
                steps as usize,
            )
        }
        None => (to, count.parse::<usize>().or(Err(FORM))?.saturating_sub(1)),
    };
    if !(1..MAX_CASES).contains(&last) {
        return Err(FORM);
    }
    if log && from * to <= 0.0 {
        return Err("the ends of a logarithmic range must have the same sign, and cannot be zero");
    }
    let value = |k: usize| match k {
        0 => from,
        _ if k == last => to,
        _ if log => to_13_digits(from * libm::pow(to / from, k as f64 / last as f64)),
        _ => to_13_digits((from * (last - k) as f64 + to * k as f64) / last as f64),
    };
    Ok((0..=last).map(|k| format!("{:?}", value(k)).trim_end_matches(".0").to_owned()).collect())
}

/// The numbers of the range `text`, or what is wrong with it.
pub fn range_of_numbers(text: &str) -> Result<Vec<f64>, &'static str> {
    values(text)?.iter().map(|value| number(value)).collect()
}

/// 0.3 for 0.30000000000000004. The names of stored cases depend on just this rounding.
fn to_13_digits(value: f64) -> f64 {
    format!("{value:.12e}").parse().unwrap_or(value)
}

/// The range that `FROM:STEP:TO` would be, if `text` makes sense that way too.
pub(super) fn as_steps(text: &str) -> Option<String> {
    let [from, step, to] = text.split(':').map(str::trim).collect::<Vec<_>>()[..] else {
        return None;
    };
    let steps = (number(to).ok()? - number(from).ok()?) / number(step).ok()?;
    (steps >= 1.0 && (steps - steps.round()).abs() <= WHOLE * steps)
        .then(|| format!("{from}:{to}:step={step}"))
}
