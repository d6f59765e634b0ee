//! Options that several commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use kovaton_scenario::{Compute, Draft, Edit, Error};
use kovaton_stencil::{Simd, SimdError};
use kovaton_workbench::sweep::plotted_column;

#[derive(Args)]
pub(crate) struct Source {
    /// The scenario file, or the name of a built-in scenario
    pub(crate) scenario: PathBuf,
    /// Override a key, as in time.dt=0.005 or wave.2.speed=2/pi; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl Source {
    pub(crate) fn draft(&self) -> Result<Draft, Error> {
        Draft::open(&self.scenario)?.with(&self.set)
    }
}

/// The `draft` with the flag `--verify`, if that `is_given`.
pub(crate) fn verified(mut draft: Draft, is_given: bool) -> Result<Draft, Error> {
    if is_given { draft.edit(Edit::Verify).map(|()| draft) } else { Ok(draft) }
}

#[derive(Args)]
pub(crate) struct Hardware {
    /// The most threads to use [default: all cores]. Results do not depend on it
    #[arg(long, value_name = "N")]
    pub(crate) threads: Option<NonZeroUsize>,
    /// The vector path: auto, avx512, avx2 or portable [default: auto]. Results do not depend on it
    #[arg(long, value_name = "PATH", value_parser = parse_simd)]
    pub(crate) simd: Option<(String, Simd)>,
}

/// Keeps the name too, since `auto` may mean another path on the nodes of a cluster.
fn parse_simd(name: &str) -> Result<(String, Simd), SimdError> {
    Ok((name.into(), name.parse()?))
}

impl Hardware {
    pub(crate) fn compute(&self) -> Compute {
        Compute::new(
            self.simd.as_ref().map_or_else(Simd::default, |simd| simd.1),
            self.threads
                .or_else(|| std::thread::available_parallelism().ok())
                .map_or(1, NonZeroUsize::get),
        )
    }
}

#[derive(Args)]
pub(crate) struct PlotChoice {
    /// The column of results.csv to plot [default: time after a breakdown, else error or I2_drift]
    #[arg(long, value_name = "COLUMN", value_parser = plotted_column)]
    pub(crate) plot: Option<String>,
    /// Do not draw the plot
    #[arg(long, conflicts_with = "plot")]
    pub(crate) no_plots: bool,
}

/// Sets the parameters that are `given` as `NAME=VALUE`.
pub(crate) fn set_parameters(draft: &mut Draft, given: &[String]) -> Result<(), Error> {
    given.iter().try_for_each(|given| {
        let expected =
            || Error::input(format!("--parameter {given}: expected NAME=VALUE, such as nu=0.05"));
        let (name, value) = given.split_once('=').ok_or_else(expected)?;
        draft.set_key(&format!("parameters.{name}"), value)
    })
}
