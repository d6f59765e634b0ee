//! `summary.json`, and the tables that are derived from the frames.

use std::io::{self, Write};
use std::path::Path;

use kovaton_integrator::{Breakdown, Compute};
use serde::{Deserialize, Serialize};

use super::{FINAL, Folder, Frames, INVARIANTS, SOLUTION, SUMMARY, WAVES, npz};
use crate::error::Error;
use crate::simulation::Simulation;
use crate::tracking::TrackedWave;

const FORMAT: u32 = 1;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It reached its end.
    Finished,
    /// A step could not be solved.
    Breakdown,
    /// It was told to stop, and can be resumed.
    Interrupted,
}

/// The contents of `summary.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the result folder's format.
    pub format: u32,
    /// How the run ended.
    pub status: Status,
    /// The time of the last frame.
    pub time: f64,
    /// The steps taken, without the side steps to output times.
    pub steps: u64,
    /// The steps that error control discarded.
    pub rejected_steps: u64,
    /// The linear solves.
    pub newton_iterations: u64,
    /// Those of them that needed pivoting.
    pub pivoted_solves: u64,
    /// The nodes of the grid.
    pub nodes: usize,
    /// The frames kept.
    pub frames: u64,
    /// The least value of the last frame.
    pub min_u: f64,
    /// Its greatest value.
    pub max_u: f64,
    /// I1 and I2 of the last frame; `None` if one overflows.
    pub invariants: [Option<f64>; 2],
    /// The same, less those of the first frame.
    pub invariant_drift: [Option<f64>; 2],
    /// The largest difference from the exact wave in the last frame, if there is such a wave.
    pub error: Option<f64>,
    /// The waves in the last frame.
    pub waves: Vec<TrackedWave>,
    /// The breakdown, if there was one.
    pub breakdown: Option<BreakdownSummary>,
    provenance: Provenance,
}

/// When, where and why a run broke down.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BreakdownSummary {
    /// The time of the last good state.
    pub time: f64,
    /// Where that state is roughest.
    pub place: f64,
    /// What went wrong, in words.
    pub cause: String,
    /// What may get the run past it, the best first.
    #[serde(default)]
    pub remedies: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Provenance {
    version: String,
    platform: String,
    simd: String,
    threads: usize,
    scenario: String,
}

impl Status {
    /// The word used in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::Breakdown => "breakdown",
            Self::Interrupted => "interrupted",
        }
    }
}

impl Summary {
    /// The summary in a result folder. A run that is going on or was killed has none.
    pub fn read(folder: &Path) -> Result<Option<Self>, Error> {
        let path = folder.join(SUMMARY);
        let bytes = match std::fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            bytes => bytes.map_err(|error| Error::io(&path, error))?,
        };
        let fail = |message: &dyn std::fmt::Display| {
            Error::input(format!("{}: {message}", path.display()))
        };
        let json: serde_json::Value =
            serde_json::from_slice(&bytes).map_err(|error| fail(&error))?;
        if json["format"] != FORMAT {
            return Err(fail(&format!(
                "the result has format {}, which needs a later version of kovaton",
                json["format"]
            )));
        }
        serde_json::from_value(json).map_err(|error| fail(&error))
    }

    /// Writes every result file from the frames, the summary last.
    pub(super) fn publish(
        folder: &mut Folder,
        simulation: &mut Simulation,
        compute: Compute,
        status: Status,
        breakdown: Option<&Breakdown>,
    ) -> Result<Self, Error> {
        let (scenario, work, path) =
            (simulation.scenario.clone(), simulation.work(), folder.path().to_owned());
        let (grid, frames) = (scenario.grid(), || Frames::open(&path, scenario.grid().nodes()));
        let all = frames()?;
        let count = all.len() as u64;
        folder.write(SOLUTION, |out| npz::write(out, grid, all))?;

        let (mut first, mut last, all) = (None, None, frames()?);
        folder.write(INVARIANTS, |out| {
            writeln!(out, "t,I1,I2,error")?;
            for frame in all {
                let frame = frame.map_err(io::Error::other)?;
                let (invariants, error) = (scenario.invariants(&frame), scenario.error(&frame));
                writeln!(
                    out,
                    "{:?},{:?},{:?},{}",
                    frame.time,
                    invariants[0],
                    invariants[1],
                    cell(error)
                )?;
                first.get_or_insert(invariants);
                last = Some((frame, invariants, error));
            }
            Ok(())
        })?;
        let (first, (last, invariants, error)) = first
            .zip(last)
            .ok_or_else(|| Error::io(&path, io::Error::other("the run has no frames")))?;

        let (mut waves, all) = (Vec::new(), frames()?);
        folder.write(WAVES, |out| {
            writeln!(out, "t,wave,position,amplitude,speed,phase_shift")?;
            for frame in all {
                let frame = frame.map_err(io::Error::other)?;
                waves = simulation.waves_in(&frame);
                for TrackedWave { wave, position, amplitude, speed, phase_shift } in &waves {
                    writeln!(
                        out,
                        "{:?},{},{position:?},{amplitude:?},{},{}",
                        frame.time,
                        cell(*wave),
                        cell(*speed),
                        cell(*phase_shift)
                    )?;
                }
            }
            Ok(())
        })?;
        folder.write(FINAL, |out| {
            writeln!(out, "x,u")?;
            grid.points().zip(&last.u).try_for_each(|(x, u)| writeln!(out, "{x:?},{u:?}"))
        })?;

        let finite = |value: f64| value.is_finite().then_some(value);
        let summary = Self {
            format: FORMAT,
            status,
            time: last.time,
            steps: work.steps,
            rejected_steps: work.rejected_steps,
            newton_iterations: work.newton_iterations,
            pivoted_solves: work.pivoted_solves,
            nodes: grid.nodes(),
            frames: count,
            min_u: last.u.iter().copied().fold(f64::MAX, f64::min),
            max_u: last.u.iter().copied().fold(f64::MIN, f64::max),
            invariants: invariants.map(finite),
            invariant_drift: [0, 1].map(|k| finite(invariants[k] - first[k])),
            error,
            waves,
            breakdown: breakdown.map(|breakdown| BreakdownSummary {
                time: last.time,
                place: breakdown.place,
                cause: breakdown.cause.to_string(),
                remedies: scenario.remedies(breakdown),
            }),
            provenance: Provenance {
                version: env!("CARGO_PKG_VERSION").into(),
                platform: format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS),
                simd: compute.simd.name().into(),
                threads: compute.threads,
                scenario: scenario.fingerprint(),
            },
        };
        folder.write(SUMMARY, |out| {
            serde_json::to_writer_pretty(&mut *out, &summary)
                .map_err(io::Error::from)
                .and_then(|()| writeln!(out))
        })?;
        Ok(summary)
    }
}

/// A number with all its digits, or an empty cell.
fn cell(value: Option<impl std::fmt::Debug>) -> String {
    value.map_or(String::new(), |value| format!("{value:?}"))
}
