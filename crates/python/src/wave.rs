//! A travelling wave.

use kovaton_equation::{Equation, Formula};
use kovaton_scenario::Error;
use kovaton_waves::{Branch, Polarity, Solitary};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use serde_json::json;

use crate::draft::Draft;
use crate::supervise::exception;

#[pyclass(frozen, module = "kovaton._core")]
pub(crate) struct Wave {
    wave: kovaton_waves::Wave,
    equation: Equation,
    /// The velocity, if the wave was given by that.
    velocity: Option<f64>,
}

#[pymethods]
impl Wave {
    /// The wave of the draft's equation whose `velocity`, `speed`, `amplitude` or `plateau` is `value`, or its `kink`.
    #[new]
    fn new(py: Python<'_>, draft: &Draft, anti: bool, given: &str, value: &str) -> PyResult<Self> {
        let draft = &draft.0;
        let find = || {
            let (equation, value) =
                (draft.equation()?, Formula::constant(value).map_err(Error::input)?);
            let velocity = (given == "velocity").then_some(value);
            let wave = match velocity {
                Some(velocity) => Solitary::new(&equation)
                    .and_then(|waves| {
                        waves.with_velocity(velocity, anti.then_some(Polarity::Negative))
                    })
                    .map_err(Error::input)?,
                None => of_a_branch(&equation, anti, given, value)?,
            };
            Ok(Self { wave, equation, velocity })
        };
        py.detach(find).map_err(exception)
    }

    /// Its attributes, and any note, as JSON.
    fn facts(&self) -> String {
        let wave = &self.wave;
        let note = self.velocity.and_then(|_| Solitary::new(&self.equation).ok()?.note());
        let facts = json!({
            "kind": wave.kind(),
            "speed": wave.speed(),
            "velocity": self.velocity.unwrap_or(wave.velocity()),
            "amplitude": wave.amplitude(),
            "width": wave.width(),
            "plateau": wave.plateau(),
            "mass": wave.mass(),
            "momentum": wave.momentum(),
            "measured_error": wave.measured_error(),
            "body": wave.body(),
            "note": note,
        });
        facts.to_string()
    }

    fn spectrum(&self, py: Python<'_>) -> PyResult<Spectrum> {
        let judge = || {
            let waves = Solitary::new(&self.equation).map_err(Error::input)?;
            kovaton_stability::Spectrum::new(&waves, &self.wave).map_err(Error::input)
        };
        py.detach(judge).map(Spectrum).map_err(exception)
    }

    fn profile<'py>(&self, x: PyReadonlyArray1<'py, f64>) -> Bound<'py, PyArray1<f64>> {
        x.as_array()
            .mapv(|x| if x.is_nan() { x } else { self.wave.profile(x) })
            .into_pyarray(x.py())
    }
}

#[pyclass(frozen, module = "kovaton._core")]
pub(crate) struct Spectrum(kovaton_stability::Spectrum);

#[pymethods]
impl Spectrum {
    /// What it shows, as JSON.
    fn facts(&self) -> String {
        let unstable = self.0.unstable().iter().map(|value| [value.re, value.im, value.error]);
        let facts = json!({
            "stability": self.0.verdict(),
            "growth_rate": self.0.growth_rate(),
            "growth_rate_error": self.0.growth_rate_error(),
            "doubt": self.0.doubt(),
            "unstable": Vec::from_iter(unstable),
            "central": self.0.central_eigenvalues(),
        });
        facts.to_string()
    }

    /// Rows of `x` and of the real and the imaginary part. It takes a further dense factorisation.
    fn leading_mode(&self, py: Python<'_>) -> Vec<[f64; 3]> {
        py.detach(|| self.0.leading_mode())
    }
}

/// The compacton or kovaton whose `given` size is `value`, or the kink.
fn of_a_branch(
    equation: &Equation,
    anti: bool,
    given: &str,
    value: f64,
) -> Result<kovaton_waves::Wave, Error> {
    let branch = match given {
        "kink" => Branch::with_kink(equation),
        _ => Branch::new(equation, if anti { Polarity::Negative } else { Polarity::Positive }),
    };
    let branch = branch.map_err(Error::input)?;
    if let Some(term) = equation.extra_terms().first() {
        return Err(Error::input(format!(
            "waves are known only for the equation without {term}, unless `velocity` gives them"
        )));
    }
    match given {
        "kink" => branch.kink().map(|kink| kink.wave(anti)),
        "speed" => branch.with_speed(value),
        "amplitude" => branch.with_amplitude(value),
        _ => branch.kovaton(value),
    }
    .map_err(Error::input)
}
