//! Tables 1, 2 and 4 again, with the operators summed as the paper prints them.

use anyhow::{Context, Result};
use kovaton_audit::{Analysis, Key, Lab, Tolerance, Trial, key};
use rayon::prelude::*;

use super::table_1::{cell_key, cells};
use super::table_4::as_printed;
use crate::plain_scheme::PlainScheme;
use crate::tolerances::{ROUND_OFF_SIZE, SENSITIVE};

/// The finest grid of Table 1 would take five times as long as all the rest.
const FINEST: f64 = 0.005;

/// One run of the control, set up as a run of the kernel is.
struct Control {
    run: Trial,
    /// Gives a quantity the parameters of the cell.
    cell: Box<dyn Fn(&str) -> Key + Send + Sync>,
    /// Whether the nodes at x = 0 and x = L are two, which makes the ring a cell longer.
    distinct_ends: bool,
}

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let mut controls = Vec::new();
    for (cell, run) in cells(lab)?.into_iter().filter(|known| known.0.1 >= FINEST) {
        let cell = Box::new(move |quantity: &str| cell_key(quantity, cell));
        controls.push(Control { run, cell, distinct_ends: false });
    }
    for (plateau, run) in as_printed(lab)? {
        controls.extend([false, true].map(|distinct_ends| Control {
            run: run.clone(),
            cell: Box::new(move |quantity| key(quantity).at("plateau", plateau)),
            distinct_ends,
        }));
    }
    Ok(Box::new(move |out| {
        let solved = controls.par_iter().with_max_len(1).map(Control::solve);
        for (control, [first, last]) in controls.iter().zip(solved.collect::<Result<Vec<_>>>()?) {
            let Control { run, cell, distinct_ends } = control;
            let drift = |density| {
                (control.integral(&last, density) - control.integral(&first, density)).abs()
            };
            out.using([run]);
            if *distinct_ends {
                out.measure(cell("drift of I2 on M + 1 nodes"), drift(libm::sin), ROUND_OFF_SIZE);
                continue;
            }
            // The wave is held still, so the initial data are the exact solution.
            let error = run.recording().first().distance(&last);
            let kernel = run.error().context("the kernel's run broke down")?;
            out.measure(cell("error with plain sums"), error, SENSITIVE);
            out.measure(cell("that over the kernel's"), error / kernel, Tolerance::Absolute(2e-3));
            out.measure(cell("drift of I1 with plain sums"), drift(|u| u), ROUND_OFF_SIZE);
            out.measure(cell("drift of I2 with plain sums"), drift(libm::sin), ROUND_OFF_SIZE);
        }
        Ok(())
    }))
}

impl Control {
    /// The first state and the last.
    fn solve(&self) -> Result<[Vec<f64>; 2]> {
        let scenario = self.run.scenario();
        let scheme = PlainScheme {
            c0: scenario.problem().equation().c0(),
            dx: scenario.grid().dx(),
            dt: scenario.stepping().dt(),
        };
        let mut first = scenario.initial_state();
        first.extend(self.distinct_ends.then_some(first[0]));
        let last = scheme.solve(&first, scenario.cost().steps)?;
        Ok([first, last])
    }

    /// The trapezoidal rule over [0, L], which is the plain sum if the two ends are one node.
    fn integral(&self, u: &[f64], density: fn(f64) -> f64) -> f64 {
        let right_end = if self.distinct_ends { u.len() - 1 } else { u.len() };
        let inner: f64 = u[1..right_end].iter().map(|&u| density(u)).sum();
        let ends = density(u[0]) + density(u[right_end % u.len()]);
        self.run.grid().dx() * (inner + 0.5 * ends)
    }
}
