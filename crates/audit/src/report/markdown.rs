//! `paper/README.md`, and the headlines of the main README.

use super::files::scenario_path;
use crate::claims::Section;
use crate::criterion::Verdict;
use crate::digest::{Digest, Part};
use crate::standing::{Qualifier, Standing};

fn links<'a>(sections: impl Iterator<Item = &'a Section>, page: &str) -> String {
    let link = |section: &Section| format!("[{}]({page}#{})", section.label(), section.name);
    sections.map(link).collect::<Vec<_>>().join(", ")
}

impl Digest<'_> {
    /// The standings, the causes and the main findings, with links into the page at `page`.
    pub(crate) fn headlines(&self, page: &str) -> String {
        let mut standings: Vec<&str> = self.judged().map(Part::standing).collect();
        standings.sort_by_key(|standing| {
            (!standing.ends_with("printed"), !standing.ends_with("variant"), *standing)
        });
        standings.dedup();
        let mut text = String::new();
        for standing in standings {
            let sections =
                self.judged().filter(|part| part.standing() == standing).map(|part| part.section);
            text += &format!(
                "- **{}{}:** {}.\n",
                standing[..1].to_uppercase(),
                &standing[1..],
                links(sections, page)
            );
        }
        let causes = self.causes().into_iter().map(|caused| {
            let title = &caused.cause.statement.title;
            vec![
                format!("[{title}]({page}#causes)"),
                links(caused.sections.iter().copied(), page),
                caused.summary(),
            ]
        });
        text += &format!(
            "\n{}{}\n\n",
            table(&["Why the rest differs", "Where", "How sure"], causes),
            self.sureness()
        );
        for finding in &self.paper.findings {
            text += &format!("- **{}** {}\n", finding.title, self.say(finding));
        }
        text
    }

    pub(crate) fn markdown(&self) -> String {
        let paper = self.paper;
        let mut text = format!(
            "# {}\n\n{}, [{}]({}).\n\n{}\n## Causes\n\n",
            paper.title,
            paper.citation,
            paper.link[0],
            paper.link[1],
            self.headlines("")
        );
        for caused in self.causes() {
            let (cause, statement) = (caused.cause, &caused.cause.statement);
            text +=
                &format!("- **{}** {} (`{}`)\n", statement.title, self.say(statement), cause.id);
        }
        let verdicts = Verdict::ALL.map(|verdict| (verdict.name(), verdict.meaning()));
        let qualifiers = Qualifier::ALL.map(|qualifier| (qualifier.name(), qualifier.meaning()));
        let words = verdicts
            .into_iter()
            .chain(qualifiers)
            .map(|(name, meaning)| vec![format!("`{name}`"), meaning.into()]);
        text += &format!(
            "\n## Method\n\n{}\n\n{}\
             `cargo xtask reproduce --bless` writes this page from the [claims](claims) and the [goldens](../golden). \
             Round-off is shown as a bound. Rerun a section with `cargo xtask reproduce NAME`, or one of its runs with \
             `kovaton run paper/scenarios/FILE --out DIR`.\n\n",
            paper.method,
            table(&["Word", "Meaning"], words)
        );
        self.parts.iter().for_each(|part| text += &self.section(part));
        text.trim_end().to_owned() + "\n"
    }

    fn section(&self, part: &Part) -> String {
        let section = part.section;
        let mut paragraphs = vec![format!("## {}", section.name), format!("**{}**", section.title)];
        paragraphs.extend(section.method.iter().cloned());
        paragraphs.extend(section.results.iter().map(|result| match result.title.as_str() {
            "" => self.say(result),
            title => format!("**{title}** {}", self.say(result)),
        }));
        paragraphs.extend(
            (!section.assumes.is_empty()).then(|| format!("*Assumed:* {}", section.assumes)),
        );
        paragraphs.extend(part.reruns.iter().map(|reruns| format!("*Rerun with:* {reruns}")));
        paragraphs.extend(part.variants().iter().map(|variant| format!("*Variant:* {variant}")));
        paragraphs.extend(
            part.has_figure()
                .then(|| format!("![{}](figures/{}.png)", section.title, section.name)),
        );
        let mut text = paragraphs.join("\n\n") + "\n\n";
        // The cells of a table share their wording, which is given once above them.
        let together = |a: &Standing, b: &Standing| match a.claim.cell.is_empty() {
            true => b.claim.cell.is_empty(),
            false => a.claim.place == b.claim.place,
        };
        text.extend(part.rows.chunk_by(together).map(|group| self.claims(group)));
        text.extend(part.tables().into_iter().map(|other| table(&other.header, other.rows)));
        let links: String = part
            .runs
            .iter()
            .map(|run| format!("- [{}]({})\n", run.name(), scenario_path(run)))
            .collect();
        text + &format!("<details><summary>Scenarios</summary>\n\n{links}\n</details>\n\n")
    }

    fn claims(&self, group: &[Standing]) -> String {
        let (first, is_table) = (group[0].claim, !group[0].claim.cell.is_empty());
        let mut notes: Vec<&str> = Vec::new();
        for claim in group.iter().map(|row| row.claim).filter(|_| is_table) {
            for note in std::iter::once(&claim.reason).chain(&claim.revised) {
                notes.extend((!notes.contains(&note.as_str())).then_some(note.as_str()));
            }
        }
        let lead = if is_table {
            format!("{}. {} {}\n\n", first.place, first.measure, notes.join(" "))
        } else {
            String::new()
        };
        let rows = group.iter().map(|row| {
            let claim = row.claim;
            let measured =
                row.shown().into_iter().zip(["", "variant: "]).filter_map(|(shown, label)| {
                    let (value, range) = shown?;
                    Some(range.map_or(format!("{label}{value}"), |range| {
                        format!("{label}{value} (reruns: {range})")
                    }))
                });
            let (what, criterion) = match is_table {
                true => (claim.text.clone(), claim.criterion.to_string()),
                false => (
                    format!("{} ({}; `{}`)", claim.text, claim.place, claim.id),
                    format!("{}<br>**{}**. {}", claim.measure, claim.criterion, claim.reason),
                ),
            };
            let mut verdict = vec![format!("`{}`", row.verdict.name())];
            verdict.extend(self.paper.cause_of(claim).map(|cause| format!("cause: {}", cause.id)));
            verdict.extend(row.qualifiers.iter().map(|(qualifier, ground)| match qualifier {
                Qualifier::Fragile => format!("`fragile`: {ground}"),
                Qualifier::Revised if !is_table => format!("`revised`: {ground}"),
                Qualifier::Fitted if claim.fitted.is_some() => format!("`fitted`: {ground}"),
                _ => format!("`{}`", qualifier.name()),
            }));
            vec![
                what,
                claim.published.clone(),
                measured.collect::<Vec<_>>().join("<br>"),
                criterion,
                verdict.join("<br>"),
            ]
        });
        lead + &table(&["Claim", "Published", "Measured", "Criterion", "Verdict"], rows)
    }
}

fn table(header: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let line = |cells: Vec<&str>| {
        format!(
            "| {} |\n",
            cells.iter().map(|cell| cell.replace('|', "\\|")).collect::<Vec<_>>().join(" | ")
        )
    };
    let body: String =
        rows.into_iter().map(|row| line(row.iter().map(String::as_str).collect())).collect();
    format!(
        "{}{}|\n{body}\n",
        line(header.iter().map(AsRef::as_ref).collect()),
        "|---".repeat(header.len())
    )
}
