//! `summary.json`, and the tables that are derived from the frames.

use std::io::{self, Write};
use std::path::Path;

use kovaton_input::Error;
use kovaton_integrator::Breakdown;
use kovaton_store::{Folder, Frame, Frames, SOLUTION, write_solution};
use serde::{Deserialize, Serialize};

use super::{FINAL, INVARIANTS, SUMMARY, WAVES};
use crate::diagnose::remedies::ways_past;
use crate::model::Measurement;
use crate::run::{Ending, Simulation, Status, TrackedWave, too_new};
use crate::spec::Scheme;
use crate::warning::{Class, Overrides, Warning};

const FORMAT: u32 = 1;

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
    /// The linear solves. The Fourier scheme has none.
    pub newton_iterations: u64,
    /// The linear solves that needed pivoting.
    pub pivoted_solves: u64,
    /// The scheme. Results that do not name one have five points.
    #[serde(default)]
    pub scheme: Scheme,
    /// The nodes of a frame.
    pub nodes: usize,
    /// The frames kept.
    pub frames: u64,
    /// The least value of the last frame.
    pub min_u: f64,
    /// The greatest value of the last frame.
    pub max_u: f64,
    /// I1 and I2 of the last frame; `None` if one overflows.
    pub invariants: [Option<f64>; 2],
    /// I1 and I2 of the last frame, less those of the first.
    pub invariant_drift: [Option<f64>; 2],
    /// The largest difference from the exact wave in the last frame, if there is such a wave.
    pub error: Option<f64>,
    /// The waves in the last frame; of more than 50, the largest.
    pub waves: Vec<TrackedWave>,
    /// How many waves of the last frame are not in `waves`.
    #[serde(default)]
    pub waves_left_out: usize,
    /// The reasons not to trust the result. It is empty for a sound run.
    #[serde(default)]
    pub warnings: Vec<Warning>,
    /// The estimated errors in space and in time, over the range of `u`. They are rough, and are those
    /// of the worst frame. There are none if the run could not be judged.
    #[serde(default)]
    pub estimated_error: Option<[f64; 2]>,
    /// What `accuracy` or `verify` has measured. In the file its fields stand among these.
    #[serde(flatten)]
    pub measurement: Measurement,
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
    /// The overrides that each remedy names. Earlier results have none.
    #[serde(default)]
    pub set: Vec<Overrides>,
    /// Each remedy without its overrides. Earlier results have none.
    #[serde(default)]
    words: Vec<String>,
}

impl BreakdownSummary {
    /// A `breakdown` whose last frame is at `time`, with these `ways` past it.
    fn new(breakdown: &Breakdown, time: f64, ways: Vec<(&str, Overrides)>) -> Self {
        let (words, set) = ways.into_iter().map(|(words, set)| (words.into(), set)).unzip();
        let (place, cause) = (breakdown.place, breakdown.cause.to_string());
        Self { time, place, cause, remedies: vec![], set, words }.spelt(Overrides::to_string)
    }

    /// The breakdown, with the overrides of its remedies as `spell` writes them.
    #[doc(hidden)]
    pub fn spelt(mut self, spell: impl Fn(&Overrides) -> String) -> Self {
        if !self.words.is_empty() {
            let ways = self.words.iter().zip(&self.set);
            self.remedies = ways.map(|(words, set)| format!("{words} ({})", spell(set))).collect();
        }
        self
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Provenance {
    version: String,
    platform: String,
    simd: String,
    threads: usize,
    scenario: String,
}

impl Summary {
    /// The summary in a result folder. A run that is going on or was killed has none.
    pub fn read(folder: &Path) -> Result<Option<Self>, Error> {
        let path = folder.join(SUMMARY);
        let bytes = match std::fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            bytes => bytes.map_err(|error| Error::io(&path, error))?,
        };
        let fail = |error| Error::in_file(&path, error);
        let json: serde_json::Value = serde_json::from_slice(&bytes).map_err(fail)?;
        if json["format"] != FORMAT {
            return Err(too_new(&path, "result", &json["format"]));
        }
        serde_json::from_value(json).map_err(fail)
    }

    /// The summary of a run that has kept `frames` frames, from the `first` to the `last`.
    pub fn new(
        simulation: &mut Simulation,
        [first, last]: [&Frame; 2],
        frames: u64,
        status: Status,
        breakdown: Option<&Breakdown>,
    ) -> Self {
        let (waves, waves_left_out) = simulation.survey(last);
        let (warnings, measurement, estimated_error) = simulation.judge();
        let (scenario, work, compute) =
            (&simulation.scenario, simulation.work(), simulation.compute);
        let [first, invariants] = [first, last].map(|frame| scenario.invariants(frame));
        let finite = |value: f64| value.is_finite().then_some(value);
        Self {
            format: FORMAT,
            status,
            time: last.time,
            steps: work.steps,
            rejected_steps: work.rejected_steps,
            newton_iterations: work.newton_iterations,
            pivoted_solves: work.pivoted_solves,
            scheme: scenario.scheme().unwrap_or_default(),
            nodes: scenario.grid().nodes(),
            frames,
            min_u: last.u.iter().copied().fold(f64::MAX, f64::min),
            max_u: last.u.iter().copied().fold(f64::MIN, f64::max),
            invariants: invariants.map(finite),
            invariant_drift: [0, 1].map(|k| finite(invariants[k] - first[k])),
            error: scenario.error(last),
            waves_left_out,
            waves,
            warnings,
            estimated_error,
            breakdown: breakdown.map(|breakdown| {
                let ways = ways_past(scenario, breakdown, measurement.accuracy.is_some());
                BreakdownSummary::new(breakdown, last.time, ways)
            }),
            measurement,
            provenance: Provenance {
                version: env!("CARGO_PKG_VERSION").into(),
                platform: format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS),
                simd: compute.simd.name().into(),
                threads: compute.threads,
                scenario: scenario.fingerprint(),
            },
        }
    }

