//! Options that several commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use kovaton_scenario::{Compute, Draft, Error};
use kovaton_stencil::Simd;

#[derive(Args)]
pub(crate) struct Source {
    /// The scenario file
    pub(crate) scenario: PathBuf,
    /// Override a key, as in time.dt=0.005 or wave.2.speed=2/pi; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl Source {
    pub(crate) fn draft(&self) -> Result<Draft, Error> {
        with_overrides(Draft::read(&self.scenario)?, &self.set)
    }
}

pub(crate) fn with_overrides(mut draft: Draft, overrides: &[String]) -> Result<Draft, Error> {
    overrides.iter().try_for_each(|assignment| draft.set(assignment))?;
    Ok(draft)
}

#[derive(Args)]
pub(crate) struct Hardware {
    /// The most threads to use [default: all cores]. Results do not depend on it
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The vector path: auto, avx512, avx2 or portable. Results do not depend on it
    #[arg(long, value_name = "PATH", default_value = "auto")]
    simd: Simd,
}

impl Hardware {
    pub(crate) fn compute(&self) -> Compute {
        Compute::new(
            self.simd,
            self.threads
                .or_else(|| std::thread::available_parallelism().ok())
                .map_or(1, NonZeroUsize::get),
        )
    }
}
