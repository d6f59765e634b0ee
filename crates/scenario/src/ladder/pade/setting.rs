//! The keys that a ladder chooses for a rung.

use kovaton_ends::Layer;
use kovaton_measure::accuracy::{extremes, over, rough};
use kovaton_stencil::Stencil;

use super::super::first::{given_cells, showing_the_data};
use super::super::step::{Plan, Step};
use crate::data::PlacedWave;
use crate::diagnose::{Curves, STILL, beyond, sampler};
use crate::limits::TIGHTEST;
use crate::model::Scenario;
use crate::spec::{Edit, Scheme};

/// The first rung has at least so many nodes.
const FIRST_NODES: usize = 32;
/// What halving the spacing gains at fourth order.
const FOURTH_ORDER: f64 = 16.0;
/// The loosest tolerance. Following a shock more closely costs much, and gains nothing.
const LOOSEST: f64 = 1e-2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Setting {
    pub(super) nodes: usize,
    pub(super) tolerance: f64,
    pub(super) captures: bool,
    pub(super) max_dt: f64,
    /// The absorbing layer, or `None` on a ring.
    pub(super) layer: Option<Layer>,
}

impl Setting {
    /// The coarsest that can show anything of the data.
    pub(super) fn first(curves: &Curves, accuracy: f64) -> Self {
        let scenario = curves.scenario;
        let nodes = showing_the_data(curves, given_cells(scenario).unwrap_or(FIRST_NODES));
        let u = scenario.initial.sample(scenario.grid_of(nodes));
        let tolerance = rough(0.1 * accuracy.sqrt(), f64::floor).min(LOOSEST);
        let (max_dt, layer) = (scenario.stepping.max_dt(), beyond::layer_for(scenario, accuracy));
        let plain = Self { nodes, tolerance, captures: false, max_dt, layer };
        if expects_shocks(scenario, &u) { plain.capturing() } else { plain }
    }

    /// The keys that a `step` was run with.
    pub(super) fn of(step: &Step) -> Self {
        let scenario = step.rung.scenario();
        let (nodes, captures) = (scenario.grid().nodes(), scenario.problem.captures_shocks());
        let (tolerance, max_dt) =
            (scenario.stepping.tolerance().unwrap_or(LOOSEST), scenario.stepping.max_dt());
        Self { nodes, tolerance, captures, max_dt, layer: scenario.layer() }
    }

    pub(super) fn capturing(self) -> Self {
        Self { captures: true, tolerance: LOOSEST, ..self }
    }

    /// The setting on so many `nodes`, with this `tolerance` and steps of at most `max_dt`.
    pub(super) fn with(self, nodes: usize, tolerance: f64, max_dt: f64) -> Self {
        let max_dt = max_dt.min(self.max_dt);
        let max_dt = if max_dt.is_finite() { rough(max_dt, f64::floor) } else { max_dt };
        let tolerance = rough(tolerance, f64::floor).clamp(TIGHTEST, LOOSEST);
        Self { nodes, tolerance, max_dt, ..self }
    }

    /// The setting on so many `nodes`, with a tolerance that is `tighter` by this factor.
    pub(super) fn tightened(self, nodes: usize, tighter: f64) -> Self {
        // Steps that stayed at a limit would hide their error, which is of sixth order.
        self.with(nodes, self.tolerance / tighter, self.max_dt / libm::pow(tighter, 1.0 / 6.0))
    }

    /// The rung with these keys, which may be one that `follows` the last, and takes about so much `work`.
    pub(super) fn plan(self, follows: bool, work: f64) -> Plan {
        let mut edits = vec![Edit::Scheme(Scheme::Pade), Edit::Auto];
        edits.extend([Edit::Tolerance(self.tolerance), Edit::Capture(self.captures)]);
        edits.extend(self.max_dt.is_finite().then_some(Edit::MaxStep(self.max_dt)));
        edits.extend(self.layer.map(Edit::Layer));
        Plan { nodes: self.nodes, edits, follows, work }
    }
}

/// Whether the data `u` will form shocks that nothing smooths. Waves that are held still form none.
pub(crate) fn expects_shocks(scenario: &Scenario, u: &[f64]) -> bool {
    let (equation, initial) = (scenario.problem.equation(), &scenario.initial);
    let is_still = |placed: &PlacedWave| (placed.wave.velocity() + equation.c0()).abs() <= STILL;
    let is_steady = initial.is_of_waves() && initial.waves.iter().all(is_still);
    let (low, high) = extremes(u);
    // Without dispersion, smooth data stay so until their characteristics cross.
    // The speed may peak between two neighbouring values, and be the same at both.
    let speeds = |j: isize| {
        let span = (u[j as usize], scenario.grid().ends().value(u, j + 1));
        let (slowest, fastest) = match (span.1 - span.0).abs() > 0.01 * (high - low) {
            true => over(span, |u| equation.f(u).slope),
            false => (equation.f(span.0).slope, equation.f(span.1).slope),
        };
        (fastest - slowest).abs()
    };
    let crossing =
        scenario.grid_of(u.len()).dx() / (0..u.len() as isize).map(speeds).fold(0.0, f64::max);
    let stays_smooth =
        u.iter().all(|&u| equation.g(u).slope == 0.0) && scenario.end() < 0.9 * crossing;
    let is_safe = (is_steady || stays_smooth) && equation.source().is_none();
    is_inviscid(scenario) && !is_safe && sampler::can_form_shocks(scenario, (low, high))
}

pub(super) fn is_inviscid(scenario: &Scenario) -> bool {
    scenario.problem.equation().mu() == 0.0 && scenario.problem.equation().nu() == 0.0
}

/// The most by which halving the spacing can be trusted to divide the error of a solution from
/// `low` to `high` that has no shocks.
pub(super) fn gain(scenario: &Scenario, (low, high): (f64, f64)) -> f64 {
    let equation = scenario.problem.equation();
    let is_fourth = matches!(scenario.problem.stencil(), Stencil::DeFrutos | Stencil::Pade6)
        && equation.mu() == 0.0;
    let has_edges = equation.nu() == 0.0 && sampler::can_form_shocks(scenario, (low, high));
    let is_smooth = is_fourth && !has_edges && !scenario.problem.captures_shocks();
    if is_smooth || !scenario.has_grid() {
        return FOURTH_ORDER;
    }
    // Where g goes as u^n, the edge of a compacton goes as x^(2/(n - 1)), and so does its error.
    let near_zero = 1e-3 * if high > -low { high } else { low };
    let power = libm::log2(equation.g(2.0 * near_zero).slope / equation.g(near_zero).slope);
    let is_sharp = has_edges && equation.mu() == 0.0 && power > 1.0;
    if is_sharp { libm::exp2(2.0 / power) } else { 4.0 }
}
