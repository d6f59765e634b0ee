//! `kovaton converge`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use kovaton_scenario::{Error, Folder, Status};
use kovaton_workbench::{Convergence, Level, Refine};

use crate::Exit;
use crate::console::{self, short};
use crate::options::{Hardware, Source};
use crate::progress::Progress;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Step {
    Dx,
    Dt,
}

#[derive(Args)]
#[command(
    after_help = "Each level halves the step. The order comes from the differences between successive
levels at the end time, so it needs no exact solution, and the other step's error cancels.

Examples:
  kovaton converge kdv.toml --set time.end=2
  kovaton converge kdv.toml --refine dt --levels 5 --out orders"
)]
pub(crate) struct Converge {
    #[command(flatten)]
    source: Source,
    /// The step to refine
    #[arg(long, value_enum, default_value = "dx")]
    refine: Step,
    /// The number of runs
    #[arg(long, default_value_t = 4, value_parser = clap::value_parser!(u8).range(3..=16))]
    levels: u8,
    /// The folder for convergence.csv and the plot [default: converge-dx or converge-dt]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace an earlier result
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    hardware: Hardware,
}

impl Converge {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        let refine = if self.refine == Step::Dx { Refine::Dx } else { Refine::Dt };
        let (name, study) =
            (refine.name(), Convergence::new(&self.source.draft()?, refine, self.levels)?);
        console::warn_about(study.base());
        let path = self.out.unwrap_or_else(|| format!("converge-{name}").into());
        let mut folder = Folder::create(&path, &Convergence::FILES, self.force)?;
        let orders = study.run(self.hardware.compute(), &Progress::new(None))?;

        let cell = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:.3e}"));
        console::print(format!("{name:>10} {:>11} {:>11} {:>6}", "error", "difference", "order"))?;
        for Level { step, error, difference, order, .. } in &orders.levels {
            let order = order.map_or("-".into(), |order| format!("{order:.2}"));
            console::print(format!(
                "{:>10} {:>11} {:>11} {order:>6}",
                short(*step),
                cell(*error),
                cell(*difference)
            ))?;
        }
        orders.write(&mut folder)?;
        console::tell(format!("Wrote the results to {}", path.display()));
        Ok(if orders.status == Status::Finished { Exit::Done } else { Exit::Breakdown })
    }
}
