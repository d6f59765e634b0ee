//! The spline scheme against the five-point kernel, and against Dedalus between walls.

use std::time::Instant;

use anyhow::{Result, ensure};
use kovaton_scenario::{Compute, Draft, Simulation};
use kovaton_stencil::Simd;
use xshell::{Shell, cmd};

use super::kernel::{Case, preset};
use super::table::{Target, row};

/// A time is the least of so many, taken in turns.
const TURNS: u32 = 15;
/// Built-in scenarios, with the overrides that make each one run of degree 7.
const RUNS: [(&str, &str); 3] = [
    ("burgers-walls", "accuracy= grid.nodes=1025"),
    ("cooper-shepard-sodano", "accuracy= grid.nodes=1024 time.end=5"),
    ("collision", "grid.stencil= grid.nodes=2000 time.dt= time.end=20"),
];

pub(super) fn compare(shell: &Shell) -> Result<()> {
    println!(
        "\nSplines of degree 7: a Newton iteration for each cell, with its share of the step."
    );
    let mut five_points = Case::collision("", Simd::default())?;
    let (mut least, mut of_five_points) = ([f64::MAX; RUNS.len()], f64::MAX);
    for _ in 0..TURNS {
        of_five_points = of_five_points.min(five_points.time(500)?.per_iteration());
        for (least, (name, overrides)) in least.iter_mut().zip(RUNS) {
            *least = least.min(nanoseconds_per_iteration(name, overrides)?);
        }
    }
    for (least, (name, _)) in least.into_iter().zip(RUNS) {
        let meaning = format!("the five-point kernel's {of_five_points:.1} ns for a node");
        row(name, format!("{least:.0} ns"), least / of_five_points, &meaning, Target::AtMost(15.0));
    }
    let Ok(python) = shell.var("KOVATON_DEDALUS") else {
        println!("To time Dedalus too, set KOVATON_DEDALUS to a Python that has it.");
        return Ok(());
    };
    against_dedalus(shell, &python)
}

fn nanoseconds_per_iteration(name: &str, overrides: &str) -> Result<f64> {
    let scenario =
        preset(name, &format!("grid.scheme=spline time.method=auto output.every= {overrides}"))?;
    let mut simulation = Simulation::new(&scenario, Compute::default())?;
    let started = Instant::now();
    let ending = simulation.drive(|_, _| Ok(std::ops::ControlFlow::Continue(())))?;
    let (seconds, iterations) =
        (started.elapsed().as_secs_f64(), simulation.work().newton_iterations);
    ensure!(ending.breakdown.is_none(), "{name} breaks down");
    Ok(1e9 * seconds / (iterations as f64 * scenario.solver_grid().cells() as f64))
}

/// All of `burgers-walls` is timed, from the text to the judged frames.
fn against_dedalus(shell: &Shell, python: &str) -> Result<()> {
    let output =
        cmd!(shell, "{python} xtask/baseline/burgers.py").env("OMP_NUM_THREADS", "1").read()?;
    let (theirs, settings, exact): (f64, String, Vec<f64>) = serde_json::from_str(&output)?;
    let mut ours = f64::MAX;
    for _ in 0..TURNS {
        let started = Instant::now();
        let recording =
            Draft::preset("burgers-walls")?.check()?.record(Compute::default(), |_| ())?;
        ours = ours.min(started.elapsed().as_secs_f64());
        let (u, top) = (&recording.last().u, exact.iter().copied().fold(0.0, f64::max));
        let mut pairs = u.iter().step_by((u.len() - 1) / (exact.len() - 1)).zip(&exact);
        ensure!(
            recording.warnings().is_empty()
                && pairs.all(|(u, exact)| (u - exact).abs() <= 1e-6 * top),
            "Burgers is off"
        );
    }
    let meaning = format!("the speed of Dedalus ({settings}, {:.0} ms)", 1e3 * theirs);
    row(
        "Burgers between walls, to 1e-6",
        format!("{:.0} ms", 1e3 * ours),
        theirs / ours,
        &meaning,
        Target::AtLeast(5.0),
    );
    Ok(())
}
