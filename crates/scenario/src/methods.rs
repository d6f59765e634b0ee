//! The methods of a [`Scenario`] that do more than read it. Each hands over to the folder that does the work.

use std::ops::ControlFlow;

use kovaton_input::Error;
use kovaton_integrator::{Breakdown, Compute};
use kovaton_store::Frame;

use crate::check::refine;
use crate::diagnose::{judgement, remedies};
use crate::model::Scenario;
use crate::recording::{Recording, record_until};
use crate::run::{Ending, Place, Simulation};
use crate::spec::{Draft, Edit};
use crate::warning::{Class, Warning};

impl Scenario {
    /// Runs to the end or to a breakdown, keeping all frames in memory. `progress` is told the
    /// time every so often, which with `accuracy` or `verify` starts anew for each run.
    pub fn record(&self, compute: Compute, progress: impl FnMut(f64)) -> Result<Recording, Error> {
        Recording::new(self, compute, true, progress)
    }

    /// The frames of one run without the estimate of their error, and so without warnings.
    #[doc(hidden)]
    pub fn record_unjudged(
        &self,
        compute: Compute,
        progress: impl FnMut(f64),
    ) -> Result<Recording, Error> {
        Recording::new(self, compute, false, progress)
    }

    /// Records until `poll` breaks. Returns the run that is to be kept, and its frames.
    #[doc(hidden)]
    pub fn record_until(
        &self,
        compute: Compute,
        mut poll: impl FnMut(Place) -> ControlFlow<()>,
    ) -> Result<(Simulation, Ending, Vec<Frame>), Error> {
        record_until(self, compute, &mut poll)
    }

    /// All that there is to say before a run: the notes, then the faults, and then the risks.
    pub fn doubts(&self) -> Vec<Warning> {
        judgement::foresee(self)
    }

    /// The messages of [`Self::doubts`].
    pub fn warnings(&self) -> Vec<String> {
        self.doubts().into_iter().map(|doubt| doubt.message).collect()
    }

    /// What was noticed while reading, and does no harm if it was meant.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Signs that the problem is not the one that was meant.
    pub fn faults(&self) -> Vec<Warning> {
        self.doubts().into_iter().filter(|doubt| doubt.class >= Class::Warning).collect()
    }

    /// What may have been misread, and what may go wrong in the run, each with what to do about it.
    pub fn risks(&self) -> Vec<String> {
        let risks = self.doubts().into_iter().filter(|doubt| doubt.class == Class::Risk);
        risks.map(|risk| risk.message).collect()
    }

    /// Changes that may get this scenario past its `breakdown`, each with its `--set`.
    pub fn remedies(&self, breakdown: &Breakdown) -> Vec<String> {
        let ways = remedies::ways_past(self, breakdown, false);
        ways.into_iter().map(|(words, set)| format!("{words} ({set})")).collect()
    }

    /// The draft with its defaults written out, so that it does not depend on them.
    pub fn resolved(&self) -> Draft {
        self.draft.with_defaults(&self.problem, &self.space, self.stepping)
    }

    /// One plain run of the same problem, with so many `nodes` for its solver, and these further `edits`.
    #[doc(hidden)]
    pub fn refined(&self, nodes: usize, edits: &[Edit]) -> Result<Self, Error> {
        refine(self, nodes, edits)
    }
}
