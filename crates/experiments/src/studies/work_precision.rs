//! The error of each time stepper against the work that it takes.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, key};
use kovaton_plot::{Figure, Panel, Series};

use crate::tolerances::SENSITIVE;

const METHODS: [&str; 3] = ["midpoint", "tr-bdf2", "sdirk4"];

/// Each problem, with its scenario, the steps tried, and the step of its reference run.
const PROBLEMS: [(&str, &str, &str, [f64; 6], f64); 2] = [
    ("KdV soliton", "kdv", "output.every=", [0.5, 0.2, 0.1, 0.05, 0.02, 0.01], 0.002),
    (
        "K(cos) collision",
        "figure-04",
        "grid.dx=0.1 output.every=",
        [1.0, 0.5, 0.2, 0.1, 0.05, 0.02],
        0.01,
    ),
];

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let mut problems = Vec::new();
    for (name, preset, setup, steps, finest) in PROBLEMS {
        let overrides =
            |method: &str, dt: f64| format!("{setup} time.method={method} time.dt={dt}");
        let methods = METHODS
            .iter()
            .map(|method| lab.runs(preset, &steps, |dt| overrides(method, dt)))
            .collect::<Result<Vec<_>>>()?;
        problems.push((name, methods, lab.run(preset, &overrides("sdirk4", finest))?));
    }
    Ok(Box::new(move |out| {
        let mut panels = Vec::new();
        for (name, methods, reference) in &problems {
            let exact = &reference.at(reference.scenario().end())?.u;
            let mut panel =
                Panel::new("Newton iterations", "error in time").title(*name).log(true, true);
            for (method, runs) in METHODS.iter().zip(methods) {
                let mut points = Vec::new();
                for (dt, run) in runs {
                    let error = run.finished().map(|frame| frame.distance(exact));
                    out.using([run, reference]).measure(
                        key(format!("error of {method}")).at("problem", name).at("dt", dt),
                        error,
                        SENSITIVE,
                    );
                    let work = run.recording().work().newton_iterations as f64;
                    out.measure(
                        key(format!("iterations of {method}")).at("problem", name).at("dt", dt),
                        work,
                        SENSITIVE,
                    );
                    points.extend(error.map(|error| (work, error)));
                }
                panel = panel.series(Series::line(points).with_dots().label(*method));
            }
            panels.push(panel);
        }
        out.draw(Figure::grid(2, 300, panels), 2e-2, &[]);
        Ok(())
    }))
}
