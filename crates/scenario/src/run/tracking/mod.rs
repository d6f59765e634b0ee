//! Follows the waves of a run from frame to frame.

mod errors;
mod origin;
mod sightings;

use kovaton_measure::waves::{Roster, Sighting, WaveKind};
use kovaton_store::Frame;
use serde::{Deserialize, Serialize};

use super::{Simulation, Witness};
use crate::model::Scenario;
use errors::{Comparison, Errors};
use origin::{Origin, along};

/// A wave found in a frame. Only a run whose error was measured has the errors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrackedWave {
    /// Its number, counting from 1: first the scenario's waves, then the others of the first frame, then those that are
    /// born later. There is none in mid-collision.
    pub wave: Option<usize>,
    /// The centre of a pulse, which with the Fourier scheme is its top if that is round, or where a front has half its height.
    pub position: f64,
    /// The value of `u` at its crest or trough, or on the high side of a front.
    pub amplitude: f64,
    /// The velocity at that instant, positive to the right, without the frame speed. There is none for a
    /// pulse that does not move as a whole.
    pub speed: Option<f64>,
    /// How far right it is of where it would be had it travelled freely from the first frame.
    pub phase_shift: Option<f64>,
    /// Whether the wave is a crest, a trough or a front. The earliest results do not say.
    #[serde(default)]
    pub kind: Option<WaveKind>,
    /// The amplitude less the background. The earliest results do not have it.
    #[serde(default)]
    pub height: Option<f64>,
    /// The amplitude less that in the first frame. A wave on a lattice has none.
    #[serde(default)]
    pub amplitude_change: Option<f64>,
    /// The error of `position`.
    #[serde(default)]
    pub position_error: Option<f64>,
    /// The error of `amplitude`.
    #[serde(default)]
    pub amplitude_error: Option<f64>,
    /// The error of `speed`.
    #[serde(default)]
    pub speed_error: Option<f64>,
    /// The error of `phase_shift`.
    #[serde(default)]
    pub phase_shift_error: Option<f64>,
    /// The error of `amplitude_change`.
    #[serde(default)]
    pub amplitude_change_error: Option<f64>,
}

/// What a run remembers of its waves.
#[derive(Clone, Debug)]
pub(crate) struct Tracker {
    comparison: Option<Comparison>,
    origins: Vec<Origin>,
    roster: Roster,
    /// The latest frame, with its waves and the count of those that are left out.
    latest: Frame,
    listed: (Vec<TrackedWave>, usize),
}

impl Simulation {
    /// The waves in a frame of this run, from left to right. Of more than 50, the largest.
    ///
    /// Waves are followed from one call to the next, so give the frames in their order. An earlier frame starts anew.
    pub fn waves_in(&mut self, frame: &Frame) -> Vec<TrackedWave> {
        self.survey(frame).0
    }

    /// Follows the waves through all `frames` of the run, for a summary of the last. That spares the errors of the others.
    #[doc(hidden)]
    pub fn follow_waves(&mut self, frames: &[Frame]) {
        let ends = frames.first().zip(frames.last());
        self.tracker = ends.map(|(first, last)| Tracker::new(self, first, last.time));
        frames.iter().for_each(|frame| drop(self.survey(frame)));
    }

    /// The waves of [`Self::waves_in`], and the count of those that it leaves out.
    pub(crate) fn survey(&mut self, frame: &Frame) -> (Vec<TrackedWave>, usize) {
        let goes_on =
            |tracker: &Tracker| frame.time > tracker.latest.time || *frame == tracker.latest;
        let known = self.tracker.take().filter(goes_on);
        let mut tracker = known.unwrap_or_else(|| Tracker::new(self, frame, 0.0));
        if *frame != tracker.latest {
            tracker.follow(self, frame.clone());
        }
        self.tracker.insert(tracker).listed.clone()
    }
}

