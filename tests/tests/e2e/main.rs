//! End-to-end tests: the command, as a user runs it.

mod commands;
mod family;
#[cfg(unix)]
mod recovery;
mod released;
mod sandbox;
mod shocks;
#[cfg(unix)]
mod slurm;
mod sweep;
mod textbook;
