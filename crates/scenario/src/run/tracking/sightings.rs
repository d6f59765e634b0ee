//! Finds the pulses and the fronts of one frame.

use kovaton_equation::Family;
use kovaton_equation::kernel::Leaf;
use kovaton_fourier::Interpolant;
use kovaton_measure::accuracy::extremes;
use kovaton_measure::waves::{Scene, Sighting};
use kovaton_measure::{Front, Pulse};
use kovaton_stencil::Grid;
use kovaton_store::Frame;

use super::Simulation;
use crate::model::Scenario;

/// With open ends, the range of a frame counts as at least this share of the initial one.
const FAINT: f64 = 0.2;
/// The most pulses of one frame that are looked at, unless the scenario has more waves.
const MOST_PULSES: usize = 50;
/// A top is round if its curvature times the square of its width is over this share of its height. A parabola has 4.
const ROUND: f64 = 1.0;

impl Simulation {
    /// The waves of a `frame` from left to right, and the count of smaller ones that are left out.
    pub(super) fn sightings(&mut self, frame: &Frame) -> (Vec<Sighting>, usize) {
        let (scenario, u) = (&self.scenario, &frame.u[..]);
        let (grid, c0, (low, high)) =
            (scenario.grid(), scenario.problem.equation().c0(), extremes(u));
        // What is left in a window after its waves have gone is no wave.
        let faint = scenario.margin.as_ref().map_or(0.0, |margin| FAINT * margin.height);
        let prominence = scenario.prominence * (high - low).max(1e-9 * high.abs()).max(faint);
        // Waves of [[wave]] alone sit on zero, however much of the ring they fill.
        let find =
            if scenario.initial.is_of_waves() { Pulse::find } else { Pulse::against_background };
        let mut pulses = find(grid, u, prominence);
        pulses.sort_by(|a, b| b.height.abs().total_cmp(&a.height.abs()));
        let left_out =
            pulses.split_off(MOST_PULSES.max(scenario.waves().len()).min(pulses.len())).len();

        let may_have_waves = !pulses.is_empty() || grid.is_open();
        let rate = may_have_waves.then(|| self.engine.rate(scenario, frame)).flatten();
        let scene =
            Scene { grid, u, rate: rate.as_deref(), c0, drift: &drift(scenario, frame.time) };
        let look = if scenario.has_grid() { Scene::pulse } else { Scene::lattice_pulse };
        let mut all = Vec::from_iter(pulses.iter().map(|pulse| look(&scene, pulse)));
        if scenario.is_fourier() {
            let curves =
                (Interpolant::new(grid, u), rate.as_ref().map(|rate| Interpolant::new(grid, rate)));
            for (seen, pulse) in all.iter_mut().zip(&pulses) {
                move_to_the_top(seen, (pulse, grid, u), &curves, c0);
            }
        }
        all.extend(fronts_in(scenario, &scene));
        all.sort_by(|a, b| a.position.total_cmp(&b.position));
        (all, left_out)
    }
}

/// The velocity of long linear waves at `time`, as a function of the level and of `x`.
pub(super) fn drift(scenario: &Scenario, time: f64) -> impl Fn(f64, f64) -> f64 {
    let equation = scenario.problem.equation();
    let general = (equation.family() == Family::General).then(|| equation.evolution()).flatten();
    let factor = general.map(|general| general.rest.partial(Leaf::U(1)));
    move |level, x| match &factor {
        Some(factor) => factor.at(|leaf| match leaf {
            Leaf::U(0) => level,
            Leaf::X => x,
            Leaf::T => time,
            _ => 0.0,
        }),
        None => equation.c0() + equation.f(level).slope,
    }
}

/// Puts a wave that is `seen` at the top of its `pulse` on the interpolant `curve`. A flat top has no sharp place, and so stays
/// at the centre of the pulse. The speed of the top comes from the `rate`, unless the whole pulse travels, which shows it with less noise.
fn move_to_the_top(
    seen: &mut Sighting,
    (pulse, grid, u): (&Pulse, Grid, &[f64]),
    (curve, rate): &(Interpolant, Option<Interpolant>),
    c0: f64,
) {
    let Some(top) = pulse.highest_node(u).and_then(|node| curve.top_near(grid.x(node))) else {
        return;
    };
    let [amplitude, _, curvature] = curve.at(top);
    seen.set_amplitude(amplitude);
    if -curvature * pulse.width * pulse.width / pulse.height > ROUND {
        seen.position = top;
        if let (Some(rate), Some(_), None) = (rate, seen.speed, seen.disturbance()) {
            seen.speed = Some(-rate.at(top)[1] / curvature - c0);
        }
    }
}

/// The fronts between the two levels of the kinks of `scenario`, or else of its open ends. There are none if
/// `u` passes half their height more often than those explain, as in a train of waves.
fn fronts_in(scenario: &Scenario, scene: &Scene) -> Vec<Sighting> {
    let Some(margin) = &scenario.margin else { return Vec::new() };
    let kinks = Vec::from_iter(scenario.waves().iter().filter(|placed| placed.wave.is_front()));
    let first = kinks.first().filter(|_| scenario.initial.is_of_waves());
    let [a, b] = first.map_or(margin.levels, |kink| kink.wave.levels());
    // Between levels that are equally far from zero, the one that rises is the kink.
    let tie = 1e-3 * (b - a);
    let (base, top) = if a.abs() <= b.abs() + tie { (a, b) } else { (b, a) };
    let fronts = Front::find(scene.grid, scene.u, base.midpoint(top));
    if (top - base).abs() <= scenario.prominence * margin.height
        || fronts.len() > kinks.len().max(1)
    {
        return Vec::new();
    }
    fronts.iter().map(|front| scene.front(front, [base, top])).collect()
}
