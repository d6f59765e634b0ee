//! `kovaton run` and `kovaton resume`.

use std::path::{Path, PathBuf};

use clap::Args;
use kovaton_scenario::{Error, Run, Scenario, Status, Summary, TrackedWave};

use crate::console::{self, quoted, short};
use crate::interrupt::Interrupt;
use crate::options::{Hardware, Source};
use crate::progress::Progress;
use crate::{Exit, pictures};

/// The waves listed in the closing summary; `waves.csv` has them all.
const LISTED_WAVES: usize = 8;

#[derive(Args)]
#[command(after_help = "Examples:
  kovaton run collision.toml --out result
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
    /// Change time.end or a key of [output]; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
struct Common {
    /// Do not draw pictures
    #[arg(long)]
    no_plots: bool,
    /// Also draw an animation
    #[arg(long, conflicts_with = "no_plots")]
    gif: bool,
    #[command(flatten)]
    hardware: Hardware,
}

impl Start {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        let (scenario, interrupt) = (self.source.draft()?.check()?, Interrupt::watch()?);
        console::warn_about(&scenario);
        let run = Run::create(&scenario, &self.out, self.force, self.common.hardware.compute())?;
        self.common.finish(run, &self.out, &interrupt)
    }
}

impl Resume {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        let interrupt = Interrupt::watch()?;
        let run = Run::resume(&self.folder, &self.set, self.common.hardware.compute())?;
        console::tell(format!("Resuming at t = {}", short(run.time())));
        self.common.finish(run, &self.folder, &interrupt)
    }
}

impl Common {
    fn finish(&self, run: Run, path: &Path, interrupt: &Interrupt) -> Result<Exit, Error> {
        let (scenario, start, progress) = (run.scenario().clone(), run.time(), Progress::new());
        let outcome = run.finish(|time| {
            let done = ((time - start) / (scenario.end() - start).max(f64::MIN_POSITIVE)).min(1.0);
            progress.show(done, || format!("t = {} of {}", short(time), short(scenario.end())));
            interrupt.flow()
        });
        drop(progress);
        let again = format!("kovaton resume {}", quoted(path));
        let (summary, mut folder) = outcome.inspect_err(|error| {
            if !error.is_bad_input() {
                console::tell(format!(
                    "The run has stopped. Once the error below is mended, continue it with: {again}"
                ));
            }
        })?;
        report(&summary, &scenario, path)?;
        if let Some(breakdown) = &summary.breakdown {
            console::tell(format!(
                "Breakdown at t = {}, near x = {}: {}.",
                short(breakdown.time),
                short(breakdown.place),
                breakdown.cause
            ));
            console::tell(match breakdown.remedies.join(", or else ") {
                none if none.is_empty() => "Everything up to then is kept.".into(),
                remedies => format!("Everything up to then is kept. Try {remedies}."),
            });
        }
        if summary.status == Status::Interrupted {
            console::tell(format!("Stopped and saved. Continue with: {again}"));
            return Ok(Exit::Interrupted);
        }
        if !self.no_plots {
            pictures::draw(&mut folder, &scenario, self.gif)?;
        }
        Ok(if summary.breakdown.is_some() { Exit::Breakdown } else { Exit::Done })
    }
}

fn report(summary: &Summary, scenario: &Scenario, path: &Path) -> Result<(), Error> {
    let mut facts = vec![
        ("status", summary.status.name().to_owned()),
        ("time", short(summary.time)),
        (
            "steps",
            format!(
                "{} ({} rejected, {} Newton iterations)",
                summary.steps, summary.rejected_steps, summary.newton_iterations
            ),
        ),
    ];
    for (k, (name, density)) in ["I1", "I2"]
        .into_iter()
        .zip(scenario.problem().equation().invariant_densities())
        .enumerate()
    {
        if let Some((value, drift)) = summary.invariants[k].zip(summary.invariant_drift[k]) {
            let by = scenario.problem().equation().unconserved_by()[k].join(" and ");
            let changed = if by.is_empty() { by } else { format!("; not conserved with {by}") };
            facts.push((
                name,
                format!("{}, drift {drift:.1e} (integral of {density}{changed})", short(value)),
            ));
        }
    }
    facts.extend(
        summary.error.map(|error| ("error", format!("{error:.3e} against the exact solution"))),
    );
    for TrackedWave { wave, position, amplitude, speed, phase_shift, .. } in
        summary.waves.iter().take(LISTED_WAVES)
    {
        let speed = speed.map_or(String::new(), |speed| format!(", speed {speed:.4}"));
        let origin = wave.zip(*phase_shift).map_or(String::new(), |(wave, shift)| {
            format!(", phase shift {shift:+.3} (wave {wave})")
        });
        facts.push((
            "wave",
            format!("x = {position:.3}, amplitude {}{speed}{origin}", short(*amplitude)),
        ));
    }
    facts.push(("results", path.display().to_string()));
    console::print_facts(&facts)
}
