//! `kovaton wave`.

mod curve;
mod equation;
mod facts;
mod files;

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use kovaton_equation::{Equation, Formula};
use kovaton_scenario::Error;
use kovaton_stability::Spectrum;
use kovaton_waves::{Branch, Polarity, Solitary, Wave};
use kovaton_workbench::sweep::range_of_numbers;

use crate::{Exit, console};
use curve::Curve;
use equation::EquationOptions;
use files::Sheet;

/// The points of a profile or of a curve over a whole branch, and those of a range of velocities.
const POINTS: u32 = 401;
const VELOCITIES: u32 = 21;
/// A branch without a limit is drawn up to this amplitude, or twice that of the wave asked for.
const CURVE_AMPLITUDE: f64 = 2.0;
const NEEDS_A_RANGE: &str = "--curve needs a range of velocities, as in --velocity 0.5:2";

#[derive(Args)]
#[command(group = ArgGroup::new("what").required(true).multiple(true), after_help = "Examples:
  kovaton wave --pde 'u_t + (u^6)_x + u_xxx = 0' --velocity 1 --stability --spectrum spectrum.png
  kovaton wave --pde 'u_t + u u_x + u_xxx - u_5x = 0' --velocity 0.5:2 --curve curve.csv
  kovaton wave --speed 0.5 --json
  kovaton wave --speed 2/pi --profile limit.csv --profile limit.png
  kovaton wave --plateau 40 --anti
  kovaton wave --kink --profile kink.png
  kovaton wave --curve curve.svg
  kovaton wave --equation kmn --m 2 --n 2 --speed 1
  kovaton wave --equation custom --f 'u^2 - u^3' --g 'u^2' --amplitude 0.5")]
pub(crate) struct WaveQuery {
    /// The velocity of any solitary wave, with its sign; or a range of them, as FROM:TO or FROM:TO:COUNT
    #[arg(long, group = "what", allow_hyphen_values = true, conflicts_with_all = ["speed", "amplitude", "plateau", "kink", "antikink"])]
    velocity: Option<String>,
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
    /// Take the negative wave, or the antikink
    #[arg(long)]
    anti: bool,
    /// Find the unstable eigenvalues of a smooth wave
    #[arg(long)]
    stability: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write the profile as .csv, .svg or .png; may be repeated
    #[arg(long, value_name = "FILE", value_parser = files::name)]
    profile: Vec<PathBuf>,
    /// Draw the spectrum and the leading mode as .svg or .png, or write that mode as .csv; may be repeated
    #[arg(long, value_name = "FILE", value_parser = files::name)]
    spectrum: Vec<PathBuf>,
    /// A range of velocities, or a .csv, .svg or .png for their waves; may be repeated. Without a range, the file has the amplitudes and speeds of all compactons
    #[arg(long, group = "what", value_name = "RANGE|FILE", allow_hyphen_values = true)]
    curve: Vec<String>,
    /// The points of a profile or a curve [default: 401, or 21 for a range]
    #[arg(long, value_parser = clap::value_parser!(u32).range(2..=1_000_000))]
    points: Option<u32>,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    equation: EquationOptions,
}

impl WaveQuery {
    pub(crate) fn execute(mut self) -> Result<Exit, Error> {
        let equation = std::mem::take(&mut self.equation).draft()?.equation()?;
        // No range ends as the name of a file does.
        let (files, mut ranges): (Vec<_>, Vec<_>) =
            self.curve.iter().partition(|text| files::name(text).is_ok() || !text.contains(':'));
        let files = files.into_iter().map(|text| files::name(text).map_err(Error::input));
        let files = files.collect::<Result<Vec<_>, _>>()?;
        ranges.extend(self.velocity.iter().filter(|text| text.contains(':')));
        let has_one_wave =
            self.speed.or(self.amplitude).or(self.plateau).is_some() || self.kink || self.antikink;
        match (&ranges[..], &self.velocity) {
            ([], None) => self.of_a_branch(&equation, &files),
            ([], Some(velocity)) if files.is_empty() => self.of_a_velocity(&equation, velocity),
            ([], _) => Err(Error::input(NEEDS_A_RANGE)),
            ([range], velocity) if !has_one_wave && velocity.iter().all(|text| text == *range) => {
                self.of_a_range(&equation, range, &files)
            }
            _ => Err(Error::input("give one range of velocities or one wave, and not both")),
        }
    }

    fn polarity(&self) -> Option<Polarity> {
        self.anti.then_some(Polarity::Negative)
    }

    fn judges(&self) -> bool {
        self.stability || !self.spectrum.is_empty()
    }

    /// Evenly spaced numbers from 0 to 1.
    fn shares(&self) -> impl Iterator<Item = f64> {
        let points = self.points.unwrap_or(POINTS);
        (0..points).map(move |k| f64::from(k) / f64::from(points - 1))
    }

