//! `kovaton run` and `kovaton resume`.

use std::path::{Path, PathBuf};

use clap::Args;
use kovaton_scenario::{Draft, Error, Place, Run, Status};
use kovaton_workbench::{Watcher, breakdown_message, facts, pictures};

use crate::Exit;
use crate::console::{self, quoted, short};
use crate::interrupt::Interrupt;
use crate::options::{Hardware, Source, verified};
use crate::progress::Progress;

#[derive(Args)]
#[command(after_help = "Examples:
  kovaton run collision.toml --out result
  kovaton run collision.toml --out sure --set accuracy=1e-3
  kovaton run collision.toml --out fine --set time.dt=0.005 --set grid.dx=0.025 --gif")]
pub(crate) struct Start {
    #[command(flatten)]
    source: Source,
    /// The result folder
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// Replace an earlier result. Only files that kovaton wrote are removed
    #[arg(long)]
    force: bool,
    /// Measure the error by a run with twice the nodes and shorter steps
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
#[command(after_help = "Examples:
  kovaton resume result                       # after Ctrl-C, a crash or a full disk
  kovaton resume result --set time.end=600    # go further")]
pub(crate) struct Resume {
    /// The result folder
    folder: PathBuf,
    /// Change time.end, max_work or a key of [output]; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
pub(crate) struct Common {
    /// Do not draw pictures
    #[arg(long)]
    no_plots: bool,
    /// Also draw an animation
    #[arg(long, conflicts_with = "no_plots")]
    gif: bool,
    /// Exit with 1 if the result has a warning
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    hardware: Hardware,
}

impl Start {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        self.common.start(&verified(self.source.draft()?, self.verify)?, &self.out, self.force)
    }
}

impl Resume {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        let interrupt = Interrupt::watch()?;
        let run = Run::resume(&self.folder, &self.set, self.common.hardware.compute())?;
        console::tell(match run.scenario().is_measured() {
            true => "Resuming the runs that measure the error".into(),
            false => format!("Resuming at t = {}", short(run.time())),
        });
        if run.time() > 0.0
            && self
                .set
                .iter()
                .any(|assignment| assignment.contains("every") || assignment.contains("times"))
        {
            console::tell("note: the new output times apply from here on; earlier frames stay");
        }
        self.common.finish(run, &self.folder, interrupt)
    }
}

impl Common {
    pub(crate) fn start(&self, draft: &Draft, out: &Path, force: bool) -> Result<Exit, Error> {
        let (scenario, interrupt) = (draft.check()?, Interrupt::watch()?);
        console::warn_about(&scenario);
        self.finish(Run::create(&scenario, out, force, self.hardware.compute())?, out, interrupt)
    }

    fn finish(&self, run: Run, path: &Path, interrupt: Interrupt) -> Result<Exit, Error> {
        console::warn_about_files();
        let (start, end) = (run.time(), run.scenario().end());
        let (gif, progress) = (self.gif || run.had_animation(), Progress::new(Some(interrupt)));
        let outcome = run.finish_with(|Place { time, done, nodes, run }| {
            let which = || run.map_or(String::new(), |run| format!("run {run}, {nodes} nodes, "));
            let left = (1.0 - done) * end / (end - start).max(f64::MIN_POSITIVE);
            progress.progress(1.0 - left, &|| {
                format!("{}t = {} of {}", which(), short(time), short(end))
            });
            progress.flow()
        });
        drop(progress);
        let again = format!("kovaton resume {}", quoted(path));
        let (summary, mut folder, scenario) = outcome.inspect_err(|error| {
            if !error.is_bad_input() {
                console::tell(format!(
                    "The run has stopped. Once the error below is mended, continue it with: {again}"
                ));
            }
        })?;
        let results = ("results", path.display().to_string());
        console::print_facts(&[facts(&summary, &scenario), vec![results]].concat())?;
        summary.warnings.iter().for_each(|warning| console::tell(format!("warning: {warning}")));
        summary.breakdown.iter().for_each(|breakdown| console::tell(breakdown_message(breakdown)));
        if summary.status == Status::Interrupted && !summary.falls_short() {
            console::tell(format!("Stopped and saved. Continue with: {again}"));
            return Ok(Exit::Interrupted);
        }
        if !self.no_plots {
            pictures::draw(&mut folder, &scenario, gif)?;
        }
        Ok(match summary.breakdown {
            _ if summary.falls_short() => Exit::Failed,
            Some(_) => Exit::Breakdown,
            None if self.strict && !summary.warnings.is_empty() => Exit::Failed,
            None => Exit::Done,
        })
    }
}
