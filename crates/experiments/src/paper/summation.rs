//! The finest grids of Tables 1 and 2 from exact data, with the scheme summed in three orders.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Tolerance, key};
use rayon::prelude::*;

use super::table_1::{Cell, SPEEDS, cell_key, overrides};
use crate::plain_scheme::{PlainRun, Summation};
use crate::tolerances::{ROUND_OFF_SIZE, SENSITIVE};

const FINEST: f64 = 0.001;
/// An order that survives on the finest grid is followed to this time, a tenth of the table's.
const FOLLOWED: f64 = 2.0;
/// With this step the finest grid meets the paper's CFL condition.
const SHORT_STEP: f64 = 1e-4;

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let finest = SPEEDS.map(|speed| (speed, FINEST, 0.001));
    let mut cases: Vec<(Summation, Cell)> =
        Summation::ALL.into_iter().flat_map(|order| finest.map(|cell| (order, cell))).collect();
    let fine = SPEEDS.into_iter().flat_map(|speed| [0.005, 0.01].map(|dx| (speed, dx, 0.001)));
    cases.extend(fine.chain([("1/2", FINEST, SHORT_STEP)]).map(|cell| (Summation::OneSum, cell)));
    // The solver gives only the set-up and the initial data, so one step of it is enough.
    let mut setups = Vec::new();
    for &(_, cell) in &cases {
        setups.push(lab.run("table-1", &format!("{} time.end={}", overrides(cell), cell.2))?);
    }
    Ok(Box::new(move |out| {
        let runs = cases.par_iter().zip(&setups).with_max_len(1).map(|((order, cell), setup)| {
            let end = if cell.1 == FINEST { FOLLOWED } else { 20.0 };
            PlainRun::new(setup.scenario(), *order, end, false)
        });
        for (&(order, cell), run) in cases.iter().zip(runs.collect::<Vec<_>>()) {
            let (speed, dx, dt) = cell;
            let at = |quantity: &str| {
                key(quantity).at("order", order.name()).at("speed", speed).at("dt", dt)
            };
            if dx == FINEST {
                out.measure(
                    at("time reached on the finest grid"),
                    run.time,
                    Tolerance::Absolute(0.02),
                );
                out.measure(at("error by then"), run.error(), ROUND_OFF_SIZE);
            }
            // A run that is cut short stands for its cell only if it has broken down by then.
            if order == Summation::OneSum
                && dt != SHORT_STEP
                && (dx > FINEST || run.error().is_none())
            {
                out.measure(cell_key("error in one sum", cell), run.error(), SENSITIVE);
                out.measure(
                    cell_key("drift of I2 in one sum", cell),
                    run.drift(libm::sin),
                    ROUND_OFF_SIZE,
                );
                if dx == FINEST {
                    for table in ["table-1", "table-2"] {
                        out.measure(cell_key(table, cell).on_variant(true), None, SENSITIVE);
                    }
                }
            }
        }
        Ok(())
    }))
}
