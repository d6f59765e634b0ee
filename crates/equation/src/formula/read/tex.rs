//! Makes the commands of TeX and the signs of print plain.
//!
//! Braces become brackets. Any other backslash becomes a blank, so `\nu` is the name `nu`.

use crate::formula::error::{FormulaError, MAX_DEPTH};

/// A plain character, and the place in the source of what it stands for.
pub(super) type Letter = (char, usize);

/// Commands that only size a bracket.
const SIZES: [&str; 14] = [
    "\\left", "\\right", "\\big", "\\bigl", "\\bigr", "\\Big", "\\Bigl", "\\Bigr", "\\bigg",
    "\\biggl", "\\biggr", "\\Bigg", "\\Biggl", "\\Biggr",
];
const SIGNS: [(&str, &str); 17] = [
    ("\\!", ""),
    ("$", ""),
    ("\\,", " "),
    ("\\;", " "),
    ("\\:", " "),
    ("\\partial", "∂"),
    ("\\leq", "<="),
    ("\\le", "<="),
    ("\\geq", ">="),
    ("\\ge", ">="),
    ("\\cdot", "*"),
    ("\\times", "*"),
    ("×", "*"),
    ("·", "*"),
    ("⋅", "*"),
    ("−", "-"),
    ("–", "-"),
];
const FRACTIONS: [&str; 3] = ["\\frac", "\\tfrac", "\\dfrac"];
const FONTS: [&str; 3] = ["\\mathrm", "\\operatorname", "\\text"];

pub(super) const ESCAPE: &str = "a backslash, as in \\nu, seems to have been read as an escape: leave it out, or use 'single quotes' in TOML and r\"...\" in Python";

pub(super) fn plain(source: &[char]) -> Result<Vec<Letter>, FormulaError> {
    if let Some(at) = source.iter().position(|&c| c.is_control() && !"\n\r\t".contains(c)) {
        return Err(FormulaError::at(at, ESCAPE));
    }
    let (mut reader, mut letters) = (Reader { source, at: 0, depth: 0 }, Vec::new());
    while reader.at < source.len() {
        reader.item(&mut letters)?;
    }
    Ok(letters)
}

struct Reader<'a> {
    source: &'a [char],
    at: usize,
    depth: usize,
}

impl Reader<'_> {
    /// Adds one character, command or group to the `letters`.
    fn item(&mut self, letters: &mut Vec<Letter>) -> Result<(), FormulaError> {
        let start = self.at;
        if self.source[start].is_ascii() && !"\\${".contains(self.source[start]) {
            letters.push((self.source[start], start));
            self.at += 1;
            return Ok(());
        }
        if self.depth > MAX_DEPTH {
            return Err(FormulaError::too_deep(start));
        }
        self.depth += 1;
        let plain = if FRACTIONS.iter().any(|command| self.eat(command)) {
            let top = self.argument()?;
            let gap = if self.skip_blanks() { " " } else { "" };
            fraction(top, gap, self.argument()?, start)
        } else if FONTS.iter().any(|command| self.eat(command)) {
            fill(" # ", [self.argument()?], start)
        } else if self.eat("\\sqrt[") {
            return Err(FormulaError::at(start, "write a root as a power, such as u^(1/3)"));
        } else if self.next_after("\\sqrt").is_some_and(|c| c.is_ascii_digit())
            && self.eat("\\sqrt")
        {
            fill(" sqrt(#)", [self.argument()?], start)
        } else if SIZES.iter().any(|command| self.eat(command)) {
            Vec::new()
        } else if let Some(sign) = SIGNS.iter().find(|sign| self.eat(sign.0)) {
            fill(sign.1, [], start)
        } else if self.eat("{") {
            braced(letters, self.group()?, start)?
        } else {
            self.at += 1;
            vec![(if self.source[start] == '\\' { ' ' } else { self.source[start] }, start)]
        };
        self.depth -= 1;
        letters.extend(plain);
        Ok(())
    }

    /// What stands between a brace that has been opened and its partner.
    fn group(&mut self) -> Result<Vec<Letter>, FormulaError> {
        let (start, mut top, mut letters) = (self.at - 1, None, Vec::new());
        while !self.eat("}") {
            if self.at == self.source.len() {
                return Err(FormulaError::at(start, "this `{` is not closed"));
            } else if top.is_none() && self.eat("\\over") {
                top = Some(std::mem::take(&mut letters));
            } else {
                self.item(&mut letters)?;
            }
        }
        Ok(match top {
            Some(top) => fraction(top, "", letters, start),
            None => letters,
        })
    }

    /// The argument of a command: a group, another command, or one character.
    fn argument(&mut self) -> Result<Vec<Letter>, FormulaError> {
        self.skip_blanks();
        if self.eat("{") {
            return self.group();
        }
        let (mut letters, rest) = (Vec::new(), &self.source[self.at..]);
        let name = match rest {
            [] | ['}', ..] => {
                return Err(FormulaError::at(self.at, "a command lacks an argument here"));
            }
            ['\\', name @ ..] => name.iter().take_while(|c| c.is_ascii_alphabetic()).count(),
            _ => 0,
        };
        let last = self.at + name;
        while self.at <= last {
            self.item(&mut letters)?;
        }
        Ok(letters)
    }

    /// Tells whether there were any.
    fn skip_blanks(&mut self) -> bool {
        let blanks = self.source[self.at..].iter().take_while(|c| c.is_whitespace()).count();
        self.at += blanks;
        blanks > 0
    }

    fn sees(&self, text: &str) -> bool {
        let is_letter = |c: Option<char>| c.is_some_and(|c| c.is_ascii_alphabetic());
        // The name of a command goes on as far as there are letters, but a factor may touch the sign of a product.
        let goes_on = !["\\cdot", "\\times"].contains(&text)
            && is_letter(text.chars().last())
            && is_letter(self.source.get(self.at + text.len()).copied());
        !goes_on && text.chars().enumerate().all(|(k, c)| self.source.get(self.at + k) == Some(&c))
    }

    fn next_after(&self, command: &str) -> Option<char> {
        self.source.get(self.at + command.len()).copied().filter(|_| self.sees(command))
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_there = self.sees(text);
        self.at += if is_there { text.chars().count() } else { 0 };
        is_there
    }
}

