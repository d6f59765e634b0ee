//! The frames of a run, streamed to and from the disk.
//!
//! While a run goes on they are appended to `frames.bin`: [`MAGIC`], the format and the node
//! count, then for each frame its time, its values and their CRC-32, all little-endian. When the
//! run stops they move to `solution.npz`.

use std::fs::{File, OpenOptions};
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use kovaton_input::Error;

use crate::folder::Folder;
use crate::{limited, npz};

/// The file of the frames while a run goes on.
pub const FRAMES: &str = "frames.bin";
/// The file of the frames once a run has stopped.
pub const SOLUTION: &str = "solution.npz";
/// What to do about damaged frames or a damaged checkpoint.
pub const START_AGAIN: &str =
    "Delete checkpoint.bin, and `kovaton resume` repeats the run from t = 0";
const MAGIC: &[u8; 8] = b"KOVFRAME";
const FORMAT: u64 = 1;
const HEADER_BYTES: u64 = 24;

/// The solution at one time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The time.
    pub time: f64,
    /// One value per node.
    pub u: Vec<f64>,
}

impl Frame {
    /// The solution `u` at `time`.
    pub fn new(time: f64, u: Vec<f64>) -> Self {
        Self { time, u }
    }

    /// The largest difference from `other`, node by node.
    pub fn distance(&self, other: &[f64]) -> f64 {
        self.u.iter().zip(other).fold(0.0, |largest, (a, b)| (a - b).abs().max(largest))
    }
}

fn header(nodes: usize) -> [[u8; 8]; 3] {
    [*MAGIC, FORMAT.to_le_bytes(), (nodes as u64).to_le_bytes()]
}

fn record_bytes(nodes: usize) -> u64 {
    8 * (nodes as u64 + 1) + 4
}

fn write_record(out: &mut impl Write, frame: &Frame) -> io::Result<()> {
    let numbers = std::iter::once(&frame.time).chain(&frame.u);
    let bytes: Vec<u8> = numbers.flat_map(|value| value.to_le_bytes()).collect();
    out.write_all(&bytes)?;
    out.write_all(&crc32fast::hash(&bytes).to_le_bytes())
}

/// The frames of a result folder, in order of time, read one at a time.
#[derive(Debug)]
pub struct Frames {
    path: PathBuf,
    reader: BufReader<File>,
    nodes: usize,
    left: usize,
    /// The times still to come, when reading `solution.npz`, which keeps them apart.
    times: Option<std::vec::IntoIter<f64>>,
}

impl Frames {
    /// Opens the frames of a run on `nodes` nodes. Of a run that was killed, or is still going
    /// on, these are the frames that are whole.
    pub fn open(folder: &Path, nodes: usize) -> Result<Self, Error> {
        let is_running = folder.join(FRAMES).exists();
        Self::in_file(folder.join(if is_running { FRAMES } else { SOLUTION }), nodes)
    }

    /// The frames in an archive, or in any file that a [`FrameLog`] wrote.
    #[doc(hidden)]
    pub fn in_file(path: PathBuf, nodes: usize) -> Result<Self, Error> {
        let open = || {
            if path.ends_with(SOLUTION) {
                let (times, reader) = npz::open(&path, nodes)?;
                return Ok((times.len(), Some(times.into_iter()), reader));
            }
            let (mut file, mut start) = (File::open(&path)?, [[0; 8]; 3]);
            file.read_exact(start.as_flattened_mut())?;
            if start != header(nodes) {
                let why = "these are not frames of this scenario, or are of a later format";
                return Err(io::Error::other(why));
            }
            let count = (file.metadata()?.len() - HEADER_BYTES) / record_bytes(nodes);
            Ok((count as usize, None, BufReader::new(file)))
        };
        let (left, times, reader) = open().map_err(|error| Error::io(&path, error))?;
        Ok(Self { path, reader, nodes, left, times })
    }

    fn read(&mut self) -> io::Result<Frame> {
        let time = self.times.as_mut().and_then(Iterator::next);
        let mut words = vec![[0; 8]; self.nodes + usize::from(time.is_none())];
        self.reader.read_exact(words.as_flattened_mut())?;
        if time.is_none() {
            let mut checksum = [0; 4];
            self.reader.read_exact(&mut checksum)?;
            if crc32fast::hash(words.as_flattened()) != u32::from_le_bytes(checksum) {
                return Err(io::Error::other(format!("a frame is damaged. {START_AGAIN}")));
            }
        }
        let mut values = words.into_iter().map(f64::from_le_bytes);
        Ok(Frame { time: time.or_else(|| values.next()).unwrap_or(0.0), u: values.collect() })
    }
}

impl Iterator for Frames {
    type Item = Result<Frame, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.left = self.left.checked_sub(1)?;
        Some(self.read().map_err(|error| Error::io(&self.path, error)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for Frames {}

/// Appends to `frames.bin`.
#[derive(Debug)]
pub struct FrameLog {
    path: PathBuf,
    writer: BufWriter<File>,
    /// The frames so far.
    pub count: u64,
}

impl FrameLog {
    /// Continues the file of this `name` after its first `count` frames, dropping any later ones.
    /// If it is not there, they are taken from the archive.
    pub fn open(folder: &mut Folder, name: &str, nodes: usize, count: u64) -> Result<Self, Error> {
        let path = folder.path().join(name);
        let kept = if path.exists() { path.clone() } else { folder.path().join(SOLUTION) };
        let earlier = (count > 0).then(|| Frames::in_file(kept, nodes)).transpose()?;
        if let Some(Frames { path, left, .. }) =
            earlier.as_ref().filter(|frames| frames.left < count as usize)
        {
            let why = format!("it has {left} of the {count} frames that the checkpoint follows");
            return Err(Error::input(format!(
                "{} is damaged: {why}. {START_AGAIN}",
                path.display()
            )));
        }
        if count == 0 || !path.exists() {
            let mut kept = earlier.into_iter().flatten().take(count as usize);
            folder.write(name, |out| {
                out.write_all(header(nodes).as_flattened())?;
                kept.try_for_each(|frame| write_record(out, &frame.map_err(io::Error::other)?))
            })?;
        }
        let open = || {
            let mut file = OpenOptions::new().write(true).open(&path)?;
            file.set_len(HEADER_BYTES + count * record_bytes(nodes))?;
            file.seek(SeekFrom::End(0))?;
            io::Result::Ok(BufWriter::new(file))
        };
        Ok(Self { writer: open().map_err(|error| Error::io(&path, error))?, path, count })
    }

    /// Adds a frame.
    pub fn append(&mut self, frame: &Frame) -> Result<(), Error> {
        self.count += 1;
        let written = write_record(&mut self.writer, frame).and_then(|()| self.writer.flush());
        written.map_err(|error| Error::io(&self.path, error))
    }

    /// Makes sure that the frames are on the disk, before a checkpoint counts on them.
    pub fn sync(&mut self) -> Result<(), Error> {
        limited::synced(self.writer.get_ref().sync_data())
            .map_err(|error| Error::io(&self.path, error))
    }
}
