//! Runs experiments, and gives each claim its verdict.

use anyhow::{Context, Result, ensure};
use kovaton_scenario::Compute;
use kovaton_stencil::Simd;
use rayon::prelude::*;

use crate::alternative::Alternative;
use crate::claims::{Claim, Section};
use crate::comparison;
use crate::criterion::Verdict;
use crate::experiment::Experiment;
use crate::findings::{Findings, Measurement, Tolerance};
use crate::golden::{Entry, Golden, Name, Subject};
use crate::key::Key;
use crate::lab::{Analysis, Lab};
use crate::trial::Trial;

/// A rerun may leave the bound that round-off keeps as assumed. Only its size is then kept.
const OUT_OF_BOUND: Tolerance = Tolerance::Relative(0.5);

/// What is to be computed.
#[derive(Debug)]
pub struct Agenda<'a> {
    /// All experiments of the paper, so that runs have the same names whichever are chosen.
    pub(crate) all: &'a [Experiment],
    pub(crate) sections: &'a [Section],
    pub(crate) chosen: Vec<&'a str>,
    pub(crate) reruns: bool,
    /// The goldens of the experiments that are not chosen, which a picture may draw on.
    pub(crate) stored: Vec<Golden>,
}

/// The outcome of some experiments.
#[derive(Debug)]
pub struct Audit<'a> {
    pub(crate) outcomes: Vec<Outcome<'a>>,
    /// Experiments that could not be analysed, with the reason.
    failures: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Outcome<'a> {
    pub(crate) section: &'a Section,
    pub(crate) runs: Vec<Trial>,
    pub(crate) findings: Findings,
    pub(crate) golden: Golden,
    /// The claims under each alternative, if they were rerun.
    pub(crate) reruns: Option<Golden>,
    /// The figure as SVG and as PNG.
    pub(crate) pictures: Option<(String, Vec<u8>)>,
}

struct Planned<'a> {
    section: &'a Section,
    runs: Vec<Trial>,
    analysis: Analysis,
    reruns: Vec<(Alternative, Vec<Trial>, Analysis)>,
}

impl<'a> Agenda<'a> {
    /// Computes everything afresh, on the current thread pool. `progress` is told the share done.
    pub fn run(&self, simd: Simd, progress: impl Fn(f64) + Sync) -> Result<Audit<'a>> {
        let (mut lab, mut plans) = (Lab::default(), Vec::new());
        for (experiment, section) in self.all.iter().zip(self.sections) {
            let (runs, analysis) = lab.plan(experiment.name, experiment.plan, None)?;
            plans.push((experiment, Planned { section, runs, analysis, reruns: Vec::new() }));
        }
        plans.retain(|(experiment, _)| self.chosen.contains(&experiment.name));
        for (experiment, planned) in plans.iter_mut().filter(|_| self.reruns) {
            for &alternative in experiment.alternatives {
                let (runs, analysis) =
                    lab.plan(experiment.name, experiment.plan, Some(alternative))?;
                planned.reruns.push((alternative, runs, analysis));
            }
        }
        let runs = plans.iter().flat_map(|(_, planned)| {
            planned.runs.iter().chain(planned.reruns.iter().flat_map(|rerun| &rerun.1))
        });
        Lab::execute(runs, Compute::new(simd, 1), &progress)?;
        let analysed: Vec<Result<Outcome>> = plans
            .into_par_iter()
            .map(|(experiment, planned)| planned.analyse().context(experiment.name))
            .collect();
        let mut audit = Audit { outcomes: Vec::new(), failures: Vec::new() };
        for outcome in analysed {
            match outcome {
                Ok(outcome) => audit.outcomes.push(outcome),
                Err(error) => audit.failures.push(format!("{error:#}")),
            }
        }
        audit.draw(&self.stored);
        Ok(audit)
    }
}

impl Audit<'_> {
    fn draw(&mut self, stored: &[Golden]) {
        let fresh = self.outcomes.iter().flat_map(|outcome| &outcome.findings.measurements);
        let stored = stored.iter().flat_map(Golden::readings);
        let measured: Vec<(&Key, Option<f64>)> = fresh
            .map(|found| (&found.key, found.value))
            .chain(stored.map(|(key, entry)| (key, entry.value())))
            .collect();
        let drawn: Vec<_> = self
            .outcomes
            .par_iter()
            .with_max_len(1)
            .map(|outcome| outcome.drawn(&measured))
            .collect();
        for (outcome, pictures) in self.outcomes.iter_mut().zip(drawn) {
            match pictures {
                Ok(pictures) => outcome.pictures = pictures,
                Err(error) => self.failures.push(format!("{}: {error:#}", outcome.section.name)),
            }
        }
    }

    /// The experiments whose runs could not be measured, each with the reason.
    pub fn failures(&self) -> &[String] {
        &self.failures
    }

    /// The name and the text of each golden that was computed.
    pub fn goldens(&self) -> impl Iterator<Item = (String, String)> {
        self.outcomes
            .iter()
            .flat_map(Outcome::goldens)
            .map(|(name, golden)| (name, golden.to_string()))
    }
}

