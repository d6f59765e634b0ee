//! A travelling wave.

use kovaton_equation::{Equation, Formula};
use kovaton_scenario::Error;
use kovaton_stability::Spectrum;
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

    /// What its spectrum shows, as JSON.
    fn spectrum(&self, py: Python<'_>) -> PyResult<String> {
        let judge = || {
            let waves = Solitary::new(&self.equation).map_err(Error::input)?;
            let spectrum = Spectrum::new(&waves, &self.wave).map_err(Error::input)?;
            let unstable =
                spectrum.unstable().iter().map(|value| [value.re, value.im, value.error]);
            let facts = json!({
                "stability": spectrum.verdict(),
                "growth_rate": spectrum.growth_rate(),
                "growth_rate_error": spectrum.growth_rate_error(),
                "doubt": spectrum.doubt(),
                "unstable": Vec::from_iter(unstable),
                "central": spectrum.central_eigenvalues(),
                "mode": spectrum.leading_mode(),
            });
            Ok(facts.to_string())
        };
        py.detach(judge).map_err(exception)
    }

    fn profile<'py>(&self, x: PyReadonlyArray1<'py, f64>) -> Bound<'py, PyArray1<f64>> {
        x.as_array()
            .mapv(|x| if x.is_nan() { x } else { self.wave.profile(x) })
            .into_pyarray(x.py())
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
