//! `kovaton plot`.

use std::path::PathBuf;

use clap::Args;
use kovaton_equation::Formula;
use kovaton_scenario::{Error, Folder, Run};
use kovaton_workbench::pictures::{View, draw_view};
use kovaton_workbench::sweep::range_of_numbers;

use crate::{Exit, console};

#[derive(Args)]
#[command(after_help = "Examples:
  kovaton plot result --gif
  kovaton plot result --times 0,0.5,1 --x=-5:20 --waterfall --paths")]
pub(crate) struct Plot {
    /// The result folder
    folder: PathBuf,
    /// The times of the snapshots and the waterfall, as 0,0.5,1 or FROM:TO:COUNT. The nearest frames are drawn
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = times, allow_hyphen_values = true)]
    times: Vec<Vec<f64>>,
    /// The range of x
    #[arg(long, value_name = "FROM:TO", value_parser = range, allow_hyphen_values = true)]
    x: Option<(f64, f64)>,
    /// The range of t
    #[arg(long, value_name = "FROM:TO", value_parser = range, allow_hyphen_values = true)]
    t: Option<(f64, f64)>,
    /// The range of u
    #[arg(long, value_name = "FROM:TO", value_parser = range, allow_hyphen_values = true)]
    u: Option<(f64, f64)>,
    /// Also draw profiles one above another
    #[arg(long)]
    waterfall: bool,
    /// Also draw the paths of the waves
    #[arg(long)]
    paths: bool,
    /// Also draw an animation
    #[arg(long)]
    gif: bool,
}

impl Plot {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        let scenario = Run::draft_in(&self.folder)?.check()?;
        let (mut folder, mut view) = (Folder::lock(&self.folder)?, View::default());
        (view.times, view.x, view.t, view.u) = (self.times.concat(), self.x, self.t, self.u);
        (view.waterfall, view.paths) = (self.waterfall, self.paths);
        view.gif = self.gif || folder.holds("animation.gif");
        draw_view(&mut folder, &scenario, &view)?;
        console::tell(format!("Drew the pictures in {}", self.folder.display()));
        Ok(Exit::Done)
    }
}

fn number(text: &str) -> Result<f64, String> {
    Formula::constant(text).map_err(|why| why.to_string())
}

fn times(text: &str) -> Result<Vec<f64>, String> {
    if text.contains(':') { Ok(range_of_numbers(text)?) } else { Ok(vec![number(text)?]) }
}

fn range(text: &str) -> Result<(f64, f64), String> {
    let (from, to) = text.split_once(':').ok_or("expected FROM:TO, such as -5:20")?;
    Ok((number(from)?, number(to)?))
}
