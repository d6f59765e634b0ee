//! What came of one experiment: its measurements, and the verdicts that follow from them.

use anyhow::{Context, Result, ensure};

use crate::alternative::Alternative;
use crate::claims::{Claim, Section};
use crate::comparison;
use crate::criterion::Verdict;
use crate::experiment::Pace;
use crate::golden::{Entry, Golden, Name, Subject};
use crate::key::Key;
use crate::lab::Analysis;
use crate::measurements::{Measurement, Measurements, Tolerance};
use crate::trial::Trial;

/// A rerun may leave the bound that round-off keeps as assumed. Only its size is then kept.
const OUT_OF_BOUND: Tolerance = Tolerance::Relative(0.5);

/// An experiment that has been measured, and is yet to be judged.
pub(crate) struct Measured<'a> {
    pub(crate) section: &'a Section,
    pub(crate) pace: Pace,
    pub(crate) runs: Vec<Trial>,
    pub(crate) measurements: Measurements,
    pub(crate) reruns: Vec<(Alternative, Measurements)>,
}

#[derive(Debug)]
pub(crate) struct Outcome<'a> {
    pub(crate) section: &'a Section,
    pub(crate) runs: Vec<Trial>,
    pub(crate) measurements: Measurements,
    pub(crate) golden: Golden,
    /// The claims under each alternative, if they were rerun.
    pub(crate) reruns: Option<Golden>,
    /// The figure as SVG and as PNG.
    pub(crate) pictures: Option<(String, Vec<u8>)>,
}

impl<'a> Measured<'a> {
    /// Gives each claim its verdict. A variant that takes too long may have been measured by a
    /// slower experiment. It is then taken from `elsewhere`, for the reruns too.
    pub(crate) fn judge(self, elsewhere: &[Measurement]) -> Result<Outcome<'a>> {
        let Self { section, pace, runs, mut measurements, reruns } = self;
        let mut borrowed: Vec<Measurement> = Vec::new();
        for key in section.claims.iter().map(Claim::variant_key) {
            if measurements.find(&key).is_none() {
                let found = elsewhere.iter().find(|found| found.key == key);
                borrowed.extend(found.cloned());
                measurements.numbers.extend(found.cloned());
            }
        }

        let name = |subject| Name { alternative: None, subject };
        let mut lines: Vec<_> = (measurements.numbers.iter())
            .map(|found| (name(Subject::Reading(found.key.clone())), Entry::of(found)))
            .collect();
        lines.extend(measurements.findings.iter().map(|(key, refinement)| {
            (name(Subject::Finding(key.clone())), Entry::Refined(refinement.clone()))
        }));
        for claim in &section.claims {
            let verdict = verdict(claim, &measurements, &borrowed)?
                .with_context(|| format!("nothing measures the claim {}", claim.id))?;
            lines.push((
                name(Subject::Verdict(claim.id.clone())),
                Entry::Word(verdict.name().into()),
            ));
        }
        lines.extend((pace == Pace::Long).then(|| Golden::checksum_line(&runs)));

        let mut again = Vec::new();
        for (alternative, measurements) in &reruns {
            again.extend(rerun_lines(section, *alternative, measurements, &borrowed)?);
        }
        let reruns = (!reruns.is_empty()).then_some(Golden(again));
        Ok(Outcome { section, runs, measurements, golden: Golden(lines), reruns, pictures: None })
    }
}

impl Outcome<'_> {
    /// Its figure, or its table beside the published one, as SVG and as PNG.
    pub(crate) fn drawn(
        &self,
        measured: &[(&Key, Option<f64>)],
    ) -> Result<Option<(String, Vec<u8>)>> {
        let table = (!self.section.panels.is_empty())
            .then(|| comparison::figure(self.section, measured))
            .transpose()?;
        let figure = table.as_ref().or(self.measurements.figure.as_ref());
        ensure!(
            figure.is_some() == self.section.caption.is_some(),
            "a picture needs a caption, and a caption a picture"
        );
        figure.map(|figure| Ok((figure.svg()?, figure.png()?))).transpose()
    }

    /// A claim's measurement as printed, and that on its variant if one was run.
    pub(crate) fn measured(&self, claim: &Claim) -> [Option<&Measurement>; 2] {
        [&claim.key, &claim.variant_key()].map(|key| self.measurements.find(key))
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

/// Runs an analysis, and checks that a golden can keep what it has measured.
pub(crate) fn measure(analysis: &Analysis) -> Result<Measurements> {
    let mut measurements = Measurements::default();
    analysis(&mut measurements)?;
    for (index, Measurement { key, value, .. }) in measurements.numbers.iter().enumerate() {
        ensure!(
            value.is_none_or(f64::is_finite),
            "`{key}` could not be measured: it came out as {value:?}"
        );
        ensure!(
            measurements.numbers[..index].iter().all(|earlier| earlier.key != *key),
            "`{key}` is measured twice"
        );
        ensure!(Key::read(&key.to_string()) == *key, "`{key}` would not read back from a golden");
    }
    Ok(measurements)
}

fn verdict(
    claim: &Claim,
    measurements: &Measurements,
    borrowed: &[Measurement],
) -> Result<Option<Verdict>> {
    let key = claim.variant_key();
    let variant = measurements.numbers.iter().chain(borrowed).find(|found| found.key == key);
    ensure!(
        variant.is_none() || claim.fallback.is_some(),
        "the variant of {} is not stated",
        claim.id
    );
    let verdict = |printed: &Measurement| {
        claim.criterion.verdict(printed.value, variant.map(|variant| variant.value))
    };
    Ok(measurements.find(&claim.key).map(verdict))
}

/// The numbers and the verdicts of the claims that a rerun has measured.
fn rerun_lines(
    section: &Section,
    alternative: Alternative,
    measurements: &Measurements,
    borrowed: &[Measurement],
) -> Result<Vec<(Name, Entry)>> {
    let name = |subject| Name { alternative: Some(alternative.to_string()), subject };
    let mut lines: Vec<(Name, Entry)> = Vec::new();
    for claim in &section.claims {
        let Some(verdict) = verdict(claim, measurements, borrowed)? else { continue };
        let keys = [claim.key.clone(), claim.variant_key()];
        for found in keys.iter().filter_map(|key| measurements.find(key)) {
            let entry = match Entry::of(found) {
                Entry::Word(_) => {
                    Entry::of(&Measurement { tolerance: OUT_OF_BOUND, ..found.clone() })
                }
                entry => entry,
            };
            // Two claims may rest on one measurement.
            let line = (name(Subject::Reading(found.key.clone())), entry);
            lines.extend((!lines.contains(&line)).then_some(line));
        }
        lines.push((name(Subject::Verdict(claim.id.clone())), Entry::Word(verdict.name().into())));
    }
    Ok(lines)
}
