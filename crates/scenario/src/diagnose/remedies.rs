//! What to try after a breakdown, the best first. Another stepper is never offered: none gets a run past a shock.

use kovaton_equation::kernel::Leaf;
use kovaton_integrator::{Breakdown, Cause};
use kovaton_measure::accuracy::{extremes, range, rough, sawtooth};

use super::{margins, sampler};
use crate::model::Scenario;
use crate::spec::{Edit, tidy};
use crate::warning::Overrides;

/// A grid is too coarse for values whose sawtooth is this share of their range.
const COARSE: f64 = 0.002;

/// A viscosity is this share of the dispersion times the width of the steepest flank of the data. Half of it lets
/// splines follow the collisions of compactons on a few hundred cells.
const OF_DISPERSION: f64 = 1e-3;

const VISCOSITY: &str = "viscosity, which multiplies u_xxxx";

/// Changes that may get a scenario past its `breakdown`, in words and as overrides. A run that `was_refined` by a
/// ladder has tried other grids and steps.
pub(crate) fn ways_past(
    scenario: &Scenario,
    breakdown: &Breakdown,
    was_refined: bool,
) -> Vec<(&'static str, Overrides)> {
    let (stepping, grid) = (scenario.stepping, scenario.solver_grid());
    let (low, high) = sampler::span_of(scenario, &breakdown.state);
    let is_rough = |u: &[f64]| scenario.has_grid() && sawtooth(u, grid.ends()) > COARSE * range(u);
    let more_nodes = Edit::ResampledNodes(grid.nodes_if_cut(4) as f64);
    let finer = ("more nodes, since the grid is too coarse", more_nodes);
    let lacks_capturing =
        sampler::can_form_shocks(scenario, (low, high)) && !scenario.problem.captures_shocks();
    let mut ways = match breakdown.cause {
        Cause::Unbounded { .. } if scenario.is_fourier() => {
            let words = "a shorter step: a blow-up whose time then moves is not real";
            vec![(words, Edit::Step(tidy(0.1 * stepping.dt())))]
        }
        Cause::Unbounded { .. }
        | Cause::Memory
        | Cause::IllPosed { .. }
        | Cause::Conditions { .. } => vec![],
        _ if scenario.degree().is_some() => match stepping.tolerance() {
            Some(_) => vec![viscosity_for_splines(scenario).unwrap_or(("more nodes", more_nodes))],
            None => vec![("error control", Edit::Tolerance(1e-6))],
        },
        Cause::Unstable => {
            let shorter = Edit::Step(tidy(0.1 * stepping.dt()));
            vec![("a shorter step", shorter), ("more nodes", more_nodes)]
        }
        Cause::NegativePower => vec![("odd powers", Edit::OddPowers)],
        _ if lacks_capturing => {
            // Waves of both signs make shocks that no modest viscosity resolves.
            let is_mild =
                scenario.problem.equation().mu() < 1e-3 && high.min(-low) < 0.5 * high.max(-low);
            let viscosity = (VISCOSITY, Edit::Viscosity(1e-3));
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
    ways.retain(|way| !was_refined || (way.0 == VISCOSITY && scenario.degree().is_some()));
    ways.into_iter().map(|(words, edit)| (words, scenario.draft.overrides(&[edit]))).collect()
}

/// A viscosity for an equation of third order on a ring, whose dispersion vanishes with `u`.
fn viscosity_for_splines(scenario: &Scenario) -> Option<(&'static str, Edit<'static>)> {
    let (grid, u) = (scenario.grid(), scenario.initial_state());
    // Between walls it would take one more condition.
    let equation = scenario
        .problem
        .equation()
        .evolution()
        .filter(|equation| equation.orders() == [0, 3] && grid.is_ring())?;
    let slope = |node: usize| (grid.ends().value(&u, node as isize + 1) - u[node]) / grid.dx();
    let dispersion = equation.rest.partial(Leaf::U(3)).along(u.len(), |leaf, node| match leaf {
        Leaf::U(0) => u[node],
        Leaf::U(1) => slope(node),
        Leaf::X => grid.x(node),
        _ => 0.0,
    });
    let (least, most) = extremes(&Vec::from_iter(dispersion.into_iter().map(f64::abs)));
    let width = range(&u) / (0..u.len()).map(|node| slope(node).abs()).fold(0.0, f64::max);
    let mu = rough(OF_DISPERSION * most * width, f64::round);
    (least <= 0.1 * most && mu.is_normal()).then_some((VISCOSITY, Edit::Viscosity(mu)))
}
