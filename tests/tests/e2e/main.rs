//! End-to-end tests: the command, as a user runs it.

mod accuracy;
#[cfg(target_os = "linux")]
mod clusters;
mod commands;
mod doubts;
mod ends;
mod estimate;
mod family;
mod fourier;
mod giving_up;
mod kinks;
#[cfg(target_os = "linux")]
mod locks;
#[cfg(unix)]
mod recovery;
mod released;
mod sandbox;
mod shocks;
#[cfg(unix)]
mod slurm;
mod solve;
mod sweep;
mod textbook;
mod together;
mod trust;
mod walls;
mod waves;
