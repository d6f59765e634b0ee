//! The cases of a sweep.

use std::path::{Path, PathBuf};

use kovaton_scenario::{Class, Draft, Error, Run, Scenario};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::axis::Axis;
use super::range::MAX_CASES;
use crate::watcher::Watcher;

pub(super) const FILE: &str = "sweep.json";
pub(super) const FORMAT: u32 = 1;
/// The digits of a fingerprint that name a folder. A million cases collide once in 1e7 sweeps.
pub(super) const NAME_DIGITS: usize = 16;

/// A scenario, and the cases that vary it.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    format: u32,
    /// The scenario as it was when the sweep was planned, and where its data files are.
    scenario: String,
    directory: PathBuf,
    pub(super) axes: Vec<Axis>,
    /// The folder of each case.
    pub(super) folders: Vec<String>,
}

/// The gravest class of what is said of a case before it runs. Risks count as warnings.
fn gravest(scenario: &Scenario) -> Option<Class> {
    let classes = scenario.doubts().into_iter().map(|doubt| doubt.class);
    classes.map(|class| if class == Class::Note { class } else { Class::Warning }).max()
}

impl Plan {
    /// Checks every case, so that a bad value is found before anything runs.
    pub fn new(draft: &Draft, axes: Vec<Axis>, watcher: &impl Watcher) -> Result<Self, Error> {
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
        plan.axes.iter().for_each(|axis| watcher.tell(&axis.describe()));
        for label in plan.axes.iter().flat_map(Axis::unused_numbers) {
            watcher.tell(&format!("warning: the column `{label}` holds numbers, but names no key or parameter, so it changes no run and is only copied to the table"));
        }
        if plan.axes.iter().any(Axis::ends_in_a_total) {
            watcher.tell("warning: the last row of the cases file looks like a total of those above, and is run as a case: remove it if it is one");
        }
        // A pool of its own ends with this call. The global one would hang a process that forks later.
        let pool = rayon::ThreadPoolBuilder::new()
            .build()
            .map_err(|error| Error::io(Path::new("threads"), std::io::Error::other(error)))?;
        let cases: Vec<Result<(String, Option<Class>), Error>> = pool.install(|| {
            (0..count)
                .into_par_iter()
                .map(|case| {
                    if watcher.should_stop() {
                        return Err(Error::input("the sweep was stopped before it began"));
                    }
                    plan.check_values(draft, case)?;
                    plan.check(draft, case)
                        .map(|scenario| (folder_name(&scenario), gravest(&scenario)))
                })
                .collect()
        });
        let (folders, classes): (Vec<String>, Vec<Option<Class>>) =
            cases.into_iter().collect::<Result<_, _>>()?;
        let worst = classes.iter().copied().max().flatten();
        if let Some(case) = classes.iter().position(|&class| class.is_some() && class == worst) {
            let alike = classes.iter().filter(|&&class| class == worst).count();
            let what = if worst == Some(Class::Note) { "notes" } else { "warnings" };
            let first = plan.describe(case);
            watcher.tell(&format!("{alike} of {count} cases have {what}. Those of {first}:"));
            plan.check(draft, case)?.doubts().iter().for_each(|doubt| watcher.tell_of(doubt));
        }
        plan.folders = folders;
        Ok(plan)
    }

    /// The number of cases.
    pub fn count(&self) -> usize {
        self.folders.len()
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

    /// A case, counting from 0, in words.
    pub fn describe(&self, case: usize) -> String {
        format!("case {} ({})", case + 1, self.assignments(case).join(", "))
    }

    pub(super) fn folder(&self, sweep: &Path, case: usize) -> PathBuf {
        sweep.join("cases").join(&self.folders[case])
    }

    fn draft(&self) -> Result<Draft, Error> {
        Draft::parse(&self.scenario, FILE, &self.directory).map(Draft::into_stored)
    }

    /// The scenario of a case, counting from 0.
    pub fn scenario(&self, case: usize) -> Result<Scenario, Error> {
        let scenario = self.check(&self.draft()?, case)?;
        if folder_name(&scenario) != self.folders[case] {
            return Err(Error::input(
                "an input file has changed since the sweep was planned, or this release reads it differently: run the original command again",
            ));
        }
        Ok(scenario)
    }

    /// Whether the folder of a case holds another run, as after a `resume` to another end.
    #[doc(hidden)]
    pub fn has_changed(&self, sweep: &Path, case: usize) -> bool {
        let planned = self.draft().and_then(|draft| draft.with(&self.assignments(case)));
        matches!((Run::request_in(&self.folder(sweep, case)), planned), (Ok(stored), Ok(planned)) if !stored.is_same_run(&planned))
    }

    /// Refuses a case whose row would list a value that it does not run.
    fn check_values(&self, draft: &Draft, case: usize) -> Result<(), Error> {
        let assignments = self.assignments(case);
        let Ok(draft) = draft.clone().with(&assignments) else { return Ok(()) };
        assignments.iter().find(|assignment| !draft.obeys(assignment)).map_or(Ok(()), |lost| {
            let case = self.describe(case);
            Err(Error::input(format!(
                "{case}: another key replaces `{lost}`, so leave out one of the two"
            )))
        })
    }

    fn assignments(&self, case: usize) -> Vec<String> {
        self.keys().zip(self.values(case)).map(|(key, value)| format!("{key}={value}")).collect()
    }

    fn check(&self, draft: &Draft, case: usize) -> Result<Scenario, Error> {
        let scenario = draft.clone().with(&self.assignments(case)).and_then(|draft| draft.check());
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
