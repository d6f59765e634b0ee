//! The section `[time]`.

use kovaton_input::Error;
use kovaton_integrator::{Method, Stepping};

use super::section::Section;
use crate::limits;

/// The tolerance of `auto`, and the same with capturing: a shock is first-order anyway, and is
/// slow to follow closely.
const TOLERANCES: [f64; 2] = [1e-6, 1e-2];

/// The stepping, and the end.
pub(super) fn stepping(section: Section, captures_shocks: bool) -> Result<(Stepping, f64), Error> {
    let end = section.required("end", Section::number)?;
    if end < 0.0 {
        return Err(
            section.error("end", format!("runs start at t = 0, so the end cannot be {end}"))
        );
    }
    let choices: Vec<Option<Method>> =
        Method::ALL.iter().copied().map(Some).chain([None]).collect();
    let chosen =
        section.choice("method", &choices, |method| method.map_or("auto", Method::name))?;
    let (dt, mut tolerance) = (section.number("dt")?, section.number("tolerance")?);
    let (method, dt) = match (chosen.unwrap_or(Some(Method::default())), dt) {
        (Some(method), Some(dt)) => (method, dt),
        (Some(_), None) => {
            return Err(section
                .error("dt", "this key is missing: give a step, or set time.method = \"auto\""));
        }
        (None, _) => {
            let tolerance = *tolerance.get_or_insert(TOLERANCES[usize::from(captures_shocks)]);
            let auto =
                Stepping::auto(tolerance).map_err(|error| section.error("tolerance", error))?;
            // The end has a say only in units so small that the usual first step would pass it.
            let first = if end > 0.0 && end < 10.0 * auto.dt() { 1e-3 * end } else { auto.dt() };
            (auto.method(), dt.unwrap_or(first))
        }
    };
    let mut stepping = Stepping::fixed(method, dt).map_err(|error| section.error("dt", error))?;
    if let Some(tolerance) = tolerance {
        stepping = stepping
            .with_tolerance(tolerance)
            .map_err(|error| section.error("tolerance", error))?;
    }
    if chosen != Some(None) && end / dt > limits::STEPS {
        return Err(section.error(
            "dt",
            format!("end / dt is {:.1e} steps, over the limit of {:.0e}", end / dt, limits::STEPS),
        ));
    }
    Ok((stepping, end))
}