    /// Whether an `accuracy` was asked for and cannot be had, or a doubt has voided the measured error.
    pub fn falls_short(&self) -> bool {
        let voids =
            |warning: &Warning| warning.class == Class::Void && self.status != Status::Interrupted;
        self.warnings.iter().any(|warning| warning.kind == "accuracy" || voids(warning))
    }

    /// Writes every result file from the frames in the file at `path`, the summary last.
    pub(super) fn publish(
        folder: &mut Folder,
        path: &Path,
        simulation: &mut Simulation,
        ending: &Ending,
    ) -> Result<Self, Error> {
        let scenario = simulation.scenario.clone();
        let grid = scenario.grid();
        let frames = || Frames::in_file(path.into(), grid.nodes()).map_err(io::Error::other);
        let parts = |frame: Result<Frame, _>| {
            frame.map(|frame| (frame.time, frame.u)).map_err(io::Error::other)
        };
        folder.write(SOLUTION, |out| write_solution(out, grid, frames()?.map(parts)))?;
        let (mut ends, mut count) = (None::<[Frame; 2]>, 0);
        folder.write(INVARIANTS, |out| {
            writeln!(out, "t,I1,I2,error")?;
            frames()?.try_for_each(|frame| {
                let frame = frame.map_err(io::Error::other)?;
                let ([i1, i2], error) = (scenario.invariants(&frame), cell(scenario.error(&frame)));
                writeln!(out, "{:?},{i1:?},{i2:?},{error}", frame.time)?;
                let first = ends.take().map_or_else(|| frame.clone(), |[first, _]| first);
                (ends, count) = (Some([first, frame]), count + 1);
                Ok(())
            })
        })?;
        let ends =
            ends.ok_or_else(|| Error::io(path, io::Error::other("the run has no frames")))?;
        folder.write(WAVES, |out| {
            writeln!(out, "t,wave,{}", TrackedWave::COLUMNS.join(","))?;
            frames()?.try_for_each(|frame| {
                let frame = frame.map_err(io::Error::other)?;
                simulation.waves_in(&frame).into_iter().try_for_each(|wave| {
                    let values = wave.values().map(cell).join(",");
                    writeln!(out, "{:?},{},{values}", frame.time, cell(wave.wave))
                })
            })
        })?;
        folder.write(FINAL, |out| {
            writeln!(out, "x,u")?;
            grid.points().zip(&ends[1].u).try_for_each(|(x, u)| writeln!(out, "{x:?},{u:?}"))
        })?;
        let Ending { status, breakdown } = ending;
        let summary = Self::new(simulation, ends.each_ref(), count, *status, breakdown.as_ref());
        let text = serde_json::to_string_pretty(&summary);
        folder.write(SUMMARY, |out| writeln!(out, "{}", text?)).map(|()| summary)
    }
}

/// A number with all its digits, or an empty cell.
fn cell(value: Option<impl std::fmt::Debug>) -> String {
    value.map_or(String::new(), |value| format!("{value:?}"))
}
