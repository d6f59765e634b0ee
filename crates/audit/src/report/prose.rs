//! Paragraphs for the page, with their mathematics as MathML.

use anyhow::{Context, Result};
use maud::{Markup, PreEscaped, html};
use pulldown_latex::config::DisplayMode;
use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};

use crate::digest::Digest;
use crate::statement::Statement;

/// Paragraphs with LaTeX between dollar signs, as Markdown has it. `$$` displays a whole one.
pub(super) fn paragraphs(texts: &[String]) -> Result<Markup> {
    let mut page = String::new();
    for text in texts {
        if let Some(formula) = text.strip_prefix("$$").and_then(|rest| rest.strip_suffix("$$")) {
            page += &mathml(formula, DisplayMode::Block)?;
            continue;
        }
        page += "<p>";
        for (index, piece) in text.split('$').enumerate() {
            page += &match index % 2 {
                0 => html! { (piece) }.into_string(),
                _ => mathml(piece, DisplayMode::Inline)?,
            };
        }
        page += "</p>";
    }
    Ok(PreEscaped(page))
}

pub(super) fn statement(digest: &Digest, statement: &Statement) -> Markup {
    html! { @if !statement.title.is_empty() { strong { (statement.title) } " " } (digest.say(statement)) }
}

fn mathml(formula: &str, display_mode: DisplayMode) -> Result<String> {
    let (storage, mut text) = (Storage::new(), String::new());
    // The renderer would print an error into the page, and go on.
    let error = Parser::new(formula, &storage).find_map(Result::err);
    error.map_or(Ok(()), Err).with_context(|| format!("cannot set `{formula}`"))?;
    let config = RenderConfig { display_mode, ..RenderConfig::default() };
    push_mathml(&mut text, Parser::new(formula, &storage), config)?;
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::paragraphs;

    #[test]
    fn mathematics_is_set_and_text_is_escaped() {
        let page = paragraphs(&["a < $u_t$".into()]).unwrap().into_string();
        assert!(page.starts_with("<p>a &lt; <math") && page.contains("<msub>"), "{page}");
        assert!(paragraphs(&[r"$\nonsense$".into()]).is_err());
    }
}
