//! Parses tokens into a tree, by recursive descent.

use super::tree::Operator::{self, *};
use super::{Form, Kind, Span, Text, Token, Tree};
use crate::formula::advice;
use crate::formula::calls::Call;
use crate::formula::error::{FormulaError, MAX_DEPTH};

/// The operators with their spellings, from the weakest to the strongest. Signs and powers are stronger still.
const LEVELS: [&[(Operator, &[&str])]; 5] = [
    &[(Or, &["|", "||"])],
    &[(And, &["&", "&&"])],
    &[
        (Less, &["<"]),
        (AtMost, &["<=", "≤"]),
        (Greater, &[">"]),
        (AtLeast, &[">=", "≥"]),
        (Equal, &["=="]),
        (Unequal, &["!=", "~="]),
    ],
    &[(Add, &["+"]), (Subtract, &["-"])],
    &[(Multiply, &["*", ".*"]), (Divide, &["/", "./"])],
];
const COMPARISON: usize = 2;
pub(super) const PRODUCT: usize = 4;
const POWERS: &[&str] = &["^", "**", ".^"];

pub(super) type Parsed<T = Tree> = Result<T, FormulaError>;

pub(super) struct Parser<'a, 'b> {
    pub(super) text: &'b mut Text<'a>,
    /// The next token.
    pub(super) at: usize,
    end: usize,
    depth: usize,
}

impl Text<'_> {
    /// Reads all the tokens of a `span` as one formula.
    pub(crate) fn parse(&mut self, span: Span) -> Parsed {
        let mut parser = Parser { text: self, at: span.start, end: span.end, depth: 0 };
        let tree = parser.chain(0)?;
        match parser.peek(0).map(|token| token.text.as_str()) {
            None => Ok(tree),
            Some(mark @ (")" | "]" | "}")) => parser.fail(format!("this `{mark}` closes nothing")),
            Some(",") => parser.fail("unexpected `,`: write decimals with a point"),
            Some(_) => parser.unexpected("an operator"),
        }
    }
}

