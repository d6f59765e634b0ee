//! An experiment, and the other ways in which it could fairly have been set up.

use std::fmt;

use anyhow::{Result, bail};
use kovaton_scenario::Draft;

use crate::lab::{Analysis, Lab};

/// When an experiment runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// In `cargo test` too.
    Quick,
    /// In every full reproduction.
    Regular,
    /// Only with `--extended`, or by name.
    Extended,
}

/// One table, figure or study.
#[derive(Debug)]
pub struct Experiment {
    /// Its name, which is also that of its claims, its golden, its figure and its table.
    pub name: &'static str,
    /// When it runs.
    pub pace: Pace,
    /// Asks for its runs.
    pub plan: fn(&mut Lab) -> Result<Analysis>,
    /// Its claims are rerun under each of these, to see whether their verdicts are luck.
    pub alternatives: &'static [Alternative],
}

/// Another fair choice of something that the paper leaves open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alternative {
    /// Every wave moves by this share of a cell, against the travel of the last one. So the mirror
    /// image of a run stays its mirror image.
    Offset(f64),
    /// The ring is longer by this.
    Ring(f64),
    /// The last of several waves starts further right by this.
    Distance(f64),
    /// The thresholds by which features are found are multiplied by this.
    Thresholds(f64),
}

impl Experiment {
    /// Those of `all` that have these names, or with no names all that `extended` allows.
    /// `figure-1` will do for `figure-01`.
    pub fn select<'a>(all: &'a [Self], names: &[String], extended: bool) -> Result<Vec<&'a Self>> {
        let called = |experiment: &Self, name: &String| {
            [experiment.name, &experiment.name.replace("-0", "-")].contains(&name.as_str())
        };
        if let Some(name) =
            names.iter().find(|name| !all.iter().any(|experiment| called(experiment, name)))
        {
            bail!("there is no experiment `{name}`: --list shows them all");
        }
        let wanted = |experiment: &&Self| match names {
            [] => extended || experiment.pace != Pace::Extended,
            _ => names.iter().any(|name| called(experiment, name)),
        };
        Ok(all.iter().filter(wanted).collect())
    }
}

impl Alternative {
    pub(crate) fn apply(self, draft: &mut Draft) -> Result<()> {
        let scenario = draft.check()?;
        let (grid, waves) = (scenario.grid(), scenario.waves());
        let mut shift = |index: usize, by: f64| {
            draft.set(&format!("wave.{}.center={}", index + 1, waves[index].center + by))
        };
        match self {
            Self::Offset(cells) => {
                let way = waves.last().map_or(1.0, |last| -last.wave.velocity().signum());
                (0..waves.len()).try_for_each(|k| shift(k, way * cells * grid.dx()))?
            }
            Self::Distance(more) if waves.len() > 1 => shift(waves.len() - 1, more)?,
            Self::Ring(more) => draft.set(&format!("grid.length={}", grid.length() + more))?,
            Self::Distance(_) | Self::Thresholds(_) => {}
        }
        Ok(())
    }
}

impl fmt::Display for Alternative {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offset(cells) => write!(formatter, "waves moved by {cells} cells"),
            Self::Ring(more) => write!(formatter, "ring longer by {more}"),
            Self::Distance(more) => write!(formatter, "starting distance {more:+}"),
            Self::Thresholds(factor) => write!(formatter, "thresholds times {factor}"),
        }
    }
}
