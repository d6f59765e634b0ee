//! What the page, the Markdown and the terminal all show, from fresh goldens or stored ones.

use anyhow::Result;

use crate::claims::{Cause, Paper, Section};
use crate::criterion::Verdict;
use crate::golden::{Entry, Golden};
use crate::key::Key;
use crate::run::Run;
use crate::standing::{Qualifier, Reruns, Standing};
use crate::statement::{Readings, Statement};

pub(crate) struct Digest<'a> {
    pub(crate) paper: &'a Paper,
    pub(crate) parts: Vec<Part<'a>>,
    /// The stored goldens of the experiments that are not among the parts. Prose may quote them.
    pub(crate) others: Vec<Golden>,
}

/// One experiment.
pub(crate) struct Part<'a> {
    pub(crate) section: &'a Section,
    pub(crate) rows: Vec<Standing<'a>>,
    pub(crate) runs: Vec<Run>,
    /// What its claims were rerun with, and where those results come from.
    pub(crate) reruns: Option<String>,
    golden: Golden,
}

/// Measurements that decide no claim: controls, and the results of studies.
pub(crate) struct Table {
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
    /// The leading columns that hold parameters.
    keys: usize,
}

/// A cause, with the claims that it has in this report.
pub(crate) struct Caused<'a> {
    pub(crate) cause: &'a Cause,
    pub(crate) claims: Vec<&'a Standing<'a>>,
    pub(crate) sections: Vec<&'a Section>,
}

impl<'a> Part<'a> {
    pub(crate) fn new(
        section: &'a Section,
        golden: Golden,
        reruns: Option<Reruns>,
        runs: Vec<Run>,
    ) -> Result<Self> {
        let rows = section
            .claims
            .iter()
            .map(|claim| Standing::new(claim, &golden, reruns.as_ref()))
            .collect::<Result<_>>()?;
        let reruns = reruns.map(|Reruns { golden, source }| {
            let mut alternatives: Vec<&str> =
                golden.0.iter().filter_map(|line| line.0.alternative.as_deref()).collect();
            alternatives.dedup();
            format!("{} ({source}).", alternatives.join("; "))
        });
        Ok(Self { section, rows, runs, reruns, golden })
    }

    pub(crate) fn has_figure(&self) -> bool {
        self.golden.readings().any(|reading| reading.0.is_of_a_panel())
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
            place(&mut variants, |known| *known == text, || text.clone());
        }
        variants
    }

    /// Lays out the other measurements, in one table for each set of parameters.
    pub(crate) fn tables(&self) -> Vec<Table> {
        let decides =
            |key: &Key| self.rows.iter().any(|row| row.claim.key == key.clone().on_variant(false));
        let mut tables: Vec<Table> = Vec::new();
        for (key, entry) in
            self.golden.readings().filter(|(key, _)| !key.is_of_a_panel() && !decides(key))
        {
            let (quantity, (keys, cells)): (&str, (Vec<String>, Vec<String>)) =
                match &key.parameters[..] {
                    [] => ("value", (vec!["quantity".into()], vec![key.quantity.clone()])),
                    parameters => (&key.quantity, parameters.iter().cloned().unzip()),
                };
            let index = place(
                &mut tables,
                |table| table.header[..table.keys] == keys,
                || Table { header: keys.clone(), rows: Vec::new(), keys: keys.len() },
            );
            let table = &mut tables[index];
            let column = place(&mut table.header, |known| known == quantity, || quantity.into());
            let row = place(&mut table.rows, |row| row.starts_with(&cells), || cells.clone());
            table.rows.iter_mut().for_each(|row| row.resize(table.header.len(), String::new()));
            table.rows[row][column] = entry.shown();
        }
        tables
    }
}

/// The index of the item that `matches`, which is made if there is none.
fn place<T>(items: &mut Vec<T>, matches: impl Fn(&T) -> bool, make: impl FnOnce() -> T) -> usize {
    items.iter().position(matches).unwrap_or_else(|| {
        items.push(make());
        items.len() - 1
    })
}

impl Readings for Digest<'_> {
    fn reading(&self, key: &Key) -> Option<&Entry> {
        self.parts
            .iter()
            .map(|part| &part.golden)
            .chain(&self.others)
            .find_map(|golden| golden.reading(key))
    }
}

impl<'a> Digest<'a> {
    pub(crate) fn rows(&self) -> impl Iterator<Item = &Standing<'a>> {
        self.parts.iter().flat_map(|part| &part.rows)
    }

    /// The parts that judge claims.
    pub(crate) fn judged(&self) -> impl Iterator<Item = &Part<'a>> {
        self.parts.iter().filter(|part| !part.rows.is_empty())
    }

    /// Whether every claim of the paper is judged.
    pub(crate) fn is_whole(&self) -> bool {
        self.rows().count()
            == self.paper.sections.iter().map(|section| section.claims.len()).sum::<usize>()
    }

    /// The claims of each verdict, duplicates included.
    pub(crate) fn tally(&self) -> [usize; 3] {
        Verdict::ALL.map(|verdict| self.rows().filter(|row| row.verdict == verdict).count())
    }

    /// How far the verdicts can be trusted, in a sentence.
    pub(crate) fn sureness(&self) -> String {
        let distinct = || self.parts.iter().flat_map(Part::distinct);
        let [reproduced, explained, not] =
            Verdict::ALL.map(|verdict| distinct().filter(|row| row.verdict == verdict).count());
        let [fragile, fitted, bound, revised] =
            [Qualifier::Fragile, Qualifier::Fitted, Qualifier::BoundOnly, Qualifier::Revised]
                .map(|qualifier| distinct().filter(|row| row.has(qualifier)).count());
        format!(
            "Of {} distinct claims and cells, {reproduced} are reproduced, {explained} explained and {not} not reproduced. \
             {fragile} verdicts change under another fair choice of an assumption or a threshold, {fitted} involve a fitted parameter, \
             {bound} have a value that is merely no larger than the published one, and {revised} have a measure or criterion that was revised.",
            distinct().count()
        )
    }

    /// The causes of the mismatches in this report.
    pub(crate) fn causes(&self) -> Vec<Caused<'_>> {
        let caused = self.paper.causes.iter().map(|cause| {
            let has = |row: &&Standing| cause.claims.contains(&row.claim.id);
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
        let text = statement.filled(self).unwrap_or_else(|_| statement.text.clone());
        if statement.check(self).is_ok() {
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
        let unsupported = statements
            .filter_map(|statement| statement.check(self).err())
            .map(|error| format!("{error:#}"));
        let miscaused =
            self.rows().filter_map(|row| match (row.verdict, self.paper.cause_of(row.claim)) {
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
    /// How sure the cause is, and how many distinct claims it covers.
    pub(crate) fn summary(&self) -> String {
        let count = self.claims.iter().filter(|row| !row.has(Qualifier::Duplicate)).count();
        format!("{}; {count} claim{}", self.cause.evidence, if count == 1 { "" } else { "s" })
    }
}
