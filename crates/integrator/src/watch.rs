//! Looks at a source between the stages of a step, where a pulse or a jump could hide.
//!
//! With `u` held still, a step integrates the source by the quadrature rule of its stages. A far
//! finer rule shows what that misses.

use kovaton_equation::kernel::SourceProbe;

use crate::stepper::{State, Stepper};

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
}

impl Watch {
    /// The fine watch, for steps that are taken in so many `parts`. There is none without a source in `t`.
    pub(crate) fn fine(stepper: &Stepper, parts: u8) -> Option<Self> {
        Self::new(stepper, parts, FEW_NODES, FINE)
    }

    /// The coarse watch, of the whole grid, if that has more nodes than the fine watch.
    pub(crate) fn coarse(stepper: &Stepper, parts: u8) -> Option<Self> {
        let nodes = Some(stepper.newton.arcs.nodes()).filter(|&nodes| nodes > FEW_NODES)?;
        Self::new(stepper, parts, nodes, COARSE)
    }

    fn new(stepper: &Stepper, parts: u8, nodes: usize, spacing: f64) -> Option<Self> {
        let (problem, size) = (&stepper.newton.problem, 1.0 / f64::from(parts));
        problem.equation().source().filter(|source| source.is_timed())?;
        let probe = problem.probe(stepper.newton.team.simd, nodes)?;
        let part = |k| stepper.tableau.quadrature().map(move |(c, b)| (f64::from(k) + c, b));
        let rule = (0..parts).flat_map(part).map(|(c, b)| (c * size, b * size)).collect();
        Some(Self { missed: vec![0.0; probe.width()], probe, spacing, rule })
    }

    /// The most that a step of `dt` from `time` misses, and the most that the source adds in it.
    /// A look that is not a number counts as missed.
    pub(crate) fn look_ahead(&mut self, time: f64, dt: f64) -> (f64, f64) {
        self.missed.fill(0.0);
        let added = self.add_step(time, dt);
        (self.most_missed(f64::INFINITY), added)
    }

    /// Holds `state` for the looks ahead, and returns the size of the source just after it. That is
    /// the height of a jump there, and stays modest at a pole.
    pub(crate) fn hold(&mut self, stepper: &Stepper, state: &State, first_dt: f64) -> f64 {
        self.probe.hold(|node| stepper.newton.arcs.value(&state.u, node));
        let later = state.time + 0.5 * self.spacing * state.time.max(first_dt);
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
