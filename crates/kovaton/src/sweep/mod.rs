//! `kovaton sweep` and `kovaton gather`.
//!
//! Each case is an ordinary result folder, named by the fingerprint of its scenario. So a case that
//! is done is never done again, a changed one is never taken for done, and processes on any number
//! of machines need nothing but the folder to share the work.

mod axis;
mod chart;
mod plan;
mod results;
mod slurm;
mod worker;

use std::path::PathBuf;

use clap::Args;
use kovaton_scenario::{Draft, Error};

use crate::options::{Hardware, with_overrides};
use crate::{Exit, console};
use axis::Axis;
use plan::Plan;
use worker::Shard;

#[derive(Args)]
#[command(
    after_help = "Values of --vary are a list, or FROM:TO:COUNT with both ends included, or FROM:TO:COUNT:log.
Run the same command again to do only what is missing.

Examples:
  kovaton sweep collision.toml --vary equation.mu=1e-5,1e-4 --vary grid.dx=0.1,0.05 --out bank
  kovaton sweep collision.toml --vary equation.mu=1e-6:1e-2:9:log --out bank --shard 1/4
  kovaton sweep collision.toml --cases cases.csv --out bank --slurm --sbatch=--time=30
  kovaton sweep --out bank        # continue the sweep that is planned there"
)]
pub(crate) struct Sweep {
    /// The scenario file. Without it, the sweep planned in --out is continued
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

#[derive(Args)]
struct PlotChoice {
    /// The column of results.csv to plot [default: time after a breakdown, else error or I2_drift]
    #[arg(long, value_name = "COLUMN", value_parser = clap::builder::PossibleValuesParser::new(results::MEASUREMENTS))]
    plot: Option<String>,
    /// Do not draw the plot
    #[arg(long, conflicts_with = "plot")]
    no_plots: bool,
}

impl Sweep {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        let plan = match &self.scenario {
            None => Plan::read(&self.out)?,
            Some(path) => {
                let draft = with_overrides(Draft::read(path)?, &self.set)?;
                let rows = self.cases.iter().map(|path| Axis::from_file(path, &draft));
                let axes = rows
                    .chain(self.vary.iter().map(|text| Axis::parse(text)))
                    .collect::<Result<_, _>>()?;
                let plan = Plan::new(&draft, axes)?;
                plan.store(&self.out)?;
                plan
            }
        };
        let compute = self.hardware.compute();
        if self.slurm.slurm {
            return slurm::submit(&plan, &self.out, &self.slurm, &self.plot);
        }
        let exit = worker::run(&plan, &self.out, self.shard.unwrap_or(Shard::WHOLE), compute)?;
        if exit == Exit::Interrupted {
            console::tell(format!(
                "Stopped and saved. Continue with the same command, or: kovaton sweep --out {}",
                console::quoted(&self.out)
            ));
        }
        if self.shard.is_some() || exit == Exit::Interrupted {
            Ok(exit)
        } else {
            results::gather(&plan, &self.out, &self.plot)
        }
    }
}

impl Gather {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        results::gather(&Plan::read(&self.folder)?, &self.folder, &self.plot)
    }
}
