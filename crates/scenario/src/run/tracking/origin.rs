//! Where a wave of the first frame began, and how it would have gone on had it travelled freely.

use kovaton_measure::waves::{Member, Sighting, WaveKind};

use super::errors::Errors;
use crate::data::PlacedWave;
use crate::model::Scenario;

/// A start that is off by some share from free waves may change a wave's velocity by so many times that share.
const OF_THE_START: f64 = 8.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Origin {
    pub(super) path: Option<Path>,
    /// The amplitude, with any error.
    pub(super) amplitude: Option<(f64, Option<f64>)>,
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
        kind: match (wave.is_front(), wave.kind().starts_with("anti")) {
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
    let mut origins =
        Vec::from_iter(scenario.waves().iter().map(|placed| of_a_placed_wave(scenario, placed)));
    // The tail of one wave under another disturbs both, but may show in only one.
    let disturbance =
        first.iter().filter_map(|(_, seen, _)| seen.disturbance()).fold(0.0, f64::max);
    for &(number, seen, errors) in first {
        origins.resize(origins.len().max(number + 1), Origin::default());
        let path = seen.speed.filter(|_| seen.disturbance().is_some()).map(|speed| {
            let errors = errors.and_then(|errors| Some([errors.position, errors.speed?]));
            Path::new(scenario, [seen.position, speed, seen.width], errors, disturbance)
        });
        let amplitude = Some((seen.amplitude, errors.map(|errors| errors.amplitude)));
        origins[number] = Origin { path: origins[number].path.or(path), amplitude };
    }
    origins
}

fn of_a_placed_wave(scenario: &Scenario, placed: &PlacedWave) -> Origin {
    let PlacedWave { wave, center, .. } = placed;
    let others =
        scenario.waves().iter().filter(|other| other.wave.has_tails() && other.center != *center);
    let overlap = |other: &PlacedWave| {
        let distance = scenario.grid().wrap(other.center - center);
        let tail = |wave: &kovaton_waves::Wave| {
            wave.profile(distance).abs() + wave.width() * wave.slope(distance).abs() / 4.0
        };
        tail(wave).max(tail(&other.wave)) / wave.amplitude().min(other.wave.amplitude())
    };
    let disturbance = others.map(overlap).sum::<f64>() + wave.measured_error();
    let path =
        Path::new(scenario, [*center, wave.velocity(), wave.width()], Some([0.0; 2]), disturbance);
    Origin { path: Some(path), amplitude: None }
}

impl Path {
    /// The path of a wave whose start is off by the share `disturbance` from a free wave, beside any `errors` of its
    /// position and its speed.
    fn new(
        scenario: &Scenario,
        [position, speed, width]: [f64; 3],
        errors: Option<[f64; 2]>,
        disturbance: f64,
    ) -> Self {
        let share = OF_THE_START * disturbance;
        Self {
            line: [position, speed + scenario.problem.equation().c0()],
            errors: errors.map(|[of_position, of_speed]| {
                [of_position + share * width, of_speed + share * speed.abs()]
            }),
        }
    }
}
