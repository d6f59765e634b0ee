//! The one reader of formulas and equations: TeX is made plain, cut into tokens, and parsed into a tree.

mod doubtful;
mod parser;
mod partial;
mod tex;
mod token;
mod tree;

use std::ops::Range;

use super::Parameters;
use super::error::{FormulaError, MAX_LENGTH};
pub(crate) use token::{Kind, Token, is_in_a_name};
pub(crate) use tree::{Form, Operator, Tree};

/// A range of tokens.
pub(crate) type Span = Range<usize>;

/// The names that a text may use.
#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub(crate) variables: &'a [&'a str],
    pub(crate) parameters: &'a Parameters,
    /// What an equation calls its unknown, which its tokens call `u`. A formula has none.
    pub(crate) unknown: Option<&'a str>,
}

/// A text as tokens, and what reading it has left in doubt.
pub(crate) struct Text<'a> {
    pub(crate) names: Names<'a>,
    source: Vec<char>,
    pub(crate) tokens: Vec<Token>,
    /// For each part that another language reads otherwise, both readings.
    pub(crate) doubts: Vec<String>,
    /// Parts that two readers could read differently, and that only a stored scenario may have.
    pub(crate) ambiguities: Vec<FormulaError>,
}

impl<'a> Text<'a> {
    pub(crate) fn new(text: &str, names: Names<'a>) -> Result<Self, FormulaError> {
        let source: Vec<char> = text.chars().take(MAX_LENGTH + 1).collect();
        if source.len() > MAX_LENGTH {
            let why = format!("the formula is longer than the limit of {MAX_LENGTH} characters");
            return Err(FormulaError::at(MAX_LENGTH, why));
        }
        let mut letters = tex::plain(&source)?;
        if names.unknown.is_some() {
            // A printed equation ends a clause.
            let is_kept =
                |letter: &tex::Letter| !letter.0.is_whitespace() && !",.;".contains(letter.0);
            letters.truncate(letters.iter().rposition(is_kept).map_or(0, |last| last + 1));
        }
        let (tokens, doubts, ambiguities) = (token::cut(&letters, names), Vec::new(), Vec::new());
        let mut text = Self { names, source, tokens, doubts, ambiguities };
        text.doubt_the_tokens();
        Ok(text)
    }

    /// The same tokens, with other `names`.
    pub(crate) fn with_names(self, names: Names<'_>) -> Text<'_> {
        let Self { source, tokens, doubts, ambiguities, .. } = self;
        Text { names, source, tokens, doubts, ambiguities }
    }

    pub(crate) fn refuse_ambiguities(&self) -> Result<(), FormulaError> {
        self.ambiguities.first().map_or(Ok(()), |first| Err(first.clone()))
    }

    /// The token `at` some place with the brackets that touch it, if there are any.
    pub(crate) fn call_at(&self, at: usize) -> Option<Span> {
        // The plain text has a blank where the source closes a subscript.
        let follows_a_brace = |open: &Token| {
            String::from_iter(&self.source[..open.at]).trim_end_matches("\\left").ends_with('}')
        };
        let touches = |open: &&Token| {
            !open.is_apart || (follows_a_brace(open) && self.source[open.at] == '(')
        };
        self.tokens.get(at + 1).filter(|open| open.nesting() == 1).filter(touches)?;
        let mut depth = 0;
        let closes = |token: &Token| {
            depth += token.nesting();
            depth == 0
        };
        Some(at..at + 2 + self.tokens[at + 1..].iter().position(closes)?)
    }

    /// Some tokens as plain text. It goes into fingerprints, so its spelling must never change.
    pub(crate) fn spell(&self, span: Span) -> String {
        let spelt = self.tokens[span].iter().map(|token| match token {
            Token { is_bare_argument: true, text, .. } => format!("({text})"),
            Token { is_apart: true, text, .. } => format!(" {text}"),
            Token { text, .. } => text.clone(),
        });
        spelt.collect::<String>().trim().into()
    }

    /// An error at the token of this number, or else at the end.
    pub(crate) fn error(&self, token: usize, message: impl Into<String>) -> FormulaError {
        FormulaError::at(
            self.tokens.get(token).map_or(self.source.len(), |token| token.at),
            message,
        )
    }

    pub(crate) fn has_a_derivative(&self, tree: &Tree) -> bool {
        let marks = |token: &Token| matches!(token.kind, Kind::Subscript(_)) || token.is("∂");
        self.tokens[tree.span.clone()].iter().any(marks)
    }

    /// The token of each `mark` that stands outside all brackets.
    pub(crate) fn outermost(&self, mark: &str) -> Vec<usize> {
        let mut depth = 0;
        let is_found = |&at: &usize| {
            depth += self.tokens[at].nesting();
            depth == 0 && self.tokens[at].is(mark)
        };
        (0..self.tokens.len()).filter(is_found).collect()
    }
}
