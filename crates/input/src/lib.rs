//! Reads users' files, as people really save them.
//!
//! This crate serves `kovaton-scenario`, which re-exports what is public of it.

mod columns;
mod dialect;
mod error;
mod last_value;
mod npy;
mod npy_header;
mod number;
mod pandas;
mod regrid;
mod sheet;
mod text;
mod writer;

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

pub use error::{Error, excerpt};
pub use last_value::{
    may_include_the_end, needs_its_last, plainly_repeats, require_the_end, returns_to_its_start,
    why_left_out,
};
pub use npy_header::NpyHeader;
pub use number::parse_number;
pub use pandas::Demand;
pub use regrid::Profile;
pub use sheet::{Line, Separator};

/// The most bytes that a data file may have.
pub const DATA_BYTES: u64 = 1_000_000_000;

/// What the user is told about the reading of their input.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// What does no harm if it was meant.
    pub plain: Vec<String>,
    /// Choices between two readings, of which the wrong one gives a wrong answer.
    pub guesses: Vec<String>,
}

/// The text of a file, with `\n` for line ends.
pub fn read_text(path: &Path, limit: u64) -> Result<String, Error> {
    text::decode(&read_bytes(path, limit)?).map_err(|message| Error::in_file(path, message))
}

/// The numbers of a text or `.npy` file.
pub fn read_profile(
    path: &Path,
    demand: &Demand<impl Fn(usize) -> bool>,
    notes: &mut Notes,
) -> Result<Profile, Error> {
    let bytes = read_bytes(path, DATA_BYTES)?;
    Ok(if bytes.starts_with(npy_header::MAGIC) {
        npy::read(&bytes).map_err(|message| Error::in_file(path, message))?
    } else {
        let text = text::decode(&bytes).map_err(|message| Error::in_file(path, message))?;
        let (first_line, name) = (pandas::examine(&text, demand), path.display().to_string());
        notes.guesses.extend(first_line.doubt.map(|doubt| format!("{name}: {doubt}")));
        columns::read(&first_line.renamed.unwrap_or(text), &name)?
    })
}

/// The numbers of a `.npy` file.
pub fn read_array(path: &Path) -> Result<Profile, Error> {
    npy::read(&read_bytes(path, DATA_BYTES)?).map_err(|message| Error::in_file(path, message))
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
        let why = format!("the file is larger than the limit of {} MB", limit / 1_000_000);
        return Err(Error::in_file(path, why));
    }
    Ok(bytes)
}
