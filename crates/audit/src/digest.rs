//! What the page, the Markdown and the terminal all show, from fresh goldens or stored ones.

use anyhow::Result;

use crate::claims::Section;
use crate::criterion::Verdict;
use crate::golden::Golden;
use crate::paper::{Cause, Chapter, Paper};
use crate::readings::Readings;
use crate::standing::{Class, Qualifier, Reruns, Standing};
use crate::statement::Statement;
use crate::trial::Trial;

pub(crate) struct Digest<'a> {
    pub(crate) paper: &'a Paper,
    pub(crate) parts: Vec<Part<'a>>,
    /// The stored goldens of the experiments that are not among the parts. Prose may quote them.
    pub(crate) others: Vec<(&'a str, Golden)>,
}

/// One experiment.
pub(crate) struct Part<'a> {
    pub(crate) section: &'a Section,
    pub(crate) rows: Vec<Standing<'a>>,
    pub(crate) runs: Vec<Trial>,
    /// What its claims were rerun with, and where those results come from.
    pub(crate) reruns: Option<String>,
    pub(crate) golden: Golden,
}

/// A cause, with the claims that it has in this report.
pub(crate) struct Caused<'a> {
    pub(crate) cause: &'a Cause,
    pub(crate) claims: Vec<&'a Standing<'a>>,
    pub(crate) sections: Vec<&'a Section>,
}

impl<'a> Part<'a> {
    pub(crate) fn new(
        paper: &'a Paper,
        section: &'a Section,
        golden: Golden,
        reruns: Option<Reruns>,
        runs: Vec<Trial>,
    ) -> Result<Self> {
        let rows = section
            .claims
            .iter()
            .map(|claim| Standing::new(claim, paper.cause_of(claim), &golden, reruns.as_ref()))
            .collect::<Result<_>>()?;
        let reruns = reruns.map(|Reruns { golden, source }| {
            let mut alternatives: Vec<&str> =
                golden.0.iter().filter_map(|line| line.0.alternative.as_deref()).collect();
            alternatives.dedup();
            format!("{} ({source}).", alternatives.join("; "))
        });
        Ok(Self { section, rows, runs, reruns, golden })
    }

    /// The claims, without those that the paper prints twice.
    pub(crate) fn distinct(&self) -> impl Iterator<Item = &Standing<'a>> {
        self.rows.iter().filter(|row| !row.has(Qualifier::Duplicate))
    }

    /// How the table or figure stands as a whole.
    pub(crate) fn standing(&self) -> &'static str {
        let has = |verdict| self.rows.iter().any(|row| row.verdict == verdict);
        match Verdict::ALL.map(has) {
            [_, false, false] => "holds as printed",
            [_, true, false] => "holds with a stated variant",
            [false, false, true] => "does not reproduce",
            _ => "holds in part",
        }
    }

    /// The variants that were run, in words.
    pub(crate) fn variants(&self) -> Vec<String> {
        let mut variants = Vec::new();
        for (_, variant) in self.rows.iter().filter_map(|row| row.variant.as_ref()) {
            let text = variant.fitted.as_ref().map_or(variant.text.clone(), |fitted| {
                format!("{} Fitted: {fitted}", variant.text)
            });
            variants.extend((!variants.contains(&text)).then_some(text));
        }
        variants
    }

    /// The distinct claims of each class.
    pub(crate) fn counts(&self) -> [usize; 4] {
        Class::ALL.map(|class| self.distinct().filter(|row| row.class() == class).count())
    }
}

