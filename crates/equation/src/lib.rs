//! The family of equations
//!
//! ```text
//! u_t - alpha u_xxt + c0 u_x + f(u)_x + g(u)_xxx + mu u_xxxx = nu u_xx + source(x, t, u)
//! ```
//!
//! with their fluxes, exact derivatives and invariants.
//!
//! ```
//! use kovaton_equation::{Equation, Formula};
//!
//! let kdv = Equation::custom(Formula::parse("3*u^2", "u")?, Formula::parse("u", "u")?);
//! assert_eq!(kdv.f(2.0).slope, 12.0);
//! # Ok::<(), kovaton_equation::FormulaError>(())
//! ```

mod equation;
mod flux;
mod formula;
mod general;
mod pde;
mod quadrature;

pub use equation::{Equation, EquationError, Family};
pub use flux::Jet;
pub use formula::{Formula, FormulaError};

/// Shared between kovaton's own crates, and not part of the public interface.
#[doc(hidden)]
pub mod kernel {
    pub use crate::equation::Fluxes;
    pub use crate::flux::{Arguments, Flux, Tabulator};
    pub use crate::formula::{
        Leaf, MAX_ORDER, Scope, Source, SourceProbe, SourceTabulator, Switch, Switches,
    };
    pub use crate::general::Growth;
    pub use crate::pde::{Condition, Evolution, Expression, ExpressionTabulator, translate};
    pub use crate::quadrature::{gauss_rule, integrate_from_zero};
}
