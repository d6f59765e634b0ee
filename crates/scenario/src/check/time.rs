//! The section `[time]`.

use kovaton_input::Error;
use kovaton_integrator::{Method, Problem, Stepping};

use crate::limits;
use crate::model::Space;
use crate::spec::{Scheme, Section};

/// The methods of the Fourier scheme, the default first.
const EXPONENTIAL: [Method; 2] = [Method::Etdrk4, Method::Adams];

/// The stepping, and the end.
pub(super) fn stepping(
    root: Section,
    (problem, space): (&Problem, &Space),
    notes: &mut Vec<String>,
) -> Result<(Stepping, f64), Error> {
    let section = root.section("time");
    let end = section.required("end", Section::number)?;
    let why = format_args!("runs start at t = 0, so the end cannot be {end}");
    section.refuse_if(end < 0.0, "end", why)?;
    let choices: Vec<Option<Method>> =
        Method::ALL.iter().copied().chain(EXPONENTIAL).map(Some).chain([None]).collect();
    let mut chosen =
        section.choice("method", &choices, |method| method.map_or("auto", Method::name))?;
    let (dt, tolerance) = (section.number("dt")?, section.number("tolerance")?);
    let is_exponential = chosen.flatten().is_some_and(|method| EXPONENTIAL.contains(&method));
    match space.scheme().filter(|_| !root.has("accuracy")) {
        Some(Scheme::Fourier) => {
            let why = "the Fourier scheme has no error control: give time.dt alone, or ask for an `accuracy`";
            section.refuse_if(chosen == Some(None), "method", why)?;
            section.forbid(&["tolerance"], why)?;
            section.refuse_if(
                dt.is_none(),
                "dt",
                "this key is missing: give a step, or ask for an `accuracy`",
            )?;
            if !is_exponential {
                let unfit = chosen.replace(Some(EXPONENTIAL[0])).flatten().map(Method::name);
                notes.extend(unfit.map(|name| {
                    format!(
                        "{name} is no method of the Fourier scheme, which takes its steps by etdrk4"
                    )
                }));
            }
        }
        Some(Scheme::Spline) => {
            let unfit =
                chosen.flatten().filter(|&method| method != Method::Esdirk6).map(Method::name);
            notes.extend(unfit.map(|name| {
                format!(
                    "{name} is no method of the spline scheme, which takes its steps by esdirk6"
                )
            }));
            chosen = Some((dt.is_some() && chosen != Some(None)).then_some(Method::Esdirk6));
        }
        Some(_) => section.refuse_if(
            is_exponential,
            "method",
            "this method needs scheme = \"fourier\" in [grid]",
        )?,
        None => {}
    }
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
