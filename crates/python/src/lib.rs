//! `kovaton._core`: the compiled part of the Python package, which `python/kovaton` dresses.

#![cfg(feature = "extension")]

mod draft;
mod run;
mod studies;
mod supervise;
mod wave;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the command, and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>, launcher: Vec<OsString>) -> u8 {
    py.detach(|| kovaton::run_with(arguments, Some(launcher)))
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::draft::Draft;
    #[pymodule_export]
    use super::main;
    #[pymodule_export]
    use super::run::{Stream, read_frames, read_summary, record, resume, write};
    #[pymodule_export]
    use super::studies::{converge, sweep};
    #[pymodule_export]
    use super::wave::Wave;
}