/// A `group` in braces that starts `at` some place, after the letters `before` it.
fn braced(
    before: &[Letter],
    mut group: Vec<Letter>,
    at: usize,
) -> Result<Vec<Letter>, FormulaError> {
    if before.last().is_some_and(|last| last.0 == '_') {
        if group.iter().any(|letter| letter.0 == '^') {
            return Err(FormulaError::at(at, "a subscript has no power: write u_{xx}, or (u_x)^2"));
        }
        group.retain(|&(c, _)| c != ',' && !c.is_whitespace());
        return Ok(fill("# ", [group], at));
    }
    // As in `\partial{x}` and `{\partial x}^2`, braces may stand within the signs of a derivative.
    let is_at_a_partial = is_partial(before.iter().rev()) || is_partial(group.iter());
    let is_part_of_it =
        is_at_a_partial && group.iter().all(|letter| "∂xt ^23456".contains(letter.0));
    Ok(fill(if is_part_of_it { " #" } else { "(#)" }, [group], at))
}

/// Whether the first of the `letters` that is no blank is ∂.
fn is_partial<'a>(mut letters: impl Iterator<Item = &'a Letter>) -> bool {
    letters.find(|letter| !letter.0.is_whitespace()).is_some_and(|first| first.0 == '∂')
}

/// A fraction that starts `at` some place. A derivative is written with a slash, as `∂u/∂x`.
fn fraction(top: Vec<Letter>, gap: &str, bottom: Vec<Letter>, at: usize) -> Vec<Letter> {
    let has_only = |part: &[Letter], allowed: &str| {
        part.iter().all(|&(c, _)| c.is_numeric() || c.is_whitespace() || allowed.contains(c))
    };
    let is_derivative =
        is_partial(top.iter()) && is_partial(bottom.iter()) && has_only(&bottom, "∂xt^()");
    let pattern = match (is_derivative, has_only(&top, "∂^()")) {
        (true, true) => " #/# ".into(),
        (true, false) => " (#/#)".into(),
        (false, _) => format!(" ((#)/{gap}(#))"),
    };
    fill(&pattern, [top, bottom], at)
}

/// A `pattern` that stands `at` some place, with one of the `parts` for each `#`.
fn fill<const N: usize>(pattern: &str, parts: [Vec<Letter>; N], at: usize) -> Vec<Letter> {
    let mut parts = parts.into_iter();
    let letters = |c| if c == '#' { parts.next().unwrap_or_default() } else { vec![(c, at)] };
    pattern.chars().flat_map(letters).collect()
}
