//! Recognises the scenario's waves among the pulses of a frame.

use kovaton_fourier::Interpolant;
use kovaton_measure::accuracy::extremes;
use kovaton_measure::{Front, Pulse};
use kovaton_stencil::Grid;
use kovaton_store::Frame;
use serde::{Deserialize, Serialize};

use super::simulation::Simulation;
use crate::model::Scenario;

/// A pulse counts as a wave if it stands out by this share of the solution's range.
const PROMINENCE: f64 = 0.05;
/// With open ends, that range counts as at least this share of the initial one.
const FAINT: f64 = 0.2;
/// The most waves reported for one frame, unless the scenario has more.
const MOST_WAVES: usize = 50;
/// A pulse is one of the scenario's waves if amplitude and width together differ by less.
const LIKENESS: f64 = 0.2;
/// A top is round if its curvature times the square of its width is over this share of its height. A parabola has 4.
const ROUND: f64 = 1.0;

/// A wave found in a frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrackedWave {
    /// Which of the scenario's waves it resembles, counting from 1. There is none in mid-collision.
    pub wave: Option<usize>,
    /// The centre of a pulse, which with the Fourier scheme is its top if that is round, or where a front has half its height.
    pub position: f64,
    /// The value of `u` at its crest or trough, or on the high side of a front.
    pub amplitude: f64,
    /// The velocity at that instant, positive to the right, without the frame speed. There is none for a
    /// pulse that does not move as a whole.
    pub speed: Option<f64>,
    /// How far right it is of where that wave would be had it travelled freely.
    pub phase_shift: Option<f64>,
    /// Whether the wave is a crest, a trough or a front. The earliest results do not say.
    #[serde(default)]
    pub kind: Option<WaveKind>,
    /// The amplitude less the background. The earliest results do not have it.
    #[serde(default)]
    pub height: Option<f64>,
}

/// Which way a wave stands from its background.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum WaveKind {
    /// A pulse above its background.
    Crest,
    /// A pulse below its background.
    Trough,
    /// A front whose right side is the further from zero.
    Kink,
    /// A front whose left side is the further from zero.
    Antikink,
}

impl Simulation {
    /// The waves in a frame of this run, from left to right. Of more than 50, the largest.
    pub fn waves_in(&mut self, frame: &Frame) -> Vec<TrackedWave> {
        self.survey(frame).0
    }

    /// The waves of [`Self::waves_in`], and the count of all that the frame has.
    pub(crate) fn survey(&mut self, frame: &Frame) -> (Vec<TrackedWave>, usize) {
        let (grid, placed) = (self.scenario.grid(), self.scenario.waves());
        let equation = self.scenario.problem.equation();
        let ((low, high), initial) = (extremes(&frame.u), &self.scenario.initial);
        // What is left in a window after its waves have gone is no wave.
        let faint = self.scenario.margin.as_ref().map_or(0.0, |margin| FAINT * margin.height);
        let prominence = PROMINENCE * (high - low).max(1e-9 * high.abs()).max(faint);
        // Waves of [[wave]] alone sit on zero, however much of the ring they fill.
        let find = if initial.is_of_waves() { Pulse::find } else { Pulse::against_background };
        let mut pulses = find(grid, &frame.u, prominence);
        let has_sites = !self.scenario.has_grid();
        pulses.iter_mut().for_each(|pulse| *pulse = pulse.without_false_top(&frame.u, has_sites));
        pulses.sort_by(|a, b| b.height.abs().total_cmp(&a.height.abs()));
        let count = pulses.len();
        pulses.truncate(MOST_WAVES.max(placed.len()));
        pulses.sort_by(|a, b| a.position.total_cmp(&b.position));

        let may_have_waves = !pulses.is_empty() || grid.is_open();
        let rate = may_have_waves.then(|| self.engine.rate(&self.scenario, frame)).flatten();
        let track = |pulse: &Pulse| TrackedWave {
            wave: None,
            position: pulse.position,
            amplitude: pulse.amplitude,
            speed: rate.as_ref().and_then(|rate| pulse.travel(grid, &frame.u, rate, equation.c0())),
            phase_shift: None,
            kind: Some(if pulse.height > 0.0 { WaveKind::Crest } else { WaveKind::Trough }),
            height: Some(pulse.height),
        };
        let mut found: Vec<TrackedWave> = pulses.iter().map(track).collect();
        if self.scenario.is_fourier() {
            let curves = (
                Interpolant::new(grid, &frame.u),
                rate.as_ref().map(|rate| Interpolant::new(grid, rate)),
            );
            for (wave, pulse) in found.iter_mut().zip(&pulses) {
                move_to_the_top(wave, (pulse, grid, &frame.u), &curves, equation.c0());
            }
        }

        let mut candidates = Vec::new();
        for (wave, placed) in placed.iter().enumerate().filter(|item| !item.1.wave.is_front()) {
            let free = placed.center + (placed.wave.velocity() + equation.c0()) * frame.time;
            let (crest, width) = (placed.wave.profile(0.0), placed.wave.width_at_half_height());
            for (index, pulse) in pulses.iter().enumerate() {
                let unlike = (pulse.height / crest - 1.0).abs() + (pulse.width / width - 1.0).abs();
                let shift = grid.wrap(pulse.position - free);
                // Among look-alikes, the one nearest its expected place wins.
                let rank = unlike + LIKENESS * shift.abs() / grid.length();
                candidates.extend((unlike < LIKENESS).then_some((rank, wave + 1, index, shift)));
            }
        }
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, wave, index, shift) in candidates {
            if found[index].wave.is_none() && found.iter().all(|other| other.wave != Some(wave)) {
                (found[index].wave, found[index].phase_shift) = (Some(wave), Some(shift));
            }
        }
        let fronts = fronts_in(&self.scenario, frame, rate.as_deref());
        let count = count + fronts.len();
        found.extend(fronts);
        found.sort_by(|a, b| a.position.total_cmp(&b.position));
        (found, count)
    }
}

