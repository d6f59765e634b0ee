//! The ratio of the speeds above which a head-on collision builds a staircase.

use std::f64::consts::{PI, TAU};

use anyhow::{Context, Result};
use kovaton_audit::{Analysis, Lab, Level, Limit, Probe, Refinement, Tolerance, Trial, key};
use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::Frame;
use rayon::prelude::*;

use crate::analysis::{changed_places, levels, peak};
use crate::shocks::heights;
use crate::threshold::{PRECISION, thresholds};
use crate::tolerances::SHOCKED;

const SPEEDS: [f64; 5] = [0.1, 0.2, 0.4, 0.5, 0.6];
pub(super) const SPACINGS: [f64; 4] = [0.05, 0.025, 0.0125, 0.00625];
const VISCOSITIES: [f64; 4] = [0.016, 0.008, 0.004, 0.002];
/// The faster speed at which resolved viscous runs check the curve.
pub(super) const CHECKED: f64 = 0.6;
/// The faster speeds at which the height of the waves that come out is followed.
const FOLLOWED: [f64; 3] = [0.1, 0.4, 0.6];
/// The faster speed, the ratio and the end of each run whose gain in height is measured.
const GAINS: [(f64, f64, f64); 2] = [(0.1, 0.6, 560.0), (0.6, 0.45, 240.0)];

const RING: f64 = 120.0;
/// Waves that leave are no taller than π. Near the threshold a hump of about 4.4 lingers between them.
const ABOVE_ANY_WAVE: f64 = 3.5;
/// The waves have parted once the highest point is this far left of the lowest: two widths.
const PARTED: f64 = 30.0;
/// The wave that leaves goes on growing after that, and has its final height at this distance.
const CLEAR: f64 = 180.0;
const RING_TO_GET_CLEAR: f64 = 300.0;
const AS_TALL_AS_A_KOVATON: f64 = 0.99 * PI;
pub(super) const BRACKET: Tolerance = Tolerance::Absolute(PRECISION);

/// A threshold that is sought for one faster speed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Search {
    /// The staircase begins, in captured runs.
    Captured,
    /// The staircase begins, in viscous runs that resolve their shocks.
    Viscous,
    /// A wave comes out as tall as a kovaton or the staircase begins, in captured runs.
    Kovaton,
}

impl Search {
    fn finding(self) -> (&'static str, &'static str, &'static [f64]) {
        match self {
            Self::Captured => ("critical-ratio", "dx", &SPACINGS),
            Self::Viscous => ("viscous-critical-ratio", "mu", &VISCOSITIES),
            Self::Kovaton => ("kovaton-ratio", "dx", &SPACINGS[..3]),
        }
    }

    /// The length of the ring, and the distance between the waves at which they have passed.
    fn ring_and_distance(self) -> (f64, f64) {
        if self == Self::Kovaton { (RING_TO_GET_CLEAR, CLEAR) } else { (RING, PARTED) }
    }

    /// The threshold at each of the `resolutions`.
    pub(super) fn run(self, probe: Probe, faster: f64, resolutions: &[f64]) -> Result<Vec<f64>> {
        thresholds(resolutions, |resolution, ratio| {
            let scheme =
                if self == Self::Viscous { viscous(resolution) } else { captured(resolution) };
            let waves = waves(faster, ratio, self.ring_and_distance().0);
            let setup = format!("{scheme} {waves} time.end=1000 output.every=1");
            let answer = probe.run_until("head-on", &setup, |frame| self.is_above(frame))?;
            answer.with_context(|| format!("with `{setup}` the waves go round the ring undecided"))
        })
    }

    /// Whether the run is above the threshold, once a frame shows it. `Some(None)` means that a wave
    /// has reached the seam first, beyond which the waves would meet again.
    fn is_above(self, frame: &Frame) -> Option<Option<bool>> {
        let (ring, enough) = self.ring_and_distance();
        let (height, distance) = (peak(frame), ring * changed_places(frame));
        if height > TAU {
            Some(Some(true))
        } else if height < ABOVE_ANY_WAVE && distance > enough {
            Some(Some(self == Self::Kovaton && height > AS_TALL_AS_A_KOVATON))
        } else {
            (frame.u[0].abs() > 1.0).then_some(None)
        }
    }
}

/// An anticompacton and a faster compacton, which nearly touch.
fn waves(faster: f64, ratio: f64, ring: f64) -> String {
    let (slower, left, right) = (faster * ratio, 0.5 * ring - 7.0, 0.5 * ring + 7.0);
    format!(
        "grid.length={ring} wave.1.speed={slower:.8} wave.1.center={left} wave.2.speed={faster} wave.2.center={right}"
    )
}

