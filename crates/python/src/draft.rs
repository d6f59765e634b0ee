//! A scenario as written.

use std::path::{Path, PathBuf};

use kovaton_equation::Family;
use kovaton_scenario::{Edit, Error, Frame, Run, Scenario};
use kovaton_workbench::pictures::{Album, Paths, paths};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::supervise::exception;

/// Where the grid will be refined, a function is sampled in at least so many places.
const SAMPLES: usize = 1 << 16;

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

    /// The scenario that a result holds as `text`.
    #[staticmethod]
    fn of_result(text: &str) -> PyResult<Self> {
        Self::parse(text).map(|draft| Self(draft.0.into_stored()))
    }

    fn set(&mut self, assignment: &str) -> PyResult<()> {
        self.0.set(assignment).map_err(exception)
    }

    fn set_initial(&mut self, data: PyReadonlyArray1<'_, f64>, are_placed: bool) {
        self.0.set_samples(data.as_array().to_vec(), are_placed);
    }

    fn verify(&mut self) -> PyResult<()> {
        self.0.edit(Edit::Verify).map_err(exception)
    }

    /// Whether the error is to be measured, so that the grid will be refined.
    fn is_measured(&self) -> bool {
        self.0.is_measured()
    }

    /// The places at which to sample a function that gives the initial data.
    fn sample_points<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let grid = self.0.solver_grid().map_err(exception)?;
        let has_sites = self.0.equation().map_err(exception)?.family() == Family::Lattice;
        let more = if self.is_measured() && !has_sites {
            SAMPLES.div_ceil(grid.cells()).next_power_of_two().max(2)
        } else {
            1
        };
        let between = |j| (0..more).map(move |k| grid.x(j) + grid.dx() * k as f64 / more as f64);
        let wall = grid.has_walls().then(|| grid.end());
        Ok((0..grid.cells()).flat_map(between).chain(wall).collect::<Vec<_>>().into_pyarray(py))
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn x<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(self.0.grid().map_err(exception)?.points().collect::<Vec<_>>().into_pyarray(py))
    }

    /// The snapshots of these frames, as a PNG.
    fn picture(&self, times: Vec<f64>, u: PyReadonlyArray2<'_, f64>) -> PyResult<Vec<u8>> {
        let frames = frames_of(times, &u);
        let draw = || {
            let scenario = self.starting_from(&frames)?;
            let figure = Album::new(&scenario, frames.into_iter().map(Ok))?.figure("snapshots")?;
            figure
                .png()
                .map_err(|error| Error::io(Path::new("the picture"), std::io::Error::other(error)))
        };
        draw().map_err(exception)
    }

    /// The paths of the waves in these frames, by their numbers.
    fn paths(&self, times: Vec<f64>, u: PyReadonlyArray2<'_, f64>) -> PyResult<Paths> {
        let frames = frames_of(times, &u);
        let scenario = self.0.check().or_else(|_| self.starting_from(&frames));
        scenario
            .and_then(|scenario| paths(&scenario, frames.into_iter().map(Ok)))
            .map_err(exception)
    }
}

impl Draft {
    /// The scenario with the first of the `frames` for its initial data, whose file or array may be gone.
    fn starting_from(&self, frames: &[Frame]) -> Result<Scenario, Error> {
        let mut draft = self.0.clone();
        draft.set_initial(frames.first().map(|frame| frame.u.clone()).unwrap_or_default());
        draft.check()
    }
}

fn frames_of(times: Vec<f64>, u: &PyReadonlyArray2<'_, f64>) -> Vec<Frame> {
    times
        .into_iter()
        .zip(u.as_array().rows())
        .map(|(time, u)| Frame::new(time, u.to_vec()))
        .collect()
}
