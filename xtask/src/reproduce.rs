//! `cargo xtask reproduce`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::Result;
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use kovaton_audit::{Agenda, Audit, Experiment, Pace, Repository};
use kovaton_experiments::EXPERIMENTS;
use kovaton_stencil::Simd;

const BAD_INPUT: u8 = 2;

#[derive(Args)]
pub(crate) struct Reproduce {
    /// The experiments to run [default: all but the extended and the long ones]
    names: Vec<String>,
    /// List the experiments
    #[arg(long)]
    list: bool,
    /// Fail if the numbers have left golden/, or if paper/ is stale
    #[arg(long, conflicts_with = "bless")]
    check: bool,
    /// Write the numbers to golden/ and the report to paper/
    #[arg(long)]
    bless: bool,
    /// Also run the slower controls, and rerun the claims under other assumptions
    #[arg(long)]
    extended: bool,
    /// Do as --extended does, and also compute the stored results, which are too long for CI
    #[arg(long)]
    long: bool,
    /// Where to write the report [default: target/reproduce]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The runs at one time [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The vector path: auto, avx512, avx2 or portable
    #[arg(long, value_name = "PATH", default_value = "auto")]
    simd: Simd,
}

impl Reproduce {
    pub(crate) fn execute(self) -> Result<ExitCode> {
        let root = xtask::root();
        let repository = Repository::open(&root, EXPERIMENTS)?;
        if self.list {
            for experiment in EXPERIMENTS {
                let note = match experiment.pace {
                    Pace::Quick | Pace::Regular => "",
                    Pace::Extended => " (--extended)",
                    Pace::Long => " (--long)",
                };
                println!("{:<20}{}{note}", experiment.name, repository.title(experiment)?);
            }
            return Ok(ExitCode::SUCCESS);
        }
        let slowest = match (self.long, self.extended) {
            (true, _) => Pace::Long,
            (false, true) => Pace::Extended,
            (false, false) => Pace::Regular,
        };
        let Ok(experiments) = Experiment::select(EXPERIMENTS, &self.names, slowest)
            .inspect_err(|error| eprintln!("error: {error}"))
        else {
            return Ok(BAD_INPUT.into());
        };
        let here = std::env::current_dir()?;
        let default = root.join("target/reproduce");
        let out =
            self.out.unwrap_or_else(|| default.strip_prefix(&here).unwrap_or(&default).to_owned());
        std::fs::create_dir_all(&out)?;

        let provenance = xtask::provenance(&root, self.simd)?;
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, NonZeroUsize::get))
            .build()?;
        let audit = pool.install(|| {
            run_with_progress(&repository.plan(&experiments, slowest > Pace::Regular), self.simd)
        })?;
        let summary = repository.write_report(&audit, &out, &provenance)?;
        println!("{summary}Report: {}", out.join("index.html").display());

        let mut problems = audit.failures().to_vec();
        if self.check {
            problems.extend(repository.check(&audit)?);
        } else {
            if self.bless && problems.is_empty() {
                repository.bless(&audit)?;
                println!("Updated golden/ and paper/.");
            }
            problems.extend(repository.contradictions(&audit)?);
        }
        if !problems.is_empty() {
            problems.iter().for_each(|problem| println!("FAILED {problem}"));
            println!(
                "{} problems. If a change is meant, mend the prose in paper/claims, rerun with --bless, and say in the commit why the numbers moved.",
                problems.len()
            );
            return Ok(ExitCode::FAILURE);
        }
        if self.check {
            println!(
                "{} experiments agree with their goldens, and paper/ is up to date.",
                experiments.len()
            );
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn run_with_progress<'a>(plan: &Agenda<'a>, simd: Simd) -> Result<Audit<'a>> {
    let bar = ProgressBar::new(100)
        .with_style(ProgressStyle::with_template("{bar:40} {pos}%, about {eta} left")?);
    let tenths = AtomicU64::new(0);
    let audit = plan.run(simd, |done| {
        let percent = (100.0 * done) as u64;
        bar.set_position(percent);
        // Off a terminal the bar is silent.
        if bar.is_hidden() && tenths.fetch_max(percent / 10, Ordering::Relaxed) < percent / 10 {
            eprintln!("{percent}% of the runs done");
        }
    });
    bar.finish_and_clear();
    audit
}
