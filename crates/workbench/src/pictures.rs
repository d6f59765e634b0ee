//! The pictures of a run, drawn from one pass over its frames.

use std::io::{self, Write};

use kovaton_measure::accuracy::extremes;
use kovaton_plot::{Animation, Figure, Map, Panel, Series};
use kovaton_scenario::{Error, Folder, Frame, Frames, Scenario};

use crate::report::{flow, short};

const SNAPSHOTS: usize = 6;
/// Limits that keep memory and file sizes independent of the length of a run.
const MAP_COLUMNS: usize = 1400;
const MAP_ROWS: usize = 700;
const DRIFT_POINTS: usize = 2000;
const GIF_FRAMES: usize = 150;

/// A frame whose range is this many times the usual one gets a scale of its own.
const WILD: f64 = 8.0;

/// Writes a figure as `NAME.svg` and `NAME.png`.
pub fn save(folder: &mut Folder, name: &str, figure: &Figure) -> Result<(), Error> {
    folder.write(&format!("{name}.svg"), |out| {
        out.write_all(figure.svg().map_err(io::Error::other)?.as_bytes())
    })?;
    folder.write(&format!("{name}.png"), |out| {
        out.write_all(&figure.png().map_err(io::Error::other)?)
    })
}

/// Draws every picture of the run in `folder`, and with `gif` an animation too.
pub fn draw(folder: &mut Folder, scenario: &Scenario, gif: bool) -> Result<(), Error> {
    let frames = |folder: &Folder| Frames::open(folder.path(), scenario.grid().nodes());
    let album = Album::new(scenario, frames(folder)?)?;
    Album::NAMES.into_iter().try_for_each(|name| save(folder, name, &album.figure(name)?))?;
    if !gif {
        return Ok(());
    }
    let (frames, picture) =
        (frames(folder)?, |frame: &Frame| Figure::grid(1, 300, [album.profile(frame)]));
    let count = frames.len();
    folder.write("animation.gif", |out| {
        let mut animation =
            Animation::new(out, &picture(&album.snapshots[0])).map_err(io::Error::other)?;
        for (_, frame) in
            frames.enumerate().filter(|(index, _)| is_chosen(*index, count, GIF_FRAMES))
        {
            animation
                .push(&picture(&frame.map_err(io::Error::other)?))
                .map_err(io::Error::other)?;
        }
        animation.finish().map(drop).map_err(io::Error::other)
    })
}

/// All that the pictures need of a run, in a size that does not depend on its length.
#[derive(Debug)]
pub struct Album<'a> {
    scenario: &'a Scenario,
    snapshots: Vec<Frame>,
    /// Frames shrunk to the width of the map.
    strips: Vec<(f64, Vec<f64>)>,
    drift: Vec<Drift>,
    /// The range of `u` in all frames but the wild ones.
    range: (f64, f64),
}

#[derive(Debug)]
struct Drift {
    time: f64,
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
        let (count, mut snapshots, mut strips, mut drift) =
            (frames.len(), Vec::new(), Vec::new(), Vec::new());
        for (index, frame) in frames.enumerate() {
            let (frame, chosen) = (frame?, |most| is_chosen(index, count, most));
            strips.extend(chosen(MAP_ROWS).then(|| (frame.time, strip(&frame.u))));
            if chosen(DRIFT_POINTS) || chosen(SNAPSHOTS) || chosen(MAP_ROWS) {
                let (invariants, error) = (scenario.invariants(&frame), scenario.error(&frame));
                drift.push(Drift {
                    time: frame.time,
                    invariants,
                    error,
                    extremes: extremes(&frame.u),
                });
            }
            snapshots.extend(chosen(SNAPSHOTS).then_some(frame));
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
        Ok(Self { scenario, snapshots, strips, drift, range })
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
        low >= self.range.0 - slack && high <= self.range.1 + slack
    }

    /// The title of a frame, and the range of `u` on which to draw it.
    fn scale_of(&self, frame: &Frame) -> (String, (f64, f64)) {
        let of_frame = extremes(&frame.u);
        let ((low, high), note) =
            if self.is_tame(of_frame) { (self.range, "") } else { (of_frame, ", own scale") };
        (
            format!("t = {}{note}", short(frame.time)),
            (low - 0.06 * (high - low), high + 0.06 * (high - low)),
        )
    }

    fn profile(&self, frame: &Frame) -> Panel {
        let (grid, (title, (low, high))) = (self.scenario.grid(), self.scale_of(frame));
        let series = Series::line(grid.points().zip(frame.u.iter().copied()));
        Panel::new("x", "u")
            .title(title)
            .x_range(grid.start(), grid.end())
            .y_range(low, high)
            .series(series)
    }

    fn orbit(&self, frame: &Frame) -> Panel {
        let (grid, (title, (low, high))) = (self.scenario.grid(), self.scale_of(frame));
        let (u, count) = (|j| grid.ends().value(&frame.u, j), frame.u.len() as isize);
        // The curve of a ring closes. At other ends there is no central difference.
        let nodes = if grid.is_ring() { 0..count + 1 } else { 1..count - 1 };
        let points = nodes.map(|j| (u(j), (u(j + 1) - u(j - 1)) / (2.0 * grid.dx())));
        Panel::new("u", "∂u/∂x").title(title).x_range(low, high).series(Series::line(points))
    }

    /// Frames need not be evenly spaced, so each row of the map shows the nearest.
    fn space_time(&self) -> Figure {
        let (grid, end) = (self.scenario.grid(), self.strips.last().map_or(0.0, |strip| strip.0));
        let row = |k: usize| {
            let time = (k as f64 + 0.5) / MAP_ROWS as f64 * end;
            let nearest = self
                .strips
                .iter()
                .min_by(|a, b| (a.0 - time).abs().total_cmp(&(b.0 - time).abs()))?;
            Some(nearest.1.iter().map(|u| u.max(self.range.0).min(self.range.1)).collect())
        };
        let map = Map::new(
            "u",
            (grid.start(), grid.end()),
            (0.0, end),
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
            let series = Series::line(
                tame().map(|point| (point.time, point.invariants[k] - self.drift[0].invariants[k])),
            );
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

/// Whether `index` is among `most` frames spread evenly over `count`, both ends included.
fn is_chosen(index: usize, count: usize, most: usize) -> bool {
    index == 0 || index * (most - 1) / (count - 1) != (index - 1) * (most - 1) / (count - 1)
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
