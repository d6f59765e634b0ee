//! Tables 1, 2 and 4 again, with the operators summed as the paper prints them.

use anyhow::{Context, Result};
use kovaton_audit::{Analysis, Key, Lab, Tolerance, Trial, key};
use rayon::prelude::*;

use super::table_1::{Cell, FINE, cell_key, cells};
use super::table_2::{GROWTH, least_growth};
use super::table_4::as_printed;
use crate::plain_scheme::{PlainRun, Summation};
use crate::tolerances::{BREAKDOWN_TIME, ROUND_OFF_SIZE, SENSITIVE};

/// The finest grid of Table 1 would take five times as long as all the rest; `summation` has it.
const FINEST: f64 = 0.005;

/// One run of the control, set up as a run of the kernel is.
struct Control {
    run: Trial,
    /// Gives a quantity the parameters of the cell.
    cell: Box<dyn Fn(&str) -> Key + Send + Sync>,
    /// Its cell of Table 1, if it has one.
    of_table_1: Option<Cell>,
    /// Whether the nodes at x = 0 and x = L are two, which makes the ring a cell longer.
    distinct_ends: bool,
}

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let mut controls = Vec::new();
    for (cell, run) in cells(lab)?.into_iter().filter(|known| known.0.1 >= FINEST) {
        let of_table_1 = Some(cell);
        let cell = Box::new(move |quantity: &str| cell_key(quantity, cell));
        controls.push(Control { run, cell, of_table_1, distinct_ends: false });
    }
    for (plateau, run) in as_printed(lab)? {
        controls.extend([false, true].map(|distinct_ends| Control {
            run: run.clone(),
            cell: Box::new(move |quantity| key(quantity).at("plateau", plateau)),
            of_table_1: None,
            distinct_ends,
        }));
    }
    let finest_grid = lab.run("table-1", "grid.dx=0.001 time.end=0.001")?;
    let beyond_the_paper = lab.run("table-1", "grid.dx=0.0005 time.end=2")?;
    Ok(Box::new(move |out| {
        let reached = key("time that our solver reaches").at("dx", beyond_the_paper.grid().dx());
        out.using([&beyond_the_paper]).measure(
            reached,
            beyond_the_paper.last().time,
            BREAKDOWN_TIME,
        );
        out.using([&finest_grid]);
        // This breakdown comes within 100 steps, and ties the stored results of `summation` to the code.
        let one_sum = PlainRun::new(finest_grid.scenario(), Summation::OneSum, 0.2, false);
        out.measure("time reached in one sum, afresh", one_sum.time, Tolerance::Absolute(0.02));
        let solved =
            controls.par_iter().with_max_len(1).map(|Control { run, distinct_ends, .. }| {
                PlainRun::new(
                    run.scenario(),
                    Summation::AsPrinted,
                    run.scenario().end(),
                    *distinct_ends,
                )
            });
        let mut drifts = Vec::new();
        for (Control { run, cell, of_table_1, distinct_ends }, plain) in
            controls.iter().zip(solved.collect::<Vec<_>>())
        {
            let drift = plain.drift(libm::sin).context("the control broke down")?;
            out.using([run]);
            if *distinct_ends {
                out.measure(cell("drift of I2 on M + 1 nodes"), drift, ROUND_OFF_SIZE);
                continue;
            }
            let ratio = plain.error().zip(run.error()).map(|(plain, kernel)| plain / kernel);
            out.measure(cell("error with plain sums"), plain.error(), SENSITIVE);
            out.measure(cell("that over the kernel's"), ratio, Tolerance::Absolute(2e-3));
            out.measure(cell("drift of I1 with plain sums"), plain.drift(|u| u), ROUND_OFF_SIZE);
            out.measure(cell("drift of I2 with plain sums"), drift, ROUND_OFF_SIZE);
            if run.grid().dx() <= FINE {
                out.using([]).measure(cell("table-2").on_variant(true), drift, ROUND_OFF_SIZE);
            }
            drifts.extend(of_table_1.map(|cell| (cell, drift)));
        }
        let growth = key(GROWTH).on_variant(true);
        out.using([]).measure(growth, least_growth(&drifts), ROUND_OFF_SIZE);
        Ok(())
    }))
}
