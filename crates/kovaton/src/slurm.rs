//! Submits a sweep to Slurm as a job array, with a job that gathers it.

use std::ffi::OsString;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use kovaton_scenario::Error;
use kovaton_workbench::sweep::{Plan, lock, lock_with, plotted_column};
use serde::{Deserialize, Serialize};
use xshell::{Shell, cmd};

use crate::Exit;
use crate::console::{self, quoted};
use crate::options::{Hardware, PlotChoice};
use crate::progress::Progress;

const ARRAY: &str = "array.sbatch";
const GATHER: &str = "gather.sbatch";
const SETTINGS: &str = "slurm.json";
const FORMAT: u32 = 1;
/// Slurm's default, for when `scontrol` does not tell.
const DEFAULT_MAX_ARRAY_SIZE: usize = 1001;
const DEFAULT_TASKS: usize = 100;

#[derive(Args)]
#[group(id = "slurm-options")]
#[command(next_help_heading = "Slurm")]
pub(crate) struct Options {
    /// Write a job array and submit it, with a job that gathers the results. Options that are not
    /// given are those of the last submission
    #[arg(long)]
    pub(crate) slurm: bool,
    /// The tasks of the array, within the cluster's limit [default: one per case, up to 100]
    #[arg(long, value_name = "N", requires = "slurm")]
    tasks: Option<NonZeroUsize>,
    /// An option for sbatch, as in --sbatch=--partition=long; may be repeated. An empty value, as in
    /// --sbatch=--partition=, drops that option of the last submission, and --sbatch= drops them all
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true, requires = "slurm")]
    sbatch: Vec<String>,
    /// Write the scripts and print the commands, but do not submit
    #[arg(long, requires = "slurm")]
    dry_run: bool,
}

/// What a submission was asked for, kept for the next.
#[derive(Default, Serialize, Deserialize)]
struct Settings {
    format: u32,
    tasks: Option<NonZeroUsize>,
    sbatch: Vec<String>,
    plot: Option<String>,
    no_plots: bool,
    threads: Option<NonZeroUsize>,
    simd: Option<String>,
}

pub(crate) struct Job {
    sweep: PathBuf,
    settings: Settings,
    dry_run: bool,
    test_only: bool,
}

/// Whether the sweep in this folder has been given to Slurm.
pub(crate) fn was_used(sweep: &Path) -> bool {
    sweep.join(ARRAY).exists()
}

fn failure(cause: impl ToString) -> Error {
    Error::io(Path::new("Slurm"), io::Error::other(cause.to_string()))
}

impl Settings {
    fn read(sweep: &Path) -> Result<Self, Error> {
        let path = sweep.join(SETTINGS);
        let bytes = match std::fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Self::default()),
            bytes => bytes.map_err(|error| Error::io(&path, error))?,
        };
        let known = |settings: &Self| {
            settings.format == FORMAT
                && settings.plot.iter().all(|column| plotted_column(column).is_ok())
        };
        serde_json::from_slice(&bytes).ok().filter(known).ok_or_else(|| {
            Error::input(format!(
                "{}: this is damaged or of a later format: delete it, and give the options again",
                path.display()
            ))
        })
    }
}

impl Job {
    pub(crate) fn new(
        sweep: &Path,
        options: &Options,
        plot: &PlotChoice,
        hardware: &Hardware,
    ) -> Result<Self, Error> {
        // sbatch takes any start of a long option's name that no other has.
        let sets_the_array = |option: &&String| {
            let name = option.trim().split(['=', ' ']).next().unwrap_or("");
            name.starts_with("-a") || (name.starts_with("--ar") && "--array".starts_with(name))
        };
        if let Some(option) = options.sbatch.iter().find(sets_the_array) {
            return Err(Error::input(format!(
                "--sbatch={option}: kovaton sets the array itself; use --tasks"
            )));
        }
        let earlier = Settings::read(sweep)?;
        // The first two would hide the job's number, and the last holds for this call alone.
        let lasting =
            |option: &&String| !["--quiet", "-Q", "--test-only"].contains(&option.as_str());
        let given: Vec<String> = options.sbatch.iter().filter(lasting).cloned().collect();
        let sbatch = merged(earlier.sbatch, given);
        let (column, no_plots) = match plot.plot.is_some() || plot.no_plots {
            true => (plot.plot.clone(), plot.no_plots),
            false => (earlier.plot, earlier.no_plots),
        };
        let settings = Settings {
            format: FORMAT,
            tasks: options.tasks.or(earlier.tasks),
            sbatch,
            plot: column,
            no_plots,
            threads: hardware.threads.or(earlier.threads),
            simd: hardware.simd.as_ref().map(|simd| simd.0.clone()).or(earlier.simd),
        };
        let sweep = std::fs::canonicalize(sweep).map_err(|error| Error::io(sweep, error))?;
        let test_only = options.sbatch.iter().any(|option| option == "--test-only");
        Ok(Self { sweep, settings, dry_run: options.dry_run, test_only })
    }

