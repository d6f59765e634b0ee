//! `kovaton solve`.

use std::path::{Path, PathBuf};

use clap::Args;
use kovaton_scenario::{Draft, Error};

use crate::Exit;
use crate::run::Common;

/// The frames that are kept after the first.
const FRAMES: u32 = 100;

#[derive(Args)]
#[command(after_help = "Examples:
  kovaton solve \"u_t + 6 u u_x + u_xxx = 0\" --initial \"6 sech(x)^2\" --x=-20:30 --t 1
  kovaton solve \"u_t + u_xxx = 0\" --initial \"exp(-x^2)\" --x=-20:20 --t 2 --ends open
  kovaton solve \"u_t + u u_x = nu u_xx\" --parameter nu=0.05 --initial \"sin(x)\" --x 0:2*pi --t 3 --accuracy 1e-7")]
pub(crate) struct Solve {
    /// The equation, with derivatives as subscripts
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
        if let Some(own) = self.parameter.iter().find(|own| !own.contains('=')) {
            return Err(Error::input(format!(
                "--parameter {own}: expected NAME=VALUE, such as nu=0.05"
            )));
        }
        let mut keys = vec![
            format!(".accuracy={}", self.accuracy),
            format!("equation.pde={}", self.equation),
            format!("grid.start={from}"),
            format!("grid.length=({to}) - ({from})"),
            format!("time.end={}", self.t),
        ];
        keys.extend(self.ends.iter().map(|own| format!("grid.ends={own}")));
        // With t = 0 there is only the one frame.
        keys.extend(
            (self.t.parse() != Ok(0.0)).then(|| format!("output.every=({})/{FRAMES}", self.t)),
        );
        keys.extend(self.initial.iter().map(|own| match is_a_file(own) {
            true => format!("initial.file='{own}'"),
            false => format!("initial.formula={own}"),
        }));
        keys.extend(self.parameter.iter().map(|own| format!("parameters.{own}")));
        let draft = Draft::parse("", "the problem", Path::new(""))?.with(&keys)?.with(&self.set)?;
        self.common.start(&draft, &self.out, self.force).map_err(in_terms_of_options)
    }
}

/// A name with an extension, such as `u0.csv`, which no formula ends in.
fn is_a_file(text: &str) -> bool {
    let extension = Path::new(text).extension().and_then(|own| own.to_str());
    extension.is_some_and(|own| own.chars().all(|c| c.is_ascii_alphabetic()) && own.len() > 2)
}

/// Adds the option to a message that speaks of a section of a scenario file.
fn in_terms_of_options(error: Error) -> Error {
    let options = [("[parameters]", "--parameter NAME=VALUE"), ("in [initial]", "--initial")];
    match options.iter().find(|own| error.is_bad_input() && error.to_string().ends_with(own.0)) {
        Some((_, option)) => Error::input(format!("{error}; here that is {option}")),
        None => error,
    }
}
