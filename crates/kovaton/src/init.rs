//! `kovaton init`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use kovaton_scenario::{Error, Preset, write_atomically};

use crate::{Exit, console};

#[derive(Args)]
#[command(after_help = "Examples:
  kovaton init                    # writes collision.toml
  kovaton init --list
  kovaton init figure-09 --out blow-up.toml")]
pub(crate) struct Init {
    /// The built-in scenario
    #[arg(default_value = "collision")]
    name: String,
    /// List the built-in scenarios
    #[arg(long)]
    list: bool,
    /// The file to write, or - for standard output [default: NAME.toml]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

impl Init {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        if self.list {
            console::print_facts(
                &Preset::ALL
                    .iter()
                    .map(|preset| (preset.name, preset.summary().to_owned()))
                    .collect::<Vec<_>>(),
            )?;
            return Ok(Exit::Done);
        }
        let preset = Preset::named(&self.name)?;
        let path = self.out.unwrap_or_else(|| format!("{}.toml", preset.name).into());
        if path == Path::new("-") {
            console::print(preset.text.trim_end())?;
        } else {
            write_new(&path, preset.text.as_bytes(), self.force)?;
            console::tell(format!(
                "Wrote {0}. Run it with: kovaton run {0} --out result",
                console::quoted(&path)
            ));
        }
        Ok(Exit::Done)
    }
}

/// Writes a file that the user named, replacing one only with `force`.
pub(crate) fn write_new(path: &Path, contents: &[u8], force: bool) -> Result<(), Error> {
    if !force && path.symlink_metadata().is_ok() {
        return Err(Error::input(format!(
            "{} already exists: choose another name, or replace it with --force",
            path.display()
        )));
    }
    write_atomically(path, |out| out.write_all(contents))
}