    pub(crate) fn plot(&self) -> PlotChoice {
        PlotChoice { plot: self.settings.plot.clone(), no_plots: self.settings.no_plots }
    }

    pub(crate) fn submit(
        &self,
        plan: &Plan,
        launcher: Option<Vec<OsString>>,
    ) -> Result<Exit, Error> {
        let shell = Shell::new().map_err(failure)?;
        let tasks = self
            .settings
            .tasks
            .map_or(DEFAULT_TASKS, NonZeroUsize::get)
            .min(plan.count())
            .min(max_tasks(&shell));
        let current = || std::env::current_exe().map(|program| vec![program.into()]);
        let launcher = launcher
            .map_or_else(current, Ok)
            .map_err(|error| Error::io(Path::new("kovaton"), error))?;
        let mut folder = lock_with(&self.sweep, &Progress::new(None))?;
        for (name, script) in self.scripts(&words(&launcher), tasks) {
            folder.write(name, |file| file.write_all(script.as_bytes()))?;
        }
        drop(folder);

        // The user's options come last, so they win.
        let arguments = |log: &str| {
            let test = self.test_only.then(|| "--test-only".into());
            [format!("--output={}", log_pattern(&self.sweep, log))]
                .into_iter()
                .chain(self.settings.sbatch.clone())
                .chain(test)
                .collect::<Vec<_>>()
        };
        let (for_array, mut for_gather, out) =
            (arguments("slurm-%A_%a.log"), arguments("slurm-%j-gather.log"), quoted(&self.sweep));
        if self.dry_run {
            console::print(format!(
                "cd {out}\njob=$(sbatch --parsable {} {ARRAY} | grep -E '^[0-9]+(;.*)?$' | tail -n 1)",
                words(&for_array)
            ))?;
            console::print(format!(
                "sbatch {} --dependency=\"afterany:${{job%%;*}}\" {GATHER}",
                words(&for_gather)
            ))?;
            return Ok(Exit::Done);
        }
        shell.change_dir(&self.sweep);
        let array = sbatch(&shell, &for_array, ARRAY)?;
        if self.test_only {
            sbatch(&shell, &for_gather, GATHER)?;
            return console::print("Slurm would accept both jobs. Nothing was submitted.")
                .map(|()| Exit::Done);
        }
        // Only options that Slurm has accepted are kept.
        lock(&self.sweep)?
            .write(SETTINGS, |file| Ok(serde_json::to_writer_pretty(file, &self.settings)?))?;
        let by_hand = format!("When it is over, run: kovaton gather {out}");
        let array = array.ok_or_else(|| {
            failure(format!(
                "sbatch took the array but printed no job number; see squeue. {by_hand}"
            ))
        })?;
        console::print(format!(
            "Submitted job array {array}: {} cases in {tasks} tasks",
            plan.count()
        ))?;
        for_gather.push(format!("--dependency=afterany:{array}"));
        let gather = sbatch(&shell, &for_gather, GATHER)
            .inspect_err(|_| console::tell(format!("The array stays queued. {by_hand}")))?;
        console::print(format!(
            "Submitted job {}, which then runs: kovaton gather {out}",
            gather.unwrap_or_default()
        ))?;
        Ok(Exit::Done)
    }

