//! Runs the chosen experiments, and has each measured, judged and drawn.

use anyhow::{Context, Result};
use kovaton_stencil::Simd;
use rayon::prelude::*;

use crate::alternative::Alternative;
use crate::claims::Section;
use crate::experiment::Experiment;
use crate::golden::Golden;
use crate::key::Key;
use crate::lab::{Analysis, Lab};
use crate::measurements::Measurement;
use crate::outcome::{Measured, Outcome, measure};
use crate::trial::Trial;

/// What is to be computed.
#[derive(Debug)]
pub struct Agenda<'a> {
    /// All experiments of the paper, so that runs have the same names whichever are chosen.
    pub(crate) all: &'a [Experiment],
    pub(crate) sections: &'a [Section],
    pub(crate) chosen: Vec<&'a str>,
    pub(crate) reruns: bool,
    /// The goldens of the experiments that are not chosen, which a picture or a variant may draw on.
    pub(crate) stored: Vec<Golden>,
}

/// The outcome of some experiments.
#[derive(Debug)]
pub struct Audit<'a> {
    pub(crate) outcomes: Vec<Outcome<'a>>,
    /// The experiments that were not chosen, each with the runs that it would make.
    pub(crate) left_out: Vec<(&'a str, Vec<Trial>)>,
    /// Experiments that could not be analysed, with the reason.
    failures: Vec<String>,
}

struct Planned<'a> {
    experiment: &'a Experiment,
    section: &'a Section,
    runs: Vec<Trial>,
    analysis: Analysis,
    reruns: Vec<(Alternative, Vec<Trial>, Analysis)>,
}

impl<'a> Agenda<'a> {
    /// Computes everything afresh, on the current thread pool. `progress` is told the share done.
    pub fn run(&self, simd: Simd, progress: impl Fn(f64) + Sync) -> Result<Audit<'a>> {
        let mut audit = Audit { outcomes: Vec::new(), left_out: Vec::new(), failures: Vec::new() };
        let (mut lab, mut plans) = (Lab::new(simd), Vec::new());
        for (experiment, section) in self.all.iter().zip(self.sections) {
            let (runs, analysis) = lab.plan(experiment.name, experiment.plan, None)?;
            if self.chosen.contains(&experiment.name) {
                plans.push(Planned { experiment, section, runs, analysis, reruns: Vec::new() });
            } else {
                audit.left_out.push((experiment.name, runs));
            }
        }
        for Planned { experiment, reruns, .. } in plans.iter_mut().filter(|_| self.reruns) {
            for &alternative in experiment.alternatives {
                let (runs, analysis) =
                    lab.plan(experiment.name, experiment.plan, Some(alternative))?;
                reruns.push((alternative, runs, analysis));
            }
        }
        let runs = plans.iter().flat_map(|planned| {
            planned.runs.iter().chain(planned.reruns.iter().flat_map(|rerun| &rerun.1))
        });
        lab.execute(runs, &progress)?;

        let measured = audit.keep_good(plans.into_par_iter().map(Planned::measure).collect());
        let fresh = measured.iter().flat_map(|each| each.measurements.numbers.iter().cloned());
        let stored = self.stored.iter().flat_map(Golden::measurements);
        let everything: Vec<Measurement> = fresh.chain(stored).collect();
        let judged = measured.into_iter().map(|measured| {
            let name = &measured.section.name;
            measured.judge(&everything).context(name.clone())
        });
        audit.outcomes = audit.keep_good(judged.collect());
        audit.draw(&self.stored);
        Ok(audit)
    }
}

impl Audit<'_> {
    /// Returns the successes, and notes the rest as failures.
    fn keep_good<T>(&mut self, results: Vec<Result<T>>) -> Vec<T> {
        let mut good = Vec::new();
        for result in results {
            match result {
                Ok(success) => good.push(success),
                Err(error) => self.failures.push(format!("{error:#}")),
            }
        }
        good
    }

    fn draw(&mut self, stored: &[Golden]) {
        let fresh = self.outcomes.iter().flat_map(|outcome| &outcome.measurements.numbers);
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

    pub(crate) fn outcome(&self, name: &str) -> Option<&Outcome<'_>> {
        self.outcomes.iter().find(|outcome| outcome.section.name == name)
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
    fn measure(self) -> Result<Measured<'a>> {
        let Self { experiment, section, runs, analysis, reruns } = self;
        let measurements = measure(&analysis).context(experiment.name)?;
        let reruns = reruns.iter().map(|(alternative, _, analysis)| {
            Ok((*alternative, measure(analysis).context(*alternative)?))
        });
        let reruns = reruns.collect::<Result<_>>().context(experiment.name)?;
        Ok(Measured { section, pace: experiment.pace, runs, measurements, reruns })
    }
}
