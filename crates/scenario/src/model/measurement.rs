//! A request to measure the error, and what came of it.

use kovaton_measure::accuracy::{Divisor, Floor, Norm};
use serde::{Deserialize, Serialize};

/// What a scenario asks for beyond one run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Request {
    /// Refine until every frame is this good, within so many nodes times Newton iterations.
    Accuracy { accuracy: f64, max_work: f64 },
    /// Measure the error of the run as it is given.
    Verify,
}

/// What runs on other grids have shown of a run's error.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Measurement {
    /// The error of the worst frame. There is none unless every frame was measured.
    pub measured_error: Option<f64>,
    /// The norm of `measured_error`.
    pub error_norm: Option<Norm>,
    /// The accuracy that was asked for.
    pub accuracy: Option<f64>,
    /// The time up to which every frame has that accuracy.
    pub accurate_until: Option<f64>,
    /// The runs that were made, this one included.
    pub runs: Option<usize>,
    /// What the error of a frame is divided by where that is more than its range, if there is such a frame.
    pub error_divisor: Option<Divisor>,
    /// The value of `error_divisor`.
    pub least_divisor: Option<f64>,
    #[serde(skip)]
    pub(crate) pending: Pending,
}

/// What a ladder hands on to the judgement of its result.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pending {
    /// Why the accuracy was not reached, or why nothing was measured.
    pub(crate) shortfall: Option<String>,
    /// A looser accuracy that was met.
    pub(crate) within_reach: Option<f64>,
    /// The error that the interpolation of the data has caused.
    pub(crate) of_the_data: f64,
    /// The least that the error of any frame is divided by.
    pub(crate) least_height: Option<f64>,
}

impl Measurement {
    pub(crate) fn divide_by(&mut self, floor: Option<Floor>) {
        self.least_divisor = floor.map(|floor| floor.divisor(0.0));
        self.error_divisor = floor.map(|floor| floor.kind);
    }
}