impl<'a> Digest<'a> {
    pub(crate) fn readings(&self) -> Readings<'_> {
        let own = self.parts.iter().map(|part| (part.section.name.as_str(), &part.golden));
        Readings(own.chain(self.others.iter().map(|(name, golden)| (*name, golden))).collect())
    }

    pub(crate) fn part(&self, name: &str) -> Option<&Part<'a>> {
        self.parts.iter().find(|part| part.section.name == name)
    }

    /// The chapters of which this report has some part, with those parts.
    pub(crate) fn chapters(&self) -> impl Iterator<Item = (&'a Chapter, Vec<&Part<'a>>)> {
        let parts = |chapter: &Chapter| -> Vec<_> {
            chapter.experiments.iter().filter_map(|name| self.part(name)).collect()
        };
        let all = self.paper.chapters.iter().map(move |chapter| (chapter, parts(chapter)));
        all.filter(|chapter| !chapter.1.is_empty())
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &Standing<'a>> {
        self.parts.iter().flat_map(|part| &part.rows)
    }

    /// The parts that judge claims.
    pub(crate) fn judged(&self) -> impl Iterator<Item = &Part<'a>> {
        self.parts.iter().filter(|part| !part.rows.is_empty())
    }

    /// Whether every claim of the paper is judged.
    pub(crate) fn is_whole(&self) -> bool {
        self.rows().count() == self.paper.claims().count()
    }

    /// The claims of each verdict, duplicates included.
    pub(crate) fn tally(&self) -> [usize; 3] {
        Verdict::ALL.map(|verdict| self.rows().filter(|row| row.verdict == verdict).count())
    }

    /// The distinct claims of each class.
    pub(crate) fn counts(&self) -> [usize; 4] {
        std::array::from_fn(|class| self.parts.iter().map(|part| part.counts()[class]).sum())
    }

    /// How many distinct claims have this qualifier.
    pub(crate) fn count(&self, qualifier: Qualifier) -> usize {
        match qualifier {
            Qualifier::Duplicate => self.rows().filter(|row| row.has(qualifier)).count(),
            _ => {
                self.parts.iter().flat_map(Part::distinct).filter(|row| row.has(qualifier)).count()
            }
        }
    }

    /// The causes of the mismatches in this report.
    pub(crate) fn causes(&self) -> Vec<Caused<'_>> {
        let caused = self.paper.causes.iter().map(|cause| {
            let has = |row: &&Standing| cause.has(row.claim);
            let sections = self.parts.iter().filter(|part| part.rows.iter().any(|row| has(&row)));
            Caused {
                cause,
                claims: self.rows().filter(has).collect(),
                sections: sections.map(|part| part.section).collect(),
            }
        });
        caused.filter(|caused| !caused.claims.is_empty()).collect()
    }

    /// The text of a statement, which says so if the numbers have stopped supporting it.
    pub(crate) fn say(&self, statement: &Statement) -> String {
        let readings = self.readings();
        let text = statement.filled(&readings).unwrap_or_else(|_| statement.text.clone());
        if statement.check(&readings).is_ok() {
            text
        } else {
            format!("[The measurements no longer support this.] {text}")
        }
    }

    /// Every statement that the numbers do not support, and every claim without its one cause.
    pub(crate) fn contradictions(&self) -> Vec<String> {
        let statements = (self.paper.findings.iter())
            .chain(self.paper.causes.iter().map(|cause| &cause.statement))
            .chain(self.paper.sections.iter().flat_map(|section| &section.results));
        let readings = self.readings();
        let unsupported = statements
            .filter_map(|statement| statement.check(&readings).err())
            .map(|error| format!("{error:#}"));
        let miscaused = self.rows().filter_map(|row| match (row.verdict, row.cause) {
            (Verdict::Explained, Some(Cause { apart: true, id, .. })) => {
                Some(format!("{} is explained, but its cause {id} is untestable", row.claim.id))
            }
            (Verdict::Reproduced, Some(cause)) => {
                Some(format!("{} is reproduced, but has the cause {}", row.claim.id, cause.id))
            }
            (Verdict::Reproduced, None) | (_, Some(_)) => None,
            (verdict, None) => {
                Some(format!("{} is {}, and has no cause", row.claim.id, verdict.name()))
            }
        });
        unsupported.chain(miscaused).collect()
    }
}

impl Caused<'_> {
    /// How many distinct claims it covers.
    pub(crate) fn count(&self) -> usize {
        self.claims.iter().filter(|row| !row.has(Qualifier::Duplicate)).count()
    }

    /// How sure the cause is, and how many distinct claims it covers.
    pub(crate) fn summary(&self) -> String {
        let count = self.count();
        format!("{}; {count} claim{}", self.cause.evidence, if count == 1 { "" } else { "s" })
    }
}
