//! `sweep.json`: the cases of a sweep.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use kovaton_scenario::{Draft, Error, Folder, Scenario};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::axis::{Axis, MAX_CASES};
use crate::console;
use crate::options::with_overrides;

const FILE: &str = "sweep.json";
const FORMAT: u32 = 1;
/// The digits of a fingerprint that name a folder. A million cases collide once in 1e7 sweeps.
const NAME_DIGITS: usize = 16;
/// Shards that start together take turns at the folder's lock.
const LOCK_TRIES: u32 = 100;
const LOCK_PAUSE: Duration = Duration::from_millis(100);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Plan {
    format: u32,
    /// The scenario as it was when the sweep was planned, and where its data files are.
    scenario: String,
    directory: PathBuf,
    pub(super) axes: Vec<Axis>,
    /// The folder of each case.
    pub(super) folders: Vec<String>,
}

impl Plan {
    /// Checks every case, so that a bad value is found before anything runs.
    pub(super) fn new(draft: &Draft, axes: Vec<Axis>) -> Result<Self, Error> {
        let count = axes.iter().fold(1_usize, |count, axis| count.saturating_mul(axis.rows.len()));
        if axes.is_empty() {
            return Err(Error::input(
                "there is nothing to vary: give --vary KEY=VALUES or --cases FILE",
            ));
        }
        if count > MAX_CASES {
            return Err(Error::input(format!(
                "that is {count} cases, over the limit of {MAX_CASES}"
            )));
        }
        let directory = std::fs::canonicalize(draft.directory().join("."))
            .map_err(|error| Error::io(draft.directory(), error))?;
        let mut plan = Self {
            format: FORMAT,
            scenario: draft.to_string(),
            directory,
            axes,
            folders: Vec::new(),
        };
        let keys: Vec<&str> =
            plan.keys().map(|key| key.trim_start_matches("parameters.")).collect();
        if let Some(key) = keys.iter().enumerate().find(|(index, key)| keys[..*index].contains(key))
        {
            return Err(Error::input(format!("{} is varied twice", key.1)));
        }
        let cases: Vec<Result<(String, bool), Error>> = (0..count)
            .into_par_iter()
            .map(|case| {
                plan.check(draft, case)
                    .map(|scenario| (folder_name(&scenario), scenario.warnings().is_empty()))
            })
            .collect();
        let (folders, sound): (Vec<String>, Vec<bool>) =
            cases.into_iter().collect::<Result<_, _>>()?;
        if let Some(case) = sound.iter().position(|sound| !sound) {
            let warned = sound.iter().filter(|sound| !**sound).count();
            console::tell(format!(
                "{warned} of {count} cases have warnings. Those of {}:",
                plan.describe(case)
            ));
            console::warn_about(&plan.check(draft, case)?);
        }
        plan.folders = folders;
        Ok(plan)
    }

