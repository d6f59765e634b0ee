//! Looks at a source, or at the data of a wall, between the stages of a step, where a pulse or a jump could hide.
//!
//! With `u` held still, a step integrates the source by the quadrature rule of its stages. A far
//! finer rule shows what that misses.

use kovaton_equation::kernel::SourceProbe;
use kovaton_lanes::Simd;

use crate::problem::Problem;
use crate::stepper::State;
use crate::tableau::Tableau;

/// The nodes of the fine watch.
pub(crate) const FEW_NODES: usize = 256;
/// The looks of the fine watch are at most this share of the time apart.
const FINE: f64 = 1.0 / 4000.0;
/// The spacing of the looks of the coarse watch, of all nodes, where a look costs a good part of an
/// iteration.
const COARSE: f64 = 1.0 / 200.0;
/// Lobatto's rule of five points on [0, 1]. A third of a panel is its widest gap.
const LOBATTO: [(f64, f64); 5] = [
    (0.0, 1.0 / 20.0),
    (0.172_673_164_646_011_43, 49.0 / 180.0),
    (0.5, 16.0 / 45.0),
    (0.827_326_835_353_988_6, 49.0 / 180.0),
    (1.0, 1.0 / 20.0),
];
/// After so many fixed steps, the looks would be two steps apart, and see less than the steps do.
const WATCHED_STEPS: u32 = (2.0 / FINE) as u32;

#[derive(Debug)]
pub(crate) struct Watch {
    probe: SourceProbe,
    /// The share of the time between looks.
    spacing: f64,
    /// The abscissae and weights of a step.
    rule: Vec<(f64, f64)>,
    /// What has been missed at each node of the probe.
    missed: Vec<f64>,
    /// Whether it looks at data of a wall, which are values of `u` and not rates.
    is_of_a_wall: bool,
}

impl Watch {
    /// The watches of a `problem`, for steps that are taken in so many `parts`: a fine one of its source, a coarse
    /// one of the whole grid if that has more nodes, and one for each wall's data.
    pub(crate) fn all(problem: &Problem, simd: Simd, tableau: &Tableau, parts: u8) -> Vec<Self> {
        let nodes = problem.grid().nodes();
        let looks = [(FEW_NODES, FINE), (nodes, COARSE)]
            .into_iter()
            .take(1 + usize::from(nodes > FEW_NODES));
        let is_timed = problem.equation().source().is_some_and(|source| source.is_timed());
        let of_source = looks
            .filter(|_| is_timed)
            .filter_map(|(nodes, spacing)| Some((problem.probe(simd, nodes)?, spacing, false)));
        let of_walls = problem
            .timed_data()
            .map(|data| (SourceProbe::new(data, simd, 1, 1, |_| 0.0), FINE, true));
        let size = 1.0 / f64::from(parts);
        let part = |k| tableau.quadrature().map(move |(c, b)| (f64::from(k) + c, b));
        let watch = |(probe, spacing, is_of_a_wall): (SourceProbe, f64, bool)| Self {
            missed: vec![0.0; probe.width()],
            rule: (0..parts).flat_map(part).map(|(c, b)| (c * size, b * size)).collect(),
            probe,
            spacing,
            is_of_a_wall,
        };
        of_source.chain(of_walls).map(watch).collect()
    }

    /// Whether a step of `dt` from `state` misses more than the `tolerance` and an `allowance`. A look that is not
    /// a number counts as missed.
    pub(crate) fn misses(
        &mut self,
        state: &State,
        dt: f64,
        tolerance: f64,
        allowance: f64,
    ) -> bool {
        self.missed.fill(0.0);
        let added = self.add_step(state.time, dt);
        let size = if self.is_of_a_wall { state.height * dt } else { state.height };
        self.most_missed(f64::INFINITY) > tolerance * size.max(added) + allowance
    }

    /// Holds the solution `u` for the looks ahead, and returns the size of the source just after `time`. That is
    /// the height of a jump there, and stays modest at a pole.
    pub(crate) fn hold(&mut self, u: impl Fn(usize) -> f64, time: f64, first_dt: f64) -> f64 {
        self.probe.hold(u);
        let later = time + 0.5 * self.spacing * time.max(first_dt);
        let size = self.probe.add(later, 0.0, &mut self.missed);
        if size.is_finite() { size } else { 0.0 }
    }

    /// The most that steps of `dt` had missed by any time up to `end`, with the solution at `u`.
    pub(crate) fn look_back(mut self, u: impl Fn(usize) -> f64, dt: f64, end: f64) -> f64 {
        self.probe.hold(u);
        let starts = (0..WATCHED_STEPS).map(|step| f64::from(step) * dt);
        let missed = starts.take_while(|&time| time < end).map(|time| {
            self.add_step(time, dt.min(end - time));
            self.probe.damp(dt, &mut self.missed);
            self.most_missed(0.0)
        });
        missed.fold(0.0, f64::max)
    }

    /// About how many values it has looked at in so many `steps`. The gap between looks grows with the
    /// time, so most of them are in the first steps, which are taken to span a factor of e^10.
    pub(crate) fn looks_in(&self, steps: u64) -> f64 {
        let in_panels = 10.0 * LOBATTO.len() as f64 / (3.0 * self.spacing);
        self.probe.width() as f64
            * (in_panels + (steps as usize * (self.rule.len() + LOBATTO.len())) as f64)
    }

    fn add_step(&mut self, time: f64, dt: f64) -> f64 {
        // The first step starts at t = 0, so its own length sets the gap.
        let gap = self.spacing * time.max(0.5 * dt);
        let panels = (dt / (3.0 * gap)).ceil().max(1.0);
        let panel = |k| LOBATTO.map(|(c, b)| ((f64::from(k) + c) / panels, -b / panels));
        let mut add =
            |(c, b): (f64, f64)| -b * dt * self.probe.add(time + c * dt, b * dt, &mut self.missed);
        self.rule.iter().for_each(|&stage| _ = add(stage));
        (0..panels as u32).flat_map(panel).map(add).filter(|added| added.is_finite()).sum()
    }

    /// The largest of the missed sums. Each that is not a number is first replaced by `unknown`.
    fn most_missed(&mut self, unknown: f64) -> f64 {
        self.missed.iter_mut().filter(|sum| !sum.is_finite()).for_each(|sum| *sum = unknown);
        self.missed.iter().fold(0.0, |most, missed| missed.abs().max(most))
    }
}
