//! The section `[time]`.

use kovaton_input::Error;
use kovaton_integrator::{Method, Stepping};

use super::section::Section;
use crate::limits;

/// The stepping, and the end.
pub(super) fn stepping(section: Section, usual_tolerance: f64) -> Result<(Stepping, f64), Error> {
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
            let tolerance = *tolerance.get_or_insert(usual_tolerance);
            let auto =
                Stepping::auto(tolerance).map_err(|error| section.error("tolerance", error))?;
            (auto.method(), dt.unwrap_or(auto.dt()))
        }
    };
    let mut stepping = Stepping::fixed(method, dt).map_err(|error| section.error("dt", error))?;
    if let Some(tolerance) = tolerance {
        stepping = stepping
            .with_tolerance(tolerance)
            .map_err(|error| section.error("tolerance", error))?;
    }
    if let Some(max_dt) = section.number("max_dt")? {
        if tolerance.is_none() {
            return Err(section
                .error("max_dt", "this limits error control, and fixed steps are all of size dt"));
        }
        stepping = stepping.with_max_dt(max_dt).map_err(|error| section.error("max_dt", error))?;
    }
    let first = (chosen != Some(None)).then_some(("dt", dt));
    for (key, step) in first.into_iter().chain([("max_dt", stepping.max_dt())]) {
        if end / step > limits::STEPS {
            let steps =
                format!("{:.1e} steps, over the limit of {:.0e}", end / step, limits::STEPS);
            return Err(section.error(key, format!("end / {key} is {steps}")));
        }
    }
    Ok((stepping, end))
}
