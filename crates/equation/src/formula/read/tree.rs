//! A formula or one side of an equation, as it is written.

use super::Span;
use crate::formula::calls::Call;

pub(crate) struct Tree {
    /// The tokens that it was read from.
    pub(crate) span: Span,
    pub(crate) form: Form,
}

pub(crate) enum Form {
    Number(f64),
    /// A variable or a constant. Its token says which.
    Name,
    Bracket(Box<Tree>),
    /// Whether the sign is a minus, and what follows it.
    Signed(bool, Box<Tree>),
    /// The base and the exponent.
    Power(Box<[Tree; 2]>),
    /// Operands that are joined from left to right, by operators of one strength.
    Chain(Box<Tree>, Vec<(Operator, Tree)>),
    Call(Call, Vec<Tree>),
    /// So many derivatives by `x` and by `t`.
    Derivative(Box<Tree>, [usize; 2]),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    /// A product without its sign.
    Beside,
    Divide,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
}

impl Tree {
    /// Whether its leading signs negate it, and the tree without them.
    pub(crate) fn unsigned(&self) -> (bool, &Self) {
        let Form::Signed(is_minus, inner) = &self.form else { return (false, self) };
        let (is_negated, unsigned) = inner.unsigned();
        (is_negated != *is_minus, unsigned)
    }

    /// Its operands, if it is a chain of these `operators`, and otherwise the tree alone. Each has the operator
    /// before it, and the first has the first of the `operators`.
    pub(crate) fn operands(&self, operators: &[Operator]) -> Vec<(Operator, &Self)> {
        match &self.form {
            Form::Chain(first, rest) if operators.contains(&rest[0].0) => {
                let rest = rest.iter().map(|(operator, operand)| (*operator, operand));
                [(operators[0], &**first)].into_iter().chain(rest).collect()
            }
            _ => vec![(operators[0], self)],
        }
    }

    pub(crate) fn factors(&self) -> Vec<(Operator, &Self)> {
        self.operands(&[Operator::Multiply, Operator::Beside, Operator::Divide])
    }
}
