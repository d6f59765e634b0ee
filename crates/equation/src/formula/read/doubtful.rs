//! What two readers could read differently. Each such part is refused with both readings.

use super::tex::ESCAPE;
use super::{Form, Kind, Operator, Text, Token, Tree};
use crate::formula::advice;
use crate::formula::error::FormulaError;

impl Text<'_> {
    /// Notes an escape that may have been `\nu`, a backslash that may be a division, and numbers such as `2d+1` where `d` is a parameter.
    pub(super) fn doubt_the_tokens(&mut self) {
        let (is_equation, parameters) = (self.names.unknown.is_some(), self.names.parameters);
        for (index, token) in self.tokens.iter().enumerate() {
            let has_a_subscript = self
                .tokens
                .get(index + 1)
                .is_some_and(|next| matches!(next.kind, Kind::Subscript(_)));
            let starts_a_line =
                self.source[..=token.at].ends_with(&['\n', 'u']) && token.is("u") && token.is_apart;
            if starts_a_line && !has_a_subscript && (is_equation || parameters.contains_key("nu")) {
                self.ambiguities.push(
                    self.error(index, format!("{ESCAPE}. If it is a line break, indent the line")),
                );
            }
            let is_no_command = match self.source[..token.at]
                .ends_with(&['\\'])
                .then(|| &self.source[token.at..])
            {
                Some([first, second, ..]) if first.is_alphabetic() => !second.is_alphabetic(),
                Some([first, ..]) => !"{})]".contains(*first),
                _ => false,
            };
            if index > 0 && is_no_command {
                let why = "this backslash is no command of TeX, and in MATLAB it divides: write `*` or `/`";
                self.ambiguities.push(self.error(index, why));
            }
            if token.name_in_the_exponent().is_some_and(|name| parameters.contains_key(name)) {
                let doubt = advice::on_an_exponent(&token.text, token.value().unwrap_or(f64::NAN));
                // A translation may turn the number into one that no longer shows the doubt.
                self.ambiguities.extend(is_equation.then(|| self.error(index, &doubt)));
                self.doubts.push(doubt);
            }
        }
    }

    /// Checks each joint of a `chain` at which a factor follows without a sign.
    pub(super) fn check_product(&mut self, chain: &Tree) -> Result<(), FormulaError> {
        let factors = chain.factors();
        let derived = factors.iter().position(|factor| self.has_a_derivative(factor.1));
        for (index, pair) in (1..).zip(factors.windows(2)) {
            let [(before, left), (joint, right)] = [pair[0], pair[1]];
            self.check_reach(left.unsigned().1, &factors[index..])?;
            // A derivative ends the coefficient before it, and starts the one after it.
            if joint != Operator::Beside
                || derived == Some(index) && !self.starts_with_a_number(right)
            {
                continue;
            }
            let doubt = |part| self.unclear_end(part, [factors[index.max(2) - 2].1, left, right]);
            if before == Operator::Divide {
                let numbers = [factors[0].1.unsigned().1, left]
                    .map(|part| matches!(part.form, Form::Number(_)));
                // In print, a fraction of two numbers that leads a term ends with the second.
                if !(index == 2 && numbers == [true; 2] && derived > Some(index))
                    || self.starts_with_a_number(right)
                {
                    return Err(doubt("divisor"));
                }
                let has_u = self.tokens[right.span.clone()].iter().any(|token| token.is("u"));
                let ambiguity = (!has_u && self.is_touched(&self.tokens[left.span.start]))
                    .then(|| doubt("divisor"));
                self.ambiguities.extend(ambiguity);
            } else if self.ends_in_a_bare_exponent(left) && !self.tokens[right.span.start].is_apart
            {
                return Err(doubt("exponent"));
            }
            let is_index = self.tokens[right.span.start].is("[") && !self.has_a_derivative(right);
            if (self.starts_with_a_number(right) || is_index) && derived != Some(index - 1) {
                let [first, second] = [left, right].map(|part| self.spell(part.span.clone()));
                let why = format!(
                    "expected an operator before `{second}`: if it is a product, write `{first}*{second}`"
                );
                return Err(self.error(right.span.start, why));
            }
        }
        Ok(())
    }

    /// `1/2 x` and `e^2x` mean one thing in print and another in Mathematica. The `part` is at the end of `left`.
    fn unclear_end(&self, part: &str, [dividend, left, right]: [&Tree; 3]) -> FormulaError {
        let (start, inner) = match &left.unsigned().1.form {
            Form::Power(parts) if part == "exponent" => (left.span.start, parts[1].span.start),
            _ => (dividend.span.start, left.span.start),
        };
        let [head, end, factor] =
            [start..inner, inner..left.span.end, right.span.clone()].map(|span| self.spell(span));
        let why = format!(
            "it is unclear where the {part} ends: write `{head}{end}*{factor}` or `{head}({end}*{factor})`"
        );
        self.error(right.span.start, why)
    }

    /// Refuses `∂_x u v`, where the derivative may reach over the `later` factors, unless those are constant.
    fn check_reach(&self, factor: &Tree, later: &[(Operator, &Tree)]) -> Result<(), FormulaError> {
        let Some(operand) = self.operand_of_an_operator(factor) else { return Ok(()) };
        let varies = |tree: &Tree| {
            self.tokens[tree.span.clone()].iter().any(|token| token.kind == Kind::Name)
        };
        let Some(&(joint, next)) = later.iter().find(|factor| varies(factor.1)) else {
            return Ok(());
        };
        // Papers print the product of two derivatives of the unknown so.
        let is_a_derivative = joint != Operator::Divide
            && self.spell(next.span.clone()).trim_start_matches('(').starts_with('∂');
        if is_a_derivative && self.spell(operand.span.clone()) == "u" {
            return Ok(());
        }
        Err(self.unclear_reach(factor, operand, next.span.end))
    }

    /// What an operator such as `∂_x` or `∂/∂x` applies to, if the `tree` is one with its operand.
    fn operand_of_an_operator<'t>(&self, tree: &'t Tree) -> Option<&'t Tree> {
        let Form::Derivative(operand, _) = &tree.form else { return None };
        (operand.span.end == tree.span.end)
            .then(|| self.operand_of_an_operator(operand).unwrap_or(operand))
    }

    fn unclear_reach(&self, derivative: &Tree, operand: &Tree, end: usize) -> FormulaError {
        let spans = [
            derivative.span.start..operand.span.start,
            operand.span.clone(),
            operand.span.end..end,
        ];
        let [operator, first, rest] = spans.map(|span| self.spell(span));
        let why = format!(
            "it is unclear how far the derivative reaches: write `({operator} {first}) {rest}` or `{operator}({first} {rest})`"
        );
        self.error(operand.span.end, why)
    }

    /// Checks a `power` that has just been read.
    pub(super) fn check_power(&mut self, power: &Tree) -> Result<(), FormulaError> {
        let Form::Power(parts) = &power.form else { return Ok(()) };
        let ([base, exponent], unsigned) = (&**parts, parts[1].unsigned().1);
        if let Some(operand) = self.operand_of_an_operator(base) {
            return Err(self.unclear_reach(base, operand, power.span.end));
        }
        let is_subscript =
            |at: usize| matches!(self.tokens.get(at), Some(Token { kind: Kind::Subscript(_), .. }));
        if let Some(at) =
            [power.span.end - 1, power.span.end].into_iter().find(|&at| is_subscript(at))
        {
            let [whole, subscript] =
                [power.span.start..at, at..at + 1].map(|span| self.spell(span));
            let why = format!(
                "it is unclear what the subscript belongs to: write `({whole}){subscript}`, or put the derivative in brackets, as in (u{subscript})^2"
            );
            return Err(self.error(at, why));
        }
        let [low, high] = [base, exponent].map(|part| self.spell(part.span.clone()));
        let why = match &unsigned.form {
            Form::Power(upper) if self.is_a_tower_of_matlab(base, upper) => {
                let spans = [exponent.span.start..upper[0].span.end, upper[1].span.clone()];
                let [middle, top] = spans.map(|span| self.spell(span));
                format!(
                    "MATLAB groups powers from the left, and print from the right: write `({low}^{middle})^{top}` or `{low}^({middle}^{top})`"
                )
            }
            Form::Bracket(inner)
                if low == "u"
                    && inner.span.len() == 3
                    && matches!(inner.form, Form::Bracket(_)) =>
            {
                let order = high.trim_matches(['(', ')', ' ']);
                format!(
                    "`u^{{({order})}}` may be a derivative or a power: write a derivative with subscripts, as in u_xxx, or the power as `u^{order}`"
                )
            }
            _ => return Ok(()),
        };
        self.ambiguities.push(self.error(base.span.end, why));
        Ok(())
    }

    /// Whether `a^b^c` has a `.^`, after its `base` or within the `upper` power.
    fn is_a_tower_of_matlab(&self, base: &Tree, upper: &[Tree; 2]) -> bool {
        // The point may have been taken for the end of a number.
        let is_dotted =
            |base: &Tree| self.spell(base.span.end - 1..base.span.end + 1).ends_with(".^");
        let has_an_operator = upper[0].span.end + 1 == upper[1].span.start;
        has_an_operator && (is_dotted(base) || is_dotted(&upper[0]))
    }

    /// Whether a `factor` ends in an exponent without brackets or blanks.
    fn ends_in_a_bare_exponent(&self, factor: &Tree) -> bool {
        let Form::Power(parts) = &factor.unsigned().1.form else { return false };
        let exponent = &self.tokens[parts[1].span.clone()];
        let is_plain = |token: &Token| {
            !token.is_apart && token.text.chars().all(|c| c.is_alphanumeric() || "-.".contains(c))
        };
        let is_bare = exponent[0].kind != Kind::Superscript && exponent.iter().all(is_plain);
        parts[1].span.end == factor.span.end && (is_bare || self.ends_in_a_bare_exponent(&parts[1]))
    }

    fn starts_with_a_number(&self, tree: &Tree) -> bool {
        self.tokens[tree.span.start].kind == Kind::Number
    }

    /// Whether something follows a `number` in the source without any space, even that of TeX.
    fn is_touched(&self, number: &Token) -> bool {
        match self.source.get(number.at + number.text.len()..).unwrap_or_default() {
            ['\\', next, ..] => next.is_alphabetic(),
            [next, ..] => !next.is_whitespace(),
            [] => false,
        }
    }
}