fn captured(dx: f64) -> String {
    format!("grid.dx={dx} time.dt={}", 2.0 * dx)
}

fn viscous(mu: f64) -> String {
    format!("grid.capture_shocks=false equation.mu={mu} grid.dx={mu} time.dt={}", 0.5 * mu)
}

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let probe = lab.probe();
    let mut run = |faster: f64, ratio: f64, dx: f64, ring: f64, more: &str| {
        let setup = format!("{} {} {more}", captured(dx), waves(faster, ratio, ring));
        lab.run_named(&format!("speed-{faster}_ratio-{ratio}_dx-{dx}"), "head-on", &setup)
    };
    let mut gains = Vec::new();
    for (faster, ratio, end) in GAINS {
        let more = format!("time.end={end} output.every=");
        let runs = SPACINGS.iter().map(|&dx| run(faster, ratio, dx, RING_TO_GET_CLEAR, &more));
        gains.push((faster, ratio, runs.collect::<Result<Vec<_>>>()?));
    }
    let examples = [0.48, 0.5, 0.505, 0.52]
        .into_iter()
        .map(|ratio| Ok((ratio, run(CHECKED, ratio, SPACINGS[1], RING, "time.end=70")?)))
        .collect::<Result<Vec<_>>>()?;
    Ok(Box::new(move |out| {
        let searches: Vec<(Search, f64)> = (SPEEDS.iter().map(|&speed| (Search::Captured, speed)))
            .chain([(Search::Viscous, CHECKED)])
            .chain(FOLLOWED.map(|speed| (Search::Kovaton, speed)))
            .collect();
        let ratios = (searches.par_iter().with_max_len(1))
            .map(|&(search, speed)| search.run(probe, speed, search.finding().2))
            .collect::<Result<Vec<_>>>()?;
        let mut found = Vec::new();
        for ((search, speed), ratios) in searches.into_iter().zip(ratios) {
            let (name, parameter, resolutions) = search.finding();
            let levels = (resolutions.iter().zip(&ratios)).map(|(&resolution, &ratio)| Level {
                resolution,
                value: Some(ratio),
                runs: Vec::new(),
            });
            let refinement = Refinement::new(parameter, 1.0);
            let limit = out.finding(key(name).at("speed", speed), refinement, levels, BRACKET)?;
            found.push(Found { search, speed, ratios, limit });
        }
        for (faster, ratio, runs) in &gains {
            let gain = |run: &Trial| Some(peak(run.finished()?) / peak(run.recording().first()));
            let name = key("gain").at("speed", faster).at("ratio", ratio);
            out.finding(name, Refinement::new("dx", 1.0), levels(runs, gain), SHOCKED)?;
        }

        let near =
            Panel::new("t", "largest |u|").title("Near the threshold, by ratio").y_range(2.0, 8.0);
        let near = (examples.iter())
            .fold(near, |panel, (ratio, run)| panel.series(heights(run).label(ratio.to_string())));
        out.draw(Figure::grid(2, 290, [curve(&found), near]), 1e-3, &[]);
        Ok(())
    }))
}

/// The result of one search.
struct Found {
    search: Search,
    speed: f64,
    /// The threshold at each resolution.
    ratios: Vec<f64>,
    limit: Option<Limit>,
}

fn curve(found: &[Found]) -> Panel {
    let of = |search: Search| found.iter().filter(move |found| found.search == search);
    let on_grid = |level: usize| {
        let points = of(Search::Captured).map(|found| (found.speed, found.ratios[level]));
        Series::line(points).dashed().label(format!("Δx = {}", SPACINGS[level]))
    };
    let limits = |search| of(search).filter_map(|found| Some((found.speed, found.limit?)));
    let points = |search| limits(search).map(|(speed, limit)| (speed, limit.value));
    let errors = |search| limits(search).map(|(_, limit)| limit.error);
    let captured = Series::line(points(Search::Captured)).with_errors(errors(Search::Captured));
    let viscous = Series::rings(points(Search::Viscous)).with_errors(errors(Search::Viscous));
    Panel::new("faster speed", "slower over faster")
        .title("The critical ratio")
        .x_range(0.05, 0.65)
        .series(on_grid(0).color(7))
        .series(on_grid(SPACINGS.len() - 1).color(5))
        .series(captured.with_dots().color(0).label("limit"))
        .series(viscous.color(1).label("viscous limit"))
        .note("staircase", 0.47, 0.7)
        .note("the waves pass", 0.22, 0.52)
}
