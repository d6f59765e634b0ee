//! Formulas.

pub(crate) mod advice;
mod calls;
mod derivative;
mod elliptic;
mod error;
pub(crate) mod function;
pub(crate) mod graph;
mod interval;
mod leaf;
mod lower;
mod print;
mod probe;
mod program;
pub(crate) mod read;
mod source;
mod staged;
mod switches;

use std::collections::BTreeMap;

pub use error::FormulaError;
use graph::{Graph, Id};
pub use leaf::{Leaf, MAX_ORDER};
pub(crate) use lower::Lowering;
pub use probe::SourceProbe;
pub(crate) use program::Program;
use read::{Names, Text};
pub use source::{Source, SourceTabulator};
pub(crate) use staged::Staged;
pub use switches::{Scope, Switch, Switches};

pub(crate) type Parameters = BTreeMap<String, f64>;

/// A parsed formula.
///
/// It has `+ - * / ^`, brackets, comparisons (which give 1 or 0), `&`, `|`, `pi`, `e`, `min`,
/// `max`, `mod`, `if`, `heaviside`, and the functions `sin cos tan asin acos atan sinh cosh tanh
/// sech exp ln log sqrt abs sign floor erf erfc`. The elliptic functions `sn(x, m)`, `cn(x, m)`,
/// `dn(x, m)` and `ellipk(m)` take the parameter `m = k^2`. `-x^2` is `-(x^2)`, and `2^3^2` is `2^(3^2)`. The
/// spellings of TeX, MATLAB, NumPy and Mathematica are read where they are unambiguous.
#[derive(Clone, Debug)]
pub struct Formula {
    pub(crate) graph: Graph,
    pub(crate) root: Id,
    program: Program<1>,
    doubts: Vec<String>,
}

impl Formula {
    /// The longest formula, in characters.
    pub const MAX_LENGTH: usize = error::MAX_LENGTH;
    /// The deepest nesting of brackets, signs and powers.
    pub const MAX_DEPTH: usize = error::MAX_DEPTH;

    /// Reads a formula in the variable named `variable`.
    pub fn parse(text: &str, variable: &str) -> Result<Self, FormulaError> {
        Self::parse_with(text, &[variable][..usize::from(!variable.is_empty())], &BTreeMap::new())
    }

    /// Reads a formula in several `variables`, which may use named `parameters`. Their names are
    /// told apart by letter case, and no others are.
    pub fn parse_with(
        text: &str,
        variables: &[&str],
        parameters: &BTreeMap<String, f64>,
    ) -> Result<Self, FormulaError> {
        Self::read(text, variables, parameters, false)
    }

    /// Like [`Self::parse_with`]. A formula that `was_stored` may have ambiguous parts that an earlier release
    /// accepted. They are read as they were then, and are among its doubts.
    #[doc(hidden)]
    pub fn read(
        text: &str,
        variables: &[&str],
        parameters: &Parameters,
        was_stored: bool,
    ) -> Result<Self, FormulaError> {
        let mut tokens = Text::new(text, Names { variables, parameters, unknown: None })?;
        advice::refuse_a_definition(text)?;
        let tree = tokens.parse(0..tokens.tokens.len())?;
        let mut lowering = Lowering::new(&tokens, variables);
        let root = lowering.add(&tree)?;
        let Lowering { graph, mut doubts, .. } = lowering;
        if !was_stored {
            tokens.refuse_ambiguities()?;
        }
        doubts.extend(tokens.ambiguities.into_iter().map(|ambiguity| ambiguity.message));
        Ok(Self { program: Program::new(&graph, [root]), graph, root, doubts })
    }

    /// The words of `text` that could name a parameter.
    #[doc(hidden)]
    pub fn names_in(text: &str) -> Vec<String> {
        let names = Names { variables: &[], parameters: &Parameters::new(), unknown: None };
        let tokens = Text::new(text, names).map_or(Vec::new(), |text| text.tokens);
        tokens
            .iter()
            .map(|token| token.name_in_the_exponent().unwrap_or(token.name()).into())
            .collect()
    }

    /// Whether a word is one name to a formula.
    #[doc(hidden)]
    pub fn is_a_name(word: &str) -> bool {
        word.starts_with(char::is_alphabetic) && word.chars().all(read::is_in_a_name)
    }

    /// The value of a formula that has no variable, such as `2/pi`. It may be NaN or infinite.
    pub fn constant(text: &str) -> Result<f64, FormulaError> {
        Ok(Self::parse(text, "")?.at(0.0))
    }

    /// The value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        self.at_point(&[x])
    }

    /// The value for these values of the variables, in their order. A missing one is NaN.
    pub fn at_point(&self, variables: &[f64]) -> f64 {
        self.program.at(variables)[0]
    }

    /// Where a part that is linear in the first variable vanishes, with any others at zero. A pulse
    /// has its centre at such a place.
    #[doc(hidden)]
    pub fn centres(&self) -> Vec<f64> {
        self.program.zeros(0, [0.0; 3])
    }

    /// For each part that another language reads otherwise, both readings in words.
    pub fn doubts(&self) -> &[String] {
        &self.doubts
    }

    /// Whether formulas give `name` a meaning of their own, so that no parameter can have it.
    pub fn is_built_in(name: &str) -> bool {
        let lower = name.to_lowercase();
        name == "e"
            || ["pi", "π"].contains(&lower.as_str())
            || calls::Call::named(&lower).is_some_and(calls::Call::is_reserved)
    }

    /// The formula that a node of a `graph` stands for.
    pub(crate) fn of_node(graph: Graph, root: Id) -> Self {
        Self { program: Program::new(&graph, [root]), graph, root, doubts: Vec::new() }
    }

    /// Adds its operations to a `graph` in the same variables, and returns its node there.
    pub(crate) fn add_to(&self, graph: &mut Graph) -> Id {
        self.program.add_to(graph)[0]
    }

    /// The sum with another formula in the same variables.
    pub(crate) fn plus(&self, other: &Self) -> Self {
        let mut graph = self.graph.clone();
        let other = other.add_to(&mut graph);
        let root = graph.binary(function::Binary::Add, self.root, other);
        Self::of_node(graph, root)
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
