//! `paper/README.md`, and the headlines of the main README.

use super::files::scenario_path;
use crate::claims::Section;
use crate::digest::{Digest, Part};
use crate::standing::{Class, Qualifier, Standing};
use crate::statement::Statement;
use crate::trial::Trial;

/// A square in the colour of each class.
const SQUARES: [&str; 4] = ["🟩", "🟨", "🟥", "⬜"];

impl Digest<'_> {
    /// The main findings.
    pub(crate) fn headlines(&self) -> String {
        self.paper.findings.iter().map(|finding| format!("- {}\n", self.stated(finding))).collect()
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
        blocks.extend(self.part(&paper.cover).and_then(|cover| figure(cover.section)));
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
        blocks.push("## Why some claims differ".into());
        for caused in self.causes() {
            let links: Vec<String> = (caused.sections.iter())
                .map(|section| format!("[{}](#{})", section.label(), section.name))
                .collect();
            let text = self.stated(&caused.cause.statement);
            let (id, summary) = (&caused.cause.id, caused.summary());
            blocks.push(format!("{text} (`{id}`: {summary} in {}.)", links.join(", ")));
        }
        for (chapter, parts) in self.chapters() {
            blocks.extend([format!("## {}", chapter.title), chapter.text.clone()]);
            blocks.extend(parts.into_iter().flat_map(|part| self.section(part)));
        }
        blocks.push("## References".into());
        let references = paper.references.iter().zip(1..);
        blocks.push(references.map(|(text, number)| format!("{number}. {text}\n")).collect());
        joined(&blocks) + "\n"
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
        blocks.extend(section.method.iter().cloned());
        blocks.extend(section.results.iter().map(|result| self.stated(result)));
        blocks.extend(figure(section));
        if !part.rows.is_empty() {
            let header = ["Claim", "Published", "Ours", "Verdict"];
            blocks.push(folded("Claims", &[table(&header, part.rows.iter().map(claim))]));
        }
        let mut rest = Vec::new();
        rest.extend(
            (!section.assumes.is_empty()).then(|| format!("*Assumed:* {}", section.assumes)),
        );
        rest.extend(part.reruns.iter().map(|reruns| format!("*Rerun with:* {reruns}")));
        rest.extend(part.variants().iter().map(|variant| format!("*Variant:* {variant}")));
        rest.extend(part.tables().into_iter().map(|other| table(&other.header, other.rows)));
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
    let (printed, variant) = row.shown();
    let mut verdict = vec![format!("`{}`", row.class().name())];
    verdict.extend(row.qualifiers.iter().map(|own| format!("`{}`", own.0.name())));
    verdict.extend(row.cause.map(|cause| format!("cause: {}", cause.id)));
    vec![
        format!(
            "<details><summary>{}</summary>{}. `{}`{grounds}</details>",
            claim.text, claim.place, claim.id
        ),
        claim.published.clone(),
        variant.map_or(printed.clone(), |variant| format!("{printed}; variant {variant}")),
        verdict.join(" "),
    ]
}

fn figure(section: &Section) -> Option<String> {
    let caption = section.caption.as_ref()?;
    Some(format!("![{}](figures/{}.png)\n\n*{caption}*", section.title, section.name))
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
