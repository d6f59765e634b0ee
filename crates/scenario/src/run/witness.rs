//! The frames of a run, kept so that another run can be compared with it.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use kovaton_input::Error;
use kovaton_store::{Frame, Frames};

use crate::model::Scenario;

#[derive(Clone, Debug)]
pub(crate) struct Witness {
    pub(crate) scenario: Scenario,
    /// The frames, unless they are in a `file`.
    pub(crate) frames: Arc<Vec<Frame>>,
    pub(crate) file: Option<PathBuf>,
    /// Its difference from the other run, in the norm of the measured error.
    pub(crate) difference: f64,
}

impl Witness {
    pub(crate) fn each_frame(
        &self,
    ) -> Result<impl Iterator<Item = Result<Cow<'_, Frame>, Error>>, Error> {
        let open = |file: &PathBuf| Frames::in_file(file.clone(), self.scenario.grid().nodes());
        let stored = self.file.as_ref().map(open).transpose()?;
        let stored = stored.into_iter().flatten().map(|frame| frame.map(Cow::Owned));
        Ok(self.frames.iter().map(Cow::Borrowed).map(Ok).chain(stored))
    }
}
