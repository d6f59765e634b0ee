//! `kovaton plot`.

use std::path::PathBuf;

use clap::Args;
use kovaton_scenario::{Error, Folder, Run};
use kovaton_workbench::pictures::draw;

use crate::{Exit, console};

#[derive(Args)]
#[command(after_help = "Example:\n  kovaton plot result --gif")]
pub(crate) struct Plot {
    /// The result folder
    folder: PathBuf,
    /// Also draw an animation
    #[arg(long)]
    gif: bool,
}

impl Plot {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        let scenario = Run::draft_in(&self.folder)?.check()?;
        let mut folder = Folder::lock(&self.folder)?;
        let gif = self.gif || folder.holds("animation.gif");
        draw(&mut folder, &scenario, gif)?;
        console::tell(format!("Drew the pictures in {}", self.folder.display()));
        Ok(Exit::Done)
    }
}
