//! An equation as it is printed.

mod condition;
mod evolution;
mod expression;
mod family;
mod parity;
mod refusal;
mod sides;
mod spelling;
mod symbolic;
mod terms;

pub use condition::Condition;
pub use evolution::Evolution;
pub use expression::{Expression, ExpressionTabulator};
use sides::Sides;

use crate::formula::Parameters;

/// The keys of `[equation]` that state the same as `pde`, each with its value. An equation that `was_stored` may
/// have ambiguous parts that an earlier release accepted.
pub fn translate(
    pde: &str,
    parameters: &Parameters,
    was_stored: bool,
) -> Result<Vec<(&'static str, String)>, String> {
    let sides = Sides::read(pde, parameters).map_err(|error| error.to_string())?;
    if !was_stored {
        sides.text.refuse_ambiguities().map_err(|error| error.to_string())?;
    }
    // What is wrong with the equation as such comes before what the family lacks.
    family::keys(&sides).map_err(|lack| Evolution::of(&sides).err().unwrap_or(lack))
}
