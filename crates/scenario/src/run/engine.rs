//! What a run needs of a scheme.

use std::fmt::Debug;

use kovaton_input::Error;
use kovaton_integrator::{Breakdown, Work};
use kovaton_spline::ShortWaves;
use kovaton_store::Frame;

use crate::diagnose::judgement::Evidence;
use crate::model::Scenario;

/// The node-steps between returns to the caller: some tens of milliseconds.
pub(super) const SLICE: u64 = 1_000_000;
/// So many operations of a formula cost about as much as a Newton iteration without it.
pub(super) const OPERATIONS: f64 = 20.0;

/// What a slice of work led to.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// Steps were taken, and the next frame is still ahead.
    Working,
    /// An output time was reached.
    Frame(Frame),
    /// The last frame has been given.
    Finished,
    /// A step could not be solved.
    Breakdown(Breakdown),
}

/// The cost of a run, in nodes times Newton iterations or in what takes as long.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// The part that grows with the grid.
    pub(crate) on_nodes: f64,
    /// With what even a small grid costs.
    pub(crate) total: f64,
}

/// What a scheme has noticed of its own error. A ladder steers by it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Signs {
    /// The estimated errors in space and in time, over the range of `u`.
    pub(crate) estimate: Option<[f64; 2]>,
    /// The height of the tallest wave that has left an open window.
    pub(crate) departed: f64,
    /// The size of the modes that a Fourier grid lacks.
    pub(crate) missing: f64,
    /// The change of `u` that is in doubt, since waves turn too fast for exponential steps.
    pub(crate) blurred: f64,
    /// A bound on `|u|` at every step of the Fourier scheme.
    pub(crate) reach: f64,
    /// What the equation does to the shortest waves that splines hold.
    pub(crate) short_waves: ShortWaves,
}

/// The state of an engine in a checkpoint.
pub(crate) struct Saved {
    /// The format of the checkpoint.
    pub(crate) format: u64,
    /// How many erasures are done.
    pub(crate) erased: usize,
    pub(crate) bytes: Vec<u8>,
}

impl Saved {
    /// The snapshot of a scheme that has nothing else to save. Format 5 is the first to have such schemes.
    pub(super) fn of_words(words: Vec<u64>) -> Self {
        Self { format: 5, erased: 0, bytes: words.into_iter().flat_map(u64::to_le_bytes).collect() }
    }

    pub(super) fn words(&self) -> Vec<u64> {
        self.bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect()
    }
}

/// A scheme at work on one scenario, from `t = 0`.
pub(crate) trait Engine: Debug + Send + Sync {
    /// The time of the last step.
    fn time(&self) -> f64;

    /// The solution at that time, on the solver's grid. Splines have no values there, and give a frame.
    fn state(&self) -> Vec<f64>;

    /// Works for a moment, or up to the frame at `time`. The margins of the `scenario` may move.
    fn advance(&mut self, scenario: &mut Scenario, time: f64) -> Result<Event, Error>;

    /// `du/dt` at the nodes of a `frame`.
    fn rate(&mut self, scenario: &Scenario, frame: &Frame) -> Option<Vec<f64>>;

    fn work(&self) -> Work;

    fn effort(&self, scenario: &Scenario) -> Effort;

    fn signs(&self) -> Signs;

    /// What there is to judge of a run whose frames go up to `time`.
    fn evidence(&mut self, scenario: &Scenario, time: f64) -> Evidence;

    fn save(&self, scenario: &Scenario) -> Saved;

    /// Moves a new engine to a saved state. The inner error says how that is damaged.
    fn restore(
        &mut self,
        scenario: &mut Scenario,
        saved: Saved,
    ) -> Result<Result<(), String>, Error>;

    /// How many erasures are done.
    fn erased(&self) -> usize {
        0
    }

    /// Stops any estimate of the error, which nobody will ask for.
    fn skip_the_estimate(&mut self) {}
}