    /// Paths appear only in the body, quoted for the shell: #SBATCH lines have rules of their own.
    fn scripts(&self, program: &str, tasks: usize) -> [(&'static str, String); 2] {
        let (Settings { plot, no_plots, threads, simd, .. }, out) =
            (&self.settings, quoted(&self.sweep));
        let plot =
            plot.as_ref().map_or(if *no_plots { " --no-plots" } else { "" }.into(), |column| {
                format!(" --plot {column}")
            });
        let simd =
            simd.as_ref().map_or(String::new(), |simd| format!(" --simd {}", words(&[simd])));
        let (cpus, threads) = match threads {
            Some(threads) => (format!("#SBATCH --cpus-per-task={threads}\n"), threads.to_string()),
            None => (String::new(), "\"${SLURM_CPUS_PER_TASK:-1}\"".into()),
        };
        let array = format!(
            "#!/bin/sh\n#SBATCH --job-name=kovaton\n#SBATCH --array=0-{}\n#SBATCH --open-mode=append\n#SBATCH --requeue\n{cpus}\n\
             # With exec, the SIGTERM of a pre-emption reaches kovaton, which saves a checkpoint.\n\
             exec {program} sweep --out {out} --shard \"$((SLURM_ARRAY_TASK_ID + 1))/{tasks}\" --threads {threads}{simd}\n",
            tasks - 1
        );
        let gather = format!(
            "#!/bin/sh\n#SBATCH --job-name=kovaton-gather\n#SBATCH --open-mode=append\n\nexec {program} gather {out}{plot}\n"
        );
        [(ARRAY, array), (GATHER, gather)]
    }
}

/// The `earlier` options of sbatch that the `given` ones do not replace or drop, and then those.
fn merged(earlier: Vec<String>, given: Vec<String>) -> Vec<String> {
    let named: Vec<&str> = given.iter().filter_map(|option| name_of(option)).collect();
    let mut is_dropped = false;
    let mut keeps = |option: &String| {
        // A word without a dash is the value of the option before it.
        is_dropped = name_of(option).map_or(is_dropped, |name| named.contains(&name));
        !is_dropped && !given.contains(&String::new())
    };
    let kept = earlier.into_iter().filter(|option| keeps(option));
    let only_drops = |option: &str| match option.split_once('=') {
        Some((name, "")) => name.starts_with("--") || name_of(name) == Some(name),
        _ => option.is_empty(),
    };
    kept.chain(given.iter().filter(|option| !only_drops(option)).cloned()).collect()
}

/// What an option of sbatch sets, as `--qos` for `--qos=low` and `-p` for `-plong`.
fn name_of(option: &str) -> Option<&str> {
    // Of these sbatch takes only one.
    const MEMORY: [&str; 3] = ["--mem", "--mem-per-cpu", "--mem-per-gpu"];
    let name = if option.starts_with("--") { option.split('=').next() } else { option.get(..2) };
    let name = name.filter(|name| name.starts_with('-'))?;
    Some(if MEMORY.contains(&name) { MEMORY[0] } else { name })
}

fn words(words: &[impl AsRef<Path>]) -> String {
    words.iter().map(|word| quoted(word.as_ref())).collect::<Vec<_>>().join(" ")
}

/// Submits a script, and returns the number of its job. All else that sbatch prints is passed on.
fn sbatch(shell: &Shell, options: &[String], script: &str) -> Result<Option<String>, Error> {
    let output = cmd!(shell, "sbatch --parsable {options...} {script}")
        .quiet()
        .ignore_status()
        .output()
        .map_err(failure)?;
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    if !output.status.success() {
        return Err(failure(format!(
            "sbatch refused {script}:\n{}",
            format!("{out}{err}").trim_end()
        )));
    }
    // With several clusters the reply is ID;CLUSTER, and some sites' wrappers drop --parsable.
    let number = |line: &str| {
        let id = line
            .trim()
            .trim_start_matches("Submitted batch job ")
            .split(';')
            .next()?
            .split(" on cluster ")
            .next()?;
        id.parse::<u64>().ok().map(|id| id.to_string())
    };
    out.lines().chain(err.lines()).filter(|line| number(line).is_none()).for_each(console::tell);
    Ok(out.lines().rev().find_map(number))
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
