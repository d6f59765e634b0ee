//! The `kovaton` command. To run simulations from Rust, use the crate `kovaton-scenario`.

mod check;
mod console;
mod converge;
mod init;
mod interrupt;
mod options;
mod plot;
mod progress;
mod run;
mod slurm;
mod solve;
mod sweep;
mod wave;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use kovaton_scenario::Error;

/// How a command ends. The numbers are part of the interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    Failed = 1,
    BadInput = 2,
    Breakdown = 3,
    Interrupted = 130,
}

/// Simulates solitary waves with compact support, on a ring or on the whole line:
///
///   u_t - alpha u_xxt + c0 u_x + f(u)_x + g(u)_xxx + mu u_xxxx = nu u_xx + source(x, t, u)
#[derive(Parser)]
#[command(
    name = "kovaton",
    version,
    verbatim_doc_comment,
    after_help = "Examples:
  kovaton solve \"u_t + 6 u u_x + u_xxx = 0\" --initial \"6 sech(x)^2\" --x=-20:30 --t 1 --out kdv
  kovaton init collision
  kovaton run collision.toml --out result
  kovaton resume result --set time.end=300
  kovaton wave --speed 0.5

Exit status: 0 done, 1 accuracy not reached, failed check, I/O error or --strict warning, 2 bad input, 3 breakdown, 130 interrupted."
)]
enum Command {
    /// Solve an equation, given as text, to an accuracy
    Solve(solve::Solve),
    /// Write a commented scenario to start from
    Init(init::Init),
    /// Validate a scenario, and show what running it takes
    Check(check::Check),
    /// Show a wave's properties, or write its profile or the amplitude-speed curve
    Wave(wave::WaveQuery),
    /// Run a scenario into a result folder
    Run(run::Start),
    /// Continue or extend a run
    Resume(run::Resume),
    /// Draw the pictures of a result folder
    Plot(plot::Plot),
    /// Refine dx or dt, and show the observed order of accuracy
    Converge(converge::Converge),
    /// Run a scenario over many values of its keys, here or on Slurm
    Sweep(sweep::Sweep),
    /// Collect the cases of a sweep into results.csv, and name the missing ones
    Gather(sweep::Gather),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(kovaton completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command on the arguments of the process.
pub fn main() -> ExitCode {
    ExitCode::from(run_with(std::env::args_os(), None))
}

/// Runs the command on these `arguments`, the first of which is its name, and returns the exit
/// status. `launcher` holds the words that start it in a batch job, if not the running program.
#[doc(hidden)]
pub fn run_with(
    arguments: impl IntoIterator<Item = OsString>,
    launcher: Option<Vec<OsString>>,
) -> u8 {
    let command = match Command::try_parse_from(arguments) {
        Ok(command) => command,
        Err(error) => {
            // If this fails, there is nowhere left to say so.
            let _ = error.print();
            return if error.use_stderr() { Exit::BadInput } else { Exit::Done } as u8;
        }
    };
    let outcome = match command {
        Command::Solve(command) => command.execute(),
        Command::Init(command) => command.execute(),
        Command::Check(command) => command.execute(),
        Command::Wave(command) => command.execute(),
        Command::Run(command) => command.execute(),
        Command::Resume(command) => command.execute(),
        Command::Plot(command) => command.execute(),
        Command::Converge(command) => command.execute(),
        Command::Sweep(command) => command.execute(launcher),
        Command::Gather(command) => command.execute(),
        Command::Completions { shell } => completions(shell),
    };
    console::warn_about_files();
    let exit = outcome.unwrap_or_else(|error| {
        console::tell(format!("error: {error}"));
        if error.is_bad_input() { Exit::BadInput } else { Exit::Failed }
    });
    exit as u8
}

fn completions(shell: clap_complete::Shell) -> Result<Exit, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "kovaton", &mut script);
    console::print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(Exit::Done)
}
