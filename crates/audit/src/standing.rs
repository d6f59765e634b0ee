//! A claim's verdict, with all that qualifies it.

use anyhow::{Context, Result};
use serde::Serialize;

use crate::claims::{Claim, Variant};
use crate::criterion::{Criterion, Verdict};
use crate::golden::{Entry, Golden};
use crate::paper::Cause;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Qualifier {
    Fitted,
    BoundOnly,
    RoundOff,
    Fragile,
    Revised,
    Duplicate,
}

impl Qualifier {
    pub(crate) const ALL: [Self; 6] = [
        Self::Fitted,
        Self::BoundOnly,
        Self::RoundOff,
        Self::Fragile,
        Self::Revised,
        Self::Duplicate,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Fitted => "fitted",
            Self::BoundOnly => "bound-only",
            Self::RoundOff => "round-off",
            Self::Fragile => "fragile",
            Self::Revised => "revised",
            Self::Duplicate => "duplicate",
        }
    }

    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Fitted => "a parameter was chosen to match the paper",
            Self::BoundOnly => "our value is merely no larger than the published one",
            Self::RoundOff => "both values are round-off, and ours may be the larger",
            Self::Fragile => {
                "another fair choice of an assumption or a threshold changes the verdict"
            }
            Self::Revised => {
                "the measure or its criterion was changed after its first result was seen"
            }
            Self::Duplicate => {
                "it repeats another claim, by the same run or by a symmetry, and counts once"
            }
        }
    }
}

/// The golden of an experiment's reruns, and where it comes from, in words.
pub(crate) struct Reruns {
    pub(crate) golden: Golden,
    pub(crate) source: String,
}

/// How a claim is counted: by its verdict, or apart if no run could decide it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Judged(Verdict),
    Apart,
}

impl Class {
    pub(crate) const ALL: [Self; 4] = [
        Self::Judged(Verdict::Reproduced),
        Self::Judged(Verdict::Explained),
        Self::Judged(Verdict::NotReproduced),
        Self::Apart,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Judged(verdict) => verdict.name(),
            Self::Apart => "untestable",
        }
    }

    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Judged(verdict) => verdict.meaning(),
            Self::Apart => {
                "is round-off or an identity, or follows a value that the paper does not give"
            }
        }
    }
}

pub(crate) struct Standing<'a> {
    pub(crate) claim: &'a Claim,
    pub(crate) verdict: Verdict,
    pub(crate) cause: Option<&'a Cause>,
    pub(crate) printed: Entry,
    pub(crate) variant: Option<(Entry, &'a Variant)>,
    /// The qualifiers of the verdict, each with its ground.
    pub(crate) qualifiers: Vec<(Qualifier, String)>,
    /// What the number spans over the reruns, as printed and on the variant.
    pub(crate) ranges: [Option<String>; 2],
    /// The other verdicts that reruns and other margins give, in words.
    pub(crate) changes: Option<String>,
}

impl<'a> Standing<'a> {
    pub(crate) fn new(
        claim: &'a Claim,
        cause: Option<&'a Cause>,
        golden: &Golden,
        reruns: Option<&Reruns>,
    ) -> Result<Self> {
        let keys = [false, true].map(|variant| claim.key.clone().on_variant(variant));
        let (_, _, verdict) = golden
            .verdicts()
            .find(|(_, id, _)| *id == claim.id)
            .with_context(|| format!("there is no verdict of {}", claim.id))?;
        let ranges = keys.each_ref().map(|key| {
            let again = reruns?
                .golden
                .readings()
                .filter(|reading| reading.0 == key)
                .map(|reading| reading.1);
            let entries: Vec<&Entry> = again.chain(golden.reading(key)).collect();
            (entries.len() > 1).then(|| range(&entries, claim.criterion))
        });
        let mut standing = Self {
            claim,
            verdict,
            cause,
            printed: golden
                .reading(&keys[0])
                .with_context(|| format!("nothing measures {}", claim.id))?
                .clone(),
            variant: golden.reading(&keys[1]).cloned().zip(claim.fallback.as_ref()),
            qualifiers: Vec::new(),
            ranges,
            changes: None,
        };
        standing.changes = standing.other_verdicts(reruns);
        let grounds = [
            standing.fitted(),
            standing.bound_only(),
            standing.round_off(),
            standing.changes.clone().filter(|_| claim.accounted_for.is_none()),
            claim.revised.clone().or_else(|| standing.used_variant()?.revised.clone()),
            claim.duplicate_of.as_ref().map(|id| format!("It repeats {id}.")),
        ];
        standing.qualifiers = Qualifier::ALL
            .into_iter()
            .zip(grounds)
            .filter_map(|(qualifier, ground)| Some((qualifier, ground?)))
            .collect();
        Ok(standing)
    }

    pub(crate) fn class(&self) -> Class {
        match self.cause {
            Some(Cause { apart: true, .. }) => Class::Apart,
            _ => Class::Judged(self.verdict),
        }
    }