impl Tracker {
    /// The tracker of a `run` that has seen its first frame, which is taken from the scenario unless it is this `frame`.
    /// Later waves have errors from the time `errors_from` on.
    fn new(run: &mut Simulation, frame: &Frame, errors_from: f64) -> Self {
        let (scenario, is_first) = (&run.scenario, frame.time == 0.0);
        let first =
            if is_first { frame.clone() } else { Frame::new(0.0, scenario.initial_state()) };
        let c0 = scenario.problem.equation().c0();
        let mut tracker = Self {
            roster: Roster::new(scenario.grid(), c0, origin::members(scenario)),
            comparison: Comparison::new(run, errors_from),
            origins: Vec::new(),
            latest: Frame::new(0.0, Vec::new()),
            listed: Default::default(),
        };
        tracker.follow(run, first);
        tracker
    }

    /// Lists the waves of the next `frame`. The first frame gives their origins.
    fn follow(&mut self, run: &mut Simulation, frame: Frame) {
        let (sightings, left_out) = run.sightings(&frame);
        let numbers = self.roster.number(frame.time, &sightings);
        let errors = match &self.comparison {
            Some(comparison) => comparison.errors(run, &frame, &sightings),
            None => vec![None; sightings.len()],
        };
        let (all, scenario) = (sightings.iter().zip(numbers).zip(errors), &run.scenario);
        if frame.time == 0.0 {
            let numbered =
                all.clone().filter_map(|((seen, number), errors)| Some((number?, seen, errors)));
            self.origins = origin::all(scenario, &Vec::from_iter(numbered));
        }
        let track = |((seen, number), errors): ((_, Option<usize>), _)| {
            let origin = number.and_then(|number| self.origins.get_mut(number));
            let origin = origin.map(|origin| origin.moved_to(seen, frame.time, scenario.grid()));
            TrackedWave::new(
                scenario,
                frame.time,
                (seen, errors),
                (number, origin.unwrap_or_default()),
            )
        };
        self.listed = (all.map(track).collect(), left_out);
        self.latest = frame;
    }
}

impl TrackedWave {
    /// The names of [`Self::values`].
    #[doc(hidden)]
    pub const COLUMNS: [&str; 11] = [
        "position",
        "amplitude",
        "speed",
        "phase_shift",
        "height",
        "amplitude_change",
        "position_error",
        "amplitude_error",
        "speed_error",
        "phase_shift_error",
        "amplitude_change_error",
    ];

    /// Its measurements, as a row of a table.
    #[doc(hidden)]
    pub fn values(&self) -> [Option<f64>; Self::COLUMNS.len()] {
        [
            Some(self.position),
            Some(self.amplitude),
            self.speed,
            self.phase_shift,
            self.height,
            self.amplitude_change,
            self.position_error,
            self.amplitude_error,
            self.speed_error,
            self.phase_shift_error,
            self.amplitude_change_error,
        ]
    }

    fn new(
        scenario: &Scenario,
        time: f64,
        (seen, errors): (&Sighting, Option<Errors>),
        (number, origin): (Option<usize>, Origin),
    ) -> Self {
        // The highest site of a lattice wavers as a wave passes.
        let first_amplitude = origin.amplitude.filter(|_| scenario.has_grid());
        Self {
            wave: number.map(|number| number + 1),
            position: seen.position,
            amplitude: seen.amplitude,
            speed: seen.speed,
            phase_shift: origin.path.map(|_| origin.shift),
            kind: Some(seen.kind),
            height: Some(seen.height),
            amplitude_change: first_amplitude.map(|(first, _)| seen.amplitude - first),
            position_error: errors.map(|errors| errors.position),
            amplitude_error: errors.map(|errors| errors.amplitude),
            speed_error: errors.and_then(|errors| errors.speed),
            phase_shift_error: errors
                .and_then(|errors| Some(errors.position + along(origin.path?.errors?, time))),
            amplitude_change_error: errors
                .and_then(|errors| Some(errors.amplitude + first_amplitude?.1?)),
        }
    }
}
