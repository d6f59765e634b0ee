//! `kovaton wave`.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use kovaton_equation::Formula;
use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::{Draft, Error};
use kovaton_waves::{Branch, Polarity, Wave};
use serde_json::json;

use crate::Exit;
use crate::console::{self, short};
use crate::init::write_new;

/// A branch without a limit is drawn up to this amplitude, or twice that of the wave asked for.
const CURVE_AMPLITUDE: f64 = 2.0;

#[derive(Args)]
#[command(group = ArgGroup::new("what").required(true).multiple(true), after_help = "Examples:
  kovaton wave --speed 0.5 --json
  kovaton wave --speed 2/pi --profile limit.csv --profile limit.png
  kovaton wave --plateau 40 --anti
  kovaton wave --kink --profile kink.png
  kovaton wave --curve curve.svg
  kovaton wave --equation kmn --m 2 --n 2 --speed 1
  kovaton wave --equation custom --f 'u^2 - u^3' --g 'u^2' --amplitude 0.5")]
pub(crate) struct WaveQuery {
    /// The speed of a compacton, as a magnitude; a formula such as 2/pi will do
    #[arg(long, group = "what", value_parser = Formula::constant, allow_hyphen_values = true, conflicts_with_all = ["amplitude", "plateau"])]
    speed: Option<f64>,
    /// The amplitude of a compacton, as a magnitude
    #[arg(long, group = "what", value_parser = Formula::constant, allow_hyphen_values = true, conflicts_with = "plateau")]
    amplitude: Option<f64>,
    /// The plateau of a kovaton
    #[arg(long, group = "what", value_parser = Formula::constant, allow_hyphen_values = true)]
    plateau: Option<f64>,
    /// The front that rises from zero to the height of a kovaton
    #[arg(long, group = "what", conflicts_with_all = ["speed", "amplitude", "plateau"])]
    kink: bool,
    /// The front that falls from that height to zero; the same as --kink --anti
    #[arg(long, group = "what", conflicts_with_all = ["speed", "amplitude", "plateau", "kink", "anti"])]
    antikink: bool,
    /// Take the anticompacton or antikovaton, which are negative, or the antikink
    #[arg(long)]
    anti: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write the profile as .csv, .svg or .png; may be repeated
    #[arg(long, value_name = "FILE")]
    profile: Vec<PathBuf>,
    /// Write the amplitude-speed curve as .csv, .svg or .png; may be repeated
    #[arg(long, group = "what", value_name = "FILE")]
    curve: Vec<PathBuf>,
    /// The points of a profile or a curve
    #[arg(long, default_value_t = 401, value_parser = clap::value_parser!(u32).range(2..=1_000_000))]
    points: u32,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    equation: EquationOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Equation")]
struct EquationOptions {
    /// kcos (the default), kmn, custom or lattice
    #[arg(long, value_name = "KIND")]
    equation: Option<String>,
    /// The exponent of f, for kmn
    #[arg(long)]
    m: Option<String>,
    /// The exponent of g, for kmn
    #[arg(long)]
    n: Option<String>,
    /// Use odd powers, for kmn
    #[arg(long)]
    odd: bool,
    /// The formula for f, for custom
    #[arg(long, allow_hyphen_values = true)]
    f: Option<String>,
    /// The formula for g, for custom
    #[arg(long, allow_hyphen_values = true)]
    g: Option<String>,
    /// The coupling, for lattice [default: -cos(u)]
    #[arg(long, allow_hyphen_values = true)]
    q: Option<String>,
    /// Take the equation from a scenario file
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
}

impl EquationOptions {
    fn draft(self) -> Result<Draft, Error> {
        let draft = self.scenario.map_or_else(
            || Draft::parse("", "the options", Path::new("")),
            |path| Draft::open(&path),
        )?;
        let given = [
            ("kind", self.equation),
            ("m", self.m),
            ("n", self.n),
            ("odd", self.odd.then(|| "true".into())),
            ("f", self.f),
            ("g", self.g),
            ("q", self.q),
        ];
        let overrides: Vec<String> = given
            .into_iter()
            .filter_map(|(key, value)| Some(format!("equation.{key}={}", value?)))
            .collect();
        draft.with(&overrides)
    }
}

impl WaveQuery {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        let polarity = if self.anti { Polarity::Negative } else { Polarity::Positive };
        let equation = self.equation.draft()?.equation()?;
        let left_out = equation.extra_terms().join(" and ");
        if !left_out.is_empty() {
            console::tell(format!(
                "warning: these are the waves of the equation without {left_out}"
            ));
        }
        let is_front = self.kink || self.antikink;
        let branch =
            if is_front { Branch::with_kink(&equation) } else { Branch::new(&equation, polarity) };
        let branch = branch.map_err(Error::input)?;
        let front = || branch.kink().map(|kink| kink.wave(self.anti || self.antikink));
        let wave = (self.speed.map(|speed| branch.with_speed(speed)))
            .or_else(|| self.amplitude.map(|amplitude| branch.with_amplitude(amplitude)))
            .or_else(|| self.plateau.map(|plateau| branch.kovaton(plateau)))
            .or_else(|| is_front.then(front))
            .transpose()
            .map_err(Error::input)?;
        let shares = || (0..self.points).map(|k| f64::from(k) / f64::from(self.points - 1));

