//! Ctrl-C and SIGTERM.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use kovaton_scenario::Error;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::Exit;

/// Whether the user or a scheduler has asked to stop.
pub(crate) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// From now on a signal asks the work to save and stop. A second Ctrl-C ends it at once, which
    /// is safe too; schedulers repeat SIGTERM, so that never does.
    pub(crate) fn watch() -> Result<Self, Error> {
        let asked = Arc::new(AtomicBool::new(false));
        flag::register_conditional_shutdown(SIGINT, Exit::Interrupted as i32, asked.clone())
            .and_then(|_| flag::register(SIGINT, asked.clone()))
            .and_then(|_| flag::register(SIGTERM, asked.clone()))
            .map_err(|error| Error::io(Path::new("signal handler"), error))?;
        Ok(Self(asked))
    }

    pub(crate) fn asked(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
