//! What to try after a breakdown, the best first. Another stepper is never offered: none gets a run past a shock.

use kovaton_integrator::{Breakdown, Cause};
use kovaton_measure::accuracy::{range, sawtooth};

use super::{margins, sampler};
use crate::model::Scenario;
use crate::spec::{Edit, tidy};
use crate::warning::Overrides;

/// A grid is too coarse for values whose sawtooth is this share of their range.
const COARSE: f64 = 0.002;

/// Changes that may get a scenario past its `breakdown`, in words and as overrides.
pub(crate) fn ways_past(
    scenario: &Scenario,
    breakdown: &Breakdown,
) -> Vec<(&'static str, Overrides)> {
    let (stepping, grid) = (scenario.stepping, scenario.solver_grid());
    let (low, high) = sampler::span_of(scenario, &breakdown.state);
    let is_rough = |u: &[f64]| scenario.has_grid() && sawtooth(u, grid.ends()) > COARSE * range(u);
    let more_nodes = Edit::ResampledNodes(4.0 * grid.nodes() as f64);
    let finer = ("more nodes, since the grid is too coarse", more_nodes);
    let lacks_capturing =
        sampler::can_form_shocks(scenario, (low, high)) && !scenario.problem.captures_shocks();
    let mut ways = match breakdown.cause {
        Cause::Unbounded { .. } if scenario.is_fourier() => {
            let words = "a shorter step: a blow-up whose time then moves is not real";
            vec![(words, Edit::Step(tidy(0.1 * stepping.dt())))]
        }
        Cause::Unbounded { .. } | Cause::Memory => vec![],
        Cause::Unstable => {
            let shorter = Edit::Step(tidy(0.1 * stepping.dt()));
            vec![("a shorter step", shorter), ("more nodes", more_nodes)]
        }
        Cause::NegativePower => vec![("odd powers", Edit::OddPowers)],
        _ if lacks_capturing => {
            // Waves of both signs make shocks that no modest viscosity resolves.
            let is_mild =
                scenario.problem.equation().mu() < 1e-3 && high.min(-low) < 0.5 * high.max(-low);
            let viscosity = ("viscosity, which multiplies u_xxxx", Edit::Viscosity(1e-3));
            [("capturing the shocks", Edit::Capture(true)), viscosity][..1 + usize::from(is_mild)]
                .to_vec()
        }
        Cause::Unresolved => vec![finer],
        _ if stepping.tolerance().is_some() => vec![],
        _ => {
            let shorter = ("a shorter step", Edit::Step(tidy(0.1 * stepping.dt())));
            let mut ways = vec![("error control", Edit::Tolerance(1e-6)), shorter];
            // A step that is too long also leaves a rough state, but only the grid makes the data rough.
            match [&scenario.initial_state(), &breakdown.state].map(|u| is_rough(u)) {
                [true, _] => ways.insert(0, finer),
                [_, is_rough] => ways.extend(is_rough.then_some(finer)),
            }
            ways
        }
    };
    let is_outside = !(grid.start()..grid.end()).contains(&breakdown.place);
    if let Some(layer) = scenario.layer().filter(|_| is_outside && !ways.is_empty()) {
        let words = "more room beyond the open end, where that place is";
        ways.push((words, margins::more_room(layer, grid)));
    }
    ways.into_iter().map(|(words, edit)| (words, scenario.draft.overrides(&[edit]))).collect()
}
