//! Table 4: the error of a kovaton against the length of its plateau.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Tolerance, Trial, key};

use super::CAP;
use crate::analysis::{Point, fit_line, greatest, runs_of, spread};
use crate::tolerances::FAINT;

const PLATEAUS: [f64; 9] = [0.1, 0.4, 0.6, 1.0, 4.0, 6.0, 10.0, 40.0, 60.0];
/// The paper's fit starts at this row.
const FIRST_LONG: usize = 4;
/// Round-off in an invariant of about 10, gathered over 15,000 steps.
const DRIFT: Tolerance = Tolerance::Bound(1e-12);

/// The run of each row.
pub(super) fn as_printed(lab: &mut Lab) -> Result<Vec<(f64, Trial)>> {
    lab.runs("table-4", &PLATEAUS, |plateau| format!("wave.plateau={plateau}"))
}

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let printed = as_printed(lab)?;
    let capped =
        lab.runs("table-4", &PLATEAUS, |plateau| format!("wave.plateau={plateau} {CAP}"))?;
    let mut steps = |cap: &str| {
        lab.runs(
            "table-4",
            &[(0.05, 0.01), (0.1, 0.01), (0.05, 0.05), (0.025, 0.05)],
            |(dx, dt)| format!("wave.plateau=40 grid.dx={dx} time.dt={dt} {cap}"),
        )
    };
    let steps = [(false, steps("")?), (true, steps(CAP)?)];
    Ok(Box::new(move |out| {
        for (variant, runs) in &steps {
            let errors: Option<Vec<f64>> = runs_of(runs).map(Trial::error).collect();
            out.using(runs_of(runs)).measure(
                key("peak-depends-on-m-alone").on_variant(*variant),
                errors.as_deref().map(spread),
                FAINT,
            );
        }
        let cell = |plateau: &f64, quantity: &str| {
            key("table-4").at("plateau", plateau).at("quantity", quantity)
        };
        for (variant, rows) in [(false, &printed), (true, &capped)] {
            for (plateau, run) in rows {
                out.using([run]).measure(
                    cell(plateau, "error").on_variant(variant),
                    run.error(),
                    FAINT,
                );
            }
            let errors: Option<Vec<Point>> = rows[FIRST_LONG..]
                .iter()
                .map(|(plateau, run)| Some((*plateau, run.error()?)))
                .collect();
            let fit = errors.as_deref().map(fit_line);
            out.using(runs_of(&rows[FIRST_LONG..]));
            out.measure(
                key("error-slope").on_variant(variant),
                fit.map(|fit| fit.0),
                Tolerance::Absolute(1e-9),
            );
            out.measure(
                key("error-intercept").on_variant(variant),
                fit.map(|fit| fit.1),
                Tolerance::Absolute(2e-8),
            );
        }
        for (plateau, run) in &printed {
            out.using([run]).measure(cell(plateau, "I2"), run.drift(2), DRIFT);
        }
        let short: Option<Vec<f64>> =
            runs_of(&printed[..FIRST_LONG]).map(|run| run.error()).collect();
        out.using(runs_of(&printed[..FIRST_LONG])).measure(
            "error-constant-for-short-plateaus",
            short.as_deref().map(spread),
            FAINT,
        );
        let drifts: Option<Vec<f64>> = runs_of(&printed).map(|run| run.drift(2)).collect();
        out.using(runs_of(&printed)).measure(
            "i2-error-small-for-any-plateau",
            drifts.map(greatest),
            DRIFT,
        );
        Ok(())
    }))
}
