//! All that most pictures need of a run, from one pass over its frames.

use std::ops::Range;

use kovaton_measure::accuracy::{extremes, rough};
use kovaton_plot::{Figure, Map, Panel, Series};
use kovaton_scenario::{Error, Frame, Scenario};

use super::view::{Selection, View};
use crate::report::{flow, short};

const SNAPSHOTS: usize = 6;
/// A waterfall has so many profiles, and the range of `u` spans so many of the gaps between them.
const WATERFALL: usize = 26;
const OVERLAP: f64 = 4.0;
/// Limits that keep memory and file sizes independent of the length of a run.
const MAP_COLUMNS: usize = 1400;
const MAP_ROWS: usize = 700;
const DRIFT_POINTS: usize = 2000;

/// A frame whose range is this many times the usual one gets a scale of its own.
const WILD: f64 = 8.0;

/// All that the pictures need of a run, in a size that does not depend on its length.
#[derive(Debug)]
pub struct Album<'a> {
    scenario: &'a Scenario,
    /// The nodes that are shown, and the range of `x`.
    nodes: Range<usize>,
    pub(super) x_range: (f64, f64),
    pub(super) snapshots: Vec<Frame>,
    /// The frames of a waterfall, shrunk as the `strips` are.
    cascade: Vec<(f64, Vec<f64>)>,
    /// Frames shrunk to the width of the map.
    strips: Vec<(f64, Vec<f64>)>,
    drift: Vec<Drift>,
    /// The range of `u` that was asked for, or else that of all frames but the wild ones.
    range: (f64, f64),
    is_range_given: bool,
}

#[derive(Debug)]
struct Drift {
    time: f64,
    /// The invariants less those of the first frame.
    invariants: [f64; 2],
    error: Option<f64>,
    extremes: (f64, f64),
}

