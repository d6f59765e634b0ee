//! End-to-end tests: the command, as a user runs it.

#[cfg(target_os = "linux")]
mod accuracy;
mod clusters;
mod commands;
mod estimate;
mod family;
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
