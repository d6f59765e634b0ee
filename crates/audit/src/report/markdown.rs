//! `paper/README.md`, the headlines of the main README, and the sections of the manual.

use super::files::scenario_path;
use super::tables::Table;
use crate::claims::Section;
use crate::digest::{Digest, Part, Told};
use crate::standing::{Class, Qualifier, Standing};
use crate::statement::Statement;
use crate::trial::Trial;

/// A square in the colour of each class.
const SQUARES: [&str; 4] = ["🟩", "🟨", "🟥", "⬜"];

impl Digest<'_> {
    /// The headlines, as a list.
    pub(crate) fn headlines(&self) -> String {
        let statements = self.paper.headlines.iter().map(|headline| &headline.statement);
        statements.map(|statement| format!("- {}\n", self.stated(statement))).collect()
    }

    /// A section for a page in `docs/`.
    pub(crate) fn for_manual(&self, part: &Part) -> String {
        let mut blocks = Vec::from_iter(figure(part.section, "../paper/figures"));
        blocks.extend(self.prose(part.section));
        joined(&blocks) + "\n"
    }

    pub(crate) fn markdown(&self) -> String {
        let paper = self.paper;
        let [name, address] = &paper.link;
        let mut blocks = vec![
            format!("# {}", paper.title),
            format!("{}, [{name}]({address}) [1].", paper.citation),
        ];
        blocks.extend(paper.opening.iter().cloned());
        blocks.push(self.headlines());
        blocks.extend(self.part(&paper.cover).and_then(|cover| figure(cover.section, "figures")));
        blocks.push(self.verdicts());
        blocks.push("## Method".into());
        blocks.extend(paper.method.iter().cloned());
        blocks.push(self.words());
        blocks.push(
            "`cargo xtask reproduce --bless` writes this page from the [claims](claims) and the [goldens](../golden). \
             Rerun a section with `cargo xtask reproduce NAME`, or one of its runs with \
             `kovaton run paper/scenarios/FILE --out DIR`."
                .into(),
        );
        let [leading, judging, appendices] = self.chapters();
        blocks.extend(leading.iter().flat_map(|told| self.chapter(told)));
        blocks.extend(self.cause_blocks());
        blocks.extend(judging.iter().flat_map(|told| self.chapter(told)));
        blocks.push("## Conclusion".into());
        blocks.extend(paper.conclusion.iter().map(|statement| self.stated(statement)));
        blocks.push("## Related work".into());
        blocks.extend(paper.related_work.iter().cloned());
        blocks.push("## References".into());
        let references = paper.references.iter().zip(1..);
        blocks.push(references.map(|(text, number)| format!("{number}. {text}\n")).collect());
        blocks.extend(appendices.iter().flat_map(|told| self.chapter(told)));
        joined(&blocks) + "\n"
    }

    fn cause_blocks(&self) -> Vec<String> {
        let mut blocks = vec!["## Why some claims differ".into()];
        for caused in self.causes() {
            let links: Vec<String> = (caused.sections.iter())
                .map(|section| format!("[{}](#{})", section.label(), section.name))
                .collect();
            let text = self.stated(&caused.cause.statement);
            let (id, summary) = (&caused.cause.id, caused.summary());
            blocks.push(format!("{text} (`{id}`: {summary} in {}.)", links.join(", ")));
        }
        blocks
    }

    fn chapter(&self, (chapter, parts): &Told) -> Vec<String> {
        let opening = [format!("## {}", chapter.title), chapter.text.clone()];
        opening.into_iter().chain(parts.iter().flat_map(|part| self.section(part))).collect()
    }

    /// The method and the results of a section.
    fn prose(&self, section: &Section) -> Vec<String> {
        let mut blocks = section.method.clone();
        for result in &section.results {
            blocks.push(self.stated(result));
            blocks.extend(self.table_of(result).map(set));
        }
        blocks
    }

    fn stated(&self, statement: &Statement) -> String {
        match statement.title.as_str() {
            "" => self.say(statement),
            title => format!("**{title}** {}", self.say(statement)),
        }
    }

    fn verdicts(&self) -> String {
        let key = SQUARES
            .iter()
            .zip(Class::ALL)
            .map(|(square, class)| format!("{square} {}", class.name()));
        let rows = self.judged().map(|part| {
            let bar = SQUARES.iter().zip(part.counts()).map(|(square, count)| square.repeat(count));
            vec![format!("[{}](#{})", part.section.title, part.section.name), bar.collect()]
        });
        table(&["", &key.collect::<Vec<_>>().join(", ")], rows)
    }

    fn words(&self) -> String {
        let classes = Class::ALL.into_iter().zip(self.counts());
        let classes = classes.map(|(class, count)| (class.name(), count, class.meaning()));
        let qualifiers = Qualifier::ALL.map(|word| (word.name(), self.count(word), word.meaning()));
        let rows = classes.chain(qualifiers).map(|(name, count, meaning)| {
            vec![format!("`{name}`"), count.to_string(), meaning.into()]
        });
        table(&["Word", "Claims", "Meaning"], rows)
    }

    fn section(&self, part: &Part) -> Vec<String> {
        let section = part.section;
        let mut blocks = vec![format!("### <a id=\"{}\"></a>{}", section.name, section.title)];
        blocks.extend(figure(section, "figures"));
        blocks.extend(self.prose(section));
        blocks.extend(part.table_of_findings().map(set));
        blocks.extend(part.stored_note().map(|note| format!("*{note}*")));
        if !part.rows.is_empty() {
            let header = ["Claim", "Published", "Ours", "Verdict"];
            blocks.push(folded("Claims", &[table(&header, part.rows.iter().map(claim))]));
        }
        let notes = part.notes().into_iter().map(|(heading, text)| format!("*{heading}:* {text}"));
        let mut rest: Vec<String> = notes.collect();
        rest.extend(part.reruns.iter().map(|reruns| format!("*Rerun with:* {reruns}")));
        rest.extend(part.tables().into_iter().map(set));
        let link = |run: &Trial| format!("- [{}]({})\n", run.name(), scenario_path(run));
        rest.push(part.runs.iter().map(link).collect());
        blocks.push(folded("Assumptions, other measurements and scenarios", &rest));
        blocks
    }
}

