//! The faint packets that a single wave sends forwards, to the left, and backwards.

use kovaton_audit::Trial;
use kovaton_scenario::Frame;

use crate::analysis::{Point, extent, fit_line, height};

/// The error at the wave's own edges reaches about this far outside it.
const CLEARANCE: f64 = 2.0;
/// The first third of a run is left out of the fit, while the front forms.
const SETTLING: f64 = 1.0 / 3.0;
const ENVELOPE_BINS: f64 = 12.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Forward,
    Backward,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    pub(crate) fn name(self) -> &'static str {
        if self == Self::Forward { "forward" } else { "backward" }
    }

    /// The packet, against the distance from where the wave's edge was at the start.
    pub(crate) fn packet(self, run: &Trial, frame: &Frame) -> Vec<Point> {
        let (placed, sign) =
            (&run.scenario().waves()[0], if self == Self::Forward { -1.0 } else { 1.0 });
        let edge = placed.center + sign * 0.5 * placed.wave.width();
        let moved =
            sign * (placed.wave.velocity() + run.scenario().problem().equation().c0()) * frame.time;
        let points = run.grid().points().zip(&frame.u).map(|(x, &u)| (sign * (x - edge), u));
        let mut packet: Vec<Point> =
            points.filter(|point| point.0 > moved + run.threshold(CLEARANCE)).collect();
        packet.sort_by(|a, b| a.0.total_cmp(&b.0));
        packet
    }

    /// The speed over the grid of the outermost point above `threshold` times the packet's height.
    pub(crate) fn front_speed(self, run: &Trial, threshold: f64) -> Option<f64> {
        let end = run.finished()?.time;
        let front = |frame: &Frame| {
            let packet = self.packet(run, frame);
            (frame.time, extent(&packet, threshold * height(&packet)).1)
        };
        Some(
            fit_line(
                &run.frames()
                    .iter()
                    .filter(|frame| frame.time >= run.threshold(SETTLING) * end)
                    .map(front)
                    .collect::<Vec<_>>(),
            )
            .0,
        )
    }

    /// The envelope by which shapes are compared, out to `reach`.
    pub(crate) fn envelope(self, run: &Trial, frame: &Frame, reach: f64) -> Vec<f64> {
        self.binned(run, frame, reach, run.threshold(ENVELOPE_BINS))
    }

    /// The root mean square of the packet in `bins` that cover `reach`, scaled to unit length.
    pub(crate) fn binned(self, run: &Trial, frame: &Frame, reach: f64, bins: f64) -> Vec<f64> {
        let mut energy = vec![0.0; bins as usize];
        for (distance, u) in self.packet(run, frame) {
            if let Some(bin) = energy.get_mut((distance / reach * bins) as usize) {
                *bin += u * u;
            }
        }
        let total: f64 = energy.iter().sum();
        energy.iter().map(|energy| (energy / total).sqrt()).collect()
    }

    /// The envelope with distance divided by time, to a little past the front.
    pub(crate) fn stretched_envelope(self, run: &Trial, frame: &Frame) -> Vec<f64> {
        self.envelope(run, frame, self.reach(run, frame.time))
    }

    /// A tenth more than the group velocity carries the front in `time`.
    pub(crate) fn reach(self, run: &Trial, time: f64) -> f64 {
        let problem = run.scenario().problem();
        let phase = if self == Self::Forward { std::f64::consts::PI } else { 0.0 };
        1.1 * time * (problem.equation().c0() * problem.stencil().group_velocity(phase)).abs()
    }
}

/// The distance between two envelopes: 0 for the same shape, and 1.41 for no overlap.
pub(crate) fn mismatch(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}
