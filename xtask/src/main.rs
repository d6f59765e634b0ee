//! `cargo xtask`: the commands for working on kovaton.

mod reproduce;

use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

/// Commands for working on kovaton.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Recompute the paper's tables and figures, and judge its claims
    Reproduce(reproduce::Reproduce),
    /// Measure the speed against SciPy and LAPACK, as ratios from one run
    #[command(disable_help_flag = true)]
    Bench {
        #[arg(allow_hyphen_values = true)]
        options: Vec<OsString>,
    },
}

fn main() -> ExitCode {
    xtask::exit(match Command::parse() {
        Command::Reproduce(command) => command.execute(),
        Command::Bench { options } => bench(options),
    })
}

/// The benchmark is a program of its own, so that a reviewer need not wait for it to be built.
fn bench(options: Vec<OsString>) -> Result<ExitCode> {
    let mut cargo = std::process::Command::new(env!("CARGO"));
    cargo.args(["run", "--release", "--quiet", "--bin", "xtask-bench", "--manifest-path"]);
    let status =
        cargo.arg(xtask::root().join("xtask/Cargo.toml")).arg("--").args(options).status()?;
    Ok(status.code().map_or(ExitCode::FAILURE, |code| ExitCode::from(code as u8)))
}
