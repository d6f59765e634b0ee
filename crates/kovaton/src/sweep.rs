//! `kovaton sweep` and `kovaton gather`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;
use kovaton_scenario::{Draft, Error};
use kovaton_workbench::sweep::{Axis, Effort, Plan, Shard};

use crate::console::{self, quoted};
use crate::interrupt::Interrupt;
use crate::options::{Hardware, PlotChoice, verified};
use crate::progress::Progress;
use crate::{Exit, slurm};

/// The cases that are named in a message; the table marks them all.
const NAMED_MISSING: usize = 20;
const NAMED_WARNED: usize = 3;

#[derive(Args)]
#[command(
    after_help = "Values of --vary are a list, or FROM:TO:COUNT with both ends included, or FROM:TO:COUNT:log,
or FROM:TO:step=SIZE. Run the same command again to do only what is missing.

Examples:
  kovaton sweep collision.toml --vary equation.mu=1e-5,1e-4 --vary grid.dx=0.1,0.05 --out bank
  kovaton sweep collision.toml --vary equation.mu=1e-6:1e-2:9:log --out bank --shard 1/4
  kovaton sweep collision.toml --cases cases.csv --out bank --slurm --sbatch=--time=30
  kovaton sweep --out bank        # continue the sweep that is planned there"
)]
pub(crate) struct Sweep {
    /// The scenario file or a built-in name. Without it, the sweep planned in --out is continued
    scenario: Option<PathBuf>,
    /// Vary a key; several make a product, in which the last changes fastest
    #[arg(long, value_name = "KEY=VALUES", requires = "scenario")]
    vary: Vec<String>,
    /// Take cases from the rows of a CSV file whose header names keys
    #[arg(long, value_name = "FILE", requires = "scenario")]
    cases: Option<PathBuf>,
    /// Override a key in every case; may be repeated
    #[arg(long, value_name = "KEY=VALUE", requires = "scenario")]
    set: Vec<String>,
    /// Measure the error of every case by a finer run
    #[arg(long, requires = "scenario")]
    verify: bool,
    /// The folder of the sweep
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// Run only share I of N, counting from 1; collect them all with `kovaton gather`
    #[arg(long, value_name = "I/N", conflicts_with = "slurm")]
    shard: Option<Shard>,
    #[command(flatten)]
    plot: PlotChoice,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    slurm: slurm::Options,
}

#[derive(Args)]
#[command(after_help = "Example:\n  kovaton gather bank --plot max_u")]
pub(crate) struct Gather {
    /// The folder of the sweep
    folder: PathBuf,
    #[command(flatten)]
    plot: PlotChoice,
}

impl Sweep {
    pub(crate) fn execute(self, launcher: Option<Vec<OsString>>) -> Result<Exit, Error> {
        let plan = match &self.scenario {
            None => Plan::read(&self.out)?,
            Some(path) => {
                let draft = verified(Draft::open(path)?.with(&self.set)?, self.verify)?;
                let watcher = Progress::new(None);
                let rows = self.cases.iter().map(|path| Axis::from_file(path, &draft));
                let axes = rows
                    .chain(self.vary.iter().map(|text| Axis::parse(text, &watcher)))
                    .collect::<Result<_, _>>()?;
                let plan = Plan::new(&draft, axes, &watcher)?;
                plan.store(&self.out, &watcher)?;
                plan
            }
        };
        if self.slurm.slurm {
            let job = slurm::Job::new(&self.out, &self.slurm, &self.plot, &self.hardware)?;
            if !plan.missing(&self.out, Shard::WHOLE).1.is_empty() {
                return job.submit(&plan, launcher);
            }
            console::tell("No case is missing, so nothing is submitted.");
            return gather(&plan, &self.out, &job.plot());
        }
        let (shard, watcher) =
            (self.shard.unwrap_or(Shard::WHOLE), Progress::new(Some(Interrupt::watch()?)));
        let effort = plan.run(&self.out, shard, self.hardware.compute(), &watcher);
        drop(watcher);
        match effort {
            Effort::Stopped => {
                console::tell(format!(
                    "Stopped and saved. Continue with the same command, or: {}",
                    continuation(&self.out)
                ));
                Ok(Exit::Interrupted)
            }
            _ if self.shard.is_none() => gather(&plan, &self.out, &self.plot),
            Effort::Done => Ok(Exit::Done),
            _ => Ok(Exit::Failed),
        }
    }
}

impl Gather {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        gather(&Plan::read(&self.folder)?, &self.folder, &self.plot)
    }
}

/// The command that runs what is missing, where it ran before.
fn continuation(sweep: &Path) -> String {
    format!(
        "kovaton sweep --out {}{}",
        quoted(sweep),
        if slurm::was_used(sweep) { " --slurm" } else { "" }
    )
}

/// Writes the table and its plot from the cases that are over. Fails if any is missing, or
/// short of its accuracy.
fn gather(plan: &Plan, sweep: &Path, choice: &PlotChoice) -> Result<Exit, Error> {
    let (tally, count) = (plan.gather_with(sweep, &Progress::new(None))?, plan.count());
    let (broken, missing) = (tally.broken, tally.missing.len());
    console::print(format!(
        "{count} cases: {} finished, {broken} broke down, {missing} missing. See {}",
        count - broken - missing,
        sweep.join("results.csv").display()
    ))?;
    for (case, warning) in tally.warned.iter().take(NAMED_WARNED) {
        console::tell(format!("warning: {}: {warning}", plan.describe(*case)));
    }
    if tally.warned.len() > NAMED_WARNED {
        console::tell(format!(
            "{} finished cases have warnings; the column `warnings` marks them.",
            tally.warned.len()
        ));
    }
    if !choice.no_plots {
        plan.plot(sweep, &tally, choice.plot.as_deref())?;
    }
    for &case in tally.missing.iter().take(NAMED_MISSING) {
        let why =
            if plan.has_changed(sweep, case) { ", whose folder holds a changed run" } else { "" };
        console::tell(format!("missing: {}{why}", plan.describe(case)));
    }
    if tally.short > 0 {
        console::tell(format!("{} cases did not reach their accuracy.", tally.short));
    }
    if missing == 0 {
        return Ok(if tally.short == 0 { Exit::Done } else { Exit::Failed });
    }
    console::tell(format!(
        "results.csv marks all missing cases. Run them with: {}",
        continuation(sweep)
    ));
    Ok(Exit::Failed)
}
