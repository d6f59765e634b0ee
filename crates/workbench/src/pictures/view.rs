//! Which part of a run its pictures show.

use std::ops::Range;

use kovaton_scenario::{Error, Scenario};

use crate::report::short;

/// The most snapshots that may be asked for.
const MOST_TIMES: usize = 60;

/// The part of a run to draw, and any further pictures. The default is the whole run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct View {
    /// The times of the snapshots and of the waterfall. The nearest frames are taken.
    pub times: Vec<f64>,
    /// The range of `x`.
    pub x: Option<(f64, f64)>,
    /// The range of `t`.
    pub t: Option<(f64, f64)>,
    /// The range of `u`.
    pub u: Option<(f64, f64)>,
    /// Whether to draw profiles one above another.
    pub waterfall: bool,
    /// Whether to draw the positions of the waves against time.
    pub paths: bool,
    /// Whether to draw an animation.
    pub gif: bool,
}

/// The frames and the nodes that a [`View`] shows.
#[derive(Clone, Debug)]
pub(super) struct Selection {
    pub(super) frames: Range<usize>,
    /// The frames at the view's times, if it has any.
    pub(super) at_times: Vec<usize>,
    pub(super) nodes: Range<usize>,
}

impl View {
    /// What it shows of a run of `scenario` whose frames have these `times`.
    pub(super) fn select(&self, scenario: &Scenario, times: &[f64]) -> Result<Selection, Error> {
        let end = *times
            .last()
            .ok_or_else(|| Error::input("the run has no frames yet: resume it first"))?;
        let (grid, slack) = (scenario.grid(), 1e-9 * end);
        for (name, (from, to)) in [("x", self.x), ("t", self.t), ("u", self.u)]
            .into_iter()
            .filter_map(|(name, range)| Some((name, range?)))
        {
            if !(from < to && (to - from).is_finite()) {
                return Err(Error::input(format!(
                    "the range of {name} must go from a number to a greater one"
                )));
            }
        }
        if let Some(time) = self.times.iter().find(|&time| !(0.0..=end + slack).contains(time)) {
            return Err(Error::input(format!(
                "there is no frame near t = {time}: the run goes from 0 to {}",
                short(end)
            )));
        }
        if self.times.len() > MOST_TIMES {
            return Err(Error::input(format!("at most {MOST_TIMES} times can be drawn")));
        }
        let within = |values: &[f64], range: Option<(f64, f64)>, slack: f64| {
            let (from, to) = range.unwrap_or((f64::MIN, f64::MAX));
            values.partition_point(|&value| value < from - slack)
                ..values.partition_point(|&value| value <= to + slack)
        };
        let nearest = |time: &f64| {
            (0..times.len())
                .min_by(|&a, &b| (times[a] - time).abs().total_cmp(&(times[b] - time).abs()))
        };
        let mut at_times = Vec::from_iter(self.times.iter().filter_map(nearest));
        at_times.sort_unstable();
        let selection = Selection {
            frames: within(times, self.t, slack),
            at_times,
            nodes: within(&Vec::from_iter(grid.points()), self.x, grid.dx()),
        };
        match (selection.frames.is_empty(), selection.nodes.len() < 3) {
            (true, _) => Err(Error::input(format!(
                "no frame lies in the range of t: the run goes from 0 to {}",
                short(end)
            ))),
            (_, true) => Err(Error::input(format!(
                "the range of x is outside the grid, which goes from {} to {}",
                short(grid.start()),
                short(grid.end())
            ))),
            _ => Ok(selection),
        }
    }
}

impl Selection {
    /// All of so many `frames` of so many `nodes`.
    pub(super) fn whole(frames: usize, nodes: usize) -> Self {
        Self { frames: 0..frames, at_times: Vec::new(), nodes: 0..nodes }
    }

    /// Whether the frame `index` is among `most` that are spread evenly over those shown, both ends included.
    pub(super) fn is_among(&self, most: usize, index: usize) -> bool {
        let share =
            |index: usize| (index - self.frames.start) * (most - 1) / (self.frames.len() - 1);
        self.frames.contains(&index)
            && (index == self.frames.start || share(index) != share(index - 1))
    }

    /// Like [`Self::is_among`], unless the view has times of its own.
    pub(super) fn is_profile(&self, most: usize, index: usize) -> bool {
        if self.at_times.is_empty() {
            self.is_among(most, index)
        } else {
            self.at_times.contains(&index)
        }
    }
}
