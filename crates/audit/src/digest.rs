//! What the page, the Markdown and the terminal all show, from fresh goldens or stored ones.

use anyhow::{Result, ensure};

use crate::claims::{Section, Variant};
use crate::criterion::Verdict;
use crate::finding::Finding;
use crate::golden::Golden;
use crate::paper::{Cause, Chapter, Paper};
use crate::readings::Readings;
use crate::standing::{Class, Qualifier, Reruns, Standing};
use crate::statement::{Statement, filled};
use crate::trial::Trial;

pub(crate) struct Digest<'a> {
    pub(crate) paper: &'a Paper,
    pub(crate) parts: Vec<Part<'a>>,
    /// What prose may quote: the goldens of the parts, and the stored ones of all other experiments.
    pub(crate) readings: Readings,
}

/// One experiment.
pub(crate) struct Part<'a> {
    pub(crate) section: &'a Section,
    pub(crate) rows: Vec<Standing<'a>>,
    pub(crate) runs: Vec<Trial>,
    /// What its claims were rerun with, and where those results come from.
    pub(crate) reruns: Option<String>,
    pub(crate) golden: Golden,
    pub(crate) findings: Vec<Finding>,
    /// Whether the report says that its numbers are stored, and not computed for the occasion.
    pub(crate) is_stored: bool,
}

/// A chapter, with those of its parts that this report has.
pub(crate) type Told<'a> = (&'a Chapter, Vec<&'a Part<'a>>);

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
        let findings = golden.findings()?;
        for Finding { key, .. } in &findings {
            let is_described = section.findings.contains_key(&key.quantity);
            ensure!(is_described, "{}.toml does not describe the finding `{key}`", section.name);
        }
        Ok(Self { section, rows, runs, reruns, golden, findings, is_stored: false })
    }

    /// The sentence that tells a reader of stored numbers.
    pub(crate) fn stored_note(&self) -> Option<String> {
        let name = &self.section.name;
        self.is_stored.then(|| {
            format!("These results are stored, in golden/{name}.snap. To compute them afresh: cargo xtask reproduce {name} --check")
        })
    }

    /// The claims, without those that repeat another.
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

    /// The assumptions, and each variant whose number the claims show: a heading and a text each.
    pub(crate) fn notes(&self) -> Vec<(String, String)> {
        let assumes = &self.section.assumes;
        let mut notes =
            Vec::from_iter((!assumes.is_empty()).then(|| ("Assumed".into(), assumes.clone())));
        for Variant { name, text, fitted, .. } in
            self.rows.iter().filter_map(Standing::used_variant)
        {
            let text = fitted.as_ref().map_or(text.clone(), |fitted| format!("{text} {fitted}"));
            let note = (format!("Variant {name}"), text);
            notes.extend((!notes.contains(&note)).then_some(note));
        }
        notes
    }

    /// The distinct claims of each class.
    pub(crate) fn counts(&self) -> [usize; 4] {
        Class::ALL.map(|class| self.distinct().filter(|row| row.class() == class).count())
    }
}

impl<'a> Digest<'a> {
    pub(crate) fn part(&self, name: &str) -> Option<&Part<'a>> {
        self.parts.iter().find(|part| part.section.name == name)
    }

    /// The chapters of which this report has some part, in three groups: those before the first that
    /// judges a claim, the rest of the main text, and the appendices.
    pub(crate) fn chapters(&self) -> [Vec<Told<'_>>; 3] {
        let parts = |chapter: &Chapter| -> Vec<_> {
            chapter.experiments.iter().filter_map(|name| self.part(name)).collect()
        };
        let all = self.paper.chapters.iter().map(|chapter| (chapter, parts(chapter)));
        let (appendices, mut leading): (Vec<Told>, Vec<Told>) =
            all.filter(|(_, parts)| !parts.is_empty()).partition(|(chapter, _)| chapter.appendix);
        let judges = |(_, parts): &Told| parts.iter().any(|part| !part.rows.is_empty());
        let judging = leading.split_off(leading.iter().position(judges).unwrap_or(leading.len()));
        [leading, judging, appendices]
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
        let text = self.fill(&statement.text);
        if statement.check(&self.readings).is_ok() {
            text
        } else {
            format!("[The measurements no longer support this.] {text}")
        }
    }

    /// The text with its measurements filled in, or as it is if one is missing.
    pub(crate) fn fill(&self, text: &str) -> String {
        filled(text, &self.readings).unwrap_or_else(|_| text.into())
    }

    /// Every statement that the numbers do not support, and every claim without its one cause.
    pub(crate) fn contradictions(&self) -> Vec<String> {
        let Self { paper, readings, .. } = self;
        let statements = (paper.headlines.iter().map(|headline| &headline.statement))
            .chain(paper.causes.iter().map(|cause| &cause.statement))
            .chain(paper.sections.iter().flat_map(|section| &section.results))
            .chain(&paper.conclusion);
        let unsupported = (statements.map(|statement| statement.check(readings)))
            .chain(paper.headlines.iter().map(|headline| headline.check_numbers(readings)))
            .filter_map(|checked| Some(format!("{:#}", checked.err()?)));
        let miscaused = self.rows().filter_map(|row| {
            let fits = match row.cause {
                None => row.verdict == Verdict::Reproduced,
                // An agreement is untestable only if it rests on a fit.
                Some(Cause { apart: true, .. }) => {
                    row.verdict == Verdict::NotReproduced || row.has(Qualifier::Fitted)
                }
                Some(_) => row.verdict != Verdict::Reproduced,
            };
            let cause =
                row.cause.map_or("no cause".into(), |cause| format!("the cause {}", cause.id));
            (!fits).then(|| format!("{} is {}, but has {cause}", row.claim.id, row.verdict.name()))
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
