//! A result in words.

use kovaton_equation::Family;
use kovaton_scenario::{BreakdownSummary, Class, Divisor, ErrorNorm, Scenario, Scheme, Summary};

/// A number to six significant digits, without trailing zeros.
pub fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// When, where and why a run broke down, and what to try.
pub fn breakdown_message(breakdown: &BreakdownSummary) -> String {
    let BreakdownSummary { time, place, cause, remedies, .. } = breakdown;
    let advice = if remedies.is_empty() {
        String::new()
    } else {
        format!(" Try {}.", remedies.join(", or else "))
    };
    format!(
        "Breakdown at t = {}, near x = {}: {cause}.\nEverything up to then is kept.{advice}",
        short(*time),
        short(*place)
    )
}

/// The equation and its ends, as they were understood.
pub fn problem_facts(scenario: &Scenario) -> [(&'static str, String); 2] {
    let (start, end) = (short(scenario.grid().start()), short(scenario.grid().end()));
    let ends = match scenario.margin() {
        Some(_) if scenario.accuracy().is_some() => format!("open, seen from x = {start} to {end}"),
        Some(margin) => format!(
            "open, seen from x = {start} to {end}, with a hidden margin of {} beyond each",
            short(margin)
        ),
        None => match scenario
            .walls()
            .map(|walls| walls.map(|wall| if wall.is_empty() { "no condition" } else { wall }))
        {
            Some([left, right]) => {
                format!("walls, with {left} at x = {start}, and {right} at x = {end}")
            }
            None => format!("periodic, from x = {start} to {end}"),
        },
    };
    [("equation", scenario.statement().into()), ("ends", ends)]
}

/// What an invariant does at the ends, unless they are joined.
pub(crate) fn flow(scenario: &Scenario) -> Option<&'static str> {
    let open = scenario.grid().is_open().then_some("flows through the open ends");
    open.or(scenario.walls().map(|_| "may flow through the walls"))
}

/// The lines of a closing summary, each with its name.
pub fn facts(summary: &Summary, scenario: &Scenario) -> Vec<(&'static str, String)> {
    let [equation, ends] = problem_facts(scenario);
    let mut facts = vec![
        ("status", summary.status.name().to_owned()),
        equation,
        ends,
        ("time", short(summary.time)),
        ("steps", steps(summary, scenario)),
    ];
    for (k, (name, density)) in ["I1", "I2"]
        .into_iter()
        .zip(scenario.problem().equation().invariant_densities())
        .enumerate()
    {
        if let Some((value, drift)) = summary.invariants[k].zip(summary.invariant_drift[k]) {
            let by = scenario.problem().equation().unconserved_by()[k].join(" and ");
            let changed = match scenario.problem().equation().family() {
                Family::General => "; the equation need not conserve it".into(),
                _ if by.is_empty() => by,
                _ => format!("; not conserved with {by}"),
            };
            let flows = flow(scenario).map_or(String::new(), |flows| format!("; it {flows}"));
            facts.push((
                name,
                format!(
                    "{}, drift {drift:.1e} (integral of {density}{flows}{changed})",
                    short(value)
                ),
            ));
        }
    }
    facts.extend(
        summary.error.map(|error| ("error", format!("{error:.3e} against the exact solution"))),
    );
    facts.extend(summary.measurement.accuracy.map(|_| ("chosen", choice(summary, scenario))));
    facts.push(("accuracy", accuracy(summary)));
    facts.extend(crate::wave_table::lines(summary));
    facts
}

fn steps(summary: &Summary, scenario: &Scenario) -> String {
    let Summary { steps, rejected_steps, newton_iterations, .. } = summary;
    match summary.scheme {
        Scheme::Pade => {
            format!("{steps} ({rejected_steps} rejected, {newton_iterations} Newton iterations)")
        }
        Scheme::Spline => format!(
            "{steps} (spline, {rejected_steps} rejected, {newton_iterations} Newton iterations)"
        ),
        scheme => format!("{steps} ({}, {})", scheme.name(), scenario.stepping().method().name()),
    }
}

/// The keys that a ladder has chosen.
fn choice(summary: &Summary, scenario: &Scenario) -> String {
    let (grid, runs) = (scenario.solver_grid(), summary.measurement.runs.unwrap_or(1));
    let shocks = if scenario.problem().captures_shocks() { "with" } else { "no" };
    let frames = format!("frames on {} nodes", summary.nodes);
    let rest = match (scenario.stepping().tolerance(), scenario.degree()) {
        (Some(tolerance), Some(degree)) => {
            format!("degree {degree}, tolerance {tolerance:e}, {frames}")
        }
        (Some(tolerance), None) => format!("tolerance {tolerance:e}, {shocks} shock capturing"),
        (None, _) => format!("dt = {}, {frames}", short(scenario.stepping().dt())),
    };
    let (scheme, nodes, dx) = (summary.scheme.name(), grid.nodes(), short(grid.dx()));
    format!("scheme {scheme}, {nodes} nodes (dx = {dx}), {rest}, in run {runs}")
}

/// The measured error, or else the estimated one.
fn accuracy(summary: &Summary) -> String {
    let measurement = &summary.measurement;
    let asked = measurement
        .accuracy
        .map_or(String::new(), |accuracy| format!("; {accuracy:e} was asked for"));
    let least = short(measurement.least_divisor.unwrap_or_default());
    let size = if measurement.error_norm == Some(ErrorNorm::L1) {
        "mean distance from its median"
    } else {
        "range"
    };
    let divisor = match measurement.error_divisor {
        None => format!("the {size} of u"),
        Some(Divisor::Magnitude) => {
            format!("the largest |u|, {least}, since u is all but constant")
        }
        Some(Divisor::Departed) => format!(
            "the {size} of u, or of {least} where that is more, since a wave has left the window"
        ),
        Some(_) => format!(
            "the {size} of u, or of {least} where that is more, which is 1% of its greatest"
        ),
    };
    match (measurement.measured_error, measurement.error_norm, summary.estimated_error) {
        _ if summary.warnings.iter().any(|warning| warning.class == Class::Void) => {
            format!("not known, for the reason in the warning{asked}")
        }
        (Some(error), Some(ErrorNorm::L1), _) => {
            format!(
                "measured error {error:.1e} in the L1 norm, since there are shocks: it is the mean error over {divisor}{asked}"
            )
        }
        (Some(error), ..) => format!("measured error {error:.1e} of {divisor}{asked}"),
        (.., Some([space, time])) if space + time < 1.0 => {
            format!("estimated error {:.0e} of {divisor} (a rough guide){asked}", space + time)
        }
        (.., Some(_)) => format!("estimated error as large as the range of u{asked}"),
        _ => format!("unchecked{asked}"),
    }
}
