//! The checkpoint file.
//!
//! It holds [`MAGIC`], the format, the digest of the scenario, the counts of frames and of
//! erasures, the time of the last frame, the estimate of the error, the integrator's snapshot, and a
//! CRC-32 of all that. Numbers are little-endian. Format 1 had no estimate, and formats 1 and 2
//! have snapshots of format 1.

use std::io::{self, Write};
use std::path::Path;

use kovaton_input::Error;

use crate::monitor::Monitor;
use crate::schedule::is_later;
use crate::simulation::Simulation;

const MAGIC: &[u8; 8] = b"KOVCHECK";
const FORMAT: u64 = 3;

pub(super) const START_ANEW: &str = "a resumed run can change only time.end and [output]. For anything else, start a new run. To start it from this result, set initial.file to the full path of its final.csv, and remove any waves with the override `wave=`; its time then starts at 0 again";

/// Saves a simulation that has given `frames` frames.
pub(super) fn write(out: &mut impl Write, simulation: &Simulation, frames: u64) -> io::Result<()> {
    let counts = [frames, simulation.erased as u64, simulation.last_frame.unwrap_or(0.0).to_bits()]
        .map(u64::to_le_bytes);
    let mut checksum = crc32fast::Hasher::new();
    for part in [
        &MAGIC[..],
        &FORMAT.to_le_bytes(),
        &simulation.scenario.trajectory_digest(),
        counts.as_flattened(),
        &simulation.monitor.words().into_iter().flat_map(u64::to_le_bytes).collect::<Vec<u8>>(),
        &simulation.integrator.snapshot(),
    ] {
        checksum.update(part);
        out.write_all(part)?;
    }
    out.write_all(&checksum.finalize().to_le_bytes())
}

/// Moves a new simulation to the checkpoint at `path`, and returns its count of frames.
pub(super) fn restore(path: &Path, simulation: &mut Simulation) -> Result<u64, Error> {
    let bytes = std::fs::read(path).map_err(|error| Error::io(path, error))?;
    let fail = |message: &str| Error::input(format!("{}: {message}", path.display()));
    let damaged = |sign: &str| {
        fail(&format!(
            "the checkpoint is damaged ({sign}). Delete it, and `kovaton resume` repeats the run from t = 0"
        ))
    };
    let (body, checksum) = bytes.split_last_chunk().ok_or_else(|| damaged("it is cut short"))?;
    if crc32fast::hash(body) != u32::from_le_bytes(*checksum) {
        return Err(damaged("its checksum is wrong"));
    }
    let words = body.strip_prefix(MAGIC).map(|rest| rest.as_chunks::<8>().0).unwrap_or_default();
    let Some((format, words)) = words.split_first() else {
        return Err(damaged("it does not start as a checkpoint does"));
    };
    if !(1..=FORMAT).contains(&u64::from_le_bytes(*format)) {
        return Err(fail(&format!(
            "the checkpoint has format {}, which needs a later version of kovaton",
            u64::from_le_bytes(*format)
        )));
    }
    let Some(([digest @ .., frames, erased, last_frame], mut snapshot)) =
        words.split_first_chunk::<7>()
    else {
        return Err(damaged("it is cut short"));
    };
    if digest.as_flattened() != simulation.scenario.trajectory_digest() {
        return Err(fail(&format!("the checkpoint belongs to another scenario: {START_ANEW}")));
    }
    if u64::from_le_bytes(*format) > 1 {
        let (monitor, rest) =
            snapshot.split_first_chunk().ok_or_else(|| damaged("it is cut short"))?;
        (simulation.monitor, snapshot) =
            (Monitor::from_words(monitor.map(u64::from_le_bytes)), rest);
    }
    simulation
        .integrator
        .restore(snapshot.as_flattened())
        .map_err(|error| damaged(&error.to_string()))?;
    let (frames, last_frame) = (u64::from_le_bytes(*frames), f64::from_le_bytes(*last_frame));
    simulation.erased = u64::from_le_bytes(*erased) as usize;
    simulation.last_frame = (frames > 0).then_some(last_frame);
    let (reached, end) = (simulation.time().max(last_frame), simulation.scenario.end());
    if is_later(reached, end) || (simulation.next_frame().is_none() && is_later(end, last_frame)) {
        return Err(Error::input(format!(
            "time.end: the run is already at t = {reached}, so it cannot end at {end}"
        )));
    }
    Ok(frames)
}