fn claim(row: &Standing) -> Vec<String> {
    let claim = row.claim;
    let grounds: String = row
        .grounds()
        .iter()
        .map(|(heading, ground)| format!("<br>*{heading}:* {ground}"))
        .collect();
    let mut verdict = vec![format!("`{}`", row.class().name())];
    verdict.extend(row.qualifiers.iter().map(|(qualifier, _)| format!("`{}`", qualifier.name())));
    verdict.extend(row.cause.map(|cause| format!("cause: {}", cause.id)));
    vec![
        format!(
            "<details><summary>{}</summary>{}. `{}`{grounds}</details>",
            claim.text, claim.place, claim.id
        ),
        claim.published.clone(),
        row.shown(),
        verdict.join(" "),
    ]
}

fn set(cells: Table) -> String {
    table(&cells.header, cells.rows)
}

fn figure(section: &Section, folder: &str) -> Option<String> {
    let caption = section.caption.as_ref()?;
    Some(format!("![{}]({folder}/{}.png)\n\n*{caption}*", section.title, section.name))
}

fn folded(summary: &str, blocks: &[String]) -> String {
    format!("<details><summary>{summary}</summary>\n\n{}\n\n</details>", joined(blocks))
}

fn joined(blocks: &[String]) -> String {
    blocks.iter().map(|block| block.trim_end()).collect::<Vec<_>>().join("\n\n")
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
        "{}{}|\n{body}",
        line(header.iter().map(AsRef::as_ref).collect()),
        "|---".repeat(header.len())
    )
}