impl<'a> Planned<'a> {
    fn analyse(self) -> Result<Outcome<'a>> {
        let Self { section, runs, analysis, reruns } = self;
        let findings = measure(&analysis)?;
        let name = |subject| Name { alternative: None, subject };
        let mut lines: Vec<_> = (findings.measurements.iter())
            .map(|found| (name(Subject::Reading(found.key.clone())), Entry::of(found)))
            .collect();
        for claim in &section.claims {
            let verdict = judge(claim, &findings)?
                .with_context(|| format!("nothing measures the claim {}", claim.id))?;
            lines.push((
                name(Subject::Verdict(claim.id.clone())),
                Entry::Word(verdict.name().into()),
            ));
        }
        let mut again = Vec::new();
        for (alternative, _, analysis) in &reruns {
            let findings = measure(analysis).context(*alternative)?;
            again.extend(rerun_lines(section, *alternative, &findings)?);
        }
        let reruns = (!reruns.is_empty()).then_some(Golden(again));
        Ok(Outcome { section, runs, findings, golden: Golden(lines), reruns, pictures: None })
    }
}

impl Outcome<'_> {
    /// Its figure, or its table beside the published one, as SVG and as PNG.
    fn drawn(&self, measured: &[(&Key, Option<f64>)]) -> Result<Option<(String, Vec<u8>)>> {
        let table = (!self.section.panels.is_empty())
            .then(|| comparison::figure(self.section, measured))
            .transpose()?;
        let figure = table.as_ref().or(self.findings.figure.as_ref());
        ensure!(
            figure.is_some() == self.section.caption.is_some(),
            "a picture needs a caption, and a caption a picture"
        );
        figure.map(|figure| Ok((figure.svg()?, figure.png()?))).transpose()
    }

    pub(crate) fn measurement(&self, key: &Key) -> Option<&Measurement> {
        find(&self.findings, key)
    }

    /// A claim's measurement as printed, and that on its variant if one was run.
    pub(crate) fn measured(&self, claim: &Claim) -> [Option<&Measurement>; 2] {
        [false, true].map(|variant| self.measurement(&claim.key.clone().on_variant(variant)))
    }

    pub(crate) fn goldens(&self) -> impl Iterator<Item = (String, &Golden)> {
        let name = &self.section.name;
        let reruns = self.reruns.iter().map(|golden| (reruns_name(name), golden));
        std::iter::once((name.clone(), &self.golden)).chain(reruns)
    }
}

/// The name of the golden of an experiment's reruns.
pub(crate) fn reruns_name(experiment: &str) -> String {
    format!("{experiment}-reruns")
}

fn find<'a>(findings: &'a Findings, key: &Key) -> Option<&'a Measurement> {
    findings.measurements.iter().find(|measurement| measurement.key == *key)
}

fn measure(analysis: &Analysis) -> Result<Findings> {
    let mut findings = Findings::default();
    analysis(&mut findings)?;
    for (index, Measurement { key, value, .. }) in findings.measurements.iter().enumerate() {
        ensure!(
            value.is_none_or(f64::is_finite),
            "`{key}` could not be measured: it came out as {value:?}"
        );
        ensure!(
            findings.measurements[..index].iter().all(|earlier| earlier.key != *key),
            "`{key}` is measured twice"
        );
        ensure!(Key::read(&key.to_string()) == *key, "`{key}` would not read back from a golden");
    }
    Ok(findings)
}

fn judge(claim: &Claim, findings: &Findings) -> Result<Option<Verdict>> {
    let variant = find(findings, &claim.key.clone().on_variant(true));
    ensure!(
        variant.is_none() || claim.fallback.is_some(),
        "the variant of {} is not stated",
        claim.id
    );
    let verdict = |printed: &Measurement| {
        claim.criterion.verdict(printed.value, variant.map(|variant| variant.value))
    };
    Ok(find(findings, &claim.key).map(verdict))
}

/// The numbers and the verdicts of the claims that a rerun has measured.
fn rerun_lines(
    section: &Section,
    alternative: Alternative,
    findings: &Findings,
) -> Result<Vec<(Name, Entry)>> {
    let name = |subject| Name { alternative: Some(alternative.to_string()), subject };
    let mut lines = Vec::new();
    for claim in &section.claims {
        let Some(verdict) = judge(claim, findings)? else { continue };
        let keys = [false, true].map(|variant| claim.key.clone().on_variant(variant));
        for found in keys
            .iter()
            .filter(|_| claim.duplicate_of.is_none())
            .filter_map(|key| find(findings, key))
        {
            let entry = match Entry::of(found) {
                Entry::Word(_) => {
                    Entry::of(&Measurement { tolerance: OUT_OF_BOUND, ..found.clone() })
                }
                entry => entry,
            };
            lines.push((name(Subject::Reading(found.key.clone())), entry));
        }
        lines.push((name(Subject::Verdict(claim.id.clone())), Entry::Word(verdict.name().into())));
    }
    Ok(lines)
}
