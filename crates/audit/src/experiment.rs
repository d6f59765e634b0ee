//! An experiment.

use anyhow::{Result, bail};

use crate::alternative::Alternative;
use crate::lab::{Analysis, Lab};

/// When an experiment runs, from the most often to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pace {
    /// Fast enough for `cargo test`.
    Quick,
    /// In every full reproduction.
    Regular,
    /// Only with `--extended`, or by name.
    Extended,
    /// Only with `--long`, or by name. It is too long for CI, which takes its golden as stored.
    Long,
}

/// One table, figure or study.
#[derive(Debug)]
pub struct Experiment {
    /// The name of the experiment, and of its claims, its golden, its figure and its table.
    pub name: &'static str,
    /// When it runs.
    pub pace: Pace,
    /// Asks for its runs.
    pub plan: fn(&mut Lab) -> Result<Analysis>,
    /// Other choices under which the claims are rerun, to see whether their verdicts are luck.
    pub alternatives: &'static [Alternative],
}

impl Experiment {
    /// The experiments that have these names, or with no names all up to the `slowest` pace. `figure-1`
    /// will do for `figure-01`.
    pub fn select<'a>(all: &'a [Self], names: &[String], slowest: Pace) -> Result<Vec<&'a Self>> {
        let called = |experiment: &Self, name: &String| {
            [experiment.name, &experiment.name.replace("-0", "-")].contains(&name.as_str())
        };
        if let Some(name) =
            names.iter().find(|name| !all.iter().any(|experiment| called(experiment, name)))
        {
            bail!("there is no experiment `{name}`: --list shows them all");
        }
        let wanted = |experiment: &&Self| match names {
            [] => experiment.pace <= slowest,
            _ => names.iter().any(|name| called(experiment, name)),
        };
        Ok(all.iter().filter(wanted).collect())
    }
}
