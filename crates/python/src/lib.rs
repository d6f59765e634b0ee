//! `kovaton._core`: the compiled part of the Python package, which `python/kovaton` dresses.

#![cfg(feature = "extension")]

mod draft;
mod run;
mod studies;
mod supervise;
mod wave;

use std::ffi::OsString;
use std::num::NonZeroUsize;

use pyo3::prelude::*;

/// Runs the command, and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>, launcher: Vec<OsString>) -> u8 {
    py.detach(|| kovaton::run_with(arguments, Some(launcher)))
}

/// The cores that this process may use, within any quota of its container or job.
#[pyfunction]
fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::draft::Draft;
    #[pymodule_export]
    use super::run::{Stream, read_frames, read_summary, record, resume, write};
    #[pymodule_export]
    use super::studies::{converge, sweep};
    #[pymodule_export]
    use super::wave::{Spectrum, Wave};
    #[pymodule_export]
    use super::{cores, main};
}
