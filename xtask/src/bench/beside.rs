//! Times the steps of this checkout's command beside those of another, such as the last release.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use super::table::{Target, row};

/// The commands take so many turns. The median ratio of a turn counts, since the speed of a shared
/// machine drifts.
pub(super) const TURNS: usize = 25;

/// A name, a built-in scenario and its overrides. Each takes about a fifth of a second.
const SETUPS: [(&str, &str, &str); 11] = [
    ("midpoint", "collision", "time.end=100"),
    ("tr-bdf2", "collision", "time.end=20 time.method=tr-bdf2"),
    ("sdirk4", "collision", "time.end=15 time.method=sdirk4"),
    ("esdirk6", "collision", "time.end=10 time.method=esdirk6"),
    ("auto", "collision", "time.end=200 time.method=auto time.tolerance=1e-8"),
    ("midpoint with a tolerance", "collision", "time.end=100 time.tolerance=1e-8"),
    ("captured", "head-on", "time.end=30"),
    ("K(2,2)", "k22", ""),
    ("a source", "damped", ""),
    ("lattice", "lattice", "time.end=5000"),
    ("100,000 nodes", "collision", "time.end=4 grid.length=5000"),
];

pub(super) fn compare(shell: &Shell, other: &Path) -> Result<()> {
    cmd!(shell, "cargo build --release --quiet --package kovaton").run()?;
    let program = std::env::current_exe()?.with_file_name("kovaton");
    let folder = shell.create_temp_dir()?;
    let _inside = shell.push_dir(folder.path());
    println!("\nWhole runs on one core, less their set-up and output, per Newton iteration.");
    for (name, preset, overrides) in SETUPS {
        // The later of two versions reads the scenarios of the earlier.
        cmd!(shell, "{other} init {preset} --out {name}.toml").quiet().ignore_stderr().run()?;
        let mut turns = Vec::new();
        for _ in 0..TURNS {
            let ours = per_iteration(shell, &program, name, overrides)?;
            turns.push([ours, per_iteration(shell, other, name, overrides)?]);
        }
        let ratio = |[ours, theirs]: &[(f64, f64); 2]| ours.0 / theirs.0;
        turns.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        let median @ [ours, theirs] = turns[TURNS / 2];
        let work = format!("the other's time, in {:.2} of its iterations", ours.1 / theirs.1);
        row(name, format!("{:.1} µs", 1e6 * ours.0), ratio(&median), &work, Target::AtMost(1.03));
    }
    Ok(())
}

/// The seconds of an iteration, and their count. A run that ends at once gives the set-up.
fn per_iteration(shell: &Shell, command: &Path, name: &str, overrides: &str) -> Result<(f64, f64)> {
    let (set_up, _) = run(shell, command, name, &format!("{overrides} time.end=0"))?;
    let (seconds, iterations) = run(shell, command, name, overrides)?;
    Ok(((seconds - set_up) / iterations, iterations))
}

/// The seconds and the Newton iterations of a run.
fn run(shell: &Shell, command: &Path, name: &str, overrides: &str) -> Result<(f64, f64)> {
    let overrides = overrides.split_whitespace().chain(["output.every="]);
    let options = overrides.flat_map(|assignment| ["--set", assignment]);
    let started = Instant::now();
    cmd!(
        shell,
        "{command} run {name}.toml --out result --force --no-plots --threads 1 {options...}"
    )
    .quiet()
    .ignore_stdout()
    .ignore_stderr()
    .run()?;
    let seconds = started.elapsed().as_secs_f64();
    let summary = kovaton_scenario::Summary::read(&shell.current_dir().join("result"))?;
    Ok((seconds, summary.context("the run has no summary")?.newton_iterations as f64))
}
