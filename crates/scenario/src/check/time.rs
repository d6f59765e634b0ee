//! The section `[time]`.

use kovaton_input::Error;
use kovaton_integrator::{Method, Problem, Stepping};

use crate::limits;
use crate::spec::Section;

/// The stepping, and the end.
pub(super) fn stepping(root: Section, problem: &Problem) -> Result<(Stepping, f64), Error> {
    let section = root.section("time");
    let end = section.required("end", Section::number)?;
    let why = format_args!("runs start at t = 0, so the end cannot be {end}");
    section.refuse_if(end < 0.0, "end", why)?;
    let choices: Vec<Option<Method>> =
        Method::ALL.iter().copied().map(Some).chain([None]).collect();
    let chosen =
        section.choice("method", &choices, |method| method.map_or("auto", Method::name))?;
    let (dt, tolerance) = (section.number("dt")?, section.number("tolerance")?);
    let mut stepping = match chosen.unwrap_or(Some(Method::default())) {
        _ if root.has("accuracy") => {
            section.blame("", Stepping::auto(problem.usual_tolerance()))?
        }
        Some(method) => {
            let missing = "this key is missing: give a step, or set time.method = \"auto\", or ask for an `accuracy`";
            let fixed = Stepping::fixed(method, section.blame("dt", dt.ok_or(missing))?);
            let fixed = section.blame("dt", fixed)?;
            section.limit("dt", end / fixed.dt(), "steps", limits::STEPS)?;
            let controlled = tolerance.map(|tolerance| fixed.with_tolerance(tolerance));
            section.blame("tolerance", controlled.unwrap_or(Ok(fixed)))?
        }
        None => {
            let tolerance = tolerance.unwrap_or(problem.usual_tolerance());
            let auto = section.blame("tolerance", Stepping::auto(tolerance))?;
            let first = Stepping::fixed(auto.method(), dt.unwrap_or(auto.dt()));
            section.blame("dt", first.and_then(|first| first.with_tolerance(tolerance)))?
        }
    };
    if let Some(max_dt) = section.number("max_dt")? {
        let why = "this limits error control, and fixed steps are all of size dt";
        section.refuse_if(stepping.tolerance().is_none(), "max_dt", why)?;
        stepping = section.blame("max_dt", stepping.with_max_dt(max_dt))?;
        section.limit("max_dt", end / max_dt, "steps", limits::STEPS)?;
    }
    Ok((stepping, end))
}
