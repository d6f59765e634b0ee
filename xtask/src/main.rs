//! `cargo xtask`: the commands for working on kovaton.

mod bench;
mod reproduce;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

/// Commands for working on kovaton.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Recompute the paper's tables and figures, and judge its claims
    Reproduce(reproduce::Reproduce),
    /// Measure the speed against SciPy and LAPACK, as ratios from one run
    Bench(bench::Bench),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Reproduce(command) => command.execute(),
        Command::Bench(command) => command.execute(),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}

/// The top of the checkout.
fn root() -> PathBuf {
    // Cargo sets this when it runs the program, too, which is right even for a moved checkout.
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR")
        .map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    manifest.parent().unwrap_or(Path::new(".")).to_owned()
}