impl<'a> Album<'a> {
    /// The names of the pictures.
    pub const NAMES: [&'static str; 4] = ["snapshots", "phase-plane", "space-time", "invariants"];

    /// Reads the `frames` of a run of `scenario`.
    pub fn new(
        scenario: &'a Scenario,
        frames: impl ExactSizeIterator<Item = Result<Frame, Error>>,
    ) -> Result<Self, Error> {
        let whole = Selection::whole(frames.len(), scenario.grid().nodes());
        Self::of_view(scenario, frames, &View::default(), &whole)
    }

    /// Reads the `selection` of the `frames` that a `view` shows.
    pub(super) fn of_view(
        scenario: &'a Scenario,
        frames: impl Iterator<Item = Result<Frame, Error>>,
        view: &View,
        selection: &Selection,
    ) -> Result<Self, Error> {
        let (mut snapshots, mut cascade, mut strips, mut drift) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut at_first = None;
        for (index, frame) in frames.enumerate() {
            let (frame, chosen) = (frame?, |most| selection.is_among(most, index));
            let first = *at_first.get_or_insert_with(|| scenario.invariants(&frame));
            let (shown, is_snapshot) =
                (&frame.u[selection.nodes.clone()], selection.is_profile(SNAPSHOTS, index));
            strips.extend(chosen(MAP_ROWS).then(|| (frame.time, strip(shown))));
            cascade
                .extend(selection.is_profile(WATERFALL, index).then(|| (frame.time, strip(shown))));
            if chosen(DRIFT_POINTS) || chosen(SNAPSHOTS) || chosen(MAP_ROWS) {
                let (invariants, error) = (scenario.invariants(&frame), scenario.error(&frame));
                let invariants = [0, 1].map(|k| invariants[k] - first[k]);
                drift.push(Drift {
                    time: frame.time,
                    invariants,
                    error,
                    extremes: extremes(shown),
                });
            }
            snapshots.extend(is_snapshot.then_some(frame));
        }
        let span = |point: &Drift| point.extremes.1 - point.extremes.0;
        let mut spans: Vec<f64> = drift.iter().map(span).collect();
        let first = *spans
            .first()
            .ok_or_else(|| Error::input("the run has no frames yet: resume it first"))?;
        spans.sort_by(f64::total_cmp);
        let usual = spans[(spans.len() - 1) / 2].max(first);
        let tame = drift.iter().filter(|point| usual == 0.0 || span(point) <= WILD * usual);
        let range = tame.fold((f64::MAX, f64::MIN), |(low, high), point| {
            (low.min(point.extremes.0), high.max(point.extremes.1))
        });
        let (grid, nodes) = (scenario.grid(), selection.nodes.clone());
        let x_range = view.x.unwrap_or((grid.start(), grid.end()));
        let (range, is_range_given) = (view.u.unwrap_or(range), view.u.is_some());
        Ok(Self {
            scenario,
            nodes,
            x_range,
            snapshots,
            cascade,
            strips,
            drift,
            range,
            is_range_given,
        })
    }

    /// The picture of this name, which is one of [`Self::NAMES`].
    pub fn figure(&self, name: &str) -> Result<Figure, Error> {
        Ok(match name {
            "snapshots" => {
                Figure::grid(2, 220, self.snapshots.iter().map(|frame| self.profile(frame)))
            }
            "phase-plane" => {
                Figure::grid(3, 260, self.snapshots.iter().map(|frame| self.orbit(frame)))
            }
            "space-time" => self.space_time(),
            "invariants" => self.invariants(),
            _ => {
                return Err(Error::input(format!(
                    "there is no picture `{name}`: the choices are {}",
                    Self::NAMES.join(", ")
                )));
            }
        })
    }

    fn is_tame(&self, (low, high): (f64, f64)) -> bool {
        let slack = 0.05 * (self.range.1 - self.range.0);
        self.is_range_given || (low >= self.range.0 - slack && high <= self.range.1 + slack)
    }

    /// The times of the first and the last frame that are shown.
    pub(super) fn t_range(&self) -> (f64, f64) {
        extremes(&Vec::from_iter(self.strips.iter().map(|strip| strip.0)))
    }

    /// The interval that the nodes of a strip cover.
    fn strip_range(&self) -> (f64, f64) {
        let grid = self.scenario.grid();
        (
            grid.x(self.nodes.start),
            if self.nodes.end < grid.nodes() { grid.x(self.nodes.end) } else { grid.end() },
        )
    }

    /// The title of a frame, and the range of `u` on which to draw it.
    fn scale_of(&self, frame: &Frame) -> (String, (f64, f64)) {
        let of_frame = extremes(&frame.u[self.nodes.clone()]);
        let ((low, high), note) =
            if self.is_tame(of_frame) { (self.range, "") } else { (of_frame, ", own scale") };
        let margin = if self.is_range_given { 0.0 } else { 0.06 * (high - low) };
        (format!("t = {}{note}", short(frame.time)), (low - margin, high + margin))
    }

    pub(super) fn profile(&self, frame: &Frame) -> Panel {
        let (grid, (title, (low, high))) = (self.scenario.grid(), self.scale_of(frame));
        let series = Series::line(self.nodes.clone().map(|j| (grid.x(j), frame.u[j])));
        Panel::new("x", "u")
            .title(title)
            .x_range(self.x_range.0, self.x_range.1)
            .y_range(low, high)
            .series(series)
    }

    /// Each profile stands at its time, with `u` added to that.
    pub(super) fn waterfall(&self) -> Figure {
        let ((left, right), (low, high)) = (self.strip_range(), self.range);
        let (first, last) = extremes(&Vec::from_iter(self.cascade.iter().map(|profile| profile.0)));
        let gap = if last > first {
            (last - first) / self.cascade.len().max(WATERFALL / 2) as f64
        } else {
            1.0
        };
        let (rise, level) = (rough(OVERLAP * gap, f64::round), 0.0_f64.clamp(low, high));
        let series = self.cascade.iter().map(|(time, u)| {
            let cells = if self.scenario.grid().has_walls()
                && self.nodes.end == self.scenario.grid().nodes()
            {
                u.len() - 1
            } else {
                u.len()
            };
            let x = |k: usize| left + (right - left) * k as f64 / cells as f64;
            let lifted = |u: &f64| {
                time + rise * (u.clamp(low, high) - level) / (high - low).max(f64::MIN_POSITIVE)
            };
            Series::line(u.iter().enumerate().map(|(k, u)| (x(k), lifted(u)))).color(0)
        });
        let title = format!(
            "A rise of {} in t stands for {} in u",
            short(rise),
            short(rough(high - low, f64::round))
        );
        let panel = Panel::new("x", "t").title(title).x_range(self.x_range.0, self.x_range.1);
        Figure::grid(1, 560, [series.fold(panel, Panel::series)])
    }

    fn orbit(&self, frame: &Frame) -> Panel {
        let (grid, (title, (low, high))) = (self.scenario.grid(), self.scale_of(frame));
        let (u, count) = (|j| grid.ends().value(&frame.u, j), frame.u.len() as isize);
        // The curve of a ring closes. At other ends there is no central difference.
        let (first, end) = (self.nodes.start as isize, self.nodes.end as isize);
        let nodes =
            if grid.is_ring() && end - first == count { 0..count + 1 } else { first + 1..end - 1 };
        let points = nodes.map(|j| (u(j), (u(j + 1) - u(j - 1)) / (2.0 * grid.dx())));
        Panel::new("u", "∂u/∂x").title(title).x_range(low, high).series(Series::line(points))
    }

    /// Frames need not be evenly spaced, so each row of the map shows the nearest.
    fn space_time(&self) -> Figure {
        let (start, end) = self.t_range();
        let row = |k: usize| {
            let time = start + (k as f64 + 0.5) / MAP_ROWS as f64 * (end - start);
            let nearest = self
                .strips
                .iter()
                .min_by(|a, b| (a.0 - time).abs().total_cmp(&(b.0 - time).abs()))?;
            Some(nearest.1.iter().map(|u| u.max(self.range.0).min(self.range.1)).collect())
        };
        let map = Map::new(
            "u",
            self.strip_range(),
            (start, end),
            (0..MAP_ROWS).filter_map(row).collect(),
        );
        let title = match self.drift.iter().find(|point| !self.is_tame(point.extremes)) {
            Some(wild) => format!("u leaves the range of the colours at t = {}", short(wild.time)),
            None if self.strips.len() < 10 => {
                "Few frames were kept: set output.every for a finer map".into()
            }
            None => String::new(),
        };
        Figure::grid(1, 520, [Panel::new("x", "t").title(title).map(map)])
    }

    fn invariants(&self) -> Figure {
        let densities = self.scenario.problem().equation().invariant_densities();
        let tame = || self.drift.iter().filter(|point| self.is_tame(point.extremes));
        let axis = if tame().count() < self.drift.len() {
            "t, without the frames of runaway size"
        } else {
            "t"
        };
        let flows = flow(self.scenario).map_or(String::new(), |flows| format!(", which {flows}"));
        let changes = [0, 1].map(|k| {
            let series = Series::line(tame().map(|point| (point.time, point.invariants[k])));
            Panel::new(axis, "drift")
                .title(format!("I{}, the integral of {}{flows}", k + 1, densities[k]))
                .series(series)
        });
        let errors: Vec<(f64, f64)> =
            tame().filter_map(|point| Some((point.time, point.error?))).collect();
        let error = (!errors.is_empty()).then(|| {
            let later: Vec<f64> = errors.iter().skip(1).map(|point| point.1).collect();
            let (least, most) = extremes(&later);
            let panel =
                Panel::new(axis, "error").title("Largest difference from the exact solution");
            panel.log(false, least > 0.0 && most > 1e3 * least).series(Series::line(errors))
        });
        Figure::grid(1, 220, changes.into_iter().chain(error))
    }
}

/// A frame shrunk to the width of the map, keeping the value furthest from the mean in each cell.
fn strip(u: &[f64]) -> Vec<f64> {
    let columns = u.len().min(MAP_COLUMNS);
    let mean = u.iter().sum::<f64>() / u.len() as f64;
    let extreme = |cell: &[f64]| {
        cell.iter()
            .copied()
            .fold(mean, |best, u| if (u - mean).abs() > (best - mean).abs() { u } else { best })
    };
    (0..columns).map(|k| extreme(&u[k * u.len() / columns..(k + 1) * u.len() / columns])).collect()
}
