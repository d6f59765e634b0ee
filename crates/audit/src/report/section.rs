//! One experiment on the page: its results, its picture and its claims.

use std::path::Path;

use anyhow::Result;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::{Markup, html};

use super::files::{scenario_path, scenario_text};
use super::prose::{paragraphs, statement};
use crate::audit::Outcome;
use crate::digest::{Digest, Part};
use crate::standing::{Class, Qualifier, Standing};

pub(super) fn section(
    digest: &Digest,
    part: &Part,
    outcome: &Outcome,
    out: &Path,
) -> Result<Markup> {
    let section = part.section;
    let (cells, sentences): (Vec<_>, Vec<_>) =
        part.rows.iter().partition(|row| !row.claim.cell.is_empty());
    Ok(html! {
        section id=(section.name) {
            h3 { span { (section.title) } @if !part.rows.is_empty() { (bar(part.counts())) } }
            (paragraphs(&section.method)?)
            @for result in &section.results { p { (statement(digest, result)) } }
            (figure(outcome))
            @if !sentences.is_empty() { (claims(&sentences, outcome, out)) }
            @if !cells.is_empty() {
                // A picture of the cells stands in for them.
                details.cells open[section.panels.is_empty()] {
                    summary { "The " (cells.len()) " cells" } (claims(&cells, outcome, out))
                }
            }
            details { summary { "Assumptions, other measurements and scenarios" } (background(part)) }
        }
    })
}

/// The count of each class, as parts of a coloured bar.
pub(super) fn bar(counts: [usize; 4]) -> Markup {
    html! {
        span.bar { @for (class, count) in Class::ALL.into_iter().zip(counts).filter(|part| part.1 > 0) {
            span class=(class.name()) style={ "flex:" (count) } title={ (count) " " (class.name()) } { (count) }
        } }
    }
}

pub(super) fn figure(outcome: &Outcome) -> Markup {
    html! {
        @if let Some(((_, png), caption)) = outcome.pictures.as_ref().zip(outcome.section.caption.as_ref()) {
            figure {
                img alt=(outcome.section.title) src={ "data:image/png;base64," (STANDARD.encode(png)) };
                figcaption { (caption) }
            }
        }
    }
}

fn claims(rows: &[&Standing], outcome: &Outcome, out: &Path) -> Markup {
    html! {
        div.claims {
            div.head { span { "Claim" } span { "Published" } span { "Ours" } span { "Verdict" } }
            @for row in rows { (claim(row, outcome, out)) }
        }
    }
}

fn claim(row: &Standing, outcome: &Outcome, out: &Path) -> Markup {
    let claim = row.claim;
    let class = row.class().name();
    let (printed, variant) = row.shown();
    html! {
        details id=(claim.id) class={ "claim " (class) @if row.has(Qualifier::Fragile) { " fragile" } } {
            summary {
                span { (claim.text) }
                span data-label="Published" { (claim.published) }
                span data-label="Ours" {
                    (printed) @if let Some(variant) = variant { "; variant " (variant) }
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
            @for run in outcome.measured(claim).into_iter().flatten().flat_map(|found| &found.runs) {
                pre { "kovaton run " (out.join(scenario_path(run)).display()) " --out check --force" }
            }
        }
    }
}

fn background(part: &Part) -> Markup {
    let section = part.section;
    html! {
        @if !section.assumes.is_empty() { p { em { "Assumed: " } (section.assumes) } }
        @if let Some(reruns) = &part.reruns { p { em { "Rerun with: " } (reruns) } }
        @for table in part.tables() {
            div.scroll { table {
                thead { tr { @for name in &table.header { th { (name) } } } }
                tbody { @for row in &table.rows { tr { @for cell in row { td { (cell) } } } } }
            } }
        }
        pre { "cargo xtask reproduce " (section.name) }
        @for run in &part.runs { details { summary { (run.name()) } pre { (scenario_text(run)) } } }
    }
}
