//! Runs experiments, and gives each claim its verdict.

use anyhow::{Context, Result, ensure};
use kovaton_scenario::Compute;
use kovaton_stencil::Simd;
use rayon::prelude::*;

use crate::catalog::Experiment;
use crate::claims::{Claim, Paper, Section, Verdict};
use crate::findings::{Findings, Measurement};
use crate::golden::{Entry, Golden, VERDICT};
use crate::lab::{Analysis, Lab, Run};
use crate::repository::Repository;

/// The end of the name of a measurement on a claim's variant.
pub(crate) const VARIANT: &str = ".variant";

/// The outcome of some experiments.
#[derive(Debug)]
pub struct Audit<'a> {
    pub(crate) paper: &'a Paper,
    pub(crate) outcomes: Vec<Outcome<'a>>,
    /// Experiments that could not be analysed, with the reason.
    failures: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Outcome<'a> {
    pub(crate) section: &'a Section,
    pub(crate) runs: Vec<Run>,
    pub(crate) findings: Findings,
    pub(crate) judgements: Vec<Judgement<'a>>,
    /// The figure as SVG and as PNG.
    pub(crate) pictures: Option<(String, Vec<u8>)>,
}

#[derive(Debug)]
pub(crate) struct Judgement<'a> {
    pub(crate) claim: &'a Claim,
    pub(crate) printed: Measurement,
    pub(crate) variant: Option<Measurement>,
    pub(crate) verdict: Verdict,
}

/// Asks an experiment for its runs and its analysis.
pub(crate) fn plan(lab: &mut Lab, experiment: &Experiment) -> Result<(Vec<Run>, Analysis)> {
    let analysis =
        (experiment.plan)(lab).with_context(|| format!("cannot set up {}", experiment.name))?;
    Ok((std::mem::take(&mut lab.requested), analysis))
}

impl<'a> Audit<'a> {
    /// Computes everything afresh, on the current thread pool. `progress` is told the share done.
    pub fn run(
        repository: &'a Repository,
        experiments: &[&Experiment],
        simd: Simd,
        progress: impl Fn(f64) + Sync,
    ) -> Result<Self> {
        let (paper, mut lab) = (&repository.paper, Lab::default());
        let plans = experiments
            .iter()
            .map(|experiment| Ok((paper.section(experiment.name)?, plan(&mut lab, experiment)?)))
            .collect::<Result<Vec<_>>>()?;
        lab.execute(Compute::new(simd, 1), &progress)?;
        let analysed: Vec<Result<Outcome>> = plans
            .into_par_iter()
            .map(|(section, (runs, analysis))| {
                Outcome::new(section, runs, &analysis).context(section.name.clone())
            })
            .collect();
        let mut audit = Self { paper, outcomes: Vec::new(), failures: Vec::new() };
        for outcome in analysed {
            match outcome {
                Ok(outcome) => audit.outcomes.push(outcome),
                Err(error) => audit.failures.push(format!("{error:#}")),
            }
        }
        Ok(audit)
    }

    /// The experiments whose runs could not be measured, each with the reason.
    pub fn failures(&self) -> &[String] {
        &self.failures
    }

    /// The name and the golden text of each experiment.
    pub fn goldens(&self) -> impl Iterator<Item = (&str, String)> {
        self.outcomes
            .iter()
            .map(|outcome| (outcome.section.name.as_str(), outcome.golden().to_string()))
    }
}

impl<'a> Outcome<'a> {
    fn new(section: &'a Section, runs: Vec<Run>, analysis: &Analysis) -> Result<Self> {
        let mut findings = Findings::default();
        analysis(&mut findings)?;
        for (index, Measurement { name, value, .. }) in findings.measurements.iter().enumerate() {
            ensure!(
                value.is_none_or(f64::is_finite),
                "`{name}` could not be measured: it came out as {value:?}"
            );
            ensure!(
                findings.measurements[..index].iter().all(|earlier| earlier.name != *name),
                "`{name}` is measured twice"
            );
        }
        let find = |name: &str| {
            findings.measurements.iter().find(|measurement| measurement.name == name).cloned()
        };
        let judge = |claim: &'a Claim| {
            let printed = find(&claim.measurement)
                .with_context(|| format!("nothing measures the claim {}", claim.id))?;
            let variant = find(&format!("{}{VARIANT}", claim.measurement));
            ensure!(
                variant.is_none() || !claim.variant.is_empty(),
                "the variant of {} is not stated",
                claim.id
            );
            let verdict = claim
                .criterion
                .verdict(printed.value, variant.as_ref().map(|variant| variant.value));
            Ok(Judgement { claim, printed, variant, verdict })
        };
        let judgements = section.claims.iter().map(judge).collect::<Result<_>>()?;
        let pictures = findings
            .figure
            .as_ref()
            .map(|figure| anyhow::Ok((figure.svg()?, figure.png()?)))
            .transpose()?;
        Ok(Self { section, runs, findings, judgements, pictures })
    }

    pub(crate) fn golden(&self) -> Golden {
        let numbers = self
            .findings
            .measurements
            .iter()
            .map(|measurement| (measurement.name.clone(), Entry::of(measurement)));
        let verdicts = self.judgements.iter().map(|judged| {
            (format!("{VERDICT}{}", judged.claim.id), Entry::Word(judged.verdict.name().into()))
        });
        Golden(numbers.chain(verdicts).collect())
    }
}
