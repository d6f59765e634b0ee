//! A scenario as it is written: its text, keys, values and overrides. Nothing here computes a solution.

mod cases;
mod draft;
mod edit;
mod keys;
pub(crate) mod parameters;
mod pde;
mod presets;
mod schedule;
mod scheme;
mod section;
mod value;

pub use cases::Sheet;
pub use draft::Draft;
pub(crate) use draft::Samples;
pub use edit::Edit;
pub(crate) use keys::{Key, WALLS, asks_for_a_wall};
pub use presets::Preset;
pub(crate) use schedule::{Schedule, is_later, just_before, tidy};
pub use scheme::Scheme;
pub(crate) use section::Section;
pub(crate) use value::Value;
