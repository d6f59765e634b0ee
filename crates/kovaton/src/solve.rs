//! `kovaton solve`.

use std::path::{Path, PathBuf};

use clap::Args;
use kovaton_scenario::{Draft, Edit, Error};

use crate::Exit;
use crate::options::set_parameters;
use crate::run::Common;

/// The frames that are kept after the first.
const FRAMES: u32 = 100;

#[derive(Args)]
#[command(after_help = "Examples:
  kovaton solve \"u_t + 6 u u_x + u_xxx = 0\" --initial \"6 sech(x)^2\" --x=-20:30 --t 1
  kovaton solve \"u_t + u_xxx = 0\" --initial \"exp(-x^2)\" --x=-20:20 --t 2 --ends open
  kovaton solve \"u_t + u u_x = 0.01 u_xx\" --initial \"sin(pi x)\" --x 0:1 --t 1 --left \"u = 0\" --right \"u = 0\"
  kovaton solve \"u_t + u u_x = nu u_xx\" --parameter nu=0.05 --initial \"sin(x)\" --x 0:2*pi --t 3 --accuracy 1e-7")]
pub(crate) struct Solve {
    /// The equation, with derivatives as subscripts or in TeX
    #[arg(allow_hyphen_values = true)]
    equation: String,
    /// The solution at t = 0: a formula in x, or a data file
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    initial: Option<String>,
    /// The interval
    #[arg(long, value_name = "FROM:TO", allow_hyphen_values = true)]
    x: String,
    /// periodic, for a ring, or open, for a window on the whole line [default: periodic]
    #[arg(long, value_name = "KIND", aliases = ["bc", "boundary"])]
    ends: Option<String>,
    /// Makes the ends walls, and gives the conditions at the left one, as in "u = sin(t), u_x = 0"
    #[arg(long, value_name = "CONDITIONS", allow_hyphen_values = true)]
    left: Option<String>,
    /// The conditions at the right wall; "" if it takes none
    #[arg(long, value_name = "CONDITIONS", allow_hyphen_values = true)]
    right: Option<String>,
    /// The time at which to end
    #[arg(long, value_name = "END")]
    t: String,
    /// The largest error of any frame, over the range of u
    #[arg(long, default_value = "1e-4")]
    accuracy: String,
    /// A named number, as in nu=0.05; may be repeated
    #[arg(long, short, visible_alias = "param", alias = "parameters", value_name = "NAME=VALUE")]
    parameter: Vec<String>,
    /// Any other key of a scenario, as in output.every=0.5; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The result folder
    #[arg(long, short, value_name = "DIR", default_value = "result")]
    out: PathBuf,
    /// Replace an earlier result. Only files that kovaton wrote are removed
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    common: Common,
}

impl Solve {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        let expected = || Error::input(format!("--x {}: expected FROM:TO, such as -20:30", self.x));
        let (from, to) = self.x.split_once(':').ok_or_else(expected)?;
        let mut draft = Draft::parse("", "the problem", Path::new(""))?;
        draft.set_key(".accuracy", &self.accuracy)?;
        draft.set_key("equation.pde", &self.equation)?;
        draft.set_key("grid.start", from)?;
        draft.set_key("grid.length", &format!("({to}) - ({from})"))?;
        draft.set_key("grid.ends", self.ends.as_deref().unwrap_or(""))?;
        for (key, conditions) in [("grid.left", &self.left), ("grid.right", &self.right)] {
            // An empty value would remove the key, and with it the wall.
            let conditions = conditions
                .as_deref()
                .map(|text| if text.trim().is_empty() { "\"\"" } else { text });
            draft.set_key(key, conditions.unwrap_or(""))?;
        }
        draft.set_key("time.end", &self.t)?;
        // With t = 0 there is only the one frame.
        if self.t.parse() != Ok(0.0) {
            draft.set_key("output.every", &format!("({})/{FRAMES}", self.t))?;
        }
        match self.initial.as_deref() {
            Some(file) if is_a_file(file) => draft.edit(Edit::DataFile(Some(file)))?,
            formula => draft.set_key("initial.formula", formula.unwrap_or(""))?,
        }
        set_parameters(&mut draft, &self.parameter)?;
        self.common.start(&draft.with(&self.set)?, &self.out, self.force)
    }
}

/// A name with an extension, such as `u0.csv`, which no formula ends in.
fn is_a_file(text: &str) -> bool {
    let extension = Path::new(text).extension().and_then(|extension| extension.to_str());
    extension.is_some_and(|extension| {
        extension.chars().all(|c| c.is_ascii_alphabetic()) && extension.len() > 2
    })
}
