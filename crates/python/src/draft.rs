//! A scenario as written.

use std::path::{Path, PathBuf};

use kovaton_scenario::{Error, Frame, Run};
use kovaton_workbench::pictures::Album;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::supervise::exception;

#[pyclass(module = "kovaton._core")]
pub(crate) struct Draft(pub(crate) kovaton_scenario::Draft);

#[pymethods]
impl Draft {
    #[staticmethod]
    fn preset(name: &str) -> PyResult<Self> {
        kovaton_scenario::Draft::preset(name).map(Self).map_err(exception)
    }

    #[staticmethod]
    fn read(path: PathBuf) -> PyResult<Self> {
        kovaton_scenario::Draft::read(&path).map(Self).map_err(exception)
    }

    #[staticmethod]
    fn in_folder(path: PathBuf) -> PyResult<Self> {
        Run::draft_in(&path).map(Self).map_err(exception)
    }

    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        kovaton_scenario::Draft::parse(text, "the scenario", Path::new(""))
            .map(Self)
            .map_err(exception)
    }

    fn set(&mut self, assignment: &str) -> PyResult<()> {
        self.0.set(assignment).map_err(exception)
    }

    fn set_initial(&mut self, data: PyReadonlyArray1<'_, f64>) {
        self.0.set_initial(data.as_array().to_vec());
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn x<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(self.0.grid().map_err(exception)?.points().collect::<Vec<_>>().into_pyarray(py))
    }

    /// The snapshots of these frames, as a PNG.
    fn picture(&self, times: Vec<f64>, u: PyReadonlyArray2<'_, f64>) -> PyResult<Vec<u8>> {
        let frames: Vec<Frame> = times
            .into_iter()
            .zip(u.as_array().rows())
            .map(|(time, u)| Frame::new(time, u.to_vec()))
            .collect();
        let mut draft = self.0.clone();
        // The scenario's data file may be gone, and is not needed.
        draft.set_initial(frames.first().map(|frame| frame.u.clone()).unwrap_or_default());
        let draw = || {
            let scenario = draft.check()?;
            let figure = Album::new(&scenario, frames.into_iter().map(Ok))?.figure("snapshots")?;
            figure
                .png()
                .map_err(|error| Error::io(Path::new("the picture"), std::io::Error::other(error)))
        };
        draw().map_err(exception)
    }
}
