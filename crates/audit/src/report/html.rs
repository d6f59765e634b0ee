//! `index.html`: one file that needs no network and no script.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::data::Provenance;
use super::files::{scenario_path, scenario_text};
use crate::audit::{Audit, Outcome};
use crate::criterion::Verdict;
use crate::digest::{Digest, Part};
use crate::standing::{Qualifier, Standing};
use crate::statement::Statement;

pub(super) fn page(audit: &Audit, digest: &Digest, provenance: &Provenance, out: &Path) -> String {
    let (paper, has_claims) = (digest.paper, digest.judged().next().is_some());
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (paper.title) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { (paper.title) }
                p { (paper.citation) ", " a href=(paper.link[1]) { (paper.link[0]) } "." }
                @if !digest.is_whole() { p.partial { "This is a part of the report. Numbers that it quotes from other experiments come from their goldens." } }
                @if has_claims { (overview(digest)) }
                nav { @for part in &digest.parts { a href={ "#" (part.section.name) } { (part.section.name) } " " } }
                @if has_claims {
                    form.filter {
                        "Show: "
                        label { input type="radio" name="verdict" value="all" checked; "all" }
                        @for word in Verdict::ALL.map(Verdict::name).into_iter().chain(["fragile"]) {
                            label { input type="radio" name="verdict" value=(word); (word) }
                        }
                    }
                }
                @for (part, outcome) in digest.parts.iter().zip(&audit.outcomes) { (section(digest, part, outcome, out)) }
                footer.small {
                    "Commit " code { (provenance.commit) } @if provenance.dirty { " with uncommitted changes" } @else { ", clean" }
                    "; " (provenance.compiler) "; vector path " (provenance.simd) "."
                }
            }
        }
    };
    page.into_string()
}

fn statement(digest: &Digest, statement: &Statement) -> Markup {
    html! { @if !statement.title.is_empty() { strong { (statement.title) } " " } (digest.say(statement)) }
}

fn overview(digest: &Digest) -> Markup {
    let causes = digest.causes();
    html! {
        table.standings {
            thead { tr { th { "Table or figure" } th { "Standing" } th { "Causes" } } }
            tbody { @for part in digest.judged() { tr {
                td { a href={ "#" (part.section.name) } { (part.section.title) } }
                td { (part.standing()) }
                td { @for caused in causes.iter().filter(|caused| caused.sections.iter().any(|section| section.name == part.section.name)) {
                    a.cause href={ "#cause-" (caused.cause.id) } { (caused.cause.id) } " "
                } }
            } } }
        }
        p { (digest.sureness()) }
        @if !causes.is_empty() { h2 { "Causes" } }
        ul.findings { @for caused in &causes {
            li id={ "cause-" (caused.cause.id) } {
                (statement(digest, &caused.cause.statement))
                " " span.small { "(" code { (caused.cause.id) } ". " (caused.summary()) ".)" }
            }
        } }
        @if digest.is_whole() {
            h2 { "Main findings" }
            ul.findings { @for finding in &digest.paper.findings { li { (statement(digest, finding)) } } }
        }
        h2 { "Method" }
        p.small { (digest.paper.method) }
        ul.words.small {
            @for verdict in Verdict::ALL { li class=(verdict.name()) { span.verdict { (verdict.name()) } " " (verdict.meaning()) } }
            @for qualifier in Qualifier::ALL { li { span.qualifier { (qualifier.name()) } " " (qualifier.meaning()) } }
        }
    }
}

fn section(digest: &Digest, part: &Part, outcome: &Outcome, out: &Path) -> Markup {
    let section = part.section;
    html! {
        section id=(section.name) {
            h2 { (section.title) }
            @for paragraph in &section.method { p { (paragraph) } }
            @for result in &section.results { p { (statement(digest, result)) } }
            @if !section.assumes.is_empty() { p { em { "Assumed: " } (section.assumes) } }
            @if let Some(reruns) = &part.reruns { p { em { "Rerun with: " } (reruns) } }
            @for variant in part.variants() { p { em { "Variant: " } (variant) } }
            @if let Some((_, png)) = &outcome.pictures {
                img alt=(section.title) src={ "data:image/png;base64," (STANDARD.encode(png)) };
            }
            @if !part.rows.is_empty() {
                table.claims {
                    thead { tr { th { "Claim" } th { "Published" } th { "Measured" } th { "Criterion" } th { "Verdict" } } }
                    @for row in &part.rows { (claim(digest, row, outcome, out)) }
                }
            }
            @for table in part.tables() {
                div.scroll { table {
                    thead { tr { @for name in &table.header { th { (name) } } } }
                    tbody { @for row in &table.rows { tr { @for cell in row { td { (cell) } } } } }
                } }
            }
            p.small { "Rerun: " code { "cargo xtask reproduce " (section.name) } }
            details {
                summary { "Scenarios (" (part.runs.len()) ")" }
                @for run in &part.runs { details { summary { (run.name()) } pre { (scenario_text(run)) } } }
            }
        }
    }
}

fn claim(digest: &Digest, row: &Standing, outcome: &Outcome, out: &Path) -> Markup {
    let Standing { claim, verdict, .. } = row;
    let reasons = html! {
        @if !claim.cell.is_empty() { (claim.measure) " " }
        em { "Why this criterion: " } (claim.reason)
        @for (qualifier, ground) in &row.qualifiers { " " em { (qualifier.name()) ": " } (ground) }
    };
    html! {
        tbody id=(claim.id) class={ "claim " (verdict.name()) @if row.has(Qualifier::Fragile) { " fragile" } } {
            tr {
                td { (claim.text) }
                td data-label="Published" { (claim.published) }
                td data-label="Measured" {
                    @for (shown, label) in row.shown().into_iter().zip(["", "variant: "]) {
                        @if let Some((value, range)) = shown {
                            div { (label) b { (value) } @if let Some(range) = range { " " span.small { "(reruns: " (range) ")" } } }
                        }
                    }
                    @if claim.cell.is_empty() { div.small { (claim.measure) } }
                }
                td data-label="Criterion" { (claim.criterion) }
                td {
                    span.verdict { (verdict.name()) }
                    @for (qualifier, _) in &row.qualifiers { " " span.qualifier { (qualifier.name()) } }
                    @if let Some(cause) = digest.paper.cause_of(claim) { " " a.cause href={ "#cause-" (cause.id) } { (cause.id) } }
                }
            }
            tr.why { td colspan="5" {
                // A closed <details> stays closed on paper, so print has its own copy.
                div.printed.small { (claim.place) ". " (reasons) }
                details {
                    summary { (claim.place) }
                    p { (reasons) }
                    @for run in outcome.measured(claim).into_iter().flatten().flat_map(|found| &found.runs) {
                        pre { "kovaton run " (out.join(scenario_path(run)).display()) " --out check --force" }
                    }
                    p { code { (claim.id) } }
                }
            } }
        }
    }
}