    pub(super) fn read(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(FILE);
        let fail = |message: &dyn std::fmt::Display| {
            Error::input(format!("{}: {message}", path.display()))
        };
        let bytes = std::fs::read(&path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => fail(
                &"no sweep is planned here: start one with `kovaton sweep SCENARIO --vary ...`",
            ),
            _ => Error::io(&path, error),
        })?;
        let json: serde_json::Value =
            serde_json::from_slice(&bytes).map_err(|error| fail(&error))?;
        if json["format"] != FORMAT {
            return Err(fail(&format!(
                "the sweep has format {}, which needs a later version of kovaton",
                json["format"]
            )));
        }
        let plan: Self = serde_json::from_value(json).map_err(|error| fail(&error))?;
        let whole = plan.axes.iter().all(|axis| {
            !axis.rows.is_empty() && axis.rows.iter().all(|row| row.len() == axis.keys.len())
        }) && plan
            .axes
            .iter()
            .try_fold(1_usize, |count, axis| count.checked_mul(axis.rows.len()))
            == Some(plan.folders.len())
            && plan.folders.iter().all(|name| {
                name.len() == NAME_DIGITS && name.bytes().all(|byte| byte.is_ascii_hexdigit())
            });
        if whole {
            Ok(plan)
        } else {
            Err(fail(&"the plan is damaged: run the original command again"))
        }
    }

    /// Makes this the plan of `folder`. The folders of earlier cases stay.
    pub(super) fn store(&self, path: &Path) -> Result<(), Error> {
        let earlier = Self::read(path).ok();
        if earlier.as_ref() == Some(self) {
            return Ok(());
        }
        let mut folder = lock(path)?;
        if path.join("scenario.toml").exists() && path.join("checkpoint.bin").exists() {
            return Err(Error::input(format!(
                "{} holds a single run: choose another --out",
                path.display()
            )));
        }
        if let Some(earlier) = earlier.filter(|earlier| earlier.folders != self.folders) {
            let cause = if earlier.axes == self.axes {
                "The scenario or an input file has changed"
            } else {
                "The cases have changed"
            };
            console::tell(format!(
                "{cause} since the last sweep here. Cases that differ are run anew; the old ones stay in cases/."
            ));
            super::results::retire(&mut folder)?;
        }
        folder.write(FILE, |out| {
            serde_json::to_writer_pretty(&mut *out, self)
                .map_err(io::Error::from)
                .and_then(|()| writeln!(out))
        })
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &str> {
        self.axes.iter().flat_map(|axis| &axis.keys).map(String::as_str)
    }

    /// The row of each axis in a case.
    pub(super) fn position(&self, mut case: usize) -> Vec<usize> {
        let mut position = vec![0; self.axes.len()];
        for (row, axis) in position.iter_mut().zip(&self.axes).rev() {
            (*row, case) = (case % axis.rows.len(), case / axis.rows.len());
        }
        position
    }

    pub(super) fn values(&self, case: usize) -> impl Iterator<Item = &str> {
        self.axes
            .iter()
            .zip(self.position(case))
            .flat_map(|(axis, row)| &axis.rows[row])
            .map(String::as_str)
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = &str> {
        self.axes.iter().flat_map(|axis| &axis.labels).map(String::as_str)
    }

    /// The text of a case under each of [`Self::labels`].
    pub(super) fn remarks(&self, case: usize) -> impl Iterator<Item = &str> {
        self.axes.iter().zip(self.position(case)).flat_map(|(axis, row)| {
            (0..axis.labels.len()).map(move |k| {
                axis.remarks.get(row).and_then(|row| row.get(k)).map_or("", String::as_str)
            })
        })
    }

    pub(super) fn describe(&self, case: usize) -> String {
        format!("case {} ({})", case + 1, self.assignments(case).join(", "))
    }

    pub(super) fn folder(&self, sweep: &Path, case: usize) -> PathBuf {
        sweep.join("cases").join(&self.folders[case])
    }

    pub(super) fn scenario(&self, case: usize) -> Result<Scenario, Error> {
        let scenario = self.check(&Draft::parse(&self.scenario, FILE, &self.directory)?, case)?;
        if folder_name(&scenario) != self.folders[case] {
            return Err(Error::input(
                "an input file has changed since the sweep was planned: run the original command again",
            ));
        }
        Ok(scenario)
    }

    fn assignments(&self, case: usize) -> Vec<String> {
        self.keys().zip(self.values(case)).map(|(key, value)| format!("{key}={value}")).collect()
    }

    fn check(&self, draft: &Draft, case: usize) -> Result<Scenario, Error> {
        let scenario =
            with_overrides(draft.clone(), &self.assignments(case)).and_then(|draft| draft.check());
        scenario.map_err(|error| {
            if error.is_bad_input() {
                Error::input(format!("{}: {error}", self.describe(case)))
            } else {
                error
            }
        })
    }
}

fn folder_name(scenario: &Scenario) -> String {
    scenario.fingerprint()[..NAME_DIGITS].to_owned()
}

/// Locks the folder of a sweep, which no process holds for long.
pub(super) fn lock(path: &Path) -> Result<Folder, Error> {
    for _ in 1..LOCK_TRIES {
        match Folder::lock(path) {
            Err(error) if error.is_busy() => std::thread::sleep(LOCK_PAUSE),
            outcome => return outcome,
        }
    }
    Folder::lock(path)
}
