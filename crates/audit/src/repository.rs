//! The files that are kept in the repository: `golden/`, `paper/`, the README's headlines, and the
//! sections that stand in the manual.
//!
//! The text under `paper/` is a function of the goldens alone. So it is stale exactly when it
//! differs from what they give, and a change in the last bits leaves it alone.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use insta::Snapshot;
use kovaton_stencil::Simd;

use crate::audit::{Agenda, Audit};
use crate::digest::{Digest, Part};
use crate::experiment::{Experiment, Pace};
use crate::golden::{Entry, Golden};
use crate::lab::Lab;
use crate::laxity::accepted_wrong_value;
use crate::outcome::reruns_name;
use crate::paper::Paper;
use crate::readings::Readings;
use crate::report::{self, Provenance, Report, files};
use crate::standing::Reruns;

const SNAPSHOT_HEADER: &str =
    "---\nsource: crates/experiments/tests/golden.rs\nexpression: golden\n---\n";
const PASSAGE_START: &str = "<!-- Written by `cargo xtask reproduce --bless`. -->\n";
const PASSAGE_END: &str = "<!-- End of the written part. -->\n";

/// A checkout of the project.
#[derive(Debug)]
pub struct Repository {
    root: PathBuf,
    experiments: &'static [Experiment],
    paper: Paper,
}

impl Repository {
    /// Reads the claims of these experiments from the checkout at `root`.
    pub fn open(root: &Path, experiments: &'static [Experiment]) -> Result<Self> {
        let names = experiments.iter().map(|experiment| experiment.name);
        Ok(Self {
            root: root.into(),
            experiments,
            paper: Paper::read(&root.join("paper/claims"), names)?,
        })
    }

    /// The title of an experiment.
    pub fn title(&self, experiment: &Experiment) -> Result<&str> {
        Ok(&self.paper.section(experiment.name)?.title)
    }

