//! The list of experiments.

use anyhow::{Result, bail};

use crate::lab::{Analysis, Lab};
use crate::{paper, studies};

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
#[non_exhaustive]
pub struct Experiment {
    /// Its name, which is also that of its golden, its figure and its table.
    pub name: &'static str,
    /// When it runs.
    pub pace: Pace,
    pub(crate) plan: fn(&mut Lab) -> Result<Analysis>,
}

macro_rules! experiments {
    ($($name:literal $pace:ident $plan:path;)*) => {
        &[$(Experiment { name: $name, pace: Pace::$pace, plan: $plan }),*]
    };
}

impl Experiment {
    /// Every experiment, in the order of the report.
    pub const ALL: &[Experiment] = experiments! {
        "scheme" Quick paper::scheme::plan;
        "figure-01" Quick paper::figure_01::plan;
        "table-1" Regular paper::table_1::plan;
        "table-2" Regular paper::table_2::plan;
        "figure-02" Regular paper::figure_02::plan;
        "table-3" Regular paper::table_3::plan;
        "table-4" Regular paper::table_4::plan;
        "figure-03" Quick paper::figure_03::plan;
        "figure-04" Quick paper::figure_04::plan;
        "figure-05" Regular paper::figure_05::plan;
        "figure-06" Quick paper::figure_06::plan;
        "figure-07" Quick paper::figure_07::plan;
        "figure-08" Regular paper::figure_08::plan;
        "figure-08-extended" Extended paper::figure_08::plan_extended;
        "figure-09" Quick paper::figure_09::plan;
        "figure-10" Quick paper::figure_10::plan;
        "figure-11" Quick paper::figure_11::plan;
        "blow-up" Regular studies::blow_up::plan;
        "blow-up-extended" Extended studies::blow_up::plan_extended;
        "lattice" Quick studies::lattice::plan;
        "work-precision" Regular studies::work_precision::plan;
    };

    /// The experiments of these names, or with no names all that `extended` allows.
    /// `figure-1` will do for `figure-01`.
    pub fn select(names: &[String], extended: bool) -> Result<Vec<&'static Self>> {
        let called = |experiment: &Self, name: &String| {
            [experiment.name, &experiment.name.replace("-0", "-")].contains(&name.as_str())
        };
        if let Some(name) =
            names.iter().find(|name| !Self::ALL.iter().any(|experiment| called(experiment, name)))
        {
            bail!("there is no experiment `{name}`: --list shows them all");
        }
        let wanted = |experiment: &&Self| match names {
            [] => extended || experiment.pace != Pace::Extended,
            _ => names.iter().any(|name| called(experiment, name)),
        };
        Ok(Self::ALL.iter().filter(wanted).collect())
    }
}
