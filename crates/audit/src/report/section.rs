//! One experiment on the page: its results, its picture and its claims.

use anyhow::Result;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::{Markup, html};

use super::Report;
use super::files::{scenario_path, scenario_text};
use super::prose::{paragraphs, statement};
use super::tables::Table;
use crate::claims::Section;
use crate::digest::{Digest, Part};
use crate::standing::{Class, Qualifier, Standing};

pub(super) fn section(report: &Report, part: &Part) -> Result<Markup> {
    let (digest, section) = (report.digest, part.section);
    let (cells, sentences): (Vec<_>, Vec<_>) =
        part.rows.iter().partition(|row| !row.claim.cell.is_empty());
    Ok(html! {
        section id=(section.name) {
            h3 { span { (section.title) } @if !part.rows.is_empty() { (bar(digest, part)) } }
            (figure(report, section))
            (paragraphs(&section.method)?)
            @for result in &section.results {
                p { (statement(digest, result)) }
                @if let Some(cells) = digest.table_of(result) { (table(&cells)) }
            }
            @if let Some(cells) = part.table_of_findings() { (table(&cells)) }
            @if !sentences.is_empty() { (claims(&sentences, section, report)) }
            @if !cells.is_empty() {
                // A picture of the cells stands in for them.
                details.cells open[section.panels.is_empty()] {
                    summary { "The " (cells.len()) " cells" } (claims(&cells, section, report))
                }
            }
            p.small {
                @for (heading, text) in part.notes() { em { (heading) ": " } (text) " " }
                @if let Some(note) = part.stored_note() { em.stored { (note) } }
            }
            details { summary { "Other measurements, and scenarios" } (background(part)) }
        }
    })
}

/// The count of each class, as parts of a coloured bar. A claim has the same length in every bar.
pub(super) fn bar(digest: &Digest, part: &Part) -> Markup {
    let longest = digest.judged().map(|part| part.distinct().count()).max().unwrap_or(1);
    html! {
        span.bar { @for (class, count) in Class::ALL.into_iter().zip(part.counts()).filter(|part| part.1 > 0) {
            @let width = format!("width:{:.1}%", 100.0 * count as f64 / longest as f64);
            span class=(class.name()) style=(width) title={ (count) " " (class.name()) } { (count) }
        } }
    }
}

pub(super) fn figure(report: &Report, section: &Section) -> Markup {
    html! {
        @if let Some((png, caption)) = report.pictures.get(section.name.as_str()).zip(section.caption.as_ref()) {
            figure {
                img alt=(section.title) src={ "data:image/png;base64," (STANDARD.encode(png)) };
                figcaption { (caption) }
            }
        }
    }
}

fn table(cells: &Table) -> Markup {
    html! {
        div.scroll { table {
            thead { tr { @for name in &cells.header { th { (name) } } } }
            tbody { @for row in &cells.rows { tr { @for cell in row { td { (cell) } } } } }
        } }
    }
}

fn claims(rows: &[&Standing], section: &Section, report: &Report) -> Markup {
    html! {
        div.claims {
            div.head { span { "Claim" } span { "Published" } span { "Ours" } span { "Verdict" } }
            @for row in rows { (claim(row, section, report)) }
        }
    }
}

fn claim(row: &Standing, section: &Section, report: &Report) -> Markup {
    let claim = row.claim;
    let class = row.class().name();
    let measured = report.audit.outcome(&section.name).map(|outcome| outcome.measured(claim));
    html! {
        details id=(claim.id) class={ "claim " (class) @if row.has(Qualifier::Fragile) { " fragile" } } {
            summary {
                span { (claim.text) }
                span data-label="Published" { (claim.published) }
                span data-label="Ours" {
                    (row.shown())
                    @if claim.cell.is_empty() { " " span.needs { "(needs: " (claim.criterion) ")" } }
                }
                span {
                    span class={ "verdict " (class) } { (class) }
                    @for (qualifier, _) in &row.qualifiers { " " span.qualifier { (qualifier.name()) } }
                }
            }
            p { (claim.place) ". " code { (claim.id) } }
            @if let Some(cause) = row.cause {
                p { em { "cause: " } a href={ "#cause-" (cause.id) } { (cause.statement.title) } }
            }
            @if let Some((_, variant)) = &row.variant { p { em { "variant: " } (variant.text) } }
            @for (heading, ground) in row.grounds() { p { em { (heading) ": " } (ground) } }
            @for run in measured.into_iter().flatten().flatten().flat_map(|found| &found.runs) {
                pre { "kovaton run " (report.out.join(scenario_path(run)).display()) " --out check --force" }
            }
        }
    }
}

fn background(part: &Part) -> Markup {
    let section = part.section;
    html! {
        @if let Some(reruns) = &part.reruns { p { em { "Rerun with: " } (reruns) } }
        @for cells in part.tables() { (table(&cells)) }
        pre { "cargo xtask reproduce " (section.name) }
        @for run in &part.runs { details { summary { (run.name()) } pre { (scenario_text(run)) } } }
    }
}
