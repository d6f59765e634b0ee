//! Formulas in one variable.

mod derivative;
mod function;
mod graph;
mod parser;
mod program;

use graph::{Graph, Id};
pub(crate) use program::Program;

/// A parsed formula in one variable.
///
/// It has `+ - * / ^` (or `**`), brackets, `pi`, `e`, `min`, `max`, and the functions `sin cos tan
/// asin acos atan sinh cosh tanh sech exp ln log sqrt abs sign`. `-x^2` is `-(x^2)`, and `2^3^2`
/// is `2^(3^2)`.
#[derive(Clone, Debug)]
pub struct Formula {
    graph: Graph,
    root: Id,
    program: Program<1>,
}

/// Why a formula cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("{message} (at character {position} of the formula)")]
#[non_exhaustive]
pub struct FormulaError {
    /// What is wrong.
    pub message: String,
    /// Where, counting characters from 1.
    pub position: usize,
}

impl Formula {
    /// The longest formula, in characters.
    pub const MAX_LENGTH: usize = 4000;
    /// The deepest nesting of brackets, signs and powers.
    pub const MAX_DEPTH: usize = 100;

    /// Reads a formula in the variable named `variable`.
    pub fn parse(text: &str, variable: &str) -> Result<Self, FormulaError> {
        let (graph, root) = parser::parse(text, variable)?;
        Ok(Self { program: Program::new(&graph, [root]), graph, root })
    }

    /// The value of a formula that has no variable, such as `2/pi`. It may be NaN or infinite.
    pub fn constant(text: &str) -> Result<f64, FormulaError> {
        Ok(Self::parse(text, "")?.at(0.0))
    }

    /// The value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        self.program.at(x)[0]
    }

    /// A program for the formula and its next `N - 1` derivatives.
    pub(crate) fn derivatives<const N: usize>(&self) -> Program<N> {
        let mut graph = self.graph.clone();
        let mut roots = [self.root; N];
        for order in 1..N {
            roots[order] = graph.differentiate(roots[order - 1]);
        }
        Program::new(&graph, roots)
    }
}
