//! A travelling wave.

use kovaton_equation::Formula;
use kovaton_scenario::Error;
use kovaton_waves::{Branch, Polarity};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::draft::Draft;
use crate::supervise::exception;

#[pyclass(frozen, module = "kovaton._core")]
pub(crate) struct Wave(kovaton_waves::Wave);

#[pymethods]
impl Wave {
    /// The wave of the draft's equation whose `speed`, `amplitude` or `plateau` is `value`, or its `kink`.
    #[new]
    fn new(draft: &Draft, anti: bool, given: &str, value: &str) -> PyResult<Self> {
        let find = || {
            let (equation, value) =
                (draft.0.equation()?, Formula::constant(value).map_err(Error::input)?);
            if let Some(term) = equation.extra_terms().first() {
                return Err(Error::input(format!(
                    "waves are known only for the equation without {term}"
                )));
            }
            if given == "kink" {
                let kink = Branch::with_kink(&equation).and_then(|branch| branch.kink());
                return kink.map(|kink| kink.wave(anti)).map_err(Error::input);
            }
            let branch =
                Branch::new(&equation, if anti { Polarity::Negative } else { Polarity::Positive })
                    .map_err(Error::input)?;
            match given {
                "speed" => branch.with_speed(value),
                "amplitude" => branch.with_amplitude(value),
                _ => branch.kovaton(value),
            }
            .map_err(Error::input)
        };
        find().map(Self).map_err(exception)
    }

    /// The speed, velocity, amplitude, width and plateau.
    fn facts(&self) -> [f64; 5] {
        [self.0.speed(), self.0.velocity(), self.0.amplitude(), self.0.width(), self.0.plateau()]
    }

    fn profile<'py>(&self, x: PyReadonlyArray1<'py, f64>) -> Bound<'py, PyArray1<f64>> {
        x.as_array().mapv(|x| if x.is_nan() { x } else { self.0.profile(x) }).into_pyarray(x.py())
    }
}