    fn of_a_velocity(&self, equation: &Equation, velocity: &str) -> Result<Exit, Error> {
        let velocity = Formula::constant(velocity)
            .map_err(|why| Error::input(format!("--velocity: {why}")))?;
        let waves = solitary(equation)?;
        let wave = waves.with_velocity(velocity, self.polarity()).map_err(Error::input)?;
        let polarity = if wave.is_anti() { Polarity::Negative } else { Polarity::Positive };
        self.report(
            equation,
            &wave,
            velocity,
            waves.compactons(polarity).and_then(Result::ok).as_ref(),
        )
    }

    fn of_a_range(
        &self,
        equation: &Equation,
        range: &str,
        files: &[PathBuf],
    ) -> Result<Exit, Error> {
        if !(self.profile.is_empty() && self.spectrum.is_empty()) {
            return Err(Error::input(
                "--profile and --spectrum need one wave, and not a range of them",
            ));
        }
        let count = (range.split(':').count() == 2)
            .then(|| format!(":{}", self.points.unwrap_or(VELOCITIES)));
        let velocities = range_of_numbers(&(range.to_owned() + &count.unwrap_or_default()));
        let velocities = velocities.map_err(|why| Error::input(format!("{range}: {why}")))?;
        let curve = Curve::new(&solitary(equation)?, &velocities, self.polarity(), self.stability)?;
        curve.sheet().write(files, self.force)?;
        curve.print(self.json)?;
        Ok(if curve.is_undecided { Exit::Failed } else { Exit::Done })
    }

    /// A compacton, a kovaton or a kink, and in the `files` the amplitude against the speed of its whole branch.
    fn of_a_branch(&self, equation: &Equation, files: &[PathBuf]) -> Result<Exit, Error> {
        let is_front = self.kink || self.antikink;
        let branch = match is_front {
            true => Branch::with_kink(equation),
            false => Branch::new(equation, self.polarity().unwrap_or(Polarity::Positive)),
        };
        let advice =
            if files.is_empty() { String::new() } else { format!(". Or else, {NEEDS_A_RANGE}") };
        let branch = branch.map_err(|why| Error::input(format!("{why}{advice}")))?;
        let left_out = equation.extra_terms().join(" and ");
        if !left_out.is_empty() {
            console::tell(format!(
                "warning: these are the waves of the equation without {left_out}"
            ));
        }
        let front = || branch.kink().map(|kink| kink.wave(self.anti || self.antikink));
        let wave = (self.speed.map(|speed| branch.with_speed(speed)))
            .or_else(|| self.amplitude.map(|amplitude| branch.with_amplitude(amplitude)))
            .or_else(|| self.plateau.map(|plateau| branch.kovaton(plateau)))
            .or_else(|| is_front.then(front))
            .transpose()
            .map_err(Error::input)?;
        if wave.is_none() && (self.judges() || !self.profile.is_empty()) {
            let option = if self.judges() { "--stability" } else { "--profile" };
            return Err(Error::input(format!(
                "{option} needs --speed, --amplitude, --plateau or --kink, or else --velocity"
            )));
        }
        if !files.is_empty() {
            let unbounded = wave.as_ref().map_or(CURVE_AMPLITUDE, |wave| 2.0 * wave.amplitude());
            let largest = branch.limit().map_or(unbounded, |limit| limit.amplitude);
            let point = |amplitude| {
                branch.velocity_of(amplitude).ok().map(|velocity| vec![velocity.abs(), amplitude])
            };
            let rows = self.shares().filter_map(|share| point(share * largest)).collect();
            Sheet::plain(vec!["speed", "amplitude"], rows, "").write(files, self.force)?;
        }
        wave.map_or(Ok(Exit::Done), |wave| {
            self.report(equation, &wave, wave.velocity() + equation.c0(), Some(&branch))
        })
    }

    /// Prints the facts of one `wave`, which may be of a `branch` of compactons, and writes its files.
    fn report(
        &self,
        equation: &Equation,
        wave: &Wave,
        velocity: f64,
        branch: Option<&Branch>,
    ) -> Result<Exit, Error> {
        let (mut facts, mut exit) = (facts::of_wave(wave, velocity), Exit::Done);
        facts.extend(facts::of_limit(branch.and_then(Branch::limit)));
        if self.judges() {
            let waves = Solitary::new(equation).map_err(Error::input)?;
            let spectrum = Spectrum::new(&waves, wave).map_err(Error::input)?;
            if !self.spectrum.is_empty() {
                Sheet::spectrum(wave, &spectrum).write(&self.spectrum, self.force)?;
            }
            facts.extend(facts::of_spectrum(&spectrum, &waves));
            exit = if facts::warn_if_undecided(&spectrum, velocity) { Exit::Failed } else { exit };
        }
        if !self.profile.is_empty() {
            Sheet::profile(wave, velocity, self.shares()).write(&self.profile, self.force)?;
        }
        facts::print(facts, self.json).map(|()| exit)
    }
}

/// The waves of `equation`, after a note on any terms that they leave out.
fn solitary(equation: &Equation) -> Result<Solitary, Error> {
    let waves = Solitary::new(equation).map_err(Error::input)?;
    waves.note().into_iter().for_each(|note| console::tell(format!("note: {note}")));
    Ok(waves)
}
