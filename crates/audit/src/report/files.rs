//! The files that every form of the report refers to.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::trial::Trial;

pub(crate) fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(path, contents))
        .with_context(|| format!("cannot write {}", path.display()))
}

pub(crate) fn scenario_path(run: &Trial) -> String {
    format!("scenarios/{}.toml", run.name())
}

pub(crate) fn scenario_text(run: &Trial) -> String {
    run.scenario().resolved().to_string()
}
