//! Looks between the times of fixed steps for a pulse of the source, a coefficient or a condition that they pass over.
//!
//! Runs that all pass over the same pulse agree, so their differences cannot show it.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use kovaton_equation::kernel::{Scope, Source, SourceProbe};
use kovaton_measure::accuracy::{LeftOut, ROUND_OFF, extremes, range, sawtooth};
use kovaton_spline::ShortWaves;
use kovaton_stencil::{Ends, Simd};

use super::sampler;
use crate::model::Scenario;

/// The source is looked at so many even times, at as many that crowd toward the start, and on so many nodes.
const TIMES: u32 = 8191;
const NODES: usize = 16;
/// One series of steps may hit a pulse by luck, so it must be seen with each of these shares of them.
const SHARES: [f64; 3] = [1.0, 0.77, 0.59];
/// More steps than this see more than the looks do.
const MOST_STEPS: f64 = 4e6;
/// A wall's data are looked at so many times. A wave that has decayed by so many factors of e is gone.
const LOOKS: u32 = 2047;
const E_FOLDS: f64 = 30.0;
/// Steps that leave out more than this share of a source give errors that have no order yet.
const UNRESOLVED: f64 = 0.01;

/// What steps of `time.dt` up to `end` give no sign of, or do not resolve, as a share of all that the source changes.
/// The solution starts and ends within `span`, and is never larger than `reach`. Error control passes over nothing.
pub(crate) fn passed_over(scenario: &Scenario, end: f64, span: (f64, f64), reach: f64) -> f64 {
    let steps = end / scenario.stepping.dt();
    if scenario.stepping.tolerance().is_some() || !(steps > 0.0 && steps < MOST_STEPS) {
        return 0.0;
    }
    let source = scenario.problem.equation().source().filter(|source| source.is_timed());
    let all = source.into_iter().chain(scenario.problem.timed_data());
    all.map(|source| of_one(scenario, source, [end, steps], span, reach)).fold(0.0, f64::max)
}

/// The greatest share of any wall's data that is sent in as `waves` too short for the cells, and is still there at
/// the next frame.
pub(crate) fn too_fast_for(scenario: &Scenario, waves: ShortWaves) -> f64 {
    // After this time such waves have crossed the interval, or have decayed to nothing.
    let lifetime =
        (PI * scenario.solver_grid().cells() as f64 / waves.rates[0]).min(E_FOLDS / waves.damping);
    let of_data = |data: &Arc<Source>| {
        let (at, mut values, mut most) =
            (|time: f64| data.at(0.0, 0.0, time)[0], Vec::new(), 0.0_f64);
        for (look, share) in
            sampler::times(scenario, scenario.end(), LOOKS).into_iter().zip(SHARES.iter().cycle())
        {
            let Some(frame) = scenario.schedule.after(Some(look)) else { continue };
            // Each look is moved to where it matters: within one lifetime of the frame.
            let age = (frame - look) % lifetime;
            // Four samples to a period of the shortest waves. The shares vary that, so that nothing is always aliased.
            let (time, gap) =
                (frame - age, share * (FRAC_PI_2 / waves.fastest).min((frame - age) / 9.0));
            let recent: [f64; 9] = std::array::from_fn(|back| at(time - gap * back as f64));
            most = most.max(sawtooth(&recent, Ends::Open) * libm::exp(-waves.damping * age));
            values.extend([at(look), recent[0]]);
        }
        let (low, high) = extremes(&values);
        if most > ROUND_OFF * high.max(-low) { most / (high - low) } else { 0.0 }
    };
    scenario.problem.timed_data().map(of_data).fold(0.0, f64::max).min(1.0)
}

/// [`passed_over`] for one `source`, or for the data of one condition.
fn of_one(
    scenario: &Scenario,
    source: &Arc<Source>,
    [end, steps]: [f64; 2],
    (low, high): (f64, f64),
    reach: f64,
) -> f64 {
    let grid = scenario.solver_grid();
    let mut probe =
        SourceProbe::new(source, Simd::default(), grid.nodes(), NODES, |node| grid.x(node));
    let even = sampler::times(scenario, end, TIMES);
    let times = Vec::from_iter(even.iter().flat_map(|&time| [time, time * time / end]));
    // No steps resolve a jump, but those of the Fourier scheme end on it.
    let jumps = scenario.problem.switches().and_then(|mut all| all.survey(end, Scope::Jumps));
    let has_jumps = scenario.is_fourier() && jumps.is_some_and(|times| !times.is_empty());
    // A pulse may act on only some values of u, so each node is held at several.
    let with_u_from = |[from, to]: [f64; 2]| {
        probe.hold(|node| from + (to - from) * (0.618_034 * node as f64).fract());
        left_out(&mut probe, &times, [end, steps], has_jumps)
    };
    [[low, high], [high, low], [-reach, reach], [reach, -reach]]
        .map(with_u_from)
        .into_iter()
        .fold(0.0, f64::max)
}

/// The share of what a `probe` sees at many `times` that so many `steps` up to `end` leave out.
fn left_out(
    probe: &mut SourceProbe,
    times: &[f64],
    [end, steps]: [f64; 2],
    has_jumps: bool,
) -> f64 {
    let mut values = vec![0.0; probe.width()];
    // Unequal weights keep the nodes from cancelling.
    let mut at = |time: f64| -> f64 {
        values.fill(0.0);
        // A source may switch on at t = 0.
        probe.add(time.max(1e-14 * end), 1.0, &mut values);
        values.iter().zip(1..).map(|(value, node)| value / f64::from(node)).sum()
    };
    let points = times.iter().map(|&time| (time / end, at(time)));
    let points = Vec::from_iter(points.filter(|point| point.0 < 1.0 && point.1.is_finite()));
    let height = range(&Vec::from_iter(points.iter().map(|point| point.1)));
    let of_share = |share: f64| {
        let count = (share * steps).ceil();
        let samples =
            Vec::from_iter((0..=count as u32).map(|step| at(end * f64::from(step) / count)));
        let places = Vec::from_iter(
            points.iter().map(|&(place, value)| (place * count / (count + 1.0), value)),
        );
        let LeftOut { all, hidden } = LeftOut::new(&samples, Ends::Open, &places);
        if !has_jumps && all > UNRESOLVED * height { all } else { hidden }
    };
    let most = SHARES.map(of_share).into_iter().fold(0.0, f64::max);
    if most > 0.0 { (most / height).min(1.0) } else { 0.0 }
}
