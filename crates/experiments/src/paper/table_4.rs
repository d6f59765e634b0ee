//! Table 4: the error of a kovaton against the length of its plateau.

use anyhow::Result;

use super::CAP;
use crate::analysis::{Point, fit_line, greatest, runs_of, spread};
use crate::findings::{FAINT, Tolerance};
use crate::lab::{Analysis, Lab};

const PLATEAUS: [f64; 9] = [0.1, 0.4, 0.6, 1.0, 4.0, 6.0, 10.0, 40.0, 60.0];
/// The paper's fit starts at this row.
const FIRST_LONG: usize = 4;
/// The drift of I2 here is a few digits above round-off.
const DRIFT: Tolerance = Tolerance::Bound(5e-11);

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let printed = lab.runs("table-4", &PLATEAUS, |plateau| format!("wave.plateau={plateau}"))?;
    let capped =
        lab.runs("table-4", &PLATEAUS, |plateau| format!("wave.plateau={plateau} {CAP}"))?;
    Ok(Box::new(move |out| {
        for (suffix, rows) in [("", &printed), (".variant", &capped)] {
            for (plateau, run) in rows {
                out.using([run]).measure(
                    format!("table-4:plateau={plateau},quantity=error{suffix}"),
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
                format!("error-slope{suffix}"),
                fit.map(|fit| fit.0),
                Tolerance::Absolute(1e-9),
            );
            out.measure(
                format!("error-intercept{suffix}"),
                fit.map(|fit| fit.1),
                Tolerance::Absolute(2e-8),
            );
        }
        for (plateau, run) in &printed {
            out.using([run]).measure(
                format!("table-4:plateau={plateau},quantity=I2"),
                run.drift(2),
                DRIFT,
            );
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
