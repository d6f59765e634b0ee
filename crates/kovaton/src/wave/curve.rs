//! The waves of a range of velocities.

use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::Error;
use kovaton_stability::{Spectrum, StabilityError};
use kovaton_waves::{Polarity, Solitary};

use super::facts::{self, Fact};
use super::files::Sheet;
use crate::console::{self, short};

/// The facts that make the table. The first ones are drawn against the velocity, and so is the growth rate.
const COLUMNS: [&str; 8] = [
    "velocity",
    "amplitude",
    "width",
    "mass",
    "momentum",
    "measured_error",
    "growth_rate",
    "growth_rate_error",
];
const DRAWN: [usize; 5] = [1, 2, 3, 4, 6];

pub(super) struct Curve {
    /// Each velocity, with the facts of its wave if there is one.
    points: Vec<(f64, Option<Vec<Fact>>)>,
    columns: &'static [&'static str],
    /// Whether the stability of a wave was asked for and is not known.
    pub(super) is_undecided: bool,
}

impl Curve {
    /// The `waves` of these `velocities`. It warns of those that have none, and fails if none has one.
    pub(super) fn new(
        waves: &Solitary,
        velocities: &[f64],
        polarity: Option<Polarity>,
        with_stability: bool,
    ) -> Result<Self, Error> {
        let columns = if with_stability { &COLUMNS[..] } else { &COLUMNS[..6] };
        let mut curve = Self { points: Vec::new(), columns, is_undecided: false };
        for &velocity in velocities {
            let Ok(wave) = waves.find(velocity, polarity) else {
                curve.points.push((velocity, None));
                continue;
            };
            let mut facts = facts::of_wave(&wave, velocity);
            match with_stability.then(|| Spectrum::new(waves, &wave)) {
                Some(Err(error @ StabilityError::Compact(_))) => return Err(Error::input(error)),
                Some(Err(error)) => {
                    console::tell(format!("warning: at the velocity {}, {error}", short(velocity)));
                    curve.is_undecided = true;
                }
                Some(Ok(spectrum)) => {
                    curve.is_undecided |= facts::warn_if_undecided(&spectrum, velocity);
                    facts.extend(facts::of_spectrum(&spectrum, waves));
                }
                None => {}
            }
            curve.points.push((velocity, Some(facts)));
        }
        let lacking = Vec::from_iter(curve.points.iter().filter(|point| point.1.is_none()));
        match lacking.first().map(|first| waves.with_velocity(first.0, polarity)) {
            Some(Err(why)) if lacking.len() == velocities.len() => return Err(Error::input(why)),
            Some(Err(why)) => console::tell(format!(
                "warning: the curve leaves out {} of the {} velocities, from {} on: {why}",
                lacking.len(),
                velocities.len(),
                short(lacking[0].0)
            )),
            _ => {}
        }
        Ok(curve)
    }

    fn found(&self) -> impl Iterator<Item = &Vec<Fact>> {
        self.points.iter().filter_map(|point| point.1.as_ref())
    }

    pub(super) fn sheet(&self) -> Sheet {
        let value = |facts: &[Fact], name: &str| {
            facts.iter().find(|fact| fact.0 == name).and_then(|fact| fact.1.as_f64())
        };
        let panel = |name: &&str| {
            // A velocity without a wave breaks the line.
            let point = |(velocity, facts): &(f64, Option<Vec<Fact>>)| {
                (*velocity, facts.as_ref().and_then(|facts| value(facts, name)).unwrap_or(f64::NAN))
            };
            Panel::new("velocity", name.replace('_', " "))
                .series(Series::line(self.points.iter().map(point)).with_dots())
        };
        let row = |facts: &Vec<Fact>| {
            self.columns.iter().map(|name| value(facts, name).unwrap_or(f64::NAN)).collect()
        };
        Sheet {
            header: self.columns.to_vec(),
            rows: self.found().map(row).collect(),
            figure: Figure::grid(
                2,
                240,
                DRAWN.iter().filter_map(|&column| self.columns.get(column)).map(panel),
            ),
        }
    }

    pub(super) fn print(&self, as_json: bool) -> Result<(), Error> {
        if as_json {
            let objects =
                serde_json::Value::from_iter(self.found().map(|facts| facts::object(facts)));
            return console::print(format!("{objects:#}"));
        }
        let text = |facts: &Vec<Fact>, name: &str| {
            facts.iter().find(|fact| fact.0 == name).map_or("".into(), |fact| fact.2.clone())
        };
        let rows = self
            .found()
            .map(|facts| Vec::from_iter(self.columns.iter().map(|name| text(facts, name))));
        let mut lines =
            [self.columns.iter().map(|&name| name.into()).collect()].into_iter().chain(rows);
        lines.try_for_each(|cells: Vec<String>| {
            console::print(
                String::from_iter(cells.iter().map(|cell| format!("{cell:19} "))).trim_end(),
            )
        })
    }
}