impl Parser<'_, '_> {
    /// Operands that are joined by the operators of this `level`, or one alone.
    pub(super) fn chain(&mut self, level: usize) -> Parsed {
        if level == LEVELS.len() {
            return self.signed();
        }
        let (start, first, mut rest) = (self.at, self.chain(level + 1)?, Vec::new());
        while let Some(operator) = self.operator(level) {
            self.at += usize::from(operator != Beside);
            rest.push((operator, self.chain(level + 1)?));
        }
        if let (COMPARISON, [(_, middle), (_, last), ..]) = (level, &rest[..]) {
            let [left, right] = [start..middle.span.end, middle.span.start..last.span.end]
                .map(|span| self.text.spell(span));
            let why = format!(
                "languages read a chain of comparisons differently: write `({left})&({right})`"
            );
            return Err(self.text.error(middle.span.end, why));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        let tree = self.since(start, Form::Chain(first.into(), rest));
        self.text.check_product(&tree).map(|()| tree)
    }

    fn operator(&self, level: usize) -> Option<Operator> {
        let next = self.peek(0).filter(|_| !self.sees_a_denominator())?;
        let spelt = LEVELS[level].iter().find(|operator| next.is_one_of(operator.1));
        let starts_a_factor = match next.kind {
            Kind::Mark => next.is_one_of(&["(", "[", "√", "∂"]),
            kind => !matches!(kind, Kind::Subscript(_) | Kind::Superscript),
        };
        spelt.map(|operator| operator.0).or((level == PRODUCT && starts_a_factor).then_some(Beside))
    }

    /// A sign binds less than a power, so `-x^2` is `-(x^2)`.
    fn signed(&mut self) -> Parsed {
        let (start, is_minus) = (self.at, self.sees(&["-"]));
        if !self.eat(&["+", "-"]) {
            return self.power();
        }
        let inner = self.nested(Self::signed)?;
        Ok(self.since(start, Form::Signed(is_minus, inner.into())))
    }

    fn power(&mut self) -> Parsed {
        let (start, mut tree) = (self.at, self.subscripted()?);
        if self.sees_a(Kind::Superscript) {
            let exponent = self.number()?;
            tree = self.since(start, Form::Power([tree, exponent].into()));
            self.text.check_power(&tree)?;
        }
        if self.eat(POWERS) {
            let exponent = self.nested(Self::signed)?;
            tree = self.since(start, Form::Power([tree, exponent].into()));
            self.text.check_power(&tree)?;
        }
        Ok(tree)
    }

    /// An atom, with any subscripts after it.
    pub(super) fn subscripted(&mut self) -> Parsed {
        let (start, atom, mut orders) = (self.at, self.atom()?, [0, 0]);
        while let Some(Kind::Subscript(more)) = self.peek(0).map(|token| token.kind) {
            (self.at, orders) = (self.at + 1, [orders[0] + more[0], orders[1] + more[1]]);
        }
        Ok(if orders == [0, 0] {
            atom
        } else {
            self.since(start, Form::Derivative(atom.into(), orders))
        })
    }

    fn atom(&mut self) -> Parsed {
        let (start, Some(token)) = (self.at, self.peek(0)) else {
            return self.fail("the formula ends where a value is expected");
        };
        match (token.kind, token.text.as_str()) {
            (Kind::Number, _) => self.number(),
            (Kind::Function(call), _) => self.call(call),
            (Kind::Name | Kind::Constant, _) => {
                self.at += 1;
                Ok(self.since(start, Form::Name))
            }
            (_, "√") => self.call(Call::ROOT),
            (_, "∂") => self.nested(Self::partial),
            (_, "(" | "[") => {
                let inner = self.list((1, 1))?.remove(0);
                Ok(self.since(start, Form::Bracket(inner.into())))
            }
            (_, "|") => self.fail("write a magnitude as abs(...)"),
            _ => self.unexpected("a number, a name or `(`"),
        }
    }

    /// The number or the superscript that comes next.
    pub(super) fn number(&mut self) -> Parsed {
        let token = &self.text.tokens[self.at];
        let Some(value) = token.value() else {
            return self.fail(format!("`{}` is not a number", token.text));
        };
        self.at += 1;
        Ok(self.since(self.at - 1, Form::Number(value)))
    }

    /// Formulas in round or square brackets, of which there must be from `least` to `most`.
    fn list(&mut self, (least, most): (usize, usize)) -> Parsed<Vec<Tree>> {
        let [open, close] = if self.sees(&["["]) { ["[", "]"] } else { ["(", ")"] };
        let mut items = Vec::new();
        while items.len() < least || (items.len() < most && self.sees(&[","])) {
            self.expect(if items.is_empty() { open } else { "," })?;
            items.push(self.nested(|parser| parser.chain(0))?);
        }
        self.expect(close).map(|()| items)
    }

    /// A function with its arguments, after any power in the manner of `sech^2(x)`.
    fn call(&mut self, call: Call) -> Parsed {
        let start = self.at;
        self.at += 1;
        let exponent = match self.sees_a(Kind::Superscript) {
            true => Some(self.number()?),
            false if self.eat(&["^"]) && !self.sees(&["-"]) => Some(self.nested(Self::atom)?),
            false => None,
        };
        let written = self.text.spell(start + 1..self.at).replace(['^', '(', ' '], "");
        if written.starts_with(['-', '⁻']) || (self.at > start + 1 && exponent.is_none()) {
            let why = "this may be the inverse or a power: write asin(x), or sin(x)^-1";
            return Err(self.text.error(start + 1, why));
        }
        let argument = self.at;
        let arguments = match call.arity() {
            (1, _) if !self.sees(&["(", "["]) => vec![self.bare_argument(start)?],
            arity => self.list(arity).map_err(|error| advice::on_arguments(call, error))?,
        };
        // In print, nothing shows where the arguments of `\sin\frac{a}{b} x` and `\sin{\pi} x` end.
        let is_hidden = |token: usize| "\\{".contains(self.text.source[self.text.tokens[token].at]);
        let has_brackets =
            matches!(arguments[0].form, Form::Bracket(_)) && !is_hidden(arguments[0].span.start);
        let is_code = self.peek(0).is_some_and(|next| self.text.source[next.at] == '*');
        if is_hidden(argument) && !has_brackets && call != Call::ROOT && !is_code {
            let ambiguity = self.check_the_end_of_an_argument(start, argument).err();
            self.text.ambiguities.extend(ambiguity);
        }
        let value = self.since(start, Form::Call(call, arguments));
        Ok(match exponent {
            Some(exponent) => self.since(start, Form::Power([value, exponent].into())),
            None => value,
        })
    }

    /// The `u` of `cos u`, for the function at `start`.
    fn bare_argument(&mut self, start: usize) -> Parsed {
        if ![Kind::Number, Kind::Name, Kind::Constant].into_iter().any(|kind| self.sees_a(kind)) {
            return self.unexpected("`(`");
        }
        let tree = self.atom()?;
        self.check_the_end_of_an_argument(start, tree.span.start)?;
        self.text.tokens[tree.span.start].is_bare_argument = true;
        Ok(tree)
    }

    /// Fails if what comes next could belong to the `argument` that has been read, for the function at `start`.
    fn check_the_end_of_an_argument(&self, start: usize, argument: usize) -> Parsed<()> {
        let (Some(next), after) = (self.peek(0), self.peek(1)) else { return Ok(()) };
        let is_weak = LEVELS[..PRODUCT].concat().iter().any(|operator| next.is_one_of(operator.1));
        let starts_a_derivative = after.is_some_and(|after| match after.kind {
            Kind::Subscript(_) => next.kind == Kind::Name,
            _ => next.is("(") && after.is("∂"),
        });
        let is_a_function = matches!(next.kind, Kind::Function(_));
        if is_weak || next.is_one_of(&[")", "]", ",", "∂"]) || is_a_function || starts_a_derivative
        {
            return Ok(());
        }
        let could_belong = |token: &&Token| {
            matches!(token.kind, Kind::Number | Kind::Name | Kind::Constant)
                || token.is_one_of(&["*", "/", "^"])
        };
        let end =
            self.at + (0..).map_while(|ahead| self.peek(ahead)).take_while(could_belong).count();
        let [function, first, rest] =
            [start..argument, argument..self.at, self.at..end].map(|span| self.text.spell(span));
        let rest =
            if rest.is_empty() || rest.ends_with(['*', '/', '^']) { rest + "..." } else { rest };
        self.fail(format!("it is unclear where the argument ends: write `({function}({first})) {rest}` or `{function}({first} {rest})`"))
    }

    /// Reads a `part` one level deeper.
    pub(super) fn nested(&mut self, part: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MAX_DEPTH {
            return Err(FormulaError::too_deep(self.text.error(self.at, "").position - 1));
        }
        self.depth += 1;
        part(self).inspect(|_| self.depth -= 1)
    }

    /// The tree of the tokens that have been read from `start` on.
    pub(super) fn since(&self, start: usize, form: Form) -> Tree {
        Tree { span: start..self.at, form }
    }

    pub(super) fn peek(&self, ahead: usize) -> Option<&Token> {
        self.text.tokens[..self.end].get(self.at + ahead)
    }

    pub(super) fn sees(&self, texts: &[&str]) -> bool {
        self.peek(0).is_some_and(|token| token.is_one_of(texts))
    }

    pub(super) fn sees_a(&self, kind: Kind) -> bool {
        self.peek(0).is_some_and(|token| token.kind == kind)
    }

    pub(super) fn eat(&mut self, texts: &[&str]) -> bool {
        let is_there = self.sees(texts);
        self.at += usize::from(is_there);
        is_there
    }

    pub(super) fn expect(&mut self, wanted: &str) -> Parsed<()> {
        if self.eat(&[wanted]) { Ok(()) } else { self.unexpected(&format!("`{wanted}`")) }
    }

    fn unexpected<T>(&self, wanted: &str) -> Parsed<T> {
        let Some(token) = self.peek(0) else { return self.fail(format!("expected {wanted}")) };
        let plain = || format!("expected {wanted}, not `{}`", token.text.escape_debug());
        self.fail(advice::on_a_mark(&token.text).unwrap_or_else(plain))
    }

    pub(super) fn fail<T>(&self, message: impl Into<String>) -> Parsed<T> {
        Err(self.text.error(self.at, message))
    }
}
