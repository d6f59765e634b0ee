//! What holds for a whole paper, read from `paper/claims/paper.toml`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::claims::{Claim, Section, Variant};
use crate::headline::Headline;
use crate::statement::Statement;

const FORMAT: u32 = 4;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Paper {
    format: u32,
    pub(crate) title: String,
    pub(crate) citation: String,
    /// The name and the address of the paper.
    pub(crate) link: [String; 2],
    /// The paragraphs with which the report starts.
    pub(crate) opening: Vec<String>,
    /// The experiment whose picture is on the first page.
    pub(crate) cover: String,
    pub(crate) method: Vec<String>,
    pub(crate) references: Vec<String>,
    #[serde(rename = "headline")]
    pub(crate) headlines: Vec<Headline>,
    pub(crate) conclusion: Vec<Statement>,
    pub(crate) related_work: Vec<String>,
    #[serde(rename = "chapter")]
    pub(crate) chapters: Vec<Chapter>,
    #[serde(rename = "cause")]
    pub(crate) causes: Vec<Cause>,
    #[serde(rename = "variant")]
    variants: BTreeMap<String, Variant>,
    #[serde(skip)]
    pub(crate) sections: Vec<Section>,
}

/// Experiments that tell one story.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Chapter {
    pub(crate) title: String,
    pub(crate) text: String,
    pub(crate) experiments: Vec<String>,
    /// An appendix follows the references. It is folded away, and is not printed.
    #[serde(default)]
    pub(crate) appendix: bool,
}

/// Why some claims do not reproduce as printed.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Cause {
    pub(crate) id: String,
    /// How sure it is, in a few words.
    pub(crate) evidence: String,
    /// Whether its claims are such that no run could decide them. They are counted apart.
    #[serde(default)]
    pub(crate) apart: bool,
    pub(crate) statement: Statement,
    claims: Vec<String>,
}

fn read<T: DeserializeOwned>(folder: &Path, name: &str) -> Result<T> {
    let parse = || {
        anyhow::Ok(toml::from_str(&std::fs::read_to_string(folder.join(format!("{name}.toml")))?)?)
    };
    parse().with_context(|| format!("paper/claims/{name}.toml"))
}

impl Paper {
    pub(crate) fn read<'a>(folder: &Path, sections: impl Iterator<Item = &'a str>) -> Result<Self> {
        let mut paper: Self = read(folder, "paper")?;
        ensure!(paper.format == FORMAT, "unknown format {}", paper.format);
        for name in sections {
            let mut section: Section = read(folder, name)?;
            section.name = name.into();
            section.complete(&paper.variants)?;
            paper.sections.push(section);
        }
        paper.check_names()?;
        paper.check_revisions()?;
        Ok(paper)
    }

    fn check_names(&self) -> Result<()> {
        let mut ids = BTreeSet::new();
        for claim in self.claims() {
            ensure!(ids.insert(&claim.id), "two claims have the id {}", claim.id);
            let causes = self.causes.iter().filter(|cause| cause.has(claim));
            ensure!(causes.count() < 2, "{} has two causes", claim.id);
        }
        for name in self.causes.iter().flat_map(|cause| &cause.claims) {
            let known = self.claims().any(|claim| claim.is_named(name));
            ensure!(known, "a cause names {name}, which is no claim");
        }
        let told = self.chapters.iter().flat_map(|chapter| &chapter.experiments);
        let placed: Vec<&String> = told.chain([&self.cover]).collect();
        placed.iter().try_for_each(|name| self.section(name).map(drop))?;
        for Section { name, manual, .. } in &self.sections {
            let places = placed.iter().filter(|placed| **placed == name).count();
            let places = places + usize::from(manual.is_some());
            ensure!(places == 1, "{name} must be in one chapter or the manual, and is in {places}");
        }
        Ok(())
    }

    fn check_revisions(&self) -> Result<()> {
        let of_variants = self.variants.values().map(|variant| &variant.revised);
        for revision in self.claims().map(|claim| &claim.revised).chain(of_variants).flatten() {
            ensure!(!revision.contains(". "), "a revision is one sentence, unlike “{revision}”");
        }
        Ok(())
    }

    pub(crate) fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.sections.iter().flat_map(|section| &section.claims)
    }

    pub(crate) fn section(&self, name: &str) -> Result<&Section> {
        self.sections
            .iter()
            .find(|section| section.name == name)
            .with_context(|| format!("there are no claims for {name}"))
    }

    pub(crate) fn cause_of(&self, claim: &Claim) -> Option<&Cause> {
        self.causes.iter().find(|cause| cause.has(claim))
    }
}

impl Cause {
    pub(crate) fn has(&self, claim: &Claim) -> bool {
        self.claims.iter().any(|name| claim.is_named(name))
    }
}
