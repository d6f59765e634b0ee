//! The files that are kept in the repository: `golden/`, `paper/`, and the README's headlines.
//!
//! The text under `paper/` is a function of the goldens alone. So it is stale exactly when it
//! differs from what they give, and a change in the last bits leaves it alone.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use insta::Snapshot;

use crate::audit::{self, Audit};
use crate::catalog::Experiment;
use crate::claims::Paper;
use crate::golden::{Entry, Golden};
use crate::lab::Lab;
use crate::report::{self, Digest, Part};

const SNAPSHOT_HEADER: &str =
    "---\nsource: crates/experiments/tests/golden.rs\nexpression: golden\n---\n";
const HEADLINES_START: &str = "<!-- Written by `cargo xtask reproduce --bless`. -->\n";
const HEADLINES_END: &str = "<!-- End of the written part. -->\n";

/// A checkout of the project.
#[derive(Debug)]
pub struct Repository {
    root: PathBuf,
    pub(crate) paper: Paper,
}

impl Repository {
    /// Reads the claims of the checkout at `root`.
    pub fn open(root: &Path) -> Result<Self> {
        let paper = fs::read_to_string(root.join("paper/claims.toml"))
            .map_err(Into::into)
            .and_then(|text| Paper::parse(&text));
        Ok(Self { root: root.into(), paper: paper.context("paper/claims.toml")? })
    }

    /// The title of an experiment.
    pub fn title(&self, experiment: &Experiment) -> Result<&str> {
        Ok(&self.paper.section(experiment.name)?.title)
    }

    /// Every way in which the audit has left the goldens, or the written files have.
    pub fn check(&self, audit: &Audit) -> Result<Vec<String>> {
        let mut problems = Vec::new();
        for outcome in &audit.outcomes {
            let name = &outcome.section.name;
            match self.golden(name) {
                Ok(old) => problems.extend(
                    old.drifts(&outcome.golden()).iter().map(|drift| format!("{name}: {drift}")),
                ),
                Err(error) => problems.push(format!("{error:#}")),
            }
            if outcome.pictures.is_some() && !self.root.join(figure_path(name)).exists() {
                problems.push(format!("{} is missing", figure_path(name)));
            }
        }
        let written = self.written_files();
        match &written {
            Ok(files) => {
                let stale = files.iter().filter(|(path, text)| {
                    fs::read_to_string(self.root.join(path)).ok().as_ref() != Some(text)
                });
                problems.extend(stale.map(|(path, _)| {
                    format!("{path} is stale: it is not what the goldens and the claims give")
                }));
            }
            Err(error) if problems.contains(&format!("{error:#}")) => {}
            Err(error) => problems.push(format!("{error:#}")),
        }
        problems.extend(
            self.orphans(written.as_ref().ok())?
                .iter()
                .map(|path| format!("{path} is an orphan: no experiment has it")),
        );
        Ok(problems)
    }

    /// Makes the audit the new reference. Goldens that still hold are left as they are.
    pub fn bless(&self, audit: &Audit) -> Result<()> {
        for outcome in &audit.outcomes {
            let (name, new) = (&outcome.section.name, outcome.golden());
            ensure!(
                !new.to_string().contains(Entry::OVER),
                "{name} has round-off that is over its bound:\n{new}"
            );
            if !self.golden(name).is_ok_and(|old| old.drifts(&new).is_empty()) {
                report::write(
                    &self.root.join(golden_path(name)),
                    format!("{SNAPSHOT_HEADER}{new}"),
                )?;
            }
            if let Some((_, png)) = &outcome.pictures {
                report::write(&self.root.join(figure_path(name)), png)?;
            }
        }
        let files = self.written_files().context(
            "the goldens are written, but not the report; bless the missing experiments too",
        )?;
        files.iter().try_for_each(|(path, text)| report::write(&self.root.join(path), text))?;
        self.orphans(Some(&files))?
            .iter()
            .try_for_each(|path| fs::remove_file(self.root.join(path)).context(path.clone()))
    }

    fn golden(&self, name: &str) -> Result<Golden> {
        let path = golden_path(name);
        ensure!(self.root.join(&path).exists(), "{path} is missing");
        Snapshot::from_file(&self.root.join(&path))
            .map_err(|error| anyhow!("{error}"))
            .and_then(|snapshot| Golden::of_snapshot(&snapshot))
            .context(path)
    }

    /// The text of each file that `bless` writes, by its path.
    fn written_files(&self) -> Result<BTreeMap<String, String>> {
        let (mut files, mut parts, mut lab) = (BTreeMap::new(), Vec::new(), Lab::default());
        for experiment in Experiment::ALL {
            let runs = audit::plan(&mut lab, experiment)?.0;
            files.extend(runs.iter().map(|run| {
                (format!("paper/{}", report::scenario_path(run)), report::scenario_text(run))
            }));
            parts.push(Part::from_golden(
                self.paper.section(experiment.name)?,
                &self.golden(experiment.name)?,
                runs,
            )?);
        }
        let digest = Digest { paper: &self.paper, parts };
        files.insert("paper/README.md".into(), digest.markdown()?);

        let readme = fs::read_to_string(self.root.join("README.md")).context("README.md")?;
        let marked = readme
            .split_once(HEADLINES_START)
            .and_then(|(before, rest)| Some((before, rest.split_once(HEADLINES_END)?.1)));
        let (before, after) =
            marked.context("README.md has lost the marks around its headlines")?;
        files.insert(
            "README.md".into(),
            format!(
                "{before}{HEADLINES_START}\n{}\n{HEADLINES_END}{after}",
                digest.headlines("paper/README.md")?
            ),
        );
        Ok(files)
    }

    /// Files that nothing writes. Scenarios are judged only if the `written` files are known.
    fn orphans(&self, written: Option<&BTreeMap<String, String>>) -> Result<Vec<String>> {
        let mut orphans = Vec::new();
        for folder in ["golden", "paper/figures", "paper/scenarios"] {
            for entry in fs::read_dir(self.root.join(folder)).into_iter().flatten() {
                let path = format!("{folder}/{}", entry?.file_name().display());
                let known = match folder {
                    "paper/scenarios" => written.is_none_or(|files| files.contains_key(&path)),
                    _ => Experiment::ALL.iter().any(|experiment| {
                        [golden_path(experiment.name), figure_path(experiment.name)].contains(&path)
                    }),
                };
                // insta leaves a .snap.new beside a golden that a test has failed.
                orphans.extend((!known && !path.ends_with(".snap.new")).then_some(path));
            }
        }
        orphans.sort();
        Ok(orphans)
    }
}

fn golden_path(name: &str) -> String {
    format!("golden/{name}.snap")
}

fn figure_path(name: &str) -> String {
    format!("paper/figures/{name}.png")
}
