//! Runs the programs of `baseline/`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use super::kernel::Timing;

/// Which baseline runs. Newton's method starts from the previous increment, unless it is predicted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    Previous,
    Predicted,
    Compiled,
}

pub(super) struct Baseline<'a> {
    shell: &'a Shell,
    python: PathBuf,
}

impl<'a> Baseline<'a> {
    /// Uses `KOVATON_PYTHON` if it is set, and otherwise installs SciPy under `target/`.
    pub(super) fn install(shell: &'a Shell) -> Result<Self> {
        let folder = shell.create_dir("target/bench")?;
        cmd!(
            shell,
            "cc -O3 -march=native xtask/baseline/baseline.c -o target/bench/baseline -llapack -lm"
        )
        .quiet()
        .run()
        .context("the baseline needs a C compiler and LAPACK, such as libopenblas-dev")?;
        if let Some(python) = shell.var_os("KOVATON_PYTHON") {
            return Ok(Self { shell, python: python.into() });
        }
        let python =
            folder.join(if cfg!(windows) { "venv/Scripts/python.exe" } else { "venv/bin/python" });
        if !python.exists() {
            cmd!(shell, "python3 -m venv target/bench/venv")
                .run()
                .context("the baseline needs Python 3.11 or later, with venv")?;
        }
        cmd!(shell, "{python} -m pip install --quiet -r xtask/baseline/requirements.txt")
            .quiet()
            .run()?;
        Ok(Self { shell, python })
    }

    /// The error and the seconds of rkstiff on the KdV soliton, for each of its settings.
    pub(super) fn peer(&self) -> Result<Vec<(f64, f64)>> {
        let python = &self.python;
        Ok(serde_json::from_str(
            &cmd!(self.shell, "{python} xtask/baseline/peer.py")
                .env("OPENBLAS_NUM_THREADS", "1")
                .read()?,
        )?)
    }

    /// The seconds that SciPy takes on one core for the eigenvalues of a dense matrix of this `size`.
    pub(super) fn eigenvalues(&self, size: usize) -> Result<f64> {
        let (python, size) = (&self.python, size.to_string());
        let command = cmd!(self.shell, "{python} xtask/baseline/eigenvalues.py {size}");
        Ok(command.env("OPENBLAS_NUM_THREADS", "1").read()?.parse()?)
    }

    /// The seconds that a call of the Python package costs beyond its steps.
    pub(super) fn call_overhead(&self) -> Result<f64> {
        let python = &self.python;
        cmd!(self.shell, "{python} -m pip install --quiet --force-reinstall --no-deps .")
            .quiet()
            .run()?;
        Ok(cmd!(self.shell, "{python} xtask/baseline/overhead.py").read()?.parse()?)
    }

    pub(super) fn step(&self, u: &mut Vec<f64>, steps: u64, start: Start) -> Result<Timing> {
        let (shell, python, file) = (self.shell, &self.python, "target/bench/state.bin");
        shell.write_file(file, u.iter().flat_map(|u| u.to_ne_bytes()).collect::<Vec<u8>>())?;
        let (count, flag) = (steps.to_string(), (start == Start::Predicted).then_some("--predict"));
        // One thread, like its rival. And glibc would hand the arrays back to the system after
        // every solve, which slows the baseline by a third.
        let settings = [
            ("OPENBLAS_NUM_THREADS", "1"),
            ("MALLOC_TRIM_THRESHOLD_", "100000000"),
            ("MALLOC_MMAP_THRESHOLD_", "100000000"),
        ];
        let command = match start {
            Start::Compiled => cmd!(shell, "target/bench/baseline {file} {file} {count}"),
            _ => cmd!(shell, "{python} xtask/baseline/baseline.py {file} {file} {count} {flag...}"),
        };
        let reply: serde_json::Value = serde_json::from_str(
            &command
                .envs(settings)
                .env_remove("OPENBLAS_CORETYPE")
                .env_remove("OPENBLAS_L2_SIZE")
                .read()?,
        )?;
        *u = shell
            .read_binary_file(file)?
            .as_chunks::<8>()
            .0
            .iter()
            .map(|&word| f64::from_ne_bytes(word))
            .collect();
        let number = |key: &str| {
            reply[key].as_f64().with_context(|| format!("the baseline did not report its {key}"))
        };
        Ok(Timing {
            seconds: number("seconds")?,
            node_steps: (u.len() as u64 * steps) as f64,
            node_iterations: u.len() as f64 * number("iterations")?,
        })
    }
}
