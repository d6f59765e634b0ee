//! Reads users' files, as people really save them.
//!
//! This crate serves `kovaton-scenario`, which re-exports what is public of it.

mod columns;
mod dialect;
mod error;
mod npy;
mod npy_header;
mod number;
mod pandas;
mod regrid;
mod sheet;
mod text;

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use kovaton_stencil::Grid;

pub use error::{Error, excerpt};
pub use npy_header::NpyHeader;
pub use number::parse_number;
use pandas::FirstLine;
use regrid::Profile;
pub use regrid::{may_include_the_end, why_left_out};
pub use sheet::{Line, Separator};

/// The most bytes that a data file may have.
pub const DATA_BYTES: u64 = 1_000_000_000;

const DOUBTFUL_ZERO: &str =
    "the first line, 0, is read as a value; if it is the header of a pandas frame, replace it by u";

/// What the user is told about the reading of their input.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// What does no harm if it was meant.
    pub plain: Vec<String>,
    /// Choices between two readings, of which the wrong one gives a wrong answer.
    pub guesses: Vec<String>,
}

/// What a data file says of its own grid.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// How many nodes hold all of it.
    pub nodes: usize,
    /// Whether it shows if its last point is the end of the interval.
    pub shows_its_end: bool,
}

/// The text of a file, with `\n` for line ends.
pub fn read_text(path: &Path, limit: u64) -> Result<String, Error> {
    text::decode(&read_bytes(path, limit)?).map_err(|message| Error::in_file(path, message))
}

/// The values of `u` at the nodes of `grid`, from a text or `.npy` file.
pub fn read_profile(
    path: &Path,
    grid: Grid,
    resample: bool,
    notes: &mut Notes,
) -> Result<Vec<f64>, Error> {
    let profile = read_points(path, grid, notes)?;
    let (u, note) =
        regrid::fit(profile, grid, resample).map_err(|why| Error::in_file(path, why))?;
    notes.plain.extend(note.map(|note| format!("{}: {note}", path.display())));
    Ok(u)
}

/// That of a data file on the interval of `grid`. A last `x` at its end is no node. A file to
/// `resample` needs its finest spacing everywhere.
pub fn read_extent(path: &Path, grid: Grid, resample: bool) -> Result<Extent, Error> {
    const MOST_RESAMPLED: f64 = 4e6;
    let Profile { x, u } = read_points(path, grid, &mut Notes::default())?;
    let gaps = || x.iter().flat_map(|x| x.windows(2)).map(|pair| pair[1] - pair[0]);
    let spans_the_ring = gaps().sum::<f64>() > grid.length() * (1.0 - 0.5 / u.len() as f64);
    let closes = if x.is_some() { spans_the_ring } else { returns_to_its_start(&u) };
    let densest =
        (grid.length() / gaps().fold(f64::INFINITY, f64::min)).round().min(MOST_RESAMPLED);
    let nodes = (u.len() - usize::from(closes)).max(if resample { densest as usize } else { 0 });
    Ok(Extent { nodes, shows_its_end: closes || x.is_some() })
}

/// Whether the last value is far nearer to the first than either is to its neighbour, so that it is
/// taken for the end of the interval.
pub fn returns_to_its_start(u: &[f64]) -> bool {
    let [first, second, .., before, last] = *u else { return false };
    (last - first).abs() < 1e-3 * (second - first).abs().min((last - before).abs())
}

fn read_points(path: &Path, grid: Grid, notes: &mut Notes) -> Result<Profile, Error> {
    let bytes = read_bytes(path, DATA_BYTES)?;
    Ok(if bytes.starts_with(npy_header::MAGIC) {
        npy::read(&bytes).map_err(|message| Error::in_file(path, message))?
    } else {
        let mut text = text::decode(&bytes).map_err(|message| Error::in_file(path, message))?;
        match pandas::examine(&text, grid.nodes()) {
            FirstLine::Header(named) => text = named,
            FirstLine::Doubtful => {
                notes.guesses.push(format!("{}: {DOUBTFUL_ZERO}", path.display()))
            }
            FirstLine::Other => {}
        }
        columns::read(&text, &path.display().to_string())?
    })
}

fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, Error> {
    let fail = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => Error::in_file(path, "there is no such file"),
        ErrorKind::IsADirectory => Error::in_file(path, "this is a folder, not a file"),
        _ => Error::io(path, error),
    };
    let file = File::open(path).map_err(fail)?;
    let mut bytes = Vec::new();
    // A pipe has no size to check beforehand.
    if file.metadata().map_err(fail)?.len() > limit
        || file.take(limit + 1).read_to_end(&mut bytes).map_err(fail)? as u64 > limit
    {
        return Err(Error::in_file(
            path,
            format!("the file is larger than the limit of {} MB", limit / 1_000_000),
        ));
    }
    Ok(bytes)
}