        for path in &self.profile {
            let wave = wave.as_ref().ok_or_else(|| {
                Error::input("--profile needs --speed, --amplitude, --plateau or --kink")
            })?;
            let row =
                |share: f64| (share - 0.5) * wave.width() + wave.span()[0].midpoint(wave.span()[1]);
            let rows: Vec<[f64; 3]> =
                shares().map(row).map(|x| [x, wave.profile(x), wave.slope(x)]).collect();
            write(
                path,
                ["x", "u", "slope"],
                &rows,
                &format!("speed {}", short(wave.speed())),
                self.force,
            )?;
        }
        for path in &self.curve {
            let unbounded = wave.as_ref().map_or(CURVE_AMPLITUDE, |wave| 2.0 * wave.amplitude());
            let largest = branch.limit().map_or(unbounded, |limit| limit.amplitude);
            let point = |amplitude| {
                branch.velocity_of(amplitude).ok().map(|velocity| [velocity.abs(), amplitude])
            };
            let rows: Vec<[f64; 2]> = shares().filter_map(|share| point(share * largest)).collect();
            write(path, ["speed", "amplitude"], &rows, "", self.force)?;
        }
        if let Some(wave) = wave {
            describe(&wave, &branch, self.json)?;
        }
        Ok(Exit::Done)
    }
}

fn describe(wave: &Wave, branch: &Branch, as_json: bool) -> Result<(), Error> {
    let is_anti = if wave.is_front() { wave.levels()[0] != 0.0 } else { wave.profile(0.0) < 0.0 };
    let name = match wave.plateau() {
        _ if wave.is_front() => "kink",
        0.0 => "compacton",
        _ => "kovaton",
    };
    let limit = branch.limit();
    let facts = [
        ("kind", json!(format!("{}{name}", if is_anti { "anti" } else { "" }))),
        ("speed", json!(wave.speed())),
        ("direction", json!(if wave.velocity() < 0.0 { "left" } else { "right" })),
        ("amplitude", json!(wave.amplitude())),
        ("width", json!(wave.width())),
        ("plateau", json!(wave.plateau())),
        ("limit_speed", json!(limit.map(|limit| limit.speed))),
        ("limit_amplitude", json!(limit.map(|limit| limit.amplitude))),
        ("has_kovaton", json!(limit.is_some_and(|limit| limit.has_kovaton))),
    ];
    if as_json {
        return console::print(format!("{:#}", facts.into_iter().collect::<serde_json::Value>()));
    }
    console::print_facts(&facts.map(|(name, value)| {
        (name, if value.is_null() { "none".into() } else { value.to_string().replace('"', "") })
    }))
}

/// Writes a table, or a plot of its second column against its first, by the file's extension.
fn write<const N: usize>(
    path: &Path,
    header: [&str; N],
    rows: &[[f64; N]],
    title: &str,
    force: bool,
) -> Result<(), Error> {
    let figure = || {
        Figure::single(
            Panel::new(header[0], header[1])
                .title(title)
                .series(Series::line(rows.iter().map(|row| (row[0], row[1])))),
        )
    };
    let contents = match path
        .extension()
        .map(|extension| extension.to_string_lossy().to_lowercase())
        .as_deref()
    {
        Some("csv") => {
            let lines =
                rows.iter().map(|row| row.map(|value| format!("{value:?}")).join(",") + "\n");
            Ok(std::iter::once(header.join(",") + "\n")
                .chain(lines)
                .collect::<String>()
                .into_bytes())
        }
        Some("svg") => figure().svg().map(String::into_bytes),
        Some("png") => figure().png(),
        _ => {
            return Err(Error::input(format!(
                "{}: the name must end in .csv, .svg or .png",
                path.display()
            )));
        }
    };
    write_new(
        path,
        &contents.map_err(|error| Error::io(path, std::io::Error::other(error)))?,
        force,
    )
}
