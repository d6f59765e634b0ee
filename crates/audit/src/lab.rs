//! The runs that experiments ask for. Each is a scenario, and is run once however many ask.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, Result, ensure};
use kovaton_scenario::{Compute, Draft};
use kovaton_stencil::Simd;
use rayon::prelude::*;

use crate::alternative::Alternative;
use crate::measurements::Measurements;
use crate::probe::Probe;
use crate::trial::Trial;

/// A name is made of at most this many overrides; a run with more needs a name of its own.
const NAMING_OVERRIDES: usize = 4;

/// What an experiment does once its runs are over.
pub type Analysis = Box<dyn Fn(&mut Measurements) -> Result<()> + Send + Sync>;

/// Takes the requests for runs.
#[derive(Debug)]
pub struct Lab {
    compute: Compute,
    /// By the fingerprint of their scenario.
    runs: BTreeMap<String, Trial>,
    experiment: &'static str,
    alternative: Option<Alternative>,
    requested: Vec<Trial>,
}

impl Lab {
    /// A lab whose runs each have one thread, on this vector path.
    pub(crate) fn new(simd: Simd) -> Self {
        let (compute, runs) = (Compute::new(simd, 1), BTreeMap::new());
        Self { compute, runs, experiment: "", alternative: None, requested: Vec::new() }
    }

    /// A built-in scenario with overrides, which are separated by spaces and give it its name.
    pub fn run(&mut self, preset: &str, overrides: &str) -> Result<Trial> {
        let (mut draft, mut words) = (Draft::preset(preset)?, Vec::new());
        for assignment in overrides.split_whitespace() {
            let before = draft.to_string();
            draft.set(assignment)?;
            words.extend(word(assignment).filter(|_| draft.to_string() != before));
        }
        ensure!(words.len() <= NAMING_OVERRIDES, "`{overrides}` needs a name of its own");
        let name = match words.join("_") {
            none if none.is_empty() => format!("{}/{preset}", self.experiment),
            words if preset == self.experiment => format!("{preset}/{words}"),
            words => format!("{}/{preset}_{words}", self.experiment),
        };
        let unchanged = draft.to_string() == Draft::preset(preset)?.to_string();
        self.register(if unchanged { preset.into() } else { name }, draft)
    }

    /// Asks for a run of `preset` with these `overrides`, which is listed as `name`.
    pub fn run_named(&mut self, name: &str, preset: &str, overrides: &str) -> Result<Trial> {
        self.register(format!("{}/{name}", self.experiment), overridden(preset, overrides)?)
    }

    /// One run for each item.
    pub fn runs<T: Copy>(
        &mut self,
        preset: &str,
        items: &[T],
        overrides: impl Fn(T) -> String,
    ) -> Result<Vec<(T, Trial)>> {
        items.iter().map(|&item| Ok((item, self.run(preset, &overrides(item))?))).collect()
    }

    /// Asks for a series of runs that decide no claim, and so are left out of a rerun.
    pub fn controls<T: Copy>(
        &mut self,
        preset: &str,
        items: &[T],
        overrides: impl Fn(T) -> String,
    ) -> Result<Vec<(T, Trial)>> {
        self.runs(preset, if self.alternative.is_some() { &[] } else { items }, overrides)
    }

    /// A way to make the runs that cannot be asked for beforehand.
    pub fn probe(&self) -> Probe {
        Probe { compute: self.compute }
    }

    /// What is different, if this is a rerun.
    pub fn alternative(&self) -> Option<Alternative> {
        self.alternative
    }

    /// Asks an experiment for its runs and its analysis.
    pub(crate) fn plan(
        &mut self,
        name: &'static str,
        plan: fn(&mut Self) -> Result<Analysis>,
        alternative: Option<Alternative>,
    ) -> Result<(Vec<Trial>, Analysis)> {
        (self.experiment, self.alternative) = (name, alternative);
        let analysis = plan(self).with_context(|| format!("cannot set up {name}"))?;
        Ok((std::mem::take(&mut self.requested), analysis))
    }

    fn register(&mut self, mut name: String, mut draft: Draft) -> Result<Trial> {
        if let Some(alternative) = self.alternative {
            alternative.apply(&mut draft)?;
            name = format!("{name} ({alternative})");
        }
        let scenario = draft.check()?;
        let fingerprint = scenario.fingerprint();
        if !self.runs.contains_key(&fingerprint) {
            ensure!(self.runs.values().all(|run| run.name() != name), "two runs are called {name}");
            self.runs.insert(fingerprint.clone(), Trial::new(name, scenario));
        }
        let run = self.runs[&fingerprint].clone();
        if self.requested.iter().all(|earlier| earlier.name() != run.name()) {
            self.requested.push(run.clone());
        }
        Ok(match self.alternative {
            Some(Alternative::Thresholds(factor)) => run.with_thresholds(factor),
            _ => run,
        })
    }

    /// Runs those of `wanted` on the current thread pool, the longest first. `progress` is told
    /// the share that is done.
    pub(crate) fn execute<'a>(
        &self,
        wanted: impl Iterator<Item = &'a Trial>,
        progress: &(impl Fn(f64) + Sync),
    ) -> Result<()> {
        let mut runs: Vec<&Trial> = wanted.collect();
        runs.sort_by_key(|run| (std::cmp::Reverse(run.cost()), run.name()));
        runs.dedup_by_key(|run| run.name());
        let (total, done) = (runs.iter().map(|run| run.cost()).sum::<u64>(), AtomicU64::new(0));
        runs.into_iter().par_bridge().try_for_each(|run| {
            let (cost, mut counted) = (run.cost() as f64, 0);
            let mut report = |time: f64| {
                let reached = ((cost * time / run.scenario().end()) as u64).max(counted);
                let more = reached - std::mem::replace(&mut counted, reached);
                progress((done.fetch_add(more, Ordering::Relaxed) + more) as f64 / total as f64);
            };
            let recording = run.scenario().record_unjudged(self.compute, &mut report)?;
            report(run.scenario().end());
            run.recording.get_or_init(|| recording);
            Ok(())
        })
    }
}

/// A built-in scenario with overrides, which are separated by spaces.
pub(crate) fn overridden(preset: &str, overrides: &str) -> Result<Draft> {
    let mut draft = Draft::preset(preset)?;
    overrides.split_whitespace().try_for_each(|assignment| draft.set(assignment))?;
    Ok(draft)
}

/// `speed-2-over-pi` for `wave.speed=2/pi`. What only follows from other keys has no word.
fn word(assignment: &str) -> Option<String> {
    let (path, value) = assignment.split_once('=')?;
    let name = path.rsplit('.').next()?;
    match (name, value) {
        _ if value.is_empty() || path.starts_with("output.") => None,
        ("capture_shocks", _) => Some("captured".into()),
        ("cap", _) => Some("capped".into()),
        ("kind" | "method", _) => Some(value.into()),
        _ => Some(format!("{name}-{}", value.replace('/', "-over-").replace('*', "x"))),
    }
}
