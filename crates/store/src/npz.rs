//! `solution.npz`: the arrays `x`, `t` and `u[t, x]`, uncompressed.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use kovaton_input::NpyHeader;
use kovaton_stencil::Grid;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, System, ZipArchive, ZipWriter};

use crate::fuse::Fuse;

/// From about 4 GB, an entry needs the 64-bit form of zip, which some readers lack.
const LARGE_ENTRY: u64 = 4_000_000_000;
/// Entries start at a multiple of this, since NumPy copies mapped data that are not aligned.
const ALIGNMENT: u16 = 64;

/// Writes a `.npy` file of doubles, a block at a time.
fn write_array(
    out: &mut impl Write,
    shape: &[u64],
    mut blocks: impl Iterator<Item = io::Result<Vec<f64>>>,
) -> io::Result<()> {
    NpyHeader::of_doubles(shape).write(out)?;
    let bytes = |block: Vec<f64>| Vec::from_iter(block.into_iter().flat_map(f64::to_le_bytes));
    blocks.try_for_each(|block| out.write_all(&bytes(block?)))
}

/// Writes a `.npy` file with two rows of equal length.
pub fn write_rows(out: &mut impl Write, rows: [Vec<f64>; 2]) -> io::Result<()> {
    write_array(out, &[2, rows[0].len() as u64], rows.into_iter().map(Ok))
}

/// Writes a `.npy` file of one dimension.
pub fn write_vector(out: &mut impl Write, values: Vec<f64>) -> io::Result<()> {
    write_array(out, &[values.len() as u64], std::iter::once(Ok(values)))
}

fn read_vector(mut file: impl Read) -> io::Result<Vec<f64>> {
    let (header, mut bytes) = (NpyHeader::read(&mut file)?, Vec::new());
    file.read_to_end(&mut bytes)?;
    let values: Vec<f64> =
        bytes.as_chunks().0.iter().map(|&word| f64::from_le_bytes(word)).collect();
    let is_whole = header == NpyHeader::of_doubles(&[values.len() as u64]);
    if is_whole { Ok(values) } else { Err(io::Error::other("an array is not a list of doubles")) }
}

/// Writes the archive, from the time and the values of each frame.
pub fn write_solution(
    out: &mut (impl Write + Seek),
    grid: Grid,
    frames: impl ExactSizeIterator<Item = io::Result<(f64, Vec<f64>)>>,
) -> io::Result<()> {
    let (count, nodes) = (frames.len() as u64, grid.nodes() as u64);
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    // An archive names the system that wrote it, so one name gives the same bytes everywhere.
    let options = options.system(System::Unix).with_alignment(ALIGNMENT);
    let (mut archive, mut times) = (ZipWriter::new(Fuse::new(out)), Vec::new());
    archive.start_file("x.npy", options)?;
    write_vector(&mut archive, grid.points().collect())?;
    archive.start_file("u.npy", options.large_file(8 * count * nodes > LARGE_ENTRY))?;
    let rows = frames.map(|frame| frame.inspect(|frame| times.push(frame.0)).map(|frame| frame.1));
    write_array(&mut archive, &[count, nodes], rows)?;
    archive.start_file("t.npy", options)?;
    write_vector(&mut archive, times)?;
    archive.finish().map(drop).map_err(io::Error::from)
}

/// The times, and the file positioned at the first value of `u`.
pub(crate) fn open(path: &Path, nodes: usize) -> io::Result<(Vec<f64>, BufReader<File>)> {
    let mut archive = ZipArchive::new(BufReader::new(File::open(path)?))?;
    let times = read_vector(archive.by_name("t.npy")?)?;
    let start = {
        // Reading the entry to its end checks its CRC.
        let mut entry = archive.by_name("u.npy")?;
        io::copy(&mut entry, &mut io::sink())?;
        entry.data_start()
    };
    let mut reader = archive.into_inner();
    reader.seek(SeekFrom::Start(start.unwrap_or(0)))?;
    if NpyHeader::read(&mut reader)? != NpyHeader::of_doubles(&[times.len() as u64, nodes as u64]) {
        return Err(io::Error::other("the array u does not belong to this scenario"));
    }
    Ok((times, reader))
}
