//! The errors of the waves of a measured run.
//!
//! Each has two parts. One is the difference from the same wave in the run that measured the error of `u`, scaled as the
//! difference in `u` was. The other is what that error can do to a wave of this height and width, since a difference may vanish by chance.

use std::f64::consts::TAU;

use kovaton_measure::accuracy::{ROUND_OFF, range};
use kovaton_measure::waves::Sighting;
use kovaton_store::Frame;

use super::{Simulation, Witness};

/// A speed comes from derivatives, and may be off by so many times the share by which `u` is.
const OF_A_SPEED: f64 = 5.0;
/// The speed of a lattice wave wavers by up to so many times its unsteadiness.
const WAVERING: f64 = 2.0;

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
    /// The comparison for a `run`, if its error has been measured.
    pub(super) fn new(run: &mut Simulation) -> Option<Self> {
        let witness = run.witness.clone()?;
        let measurement = run.judge().1;
        let error = measurement.measured_error?;
        Some(Self {
            frames: sightings_of(&witness, run)?,
            scale: if witness.difference > 0.0 { error / witness.difference } else { 1.0 },
            error,
            least_divisor: measurement.least_divisor.unwrap_or(0.0),
        })
    }

    /// The errors of the `sightings` of a `frame`. A wave that the other run lacks has none.
    pub(super) fn errors(
        &self,
        run: &Simulation,
        frame: &Frame,
        sightings: &[Sighting],
    ) -> Vec<Option<Errors>> {
        let index = self.frames.binary_search_by(|other| other.0.total_cmp(&frame.time));
        let others = index.map_or(&[][..], |index| &self.frames[index].1);
        // The first frame of a formula has no error, but that of a file may.
        let is_exact = frame.time == 0.0 && run.scenario.initial.data.is_none();
        let share = if is_exact { 0.0 } else { self.error } + ROUND_OFF;
        let of_frame = share * range(&frame.u).max(self.least_divisor);
        let errors = |seen: &Sighting| {
            let distance =
                |other: &Sighting| run.scenario.grid().wrap(other.position - seen.position).abs();
            let alike = others
                .iter()
                .filter(|other| other.kind == seen.kind && distance(other) < 0.5 * seen.width);
            let other = alike.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
            let of_u = of_frame + seen.blur;
            // On a lattice, the speed at an instant wavers about that of the wave, once for each site.
            let wavering = seen
                .speed
                .filter(|_| !run.scenario.has_grid())
                .map_or(0.0, |_| WAVERING * seen.unsteadiness);
            let swing = seen.speed.map_or(0.0, |speed| {
                wavering / (TAU * speed.abs()).max(wavering + f64::MIN_POSITIVE)
            });
            let speed = seen.speed.zip(other.speed).map(|(speed, rival)| {
                let size =
                    speed.abs() + run.scenario.problem.equation().c0().abs() + seen.unsteadiness;
                self.scale.max(1.0) * (speed - rival).abs()
                    + OF_A_SPEED * size * of_u / seen.height.abs()
                    + wavering
            });
            Some(Errors {
                position: self.scale * distance(other)
                    + seen.width * of_u / seen.height.abs()
                    + swing,
                amplitude: self.scale * (seen.amplitude - other.amplitude).abs() + of_u,
                speed,
            })
        };
        sightings.iter().map(errors).collect()
    }
}

/// The waves in each frame of the `witness` of a `run`, unless its frames cannot be read.
fn sightings_of(witness: &Witness, run: &Simulation) -> Option<Vec<(f64, Vec<Sighting>)>> {
    let mut other = Simulation::new(&witness.scenario, run.compute).ok()?;
    let frames = witness.each_frame().ok()?;
    frames.map(|frame| frame.ok().map(|frame| (frame.time, other.sightings(&frame).0))).collect()
}
