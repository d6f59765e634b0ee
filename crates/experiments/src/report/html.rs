//! `index.html`: one file that needs no network and no script.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::{
    CITATION, Digest, LINK, METHOD, Part, Provenance, TITLE, meaning, scenario_path, scenario_text,
};
use crate::audit::{Audit, Judgement, Outcome};
use crate::claims::Verdict;

pub(super) fn page(audit: &Audit, digest: &Digest, provenance: &Provenance, out: &Path) -> String {
    let (tally, all) = (
        digest.tally(),
        audit.paper.sections.iter().map(|section| section.claims.len()).sum::<usize>(),
    );
    let judged: usize = tally.iter().sum();
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (TITLE) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { (TITLE) }
                p { (CITATION) ", " a href=(LINK) { "arXiv:1208.3514" } "." }
                @if judged < all { p.partial { "This is a part of the report: " (judged) " of " (all) " claims." } }
                ul.tally {
                    @for (verdict, count) in Verdict::ALL.into_iter().zip(tally) {
                        li class=(verdict.name()) { b { (count) } " " strong { (verdict.name()) } br; (meaning(verdict)) }
                    }
                }
                h2 { "Main findings" }
                ul.findings {
                    @for finding in &audit.paper.findings {
                        @if let Ok(text) = digest.fill(&finding.text) {
                            li { strong { (finding.title) } " " (text) @for name in &finding.sections { " " a href={ "#" (name) } { (name) } } }
                        }
                    }
                }
                p.small { (METHOD) }
                nav { @for part in &digest.parts { a href={ "#" (part.section.name) } { (part.section.name) } " " } }
                form.filter {
                    "Show: "
                    label { input type="radio" name="verdict" value="all" checked; "all" }
                    @for verdict in Verdict::ALL { label { input type="radio" name="verdict" value=(verdict.name()); (verdict.name()) } }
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

fn section(digest: &Digest, part: &Part, outcome: &Outcome, out: &Path) -> Markup {
    let section = part.section;
    html! {
        section id=(section.name) {
            h2 { (section.title) }
            @for paragraph in section.text.iter().filter_map(|text| digest.fill(text).ok()) { p { (paragraph) } }
            @if !section.assumes.is_empty() { p { em { "Assumed: " } (section.assumes) } }
            @if let Some((_, png)) = &outcome.pictures {
                img alt=(section.title) src={ "data:image/png;base64," (STANDARD.encode(png)) };
            }
            @if !part.rows.is_empty() {
                table.claims {
                    thead { tr { th { "Claim" } th { "Published" } th { "Measured" } th { "Criterion" } th { "Verdict" } } }
                    tbody { @for judged in &outcome.judgements { (claim(part, judged, out)) } }
                }
            }
            @for variant in part.variants() { p { em { "Variant: " } (variant) } }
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

fn claim(part: &Part, judged: &Judgement, out: &Path) -> Markup {
    let Judgement { claim, verdict, .. } = judged;
    let (printed, variant) = part.measured(claim);
    html! {
        tr id=(claim.id) class={ "claim " (verdict.name()) } {
            td {
                (claim.text)
                details {
                    summary { (claim.place) }
                    p { "The number: " (claim.measure) }
                    p { "Why this criterion: " (claim.reason) }
                    @if variant.is_some() { p { "Variant: " (claim.variant) } }
                    @for run in judged.printed.runs.iter().chain(judged.variant.iter().flat_map(|variant| &variant.runs)) {
                        pre { "kovaton run " (out.join(scenario_path(run)).display()) " --out check --force" }
                    }
                    p { code { (claim.id) } }
                }
            }
            td data-label="Published" { (claim.published) }
            td data-label="Measured" {
                b { (printed) }
                @if let Some(variant) = variant { br; "variant: " b { (variant) } }
                @if claim.cell.is_empty() { div.small { (claim.measure) } }
            }
            td data-label="Criterion" { (claim.criterion) }
            td { span.verdict { (verdict.name()) } }
        }
    }
}
