//! The limit of a number as a resolution goes to zero, by Richardson's extrapolation.

/// Changes that shrink more slowly than this power of the resolution count as not converging.
const LEAST_ORDER: f64 = 1.0 / 3.0;

/// A number at one resolution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sample {
    pub(crate) resolution: f64,
    pub(crate) value: f64,
    /// How far the value may be off for reasons other than the resolution.
    pub(crate) tolerance: f64,
}

/// What a number tends to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    /// The extrapolated value.
    pub value: f64,
    /// A bound on the whole extrapolation. So the finest run lies within it, and so should any finer.
    pub error: f64,
    /// The observed order, or `None` if the last change is within the tolerances.
    pub order: Option<f64>,
}

/// The limit of three samples whose resolutions fall by a constant factor, or `None` if they do not
/// converge: if their changes differ in sign, or shrink too slowly.
///
/// The error is the sum of all changes still to come, at the slowest decay that the tolerances allow.
/// That decay is taken as no faster than the method's `design_order` gives, since a last change
/// can be small by luck.
pub(crate) fn limit([coarse, middle, fine]: [Sample; 3], design_order: f64) -> Option<Limit> {
    let (first, last) = (middle.value - coarse.value, fine.value - middle.value);
    let (first_noise, last_noise) =
        (coarse.tolerance + middle.tolerance, middle.tolerance + fine.tolerance);
    let (first_shows, last_shows) = (first.abs() > first_noise, last.abs() > last_noise);
    if !first_shows {
        let settled = Limit { value: fine.value, error: first_noise + last_noise, order: None };
        return (!last_shows).then_some(settled);
    }
    let refinement = fine.resolution / middle.resolution;
    let slowest = (last.abs() + last_noise) / (first.abs() - first_noise);
    if slowest > libm::pow(refinement, LEAST_ORDER) || (last_shows && first * last < 0.0) {
        return None;
    }
    let decay = slowest.max(libm::pow(refinement, design_order));
    let error = fine.tolerance + (first.abs() + first_noise) * decay * decay / (1.0 - decay);
    let observed = last_shows.then_some(last / first);
    Some(Limit {
        value: fine.value + observed.map_or(0.0, |decay| last * decay / (1.0 - decay)),
        error,
        order: observed.map(|decay| libm::log(decay) / libm::log(refinement)),
    })
}

#[cfg(test)]
mod tests {
    use super::{Limit, Sample, limit};

    fn limit_of(values: [f64; 3], tolerance: f64, design_order: f64) -> Option<Limit> {
        let sample =
            |k: usize| Sample { resolution: [0.4, 0.2, 0.1][k], value: values[k], tolerance };
        limit(std::array::from_fn(sample), design_order)
    }

    #[test]
    fn a_power_law_gives_its_limit_and_its_order() {
        for order in [0.5, 1.0, 2.0, 4.0] {
            let at = |h: f64| 3.0 - 2.0 * libm::pow(h, order);
            let found = limit_of([0.4, 0.2, 0.1].map(at), 0.0, order).unwrap();
            assert!((found.value - 3.0).abs() < 1e-12, "{found:?}");
            assert!((found.order.unwrap() - order).abs() < 1e-9, "{found:?}");
            assert!((found.error - (3.0 - at(0.1))).abs() < 1e-12, "{found:?}");
        }
    }

    #[test]
    fn the_error_covers_a_second_term_and_the_finer_runs() {
        for second in [-0.8, -0.3, 0.5, 2.0] {
            let at = |h: f64| 1.0 + h + second * h * h;
            let found = limit_of([0.4, 0.2, 0.1].map(at), 0.0, 1.0).unwrap();
            for h in [0.1, 0.05, 0.01, 0.0] {
                assert!((at(h) - found.value).abs() <= found.error + 1e-12, "{second}: {found:?}");
            }
        }
    }

    #[test]
    fn a_last_change_that_is_small_by_luck_does_not_shrink_the_error() {
        let found = limit_of([1.0, 2.0, 2.001], 0.0, 1.0).unwrap();
        assert_eq!(found.error, 0.5);
    }

    #[test]
    fn growth_drift_and_zigzag_do_not_converge() {
        for values in [[3.045, 3.099, 6.92], [1.0, 2.0, 3.0], [1.0, 2.0, 1.7], [1.0, 1.0, 1.1]] {
            assert_eq!(limit_of(values, 1e-3, 1.0), None, "{values:?}");
        }
    }

    #[test]
    fn tolerances_widen_the_error_and_can_hide_the_order() {
        let values = [1.4, 1.2, 1.1];
        let error = |tolerance| limit_of(values, tolerance, 1.0).map(|found| found.error);
        assert!(error(0.005).unwrap() > 1.3 * error(0.0).unwrap());
        assert_eq!(error(0.04), None);
        assert_eq!(
            limit_of(values, 0.125, 1.0),
            Some(Limit { value: 1.1, error: 0.5, order: None })
        );
    }
}