    /// Plans the `chosen` experiments, with or without the `reruns` of their claims.
    pub fn plan(&self, chosen: &[&Experiment], reruns: bool) -> Agenda<'_> {
        let chosen: Vec<&str> = chosen.iter().map(|experiment| experiment.name).collect();
        let others = self.experiments.iter().filter(|other| !chosen.contains(&other.name));
        let stored = others.filter_map(|other| self.golden(other.name).ok()).collect();
        Agenda { all: self.experiments, sections: &self.paper.sections, chosen, reruns, stored }
    }

    /// Writes the report into `out`, and returns its summary for a terminal.
    pub fn write_report(
        &self,
        audit: &Audit,
        out: &Path,
        provenance: &Provenance,
    ) -> Result<String> {
        let digest = self.digest(audit)?;
        let mut pictures = BTreeMap::new();
        for Part { section, .. } in
            digest.parts.iter().filter(|part| part.section.caption.is_some())
        {
            let (name, path) = (section.name.as_str(), figure_path(&section.name));
            let png = match audit.outcome(name) {
                Some(outcome) => outcome.pictures.as_ref().map(|(_, png)| png.clone()),
                None => Some(fs::read(self.root.join(&path)).context(path)?),
            };
            pictures.extend(png.map(|png| (name, png)));
        }
        report::write_all(&Report { audit, digest: &digest, pictures, out }, provenance)?;
        Ok(report::summary(&digest))
    }

    /// The statements and causes that the audit's numbers, with the goldens for the rest, do not
    /// support, and the criteria that would pass a wrong value.
    pub fn contradictions(&self, audit: &Audit) -> Result<Vec<String>> {
        let digest = self.digest(audit)?;
        let mut problems = digest.contradictions();
        for claim in self.paper.claims() {
            match accepted_wrong_value(claim, &digest.readings) {
                Ok(None) => {}
                Ok(Some(wrong)) => problems.push(format!(
                    "the criterion of {} is lax: “{}” accepts {wrong:.3e}",
                    claim.id, claim.criterion
                )),
                Err(error) => problems.push(format!("{}: {error:#}", claim.id)),
            }
        }
        Ok(problems)
    }

    /// Every way in which the audit has left the goldens, or the written files have.
    pub fn check(&self, audit: &Audit) -> Result<Vec<String>> {
        let mut problems = Vec::new();
        for outcome in &audit.outcomes {
            for (name, new) in outcome.goldens() {
                match self.golden(&name) {
                    Ok(old) => problems
                        .extend(old.drifts(new).iter().map(|drift| format!("{name}: {drift}"))),
                    Err(error) => problems.push(format!("{error:#}")),
                }
            }
            let figure = figure_path(&outcome.section.name);
            if outcome.pictures.is_some() && !self.root.join(&figure).exists() {
                problems.push(format!("{figure} is missing"));
            }
        }
        problems.extend(self.contradictions(audit)?);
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
        let orphans = self.orphans(written.as_ref().ok())?;
        problems.extend(
            orphans.iter().map(|path| format!("{path} is an orphan: no experiment has it")),
        );
        Ok(problems)
    }

    /// Makes the audit the new reference. Goldens that still hold are left as they are.
    pub fn bless(&self, audit: &Audit) -> Result<()> {
        for outcome in &audit.outcomes {
            for (name, new) in outcome.goldens() {
                ensure!(
                    !new.to_string().contains(Entry::OVER),
                    "{name} has round-off that is over its bound:\n{new}"
                );
                if !self.golden(&name).is_ok_and(|old| old.drifts(new).is_empty()) {
                    files::write(
                        &self.root.join(golden_path(&name)),
                        format!("{SNAPSHOT_HEADER}{new}"),
                    )?;
                }
            }
            if let Some((_, png)) = &outcome.pictures {
                files::write(&self.root.join(figure_path(&outcome.section.name)), png)?;
            }
        }
        let written = self.written_files().context(
            "the goldens are written, but not the report; bless the missing experiments too",
        )?;
        written.iter().try_for_each(|(path, text)| files::write(&self.root.join(path), text))?;
        self.orphans(Some(&written))?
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

    fn stored_reruns(&self, experiment: &str) -> Result<Reruns> {
        let name = reruns_name(experiment);
        Ok(Reruns { golden: self.golden(&name)?, source: format!("from {}", golden_path(&name)) })
    }

    /// The audit's results, with stored reruns where it has made none. If it has judged every claim,
    /// the experiments that it left out are parts too, with their stored results.
    fn digest(&self, audit: &Audit) -> Result<Digest<'_>> {
        let sections = &self.paper.sections;
        let is_whole = (sections.iter())
            .all(|section| section.claims.is_empty() || audit.outcome(&section.name).is_some());
        let (mut parts, mut goldens) = (Vec::new(), Vec::new());
        for section in sections {
            let name = &section.name;
            if let Some(outcome) = audit.outcome(name) {
                let fresh = (outcome.reruns.clone())
                    .map(|golden| Reruns { golden, source: "computed for this report".into() });
                let reruns = fresh.or_else(|| self.stored_reruns(name).ok());
                let (golden, runs) = (outcome.golden.clone(), outcome.runs.clone());
                goldens.push((name.clone(), golden.clone()));
                parts.push(Part::new(&self.paper, section, golden, reruns, runs)?);
            } else if let Ok(golden) = self.golden(name) {
                goldens.push((name.clone(), golden.clone()));
                let left_out = audit.left_out.iter().find(|(other, _)| other == name);
                if let Some((_, runs)) = left_out.filter(|_| is_whole) {
                    let part = Part::new(&self.paper, section, golden, None, runs.clone())?;
                    parts.push(Part { is_stored: true, ..part });
                }
            }
        }
        Ok(Digest { paper: &self.paper, parts, readings: Readings::new(goldens)? })
    }

    /// The text of each file that `bless` writes, by its path.
    fn written_files(&self) -> Result<BTreeMap<String, String>> {
        let (mut written, mut parts) = (BTreeMap::new(), Vec::new());
        let mut lab = Lab::new(Simd::default());
        for (experiment, section) in self.experiments.iter().zip(&self.paper.sections) {
            let Experiment { name, pace, plan, alternatives } = *experiment;
            let (runs, golden) = (lab.plan(name, plan, None)?.0, self.golden(name)?);
            let is_stored = pace == Pace::Long;
            ensure!(
                !is_stored || golden.0.contains(&Golden::checksum_line(&runs)),
                "{} is from other scenarios than {name} has now",
                golden_path(name)
            );
            written.extend(runs.iter().map(|run| {
                (format!("paper/{}", files::scenario_path(run)), files::scenario_text(run))
            }));
            let reruns =
                (!alternatives.is_empty()).then(|| self.stored_reruns(name)).transpose()?;
            let part = Part::new(&self.paper, section, golden, reruns, runs).context(name)?;
            parts.push(Part { is_stored, ..part });
        }
        let goldens = parts.iter().map(|part| (part.section.name.clone(), part.golden.clone()));
        let readings = Readings::new(goldens.collect())?;
        let digest = Digest { paper: &self.paper, parts, readings };
        written.insert("paper/README.md".into(), digest.markdown());
        written.insert("README.md".into(), self.with_passage("README.md", &digest.headlines())?);
        for part in &digest.parts {
            if let Some(page) = &part.section.manual {
                written.insert(page.clone(), self.with_passage(page, &digest.for_manual(part))?);
            }
        }
        Ok(written)
    }

    /// The text of a page, with `passage` between its two marks.
    fn with_passage(&self, page: &str, passage: &str) -> Result<String> {
        let text = fs::read_to_string(self.root.join(page)).context(page.to_owned())?;
        let marked = text
            .split_once(PASSAGE_START)
            .and_then(|(before, rest)| Some((before, rest.split_once(PASSAGE_END)?.1)));
        let (before, after) =
            marked.with_context(|| format!("{page} has lost the marks around its written part"))?;
        Ok(format!("{before}{PASSAGE_START}\n{passage}\n{PASSAGE_END}{after}"))
    }

    /// Files that nothing writes. Scenarios are judged only if the `written` files are known.
    fn orphans(&self, written: Option<&BTreeMap<String, String>>) -> Result<Vec<String>> {
        let owns = |experiment: &Experiment, path: &String| {
            let reruns = (!experiment.alternatives.is_empty())
                .then(|| golden_path(&reruns_name(experiment.name)));
            [golden_path(experiment.name), figure_path(experiment.name)].contains(path)
                || reruns.as_ref() == Some(path)
        };
        let mut folders = ["golden", "paper/figures", "paper/scenarios"].map(String::from).to_vec();
        let mut orphans = Vec::new();
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(self.root.join(&folder)).into_iter().flatten() {
                let entry = entry?;
                let path = format!("{folder}/{}", entry.file_name().display());
                let known = match folder.starts_with("paper/scenarios") {
                    true => written.is_none_or(|files| files.contains_key(&path)),
                    false => self.experiments.iter().any(|experiment| owns(experiment, &path)),
                };
                // insta leaves a .snap.new beside a golden that a test has failed.
                if entry.path().is_dir() {
                    folders.push(path);
                } else if !known && !path.ends_with(".snap.new") {
                    orphans.push(path);
                }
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
