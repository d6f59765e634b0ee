//! Looks between the times of fixed steps for a pulse of the source, or of a coefficient, that they pass over.
//!
//! Runs that all pass over the same pulse agree, so their differences cannot show it.

use kovaton_equation::kernel::SourceProbe;
use kovaton_measure::accuracy::{LeftOut, extremes, range};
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

/// The largest pulse of which steps of `time.dt` give no sign up to `end`, as a share of all that the source changes.
/// The solution has values like those of `u`.
pub(crate) fn passed_over(scenario: &Scenario, end: f64, u: &[f64]) -> f64 {
    let (grid, steps) = (scenario.solver_grid(), end / scenario.stepping.dt());
    let source = scenario.problem.equation().source().filter(|source| source.is_timed());
    let Some(source) = source.filter(|_| steps > 0.0 && steps < MOST_STEPS) else { return 0.0 };
    let mut probe =
        SourceProbe::new(source, Simd::default(), grid.nodes(), NODES, |node| grid.x(node));
    let (low, high) = extremes(u);
    probe.hold(|_| if high > -low { high } else { low });
    let mut values = vec![0.0; probe.width()];
    // Unequal weights keep the nodes from cancelling.
    let mut at = |time: f64| -> f64 {
        values.fill(0.0);
        probe.add(time, 1.0, &mut values);
        values.iter().zip(1..).map(|(value, node)| value / f64::from(node)).sum()
    };
    let even = sampler::times(scenario, end, TIMES);
    let times = even.iter().flat_map(|&time| [time, time * time / end]);
    let points = times.map(|time| (time / end, at(time)));
    let points = Vec::from_iter(points.filter(|point| point.0 < 1.0 && point.1.is_finite()));
    let mut hidden = |share: f64| {
        let count = (share * steps).ceil();
        let samples =
            Vec::from_iter((0..count as u32).map(|step| at(end * f64::from(step) / count)));
        LeftOut::new(&samples, Ends::Open, &points).hidden
    };
    let hidden = SHARES.map(&mut hidden).into_iter().fold(0.0, f64::max);
    if hidden > 0.0 {
        (hidden / range(&Vec::from_iter(points.iter().map(|point| point.1)))).min(1.0)
    } else {
        0.0
    }
}
