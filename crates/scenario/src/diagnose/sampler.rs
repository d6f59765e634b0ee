//! Where and when formulas are looked at, and what they show of the equation.

use kovaton_equation::Formula;
use kovaton_equation::kernel::{Growth, Scope};
use kovaton_measure::accuracy::{extremes, over, spread};

use crate::model::Scenario;

/// The places, and the times, at which the slope of a source is looked at.
const FEW: u32 = 8;

/// The centres of the pulses of the initial data.
pub(crate) fn centres(scenario: &Scenario) -> Vec<f64> {
    let mut centres = scenario.initial.formula.as_ref().map_or(Vec::new(), Formula::centres);
    centres.extend(scenario.waves().iter().map(|placed| placed.center));
    centres
}

/// About `count` times up to `end` at which to look at the source, with up to as many that it names.
pub(crate) fn times(scenario: &Scenario, end: f64, count: u32) -> Vec<f64> {
    let named = scenario.problem.switches().and_then(|mut all| all.survey(end, Scope::All));
    let mut named = named.unwrap_or_default();
    named.truncate(count as usize);
    let is_timed = scenario.problem.equation().source().is_some_and(|source| source.is_timed())
        || scenario.problem.timed_data().next().is_some();
    spread([0.0, end], if is_timed { count } else { 1 }, &named)
}

/// How fast the equation makes a small change of `u` grow, for `u` within `span`.
pub(crate) fn growth(scenario: &Scenario, span: (f64, f64)) -> Growth {
    let (equation, grid) = (scenario.problem.equation(), scenario.grid());
    let Some(source) = equation.source() else {
        return equation.growth([[span.0, grid.start(), 0.0]].into_iter());
    };
    let places = spread([grid.start(), grid.end()], FEW, &source.centres(0.0)[0]);
    let span = [spread([span.0, span.1], 2 * FEW, &[]), vec![span.1]].concat();
    let times = times(scenario, scenario.end(), FEW);
    let points = times.iter().flat_map(|&t| places.iter().map(move |&x| (x, t)));
    let points = Vec::from_iter(points);
    equation.growth(span.iter().flat_map(|&u| points.iter().map(move |&(x, t)| [u, x, t])))
}

/// The size to which the equation can bring an `error` in a solution within `span`, by the end.
pub(crate) fn amplified(scenario: &Scenario, error: f64, span: (f64, f64)) -> f64 {
    if error > 0.0 { error * libm::exp(growth(scenario, span).rate * scenario.end()) } else { 0.0 }
}

/// Whether all dispersion vanishes somewhere in or near the `span` of `u`, and a flux is not linear.
pub(crate) fn can_form_shocks(scenario: &Scenario, span: (f64, f64)) -> bool {
    let equation = scenario.problem.equation();
    let (least, most) = over(span, |u| equation.g(u).slope.abs());
    let (slowest, fastest) = over(span, |u| equation.f(u).slope);
    let is_smoothed = !scenario.has_grid() || equation.alpha() > 0.0;
    !is_smoothed && least <= 0.1 * most && (most > 0.0 || fastest > slowest)
}

/// The least and the greatest of the values `u`, and of the levels beyond any open ends.
pub(crate) fn span_of(scenario: &Scenario, u: &[f64]) -> (f64, f64) {
    let levels = scenario.margin.iter().flat_map(|margin| margin.levels);
    levels.fold(extremes(u), |(low, high), level| (low.min(level), high.max(level)))
}
