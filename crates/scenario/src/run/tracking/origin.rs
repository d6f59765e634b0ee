//! Where a wave of the first frame began, and how it would have gone on had it travelled freely.

use kovaton_measure::waves::{Member, Sighting, WaveKind};
use kovaton_stencil::Grid;
use kovaton_waves::Wave;

use super::errors::Errors;
use super::sightings::drift;
use crate::data::PlacedWave;
use crate::model::Scenario;

/// A start that is off by some share from free waves may change a wave's velocity by so many times that share.
const OF_THE_START: f64 = 8.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Origin {
    pub(super) path: Option<Path>,
    /// The amplitude, with any error.
    pub(super) amplitude: Option<(f64, Option<f64>)>,
    /// Its phase shift when it was last seen. The next is taken to be within half a ring of that.
    pub(super) shift: f64,
}

/// A straight line in space and time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Path {
    /// The position at `t = 0`, and the velocity over the grid.
    pub(super) line: [f64; 2],
    /// The errors of both.
    pub(super) errors: Option<[f64; 2]>,
}

/// The scenario's `[[wave]]`s, as the first members of a roster.
pub(super) fn members(scenario: &Scenario) -> Vec<Member> {
    let member = |PlacedWave { wave, center, .. }: &PlacedWave| Member {
        kind: match (wave.is_front(), wave.is_anti()) {
            (false, false) => WaveKind::Crest,
            (false, true) => WaveKind::Trough,
            (true, false) => WaveKind::Kink,
            (true, true) => WaveKind::Antikink,
        },
        shape: [wave.profile(0.0), if wave.is_front() { wave.width() } else { wave.width_at(0.5) }],
        velocity: wave.velocity() + scenario.problem.equation().c0(),
        last_seen: [0.0, *center],
        is_free: true,
    };
    scenario.waves().iter().map(member).collect()
}

/// The origins of the waves by their numbers, from what the `first` frame shows of them.
pub(super) fn all(
    scenario: &Scenario,
    first: &[(usize, &Sighting, Option<Errors>)],
) -> Vec<Origin> {
    let exact = |placed| Origin {
        path: Some(Path::of_a_placed_wave(scenario, placed)),
        ..Origin::default()
    };
    let mut origins = Vec::from_iter(scenario.waves().iter().map(exact));
    // The tail of one wave under another disturbs both, but may show in only one.
    let disturbance =
        first.iter().filter_map(|(_, seen, _)| seen.disturbance()).fold(0.0, f64::max);
    for &(number, seen, errors) in first {
        origins.resize(origins.len().max(number + 1), Origin::default());
        let measured = seen.speed.filter(|_| seen.disturbance().is_some()).map(|speed| {
            let errors = errors.and_then(|errors| Some([errors.position, errors.speed?]));
            Path::new(
                scenario,
                [seen.position, speed],
                errors,
                [seen.width, seen.pace].map(|size| disturbance * size),
            )
        });
        let path = match (origins[number].path, measured) {
            (Some(exact), Some(measured)) if !scenario.initial.is_of_waves() => {
                Some(exact.or_else(measured, seen))
            }
            (exact, measured) => exact.or(measured),
        };
        origins[number] = Origin {
            path,
            amplitude: Some((seen.amplitude, errors.map(|errors| errors.amplitude))),
            shift: 0.0,
        };
    }
    origins
}

/// The value at `time` of a straight line, given by its start and its slope.
pub(super) fn along([start, slope]: [f64; 2], time: f64) -> f64 {
    start + slope * time
}

impl Origin {
    /// Renews the shift for a wave that is `seen` at `time`.
    pub(super) fn moved_to(&mut self, seen: &Sighting, time: f64, grid: Grid) -> Self {
        if let Some(path) = self.path {
            let shift = grid.wrap(seen.position - along(path.line, time));
            let laps =
                if grid.is_ring() { ((self.shift - shift) / grid.length()).round() } else { 0.0 };
            self.shift = shift + laps * grid.length();
        }
        *self
    }
}

impl Path {
    /// The path from a `position` at some `speed`, with any `errors` of both. An overlap at the start has disturbed them
    /// by about the `disturbances`.
    fn new(
        scenario: &Scenario,
        [position, speed]: [f64; 2],
        errors: Option<[f64; 2]>,
        disturbances: [f64; 2],
    ) -> Self {
        Self {
            line: [position, speed + scenario.problem.equation().c0()],
            errors: errors.map(|errors| [0, 1].map(|k| errors[k] + OF_THE_START * disturbances[k])),
        }
    }

    /// The path of a `[[wave]]`. Its error is known here only if nothing is added to the waves.
    fn of_a_placed_wave(scenario: &Scenario, placed: &PlacedWave) -> Self {
        let PlacedWave { wave, center, .. } = placed;
        let others = scenario
            .waves()
            .iter()
            .filter(|other| other.wave.has_tails() && !std::ptr::eq(*other, placed));
        // The other's tail lies under this wave, and the other's mass lies on this wave's tail.
        let overlap = |other: &PlacedWave| {
            let distance = scenario.grid().wrap(other.center - center);
            let tail = |wave: &Wave| {
                wave.profile(distance).abs() + wave.width() * wave.slope(distance).abs() / 4.0
            };
            let size = |wave: &Wave| wave.amplitude() * wave.width();
            (tail(&other.wave) + tail(wave) * size(&other.wave) / size(wave)) / wave.amplitude()
        };
        let share = others.map(overlap).sum::<f64>() + wave.measured_error();
        let pace = wave.speed().max(
            (wave.velocity() + scenario.problem.equation().c0()
                - drift(scenario, 0.0)(0.0, *center))
            .abs(),
        );
        let errors = scenario.initial.is_of_waves().then_some([0.0; 2]);
        Self::new(
            scenario,
            [*center, wave.velocity()],
            errors,
            [share * wave.width(), share * pace],
        )
    }

    /// This exact path of a wave that is `seen` among other data, unless the `measured` one is clearly another, as on a raised level.
    fn or_else(self, measured: Self, seen: &Sighting) -> Self {
        let gap = (measured.line[1] - self.line[1]).abs();
        match gap > OF_THE_START * seen.unsteadiness {
            true => measured,
            false => Self {
                line: [measured.line[0], self.line[1]],
                errors: measured.errors.map(|[position, speed]| [position, speed + gap]),
            },
        }
    }
}
