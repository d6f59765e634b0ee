//! Times the steps of this checkout's command beside those of another, such as the last release.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use super::table::{Target, row};

/// The commands take turns, and the least of so many times counts.
const TURNS: usize = 25;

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
    let own = std::env::current_exe()?.with_file_name("kovaton");
    let folder = shell.create_temp_dir()?;
    let _inside = shell.push_dir(folder.path());
    println!("\nWhole runs on one core, less their set-up and output, per Newton iteration.");
    for (name, preset, overrides) in SETUPS {
        cmd!(shell, "{own} init {preset} --out {name}.toml").quiet().ignore_stderr().run()?;
        let mut least = [[(f64::MAX, 0.0); 2]; 2];
        for _ in 0..TURNS {
            for (command, least) in [&*own, other].into_iter().zip(&mut least) {
                for (end, least) in ["time.end=0", ""].into_iter().zip(least) {
                    let (seconds, iterations) =
                        run(shell, command, name, &format!("{overrides} {end}"))?;
                    *least = (seconds.min(least.0), iterations);
                }
            }
        }
        let [ours, theirs] = least.map(|[empty, full]| (full.0 - empty.0) / full.1);
        let work =
            format!("the other's time, in {:.2} of its iterations", least[0][1].1 / least[1][1].1);
        row(name, format!("{:.1} µs", 1e6 * ours), ours / theirs, &work, Target::AtMost(1.03));
    }
    Ok(())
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
