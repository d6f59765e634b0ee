//! `index.html`: one file that needs no network and no script.

use anyhow::Result;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::Report;
use super::data::Provenance;
use super::prose::{paragraphs, statement};
use super::section::{bar, figure, section};
use crate::digest::{Digest, Told};
use crate::standing::{Class, Qualifier};

pub(super) fn page(report: &Report, provenance: &Provenance) -> Result<String> {
    let digest = report.digest;
    let (paper, has_claims) = (digest.paper, digest.judged().next().is_some());
    let [leading, judging, appendices] = digest.chapters();
    // A whole report leaves these to the manual. One that was asked for by name must show them.
    let for_the_manual =
        digest.parts.iter().filter(|part| part.section.manual.is_some() && !digest.is_whole());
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
                p.small { (paper.citation) ", " a href=(paper.link[1]) { (paper.link[0]) } " [1]." }
                div.front {
                    div {
                        (paragraphs(&paper.opening)?)
                        @if digest.is_whole() {
                            ul.headlines { @for headline in &paper.headlines { li { (statement(digest, &headline.statement)) } } }
                        } @else {
                            p.partial { "This is a part of the report. Numbers that it quotes from other experiments come from their goldens." }
                        }
                    }
                    div {
                        @if let Some(cover) = digest.part(&paper.cover) { (figure(report, cover.section)) }
                        @if has_claims { (verdicts(digest)) }
                    }
                }
                main {
                    h2 { "Method" }
                    (paragraphs(&paper.method)?)
                    @if has_claims { (words(digest)) }
                    @for told in &leading { (chapter(report, told)?) }
                    @if has_claims { (causes(digest)) (filter()) }
                    @for told in &judging { (chapter(report, told)?) }
                    @if digest.is_whole() {
                        h2 { "Conclusion" }
                        @for paragraph in &paper.conclusion { p { (statement(digest, paragraph)) } }
                        h2 { "Related work" }
                        (paragraphs(&paper.related_work)?)
                    }
                    @for part in for_the_manual { (section(report, part)?) }
                    h2 { "References" }
                    ol.small { @for reference in &paper.references { li { (reference) } } }
                    @for told in &appendices { (chapter(report, told)?) }
                    footer.small {
                        "Commit " code { (provenance.commit) } @if provenance.dirty { " with uncommitted changes" } @else { ", clean" }
                        "; " (provenance.compiler) "; vector path " (provenance.simd) "."
                    }
                }
            }
        }
    };
    Ok(page.into_string())
}

fn chapter(report: &Report, (chapter, parts): &Told) -> Result<Markup> {
    let heading = html! { h2 { (chapter.title) } };
    let body = html! { p { (chapter.text) } @for part in parts { (section(report, part)?) } };
    Ok(html! {
        @if chapter.appendix {
            details.appendix open[!report.digest.is_whole()] { summary { (heading) } (body) }
        } @else {
            (heading) (body)
        }
    })
}

/// A bar for each table and figure.
fn verdicts(digest: &Digest) -> Markup {
    html! {
        nav.verdicts { @for part in digest.judged() {
            a href={ "#" (part.section.name) } { (part.section.title) } (bar(digest, part))
        } }
        p.key { @for (class, count) in Class::ALL.into_iter().zip(digest.counts()) {
            span class={ "verdict " (class.name()) } title=(class.meaning()) { (count) " " (class.name()) } " "
        } }
    }
}

fn causes(digest: &Digest) -> Markup {
    let causes = digest.causes();
    html! {
        @if !causes.is_empty() { h2 { "Why some claims differ" } }
        @for caused in &causes {
            p id={ "cause-" (caused.cause.id) } {
                (statement(digest, &caused.cause.statement)) " "
                span.small {
                    "(" code { (caused.cause.id) } ": " (caused.summary()) " in "
                    @for (index, section) in caused.sections.iter().enumerate() {
                        @if index > 0 { ", " } a href={ "#" (section.name) } { (section.label()) }
                    } ".)"
                }
            }
        }
    }
}

/// What the verdicts and the qualifiers mean, and how many claims have each.
fn words(digest: &Digest) -> Markup {
    html! {
        table.words {
            @for (class, count) in Class::ALL.into_iter().zip(digest.counts()) {
                tr { td { span class={ "verdict " (class.name()) } { (class.name()) } } td { (count) } td { (class.meaning()) } }
            }
            @for qualifier in Qualifier::ALL {
                tr { td { span.qualifier { (qualifier.name()) } } td { (digest.count(qualifier)) } td { (qualifier.meaning()) } }
            }
        }
    }
}

fn filter() -> Markup {
    html! {
        form.filter {
            "Show the claims that are: "
            label { input type="radio" name="verdict" value="all" checked; "all" }
            @for word in Class::ALL.map(Class::name).into_iter().chain([Qualifier::Fragile.name()]) {
                label { input type="radio" name="verdict" value=(word); (word) }
            }
        }
    }
}
