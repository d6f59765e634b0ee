//! What the programs of `cargo xtask` share.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use kovaton_audit::Provenance;
use kovaton_stencil::Simd;
use xshell::{Shell, cmd};

/// The status of a program, after printing any error.
pub fn exit(outcome: Result<ExitCode>) -> ExitCode {
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}

/// The top of the checkout.
pub fn root() -> PathBuf {
    // Cargo sets this when it runs the program, too, which is right even for a moved checkout.
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR")
        .map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    manifest.parent().unwrap_or(Path::new(".")).to_owned()
}

/// The commit, the compiler and the vector path of a report.
pub fn provenance(root: &Path, simd: Simd) -> Result<Provenance> {
    let shell = Shell::new()?;
    shell.change_dir(root);
    let ask = |command: xshell::Cmd| command.ignore_stderr().read().ok();
    Ok(Provenance {
        commit: ask(cmd!(shell, "git rev-parse HEAD")).unwrap_or("unknown".into()),
        dirty: ask(cmd!(shell, "git status --porcelain")).is_none_or(|changes| !changes.is_empty()),
        compiler: ask(cmd!(shell, "rustc --version")).unwrap_or("unknown compiler".into()),
        simd: simd.name().into(),
    })
}
