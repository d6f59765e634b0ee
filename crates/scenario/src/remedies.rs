//! What to try after a breakdown, the best first.
//!
//! Another stepper or a finer grid is never offered: neither gets a run past a shock.

use kovaton_integrator::{Breakdown, Cause};
use kovaton_measure::accuracy::extremes;

use crate::edit::Edit;
use crate::scenario::Scenario;
use crate::schedule::tidy;
use crate::warning::Overrides;

impl Scenario {
    /// Changes that may get this scenario past its `breakdown`, each with its `--set`.
    pub fn remedies(&self, breakdown: &Breakdown) -> Vec<String> {
        self.ways_past(breakdown).into_iter().map(|way| way.0).collect()
    }

    /// The same, each with its overrides as data.
    pub(crate) fn ways_past(&self, breakdown: &Breakdown) -> Vec<(String, Overrides)> {
        let (stepping, (low, high)) = (self.stepping, self.span_of(&breakdown.state));
        let mut ways = match breakdown.cause {
            Cause::Unbounded { .. } | Cause::Memory => vec![],
            Cause::NegativePower => vec![("odd powers", Edit::OddPowers)],
            _ if self.can_form_shocks(low, high) && !self.problem.captures_shocks() => {
                // Waves of both signs make shocks that no modest viscosity resolves.
                let mild =
                    self.problem.equation().mu() < 1e-3 && high.min(-low) < 0.5 * high.max(-low);
                let viscosity =
                    mild.then_some(("viscosity, which multiplies u_xxxx", Edit::Viscosity(1e-3)));
                [("capturing the shocks", Edit::Capture(true))]
                    .into_iter()
                    .chain(viscosity)
                    .collect()
            }
            Cause::Unresolved => {
                vec![("more nodes", Edit::ResampledNodes(4.0 * self.grid().nodes() as f64))]
            }
            _ if stepping.tolerance().is_some() => vec![],
            _ => vec![
                ("error control", Edit::Tolerance(1e-6)),
                ("a shorter step", Edit::Step(tidy(0.1 * stepping.dt()))),
            ],
        };
        let is_outside = !(self.grid().start()..self.grid().end()).contains(&breakdown.place);
        if let Some(layer) = self.layer().filter(|_| is_outside && !ways.is_empty()) {
            ways.push((
                "more room beyond the open end, where that place is",
                self.more_room(layer),
            ));
        }
        let ways = ways.into_iter().map(|(words, edit)| (words, self.draft.overrides(edit)));
        ways.map(|(words, set)| (format!("{words} ({set})"), set)).collect()
    }

    /// The least and the greatest of the values `u`, and of the levels beyond any open ends.
    pub(crate) fn span_of(&self, u: &[f64]) -> (f64, f64) {
        let levels = self.margin.iter().flat_map(|margin| margin.levels);
        levels.fold(extremes(u), |(low, high), level| (low.min(level), high.max(level)))
    }

    /// Whether all dispersion vanishes somewhere in or near the range of `u`, and a flux is not linear.
    pub(crate) fn can_form_shocks(&self, low: f64, high: f64) -> bool {
        const SAMPLES: u32 = 64;
        let equation = self.problem.equation();
        let over_range = |slope: &dyn Fn(f64) -> f64| {
            let values =
                (0..=SAMPLES).map(|k| low + (high - low) * f64::from(k) / f64::from(SAMPLES));
            extremes(&Vec::from_iter(values.map(slope)))
        };
        let (least, most) = over_range(&|u| equation.g(u).slope.abs());
        let (slowest, fastest) = over_range(&|u| equation.f(u).slope);
        let is_smoothed = !self.has_grid() || equation.alpha() > 0.0;
        !is_smoothed && least <= 0.1 * most && (most > 0.0 || fastest > slowest)
    }
}
