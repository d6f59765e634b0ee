//! The errors of the waves of a measured run.
//!
//! Each is a sum of three parts:
//!
//! 1. The difference from the same wave in the run that measured the error of `u`, scaled as the difference in `u` was.
//! 2. What that error can do to a wave of this height and width, since a difference may vanish by chance.
//! 3. What the frame cannot show. Frames that are apart from the solver's grid may be the same in both runs, so they are read
//!    again without their shortest waves. On a lattice, a wave wavers from site to site.

use std::f64::consts::TAU;

use kovaton_measure::accuracy::{ROUND_OFF, range};
use kovaton_measure::waves::Sighting;
use kovaton_stencil::Grid;
use kovaton_store::Frame;

use super::{Simulation, Witness};

/// A speed comes from derivatives, and may be off by so many times the share by which `u` is.
const OF_A_SPEED: f64 = 5.0;
/// What a frame cannot show counts for so many times its estimate.
const SAFETY: f64 = 3.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Errors {
    pub(super) position: f64,
    pub(super) amplitude: f64,
    pub(super) speed: Option<f64>,
}

/// What a measured run is compared with.
#[derive(Clone, Debug)]
pub(super) struct Comparison {
    /// The time of each frame of the other run, with its waves.
    frames: Vec<(f64, Vec<Sighting>)>,
    /// The measured error over the difference between the two runs.
    scale: f64,
    /// The error of `u`, over its range or the `least_divisor`.
    error: f64,
    least_divisor: f64,
}

impl Comparison {
    /// The comparison for a `run`, if its error has been measured. It has the first frame, and those from the time `from` on.
    pub(super) fn new(run: &mut Simulation, from: f64) -> Option<Self> {
        let witness = run.witness.clone()?;
        let measurement = run.judge().1;
        let error = measurement.measured_error?;
        Some(Self {
            frames: sightings_of(&witness, run, from)?,
            scale: if witness.difference * error > 0.0 { error / witness.difference } else { 1.0 },
            error,
            least_divisor: measurement.least_divisor.unwrap_or(0.0),
        })
    }

    /// The errors of the `sightings` of a `frame`. A wave that the other run or the second reading lacks has none.
    pub(super) fn errors(
        &self,
        run: &mut Simulation,
        frame: &Frame,
        sightings: &[Sighting],
    ) -> Vec<Option<Errors>> {
        let Ok(index) = self.frames.binary_search_by(|other| other.0.total_cmp(&frame.time)) else {
            return vec![None; sightings.len()];
        };
        let (others, grid) = (&self.frames[index].1, run.scenario.grid());
        let reread =
            run.scenario.space.has_frames_apart().then(|| run.sightings(&smoothed(frame, grid)).0);
        // The first frame of a formula has no error, but that of a file may.
        let is_exact = frame.time == 0.0 && run.scenario.initial.data.is_none();
        let of_u = (if is_exact { 0.0 } else { self.error } + ROUND_OFF)
            * range(&frame.u).max(self.least_divisor);
        let errors = |seen: &Sighting| {
            let mut of_runs = Errors::between(seen, others, grid)?;
            // Derivatives converge more slowly than u does.
            of_runs.speed = of_runs.speed.map(|speed| speed / self.scale.min(1.0));
            let of_frame = match &reread {
                Some(reread) => Errors::between(seen, reread, grid)?,
                None if run.scenario.has_grid() => Errors { speed: Some(0.0), ..Errors::default() },
                None => Errors::of_wavering(seen),
            };
            let (share, c0) = (of_u / seen.height.abs(), run.scenario.problem.equation().c0());
            let speed = Some(OF_A_SPEED * share * (seen.pace + c0.abs() + seen.unsteadiness));
            let floor = Errors { position: seen.width * share, amplitude: of_u, speed };
            Some(floor.plus(self.scale, of_runs).plus(SAFETY, of_frame))
        };
        sightings.iter().map(errors).collect()
    }
}

impl Errors {
    /// The differences of a wave that is `seen` from the same one among `others`.
    fn between(seen: &Sighting, others: &[Sighting], grid: Grid) -> Option<Self> {
        let distance = |other: &Sighting| grid.wrap(other.position - seen.position).abs();
        let alike = others
            .iter()
            .filter(|other| other.kind == seen.kind && distance(other) < 0.5 * seen.width);
        let other = alike.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let speed = seen.speed.zip(other.speed).map(|(speed, rival)| (speed - rival).abs());
        Some(Self {
            position: distance(other),
            amplitude: (seen.amplitude - other.amplitude).abs(),
            speed,
        })
    }

    /// How far a lattice wave that is `seen` at an instant is from its steady motion. It wavers once for each site.
    fn of_wavering(seen: &Sighting) -> Self {
        let swing = |speed: f64| {
            seen.unsteadiness / (TAU * speed.abs()).max(seen.unsteadiness + f64::MIN_POSITIVE)
        };
        Self {
            position: seen.speed.map_or(0.0, swing),
            amplitude: seen.shortfall,
            speed: Some(seen.unsteadiness),
        }
    }

    fn plus(self, factor: f64, more: Self) -> Self {
        Self {
            position: self.position + factor * more.position,
            amplitude: self.amplitude + factor * more.amplitude,
            speed: self.speed.zip(more.speed).map(|(speed, more)| speed + factor * more),
        }
    }
}

/// The `frame` less its twelfth difference. That removes the sawtooth, and half of a wave of 2.5 cells.
fn smoothed(frame: &Frame, grid: Grid) -> Frame {
    let bend = |u: Vec<f64>, _| {
        let at = |j: isize| grid.ends().value(&u, j);
        (0..u.len() as isize).map(|j| 0.25 * (2.0 * at(j) - at(j - 1) - at(j + 1))).collect()
    };
    let shortest: Vec<f64> = (0..6).fold(frame.u.clone(), bend);
    Frame::new(frame.time, frame.u.iter().zip(shortest).map(|(u, part)| u - part).collect())
}

/// The waves of the `witness` of a `run` at the start and from the time `from` on, unless its frames cannot be read.
fn sightings_of(
    witness: &Witness,
    run: &Simulation,
    from: f64,
) -> Option<Vec<(f64, Vec<Sighting>)>> {
    let (mut other, mut all) = (Simulation::new(&witness.scenario, run.compute).ok()?, Vec::new());
    for frame in witness.each_frame().ok()? {
        let frame = frame.ok()?;
        all.extend(
            (frame.time == 0.0 || frame.time >= from)
                .then(|| (frame.time, other.sightings(&frame).0)),
        );
    }
    Some(all)
}
