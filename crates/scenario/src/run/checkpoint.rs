//! The checkpoint file.
//!
//! It holds [`MAGIC`], the format, the digest of the scenario, the counts of frames and of erasures, the time of the
//! last frame, the state of the scheme, and a CRC-32 of all that. Numbers are little-endian.
//!
//! The five-point scheme writes format 4. Its state is the estimate of the error, that of any open ends, and the
//! integrator's snapshot. Format 1 had no estimate, formats 2 and 3 had one without the mean and the worst frame, and
//! formats 1 and 2 have snapshots of format 1. The other schemes write format 5, with their stepper's snapshot.

use std::io::{self, Write};
use std::path::Path;

use kovaton_input::Error;
use kovaton_store::START_AGAIN;

use super::engine::Saved;
use super::simulation::Simulation;
use crate::spec::is_later;

const MAGIC: &[u8; 8] = b"KOVCHECK";
const LATEST_FORMAT: u64 = 5;
pub(crate) const CHECKPOINT: &str = "checkpoint.bin";

pub(crate) const START_ANEW: &str = "a resumed run can change only time.end, max_work and [output], and output.nodes only with an accuracy. For anything else, start a new run. To start it from this result, set initial.file to the full path of its final.csv, and remove any waves with the override `wave=`; its time then starts at 0 again";

/// Saves a simulation that has given `frames` frames.
pub(crate) fn write(out: &mut impl Write, simulation: &Simulation, frames: u64) -> io::Result<()> {
    let Saved { format, erased, bytes } = simulation.engine.save(&simulation.scenario);
    let counts = [frames, erased as u64, simulation.last_frame.unwrap_or(0.0).to_bits()];
    let mut head =
        [&MAGIC[..], &format.to_le_bytes(), &simulation.scenario.trajectory_digest()].concat();
    head.extend(counts.into_iter().flat_map(u64::to_le_bytes));
    let mut checksum = crc32fast::Hasher::new();
    for part in [head, bytes] {
        checksum.update(&part);
        out.write_all(&part)?;
    }
    out.write_all(&checksum.finalize().to_le_bytes())
}

/// Moves a new simulation to the checkpoint at `path`, and returns its count of frames.
pub(crate) fn restore(path: &Path, simulation: &mut Simulation) -> Result<u64, Error> {
    let bytes = std::fs::read(path).map_err(|error| Error::io(path, error))?;
    let fail = |why: String| Error::in_file(path, why);
    let damaged = |sign: &str| fail(format!("the checkpoint is damaged ({sign}). {START_AGAIN}"));
    let cut_short = || damaged("it is cut short");
    let (body, checksum) = bytes.split_last_chunk().ok_or_else(cut_short)?;
    if crc32fast::hash(body) != u32::from_le_bytes(*checksum) {
        return Err(damaged("its checksum is wrong"));
    }
    let start = body.strip_prefix(MAGIC).and_then(|rest| rest.as_chunks::<8>().0.split_first());
    let (format, words) = start.ok_or_else(|| damaged("it does not start as a checkpoint does"))?;
    let format = u64::from_le_bytes(*format);
    if !(1..=LATEST_FORMAT).contains(&format) {
        return Err(too_new(path, "checkpoint", format));
    }
    let (head, snapshot) = words.split_first_chunk::<7>().ok_or_else(cut_short)?;
    let [_, _, _, _, frames, erased, last_frame] = head.map(u64::from_le_bytes);
    if head[..4].as_flattened() != simulation.scenario.trajectory_digest() {
        return Err(fail(format!("the checkpoint belongs to another scenario: {START_ANEW}")));
    }
    let saved = Saved { format, erased: erased as usize, bytes: snapshot.as_flattened().into() };
    simulation.engine.restore(&mut simulation.scenario, saved)?.map_err(|sign| damaged(&sign))?;
    let last_frame = f64::from_bits(last_frame);
    simulation.last_frame = (frames > 0).then_some(last_frame);
    let (reached, end) = (simulation.time().max(last_frame), simulation.scenario.end());
    if is_later(reached, end) || (simulation.next_frame().is_none() && is_later(end, last_frame)) {
        return Err(too_late(reached, end));
    }
    Ok(frames)
}

/// The error for a file of a later format than this version knows.
pub(crate) fn too_new(path: &Path, what: &str, format: impl std::fmt::Display) -> Error {
    let why = format!("the {what} has format {format}, which needs a later version of kovaton");
    Error::in_file(path, why)
}

pub(crate) fn too_late(reached: f64, end: f64) -> Error {
    let why = format!("the run is already at t = {reached}, so it cannot end at {end}");
    Error::input(format!("time.end: {why}"))
}
