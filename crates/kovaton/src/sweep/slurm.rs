//! Submits a sweep to Slurm as a job array, with a job that gathers it.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::Path;

use clap::Args;
use kovaton_scenario::Error;
use xshell::{Shell, cmd};

use super::PlotChoice;
use super::plan::{self, Plan};
use crate::{Exit, console};

/// Slurm's default, for when `scontrol` does not tell.
const DEFAULT_MAX_ARRAY_SIZE: usize = 1001;
const DEFAULT_TASKS: usize = 100;

#[derive(Args)]
#[group(id = "slurm-options")]
#[command(next_help_heading = "Slurm")]
pub(super) struct Options {
    /// Write a job array and submit it, with a job that gathers the results
    #[arg(long)]
    pub(super) slurm: bool,
    /// The tasks of the array, within the cluster's limit [default: one per case, up to 100]
    #[arg(long, value_name = "N", requires = "slurm")]
    tasks: Option<NonZeroUsize>,
    /// An option for sbatch, as in --sbatch=--partition=long; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true, requires = "slurm")]
    sbatch: Vec<String>,
    /// Write the scripts and print the commands, but do not submit
    #[arg(long, requires = "slurm")]
    dry_run: bool,
}

pub(super) fn submit(
    plan: &Plan,
    sweep: &Path,
    options: &Options,
    plot: &PlotChoice,
) -> Result<Exit, Error> {
    if let Some(option) = options
        .sbatch
        .iter()
        .find(|option| option.starts_with("--array") || option.starts_with("-a"))
    {
        return Err(Error::input(format!(
            "--sbatch={option}: kovaton sets the array itself; use --tasks"
        )));
    }
    let fail = |error: xshell::Error| Error::io(Path::new("Slurm"), io::Error::other(error));
    let shell = Shell::new().map_err(fail)?;
    let sweep = std::fs::canonicalize(sweep).map_err(|error| Error::io(sweep, error))?;
    let program =
        std::env::current_exe().map_err(|error| Error::io(Path::new("kovaton"), error))?;
    let tasks = options
        .tasks
        .map_or(DEFAULT_TASKS, NonZeroUsize::get)
        .min(plan.folders.len())
        .min(max_tasks(&shell));

    // Paths appear only in the body, quoted for the shell: #SBATCH lines have rules of their own.
    let (program, out) = (console::quoted(&program), console::quoted(&sweep));
    let plot = plot
        .plot
        .as_ref()
        .map_or(if plot.no_plots { " --no-plots" } else { "" }.into(), |column| {
            format!(" --plot {column}")
        });
    let scripts = [
        (
            "array.sbatch",
            format!(
                "#!/bin/sh\n#SBATCH --job-name=kovaton\n#SBATCH --array=0-{}\n#SBATCH --open-mode=append\n#SBATCH --requeue\n\n\
             # With exec, the SIGTERM of a pre-emption reaches kovaton, which saves a checkpoint.\n\
             exec {program} sweep --out {out} --shard \"$((SLURM_ARRAY_TASK_ID + 1))/{tasks}\" --threads \"${{SLURM_CPUS_PER_TASK:-1}}\"\n",
                tasks - 1
            ),
        ),
        (
            "gather.sbatch",
            format!(
                "#!/bin/sh\n#SBATCH --job-name=kovaton-gather\n#SBATCH --open-mode=append\n\nexec {program} gather {out}{plot}\n"
            ),
        ),
    ];
    let mut folder = plan::lock(&sweep)?;
    scripts.iter().try_for_each(|(name, script)| {
        folder.write(name, |file| file.write_all(script.as_bytes()))
    })?;
    drop(folder);

    // The user's options come last, so they win.
    let arguments = |log: &str| {
        [&[format!("--output={}", log_pattern(&sweep, log))], &options.sbatch[..]].concat()
    };
    let (for_array, for_gather) = (arguments("slurm-%A_%a.log"), arguments("slurm-%j-gather.log"));
    if options.dry_run {
        let [for_array, for_gather] = [for_array, for_gather].map(|words| {
            words.iter().map(|word| console::quoted(Path::new(word))).collect::<Vec<_>>().join(" ")
        });
        console::print(format!("cd {out}\njob=$(sbatch --parsable {for_array} array.sbatch)"))?;
        console::print(format!(
            "sbatch {for_gather} --dependency=\"afterany:${{job%%;*}}\" gather.sbatch"
        ))?;
        return Ok(Exit::Done);
    }
    shell.change_dir(&sweep);
    // With several clusters, the reply is ID;CLUSTER.
    let job = |reply: String| reply.split(';').next().unwrap_or("").trim().to_owned();
    let array =
        job(cmd!(shell, "sbatch --parsable {for_array...} array.sbatch").read().map_err(fail)?);
    console::print(format!(
        "Submitted job array {array}: {} cases in {tasks} tasks",
        plan.folders.len()
    ))?;
    let gather = job(cmd!(
        shell,
        "sbatch --parsable {for_gather...} --dependency=afterany:{array} gather.sbatch"
    )
    .read()
    .map_err(fail)?);
    console::print(format!("Submitted job {gather}, which then runs: kovaton gather {out}"))?;
    Ok(Exit::Done)
}

/// Slurm expands `%` in the whole path of a log, unless that has a backslash: then it expands
/// nothing, and all jobs share one log.
fn log_pattern(sweep: &Path, name: &str) -> String {
    let folder = sweep.to_string_lossy();
    if folder.contains('\\') {
        format!("{}/slurm.log", folder.replace('\\', "\\\\"))
    } else {
        format!("{}/{name}", folder.replace('%', "%%"))
    }
}

/// The largest array that the cluster takes. Task numbers must be below `MaxArraySize`, and
/// `max_array_tasks` may limit their count further.
fn max_tasks(shell: &Shell) -> usize {
    let config = cmd!(shell, "scontrol show config").ignore_stderr().read().unwrap_or_default();
    let setting = |name: &str| {
        let value = config.split_once(name)?.1.trim_start_matches([' ', '=']);
        value.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    };
    setting("MaxArraySize")
        .unwrap_or(DEFAULT_MAX_ARRAY_SIZE)
        .min(setting("max_array_tasks").unwrap_or(usize::MAX))
        .max(1)
}
