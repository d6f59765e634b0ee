//! Recognises the scenario's waves among the pulses of a frame.

use kovaton_equation::Family;
use kovaton_measure::Pulse;
use kovaton_measure::accuracy::extremes;
use kovaton_store::Frame;
use serde::{Deserialize, Serialize};

use crate::simulation::Simulation;

/// A pulse counts as a wave if it stands out by this share of the solution's range.
const PROMINENCE: f64 = 0.05;
/// The most waves reported for one frame, unless the scenario has more.
const MOST_WAVES: usize = 50;
/// A pulse is one of the scenario's waves if amplitude and width together differ by less.
const LIKENESS: f64 = 0.2;

/// A wave found in a frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrackedWave {
    /// Which of the scenario's waves it resembles, counting from 1. There is none in mid-collision.
    pub wave: Option<usize>,
    /// Its centre.
    pub position: f64,
    /// The value of `u` at its crest or trough.
    pub amplitude: f64,
    /// Its velocity at that instant, positive to the right, without the frame speed. There is none
    /// for a pulse that does not move as a whole.
    pub speed: Option<f64>,
    /// How far right it is of where that wave would be had it travelled freely.
    pub phase_shift: Option<f64>,
    /// Whether it stands up or down. The earliest results do not say.
    #[serde(default)]
    pub kind: Option<WaveKind>,
    /// Its amplitude less the background, likewise.
    #[serde(default)]
    pub height: Option<f64>,
}

/// Which way a wave stands from its background.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum WaveKind {
    /// Up.
    Crest,
    /// Down.
    Trough,
}

impl Simulation {
    /// The waves in a frame of this run, from left to right. Of more than 50, the largest.
    pub fn waves_in(&mut self, frame: &Frame) -> Vec<TrackedWave> {
        self.survey(frame).0
    }

    /// The same, with the count of all that there are.
    pub(crate) fn survey(&mut self, frame: &Frame) -> (Vec<TrackedWave>, usize) {
        let (grid, placed) = (self.scenario.grid(), self.scenario.waves());
        let equation = self.scenario.problem.equation();
        let ((low, high), initial) = (extremes(&frame.u), &self.scenario.initial);
        let prominence = PROMINENCE * (high - low).max(1e-9 * high.abs());
        // Waves of [[wave]] alone sit on zero, however much of the ring they fill.
        let on_zero = initial.formula.is_none() && initial.data.is_none();
        let find = if on_zero { Pulse::find } else { Pulse::against_background };
        let mut pulses = find(grid, &frame.u, prominence);
        let has_sites = equation.family() == Family::Lattice;
        pulses.iter_mut().for_each(|pulse| *pulse = pulse.without_false_top(&frame.u, has_sites));
        pulses.sort_by(|a, b| b.height.abs().total_cmp(&a.height.abs()));
        let count = pulses.len();
        pulses.truncate(MOST_WAVES.max(placed.len()));
        pulses.sort_by(|a, b| a.position.total_cmp(&b.position));

        let rate = self.integrator.rate_of_change_at(frame.time, &frame.u).ok();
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

        let mut candidates = Vec::new();
        for (wave, placed) in placed.iter().enumerate() {
            let free = placed.center + (placed.wave.velocity() + equation.c0()) * frame.time;
            let (crest, width) = (placed.wave.profile(0.0), half_height_width(&placed.wave));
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
        (found, count)
    }
}

fn half_height_width(wave: &kovaton_waves::Wave) -> f64 {
    let (mut inside, mut outside) = (0.0, 0.5 * wave.width());
    for _ in 0..20 {
        let middle = f64::midpoint(inside, outside);
        let is_inside = wave.profile(middle).abs() > 0.5 * wave.amplitude();
        (inside, outside) = if is_inside { (middle, outside) } else { (inside, middle) };
    }
    inside + outside
}