/// Puts a `wave` at the top of its `pulse` on the interpolant `curve`, and takes its speed there from that of the `rate`.
/// A flat top has no sharp place, and so stays at the centre of the pulse.
fn move_to_the_top(
    wave: &mut TrackedWave,
    (pulse, grid, u): (&Pulse, Grid, &[f64]),
    (curve, rate): &(Interpolant, Option<Interpolant>),
    c0: f64,
) {
    let Some(top) = pulse.highest_node(u).and_then(|node| curve.top_near(grid.x(node))) else {
        return;
    };
    let [amplitude, _, curvature] = curve.at(top);
    (wave.amplitude, wave.height) = (amplitude, Some(pulse.height + (amplitude - pulse.amplitude)));
    if -curvature * pulse.width * pulse.width / pulse.height > ROUND {
        wave.position = top;
        wave.speed = wave.speed.and(rate.as_ref()).map(|rate| -rate.at(top)[1] / curvature - c0);
    }
}

/// The fronts between the two levels of the kinks of `scenario`, or else of its open ends. There are none if
/// `u` passes half their height more often than those explain, as in a train of waves.
fn fronts_in(scenario: &Scenario, frame: &Frame, rate: Option<&[f64]>) -> Vec<TrackedWave> {
    let Some(margin) = &scenario.margin else { return Vec::new() };
    let kinks: Vec<_> = (1..).zip(scenario.waves()).filter(|item| item.1.wave.is_front()).collect();
    let first = kinks.first().filter(|_| scenario.initial.is_of_waves());
    let [a, b] = first.map_or(margin.levels, |kink| kink.1.wave.levels());
    // Between levels that are equally far from zero, the one that rises is the kink.
    let tie = 1e-3 * (b - a);
    let (base, top) = if a.abs() <= b.abs() + tie { (a, b) } else { (b, a) };
    let fronts = Front::find(scenario.grid(), &frame.u, base.midpoint(top));
    if (top - base).abs() <= PROMINENCE * margin.height || fronts.len() > kinks.len().max(1) {
        return Vec::new();
    }
    let c0 = scenario.problem.equation().c0();
    let track = |front: &Front| {
        let is_kink = front.rises == (top > base);
        let alike = kinks.iter().filter(|kink| (kink.1.wave.levels()[0] == 0.0) == is_kink);
        let shifts = alike.map(|&(wave, placed)| {
            let free = placed.center + (placed.wave.velocity() + c0) * frame.time;
            (wave, front.position - free)
        });
        let nearest = shifts.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        let velocity = rate.and_then(|rate| front.velocity(scenario.grid(), &frame.u, rate));
        TrackedWave {
            wave: nearest.map(|shift| shift.0),
            position: front.position,
            amplitude: top,
            speed: velocity.map(|velocity| velocity - c0),
            phase_shift: nearest.map(|shift| shift.1),
            kind: Some(if is_kink { WaveKind::Kink } else { WaveKind::Antikink }),
            height: Some(top - base),
        }
    };
    fronts.iter().map(track).collect()
}