    /// What lies behind the verdict, each part with a heading.
    pub(crate) fn grounds(&self) -> Vec<(&str, String)> {
        let claim = self.claim;
        let mut grounds = vec![
            ("measure", claim.measure.clone()),
            ("criterion", format!("{}. {}", claim.criterion, claim.reason)),
        ];
        for (label, range) in ["reruns", "reruns of the variant"].into_iter().zip(&self.ranges) {
            grounds.extend(range.as_ref().map(|range| (label, format!("{range}."))));
        }
        if let Some((changes, result)) = self.changes.as_ref().zip(claim.accounted_for.as_ref()) {
            grounds.push((
                "other verdicts",
                format!("{changes} This is counted with the result “{result}”"),
            ));
        }
        let qualifiers = self.qualifiers.iter();
        grounds.extend(qualifiers.map(|(qualifier, ground)| (qualifier.name(), ground.clone())));
        grounds
    }

    pub(crate) fn has(&self, qualifier: Qualifier) -> bool {
        self.qualifiers.iter().any(|(held, _)| *held == qualifier)
    }

    /// The number as printed, and the variant's name and number if the verdict depends on it.
    pub(crate) fn shown(&self) -> String {
        let show = |entry| show(entry, self.claim.criterion);
        match self.used_variant().and(self.variant.as_ref()) {
            Some((entry, variant)) => {
                format!("{}; {}: {}", show(&self.printed), variant.name, show(entry))
            }
            None => show(&self.printed),
        }
    }

    /// The variant, if the verdict depends on it.
    pub(crate) fn used_variant(&self) -> Option<&'a Variant> {
        self.variant
            .as_ref()
            .filter(|_| self.verdict != Verdict::Reproduced)
            .map(|variant| variant.1)
    }

    fn fitted(&self) -> Option<String> {
        let grounds: Vec<&str> = self
            .used_variant()
            .and_then(|variant| variant.fitted.as_deref())
            .into_iter()
            .chain(self.claim.fitted.as_deref())
            .collect();
        (!grounds.is_empty()).then(|| grounds.join(" "))
    }

    fn bound_only(&self) -> Option<String> {
        let (bound, value) = (self.claim.bound?, self.printed.value()?);
        match (self.claim.criterion, self.verdict) {
            (Criterion::AtMost(limit), Verdict::Reproduced) if limit <= bound => {
                Some("The published value is only an upper limit here.".into())
            }
            (_, Verdict::Reproduced) => None,
            _ => (value < bound)
                .then(|| "Ours is smaller than the published value, which is no agreement.".into()),
        }
    }

    fn round_off(&self) -> Option<String> {
        match (self.claim.criterion, self.verdict) {
            (Criterion::AtMost(limit), Verdict::Reproduced) if limit > self.claim.bound? => Some(
                "The limit is our allowance for round-off, which is above the published value."
                    .into(),
            ),
            _ => None,
        }
    }

    fn other_verdicts(&self, reruns: Option<&Reruns>) -> Option<String> {
        let Self { claim, verdict, printed, variant, .. } = self;
        let mut grounds = Vec::new();
        if let Some(Reruns { golden, source }) = reruns {
            let changes: Vec<String> =
                (golden.verdicts().filter(|other| other.1 == claim.id && other.2 != *verdict))
                    .map(|(alternative, _, other)| {
                        format!("{} with {}", other.name(), alternative.unwrap_or(""))
                    })
                    .collect();
            grounds.extend(
                (!changes.is_empty()).then(|| format!("It is {} ({source}).", changes.join("; "))),
            );
        }
        for criterion in claim.criterion.with_other_margins(claim.origin) {
            let other = criterion
                .verdict(printed.value(), variant.as_ref().map(|variant| variant.0.value()));
            grounds.extend(
                (other != *verdict)
                    .then(|| format!("It is {} by the criterion “{criterion}”.", other.name())),
            );
        }
        (!grounds.is_empty()).then(|| grounds.join(" "))
    }
}

fn show(entry: &Entry, criterion: Criterion) -> String {
    let finely = entry.value().and_then(|value| criterion.show_finely(value));
    finely.unwrap_or_else(|| entry.shown(4))
}

fn range(entries: &[&Entry], criterion: Criterion) -> String {
    let mut sized: Vec<&Entry> =
        entries.iter().copied().filter(|entry| entry.value().is_some()).collect();
    sized.sort_by(|a, b| a.value().unwrap_or(0.0).total_cmp(&b.value().unwrap_or(0.0)));
    let mut ends: Vec<String> =
        sized.first().into_iter().chain(sized.last()).map(|entry| show(entry, criterion)).collect();
    ends.dedup();
    match (ends.join(" to "), sized.len() < entries.len()) {
        (none, _) if none.is_empty() => "breakdown".into(),
        (span, true) => format!("{span}, or breakdown"),
        (span, false) => span,
    }
}
