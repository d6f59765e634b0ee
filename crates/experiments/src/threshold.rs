//! Finds the ratio at which the outcome of a run changes.

use anyhow::{Result, ensure};

/// The ratios tried are the multiples of one over this.
const STEPS: i32 = 4000;
/// The threshold is within this distance of what the search returns.
pub(crate) const PRECISION: f64 = 0.5 / STEPS as f64;

/// The ratio between 0 and 1 from which on `is_above` holds. The search widens a bracket from
/// `guess` and then halves it, so a good guess saves runs and changes nothing else.
pub(crate) fn threshold(guess: f64, is_above: impl Fn(f64) -> Result<bool>) -> Result<f64> {
    let ratio = |step: i32| f64::from(step) / f64::from(STEPS);
    let mut near = ((guess * f64::from(STEPS)).round() as i32).clamp(1, STEPS);
    let near_side = is_above(ratio(near))?;
    let mut stride = if near_side { -2 } else { 2 };
    let mut far = loop {
        let next = (near + stride).clamp(1, STEPS);
        ensure!(next != near, "all ratios from {guess} to {} have one outcome", ratio(near));
        if is_above(ratio(next))? != near_side {
            break next;
        }
        (near, stride) = (next, 2 * stride);
    };
    while (far - near).abs() > 1 {
        let middle = (near + far) / 2;
        if is_above(ratio(middle))? == near_side { near = middle } else { far = middle }
    }
    Ok(ratio(near).midpoint(ratio(far)))
}

/// The thresholds at resolutions that halve. Each search starts where the earlier ones point.
pub(crate) fn thresholds(
    resolutions: &[f64],
    is_above: impl Fn(f64, f64) -> Result<bool>,
) -> Result<Vec<f64>> {
    let mut found: Vec<f64> = Vec::new();
    for &resolution in resolutions {
        let guess = match found[..] {
            [] => 0.5,
            [only] => only,
            [.., before, last] => last + 0.5 * (last - before),
        };
        found.push(threshold(guess, |ratio| is_above(resolution, ratio))?);
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::{PRECISION, threshold};

    #[test]
    fn the_guess_does_not_change_the_answer() {
        for exact in [0.0004, 0.4913, 0.9999] {
            let from = |guess| threshold(guess, |ratio| Ok(ratio > exact)).unwrap();
            assert!((from(0.5) - exact).abs() <= PRECISION);
            assert!([-1.0, exact, 0.73, 2.0].iter().all(|&guess| from(guess) == from(0.5)));
        }
    }

    #[test]
    fn one_outcome_everywhere_is_an_error() {
        assert!([false, true].iter().all(|&outcome| threshold(0.5, |_| Ok(outcome)).is_err()));
    }
}
