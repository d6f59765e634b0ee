//! `paper/README.md`, and the headlines of the main README.

use anyhow::Result;

use super::{CITATION, Digest, LINK, METHOD, Part, TITLE, meaning, scenario_path};
use crate::claims::Verdict;

impl Digest<'_> {
    /// The tally and the main findings, with links into the page at `page`.
    pub(crate) fn headlines(&self, page: &str) -> Result<String> {
        let rows = Verdict::ALL.into_iter().zip(self.tally()).map(|(verdict, count)| {
            vec![format!("`{}`", verdict.name()), count.to_string(), meaning(verdict).into()]
        });
        let mut text = table(&["Verdict", "Claims", "Meaning"], rows);
        for finding in &self.paper.findings {
            let links: Vec<String> =
                finding.sections.iter().map(|name| format!("[{name}]({page}#{name})")).collect();
            text += &format!(
                "- **{}** {} ({})\n",
                finding.title,
                self.fill(&finding.text)?,
                links.join(", ")
            );
        }
        Ok(text)
    }

    pub(crate) fn markdown(&self) -> Result<String> {
        let mut text = format!(
            "# {TITLE}\n\n{CITATION}, [arXiv:1208.3514]({LINK}).\n\n{METHOD}\n\n\
             `cargo xtask reproduce --bless` writes this page from [claims.toml](claims.toml) and the [goldens](../golden). \
             Round-off is shown as a bound. Rerun a section with `cargo xtask reproduce NAME`, or one of its runs with \
             `kovaton run paper/scenarios/FILE --out DIR`.\n\n{}\n",
            self.headlines("")?
        );
        for part in &self.parts {
            let section = part.section;
            text += &format!("## {}\n\n**{}**\n\n", section.name, section.title);
            for paragraph in &section.text {
                text += &format!("{}\n\n", self.fill(paragraph)?);
            }
            if !section.assumes.is_empty() {
                text += &format!("*Assumed:* {}\n\n", section.assumes);
            }
            if part.has_figure {
                text += &format!("![{}](figures/{}.png)\n\n", section.title, section.name);
            }
            text += &claims(part);
            text.extend(part.tables().into_iter().map(|other| table(&other.header, other.rows)));
            let links: String = part
                .runs
                .iter()
                .map(|run| format!("- [{}]({})\n", run.name(), scenario_path(run)))
                .collect();
            text += &format!("<details><summary>Scenarios</summary>\n\n{links}\n</details>\n\n");
        }
        Ok(text.trim_end().to_owned() + "\n")
    }
}

fn claims(part: &Part) -> String {
    let mut text = String::new();
    // The cells of a table share their wording, which is given once above them.
    for group in part.rows.chunk_by(|a, b| {
        if a.0.cell.is_empty() { b.0.cell.is_empty() } else { a.0.place == b.0.place }
    }) {
        let (first, is_table) = (group[0].0, !group[0].0.cell.is_empty());
        if is_table {
            text += &format!("{}. {} {}\n\n", first.place, first.measure, first.reason);
        }
        let rows = group.iter().map(|&(claim, verdict)| {
            let (printed, variant) = part.measured(claim);
            let measured =
                variant.map_or(printed.into(), |variant| format!("{printed}; variant: {variant}"));
            let (what, criterion) = match is_table {
                true => (claim.text.clone(), claim.criterion.to_string()),
                false => (
                    format!("{} ({}; `{}`)", claim.text, claim.place, claim.id),
                    format!("{}<br>**{}**. {}", claim.measure, claim.criterion, claim.reason),
                ),
            };
            vec![
                what,
                claim.published.clone(),
                measured,
                criterion,
                format!("`{}`", verdict.name()),
            ]
        });
        text += &table(&["Claim", "Published", "Measured", "Criterion", "Verdict"], rows);
    }
    text + &part
        .variants()
        .iter()
        .map(|variant| format!("*Variant:* {variant}\n\n"))
        .collect::<String>()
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
