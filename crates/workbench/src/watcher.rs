//! How a long job talks to whoever started it.

use std::ops::ControlFlow;

use kovaton_scenario::{Class, Overrides, Warning};

/// Hears from a job, perhaps from several threads. Every method has a default that does nothing.
pub trait Watcher: Sync {
    /// A message for the user. One that is a warning starts with `warning:`.
    fn tell(&self, _message: &str) {}

    /// The share `done` of the work is behind, and the job is at `place`.
    fn progress(&self, _done: f64, _place: &dyn Fn() -> String) {}

    /// Whether the job should save what it has and stop.
    fn should_stop(&self) -> bool {
        false
    }

    /// [`Self::should_stop`], in the form that a run asks for.
    #[doc(hidden)]
    fn flow(&self) -> ControlFlow<()> {
        if self.should_stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// The overrides `set`, spelt as this watcher's user would type them.
    #[doc(hidden)]
    fn spell(&self, set: &Overrides) -> String {
        set.to_string()
    }

    /// Tells of a note, a risk or a warning.
    #[doc(hidden)]
    fn tell_of(&self, doubt: &Warning) {
        let label = if doubt.class == Class::Note { "note" } else { "warning" };
        self.tell(&format!("{label}: {}", doubt.spelt(|set| self.spell(set))));
    }
}

/// Hears nothing, and never stops a job.
#[derive(Clone, Copy, Debug)]
pub struct Silent;

impl Watcher for Silent {}
