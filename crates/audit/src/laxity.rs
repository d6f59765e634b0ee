//! Finds criteria that would pass a wrong result.

use anyhow::Result;

use crate::claims::Claim;
use crate::criterion::Criterion;
use crate::readings::Readings;
use crate::statement::evaluate;

/// A criterion with two sides must notice an error by this factor, either way.
const TWO_SIDED: f64 = 1.5;
/// One with a single limit must notice this factor, in the distance from its origin.
const ONE_SIDED: f64 = 3.0;

/// A wrong value that the claim's criterion accepts, if there is one. The wrong values are the
/// claim's own `contrary` ones, or else the measurement that passed with a modest error.
pub(crate) fn accepted_wrong_value(claim: &Claim, readings: &Readings) -> Result<Option<f64>> {
    let accepts = |value: &f64| claim.criterion.accepts(Some(*value));
    let measured = [false, true].into_iter().filter_map(|variant| {
        readings.exactly(&claim.key.clone().on_variant(variant)).ok()?.value()
    });
    let wrong: Vec<f64> = match &claim.contrary[..] {
        [] => measured.filter(accepts).take(1).flat_map(|value| spoilt(claim, value)).collect(),
        stated => {
            stated.iter().map(|formula| evaluate(formula, readings)).collect::<Result<_>>()?
        }
    };
    Ok(wrong.into_iter().find(accepts))
}

fn spoilt(claim: &Claim, value: f64) -> Vec<f64> {
    let (limit, worst): (f64, fn(f64, f64) -> f64) = match claim.criterion {
        Criterion::Near(..) | Criterion::Between(..) => {
            return vec![value * TWO_SIDED, value / TWO_SIDED];
        }
        Criterion::BreaksDown => return Vec::new(),
        Criterion::AtMost(limit) | Criterion::Below(limit) => (limit, f64::max),
        Criterion::AtLeast(limit) | Criterion::Above(limit) => (limit, f64::min),
    };
    let origin = claim.origin.unwrap_or(0.0);
    let distance = value - origin;
    if value == limit {
        // No limit could be tighter.
        Vec::new()
    } else if limit == origin {
        // The sign is the claim.
        vec![origin - distance]
    } else {
        vec![origin + worst(distance * ONE_SIDED, distance / ONE_SIDED)]
    }
}
