//! What open ends save, against a ring that is long enough.

use std::f64::consts::PI;

use anyhow::{Context, Result, ensure};
use kovaton_scenario::{Compute, Recording, Scenario};

use super::accuracy::timed;
use super::kernel::preset;
use super::table::{Target, row};

const AIRY: &str = "equation.pde=u_t+u_xxx=0 initial.formula=exp(-x^2) time.end=2 output.every=0.5";
/// The window is so long, and ends at half that. A ring grows to the left, by so much at a time.
const WINDOW: u32 = 40;
const ACCURACY: f64 = 1e-6;

pub(super) fn compare() -> Result<()> {
    println!("\nThe Airy solution to 1e-6 in a window, on one core.");
    let on = |windows: u32, keys: &str| {
        let (length, ends) = (windows * WINDOW, if windows == 1 { "open" } else { "periodic" });
        let grid =
            format!("grid.length={length} grid.start={}-{length} grid.ends={ends}", WINDOW / 2);
        preset("dispersive-shock", &format!("{AIRY} {grid} grid.dx= {keys}"))
    };
    let asked = format!("accuracy={ACCURACY}");
    let chosen = record(&on(1, &asked)?)?;
    ensure!(error(&chosen) <= ACCURACY, "the ladder with open ends is off");
    let (nodes, tolerance) = (chosen.first().u.len(), chosen.scenario().stepping().tolerance());
    let tolerance = tolerance.context("a ladder has error control")?;
    let single = |windows: u32| {
        on(windows, &format!("grid.nodes={} time.tolerance={tolerance}", nodes * windows as usize))
    };
    ensure!(error(&record(&single(1)?)?) <= ACCURACY, "one run with open ends is off");
    let mut windows = 2;
    while error(&record(&single(windows)?)?) > ACCURACY {
        windows += 1;
        ensure!(windows < 64, "no ring is long enough");
    }
    let rival = format!("the time of a ring of length {}", windows * WINDOW);
    for (name, open, ring) in [
        ("open ends, one run", single(1)?, single(windows)?),
        ("open ends, all runs of a ladder", on(1, &asked)?, on(windows, &asked)?),
    ] {
        let (open, ring) = (timed(&open)?.1, timed(&ring)?.1);
        row(name, format!("{open:.3} s"), open / ring, &rival, Target::AtMost(0.5));
    }
    Ok(())
}

fn record(scenario: &Scenario) -> Result<Recording> {
    Ok(scenario.record(Compute::default(), |_| ())?)
}

/// The largest error in the window, against the Fourier integral of the solution.
fn error(recording: &Recording) -> f64 {
    let exact = |x: f64, t: f64| {
        let wave = |k: f64| (-0.25 * k * k).exp() * (k * x + k * k * k * t).cos();
        (0.5 + (1..2400).map(|n| wave(0.005 * f64::from(n))).sum::<f64>()) * 0.005 / PI.sqrt()
    };
    let errors = recording.frames().iter().flat_map(|frame| {
        let points = recording.scenario().grid().points().zip(&frame.u);
        let seen = points.filter(|point| point.0 >= -0.5 * f64::from(WINDOW));
        seen.map(|(x, u)| (u - exact(x, frame.time)).abs())
    });
    errors.fold(0.0, f64::max)
}
