//! `kovaton plot`: the pictures of a run, drawn in one pass over its frames.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use kovaton_plot::{Animation, Figure, Map, Panel, Series};
use kovaton_scenario::{Error, Folder, Frame, Frames, Run, Scenario};

use crate::Exit;
use crate::console::{self, short};

const SNAPSHOTS: usize = 6;
/// Limits that keep memory and file sizes independent of the length of a run.
const MAP_COLUMNS: usize = 1400;
const MAP_ROWS: usize = 700;
const DRIFT_POINTS: usize = 2000;
const GIF_FRAMES: usize = 150;

#[derive(Args)]
#[command(after_help = "Example:\n  kovaton plot result --gif")]
pub(crate) struct Plot {
    /// The result folder
    folder: PathBuf,
    /// Also draw an animation
    #[arg(long)]
    gif: bool,
}

impl Plot {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        let scenario = Run::draft_in(&self.folder)?.check()?;
        draw(&mut Folder::lock(&self.folder)?, &scenario, self.gif)?;
        console::tell(format!("Drew the pictures in {}", self.folder.display()));
        Ok(Exit::Done)
    }
}

/// Writes a figure as `NAME.svg` and `NAME.png`.
pub(crate) fn save(folder: &mut Folder, name: &str, figure: &Figure) -> Result<(), Error> {
    folder.write(&format!("{name}.svg"), |out| {
        out.write_all(figure.svg().map_err(io::Error::other)?.as_bytes())
    })?;
    folder.write(&format!("{name}.png"), |out| {
        out.write_all(&figure.png().map_err(io::Error::other)?)
    })
}

pub(crate) fn draw(folder: &mut Folder, scenario: &Scenario, gif: bool) -> Result<(), Error> {
    let grid = scenario.grid();
    let frames = Frames::open(folder.path(), grid.nodes())?;
    let count = frames.len();
    let (mut snapshots, mut strips, mut drift) = (Vec::new(), Vec::new(), Vec::new());
    let (mut low, mut high) = (f64::MAX, f64::MIN);
    for (index, frame) in frames.enumerate() {
        let frame = frame?;
        (low, high) = frame.u.iter().fold((low, high), |(low, high), &u| (low.min(u), high.max(u)));
        if is_chosen(index, count, MAP_ROWS) {
            strips.push((frame.time, strip(&frame.u)));
        }
        if is_chosen(index, count, DRIFT_POINTS) {
            drift.push((frame.time, scenario.invariants(&frame), scenario.error(&frame)));
        }
        if is_chosen(index, count, SNAPSHOTS) {
            snapshots.push(frame);
        }
    }
    let Some(&(_, initial, _)) = drift.first() else {
        return Err(Error::input(format!(
            "{} has no frames yet: resume the run first",
            folder.path().display()
        )));
    };

    let range = (low - 0.06 * (high - low), high + 0.06 * (high - low));
    let profile = |frame: &Frame| {
        let series = Series::line(grid.points().zip(frame.u.iter().copied()));
        Panel::new("x", "u")
            .title(format!("t = {}", short(frame.time)))
            .x_range(grid.start(), grid.end())
            .y_range(range.0, range.1)
            .series(series)
    };
    save(folder, "snapshots", &Figure::grid(2, 220, snapshots.iter().map(profile)))?;

    let orbit = |frame: &Frame| {
        let (u, n) = (&frame.u, grid.nodes());
        let points =
            (0..=n).map(|j| (u[j % n], (u[(j + 1) % n] - u[(j + n - 1) % n]) / (2.0 * grid.dx())));
        Panel::new("u", "∂u/∂x")
            .title(format!("t = {}", short(frame.time)))
            .x_range(range.0, range.1)
            .series(Series::line(points))
    };
    save(folder, "phase-plane", &Figure::grid(3, 260, snapshots.iter().map(orbit)))?;
    save(folder, "space-time", &space_time(&strips, (grid.start(), grid.end())))?;

    let densities = scenario.problem().equation().invariant_densities();
    let changes = [0, 1].map(|k| {
        let series = Series::line(
            drift.iter().map(|(time, invariants, _)| (*time, invariants[k] - initial[k])),
        );
        Panel::new("t", "drift")
            .title(format!("I{}, the integral of {}", k + 1, densities[k]))
            .series(series)
    });
    let errors: Vec<(f64, f64)> =
        drift.iter().filter_map(|(time, _, error)| Some((*time, (*error)?))).collect();
    let error = (!errors.is_empty()).then(|| {
        Panel::new("t", "error")
            .title("Largest difference from the exact solution")
            .series(Series::line(errors))
    });
    save(folder, "invariants", &Figure::grid(1, 220, changes.into_iter().chain(error)))?;

    if gif {
        let (frames, picture) = (Frames::open(folder.path(), grid.nodes())?, |frame: &Frame| {
            Figure::grid(1, 300, [profile(frame)])
        });
        folder.write("animation.gif", |out| {
            let mut animation =
                Animation::new(out, &picture(&snapshots[0])).map_err(io::Error::other)?;
            for (_, frame) in
                frames.enumerate().filter(|(index, _)| is_chosen(*index, count, GIF_FRAMES))
            {
                animation
                    .push(&picture(&frame.map_err(io::Error::other)?))
                    .map_err(io::Error::other)?;
            }
            animation.finish().map(drop).map_err(io::Error::other)
        })?;
    }
    Ok(())
}

/// Whether `index` is among `most` frames spread evenly over `count`, both ends included.
fn is_chosen(index: usize, count: usize, most: usize) -> bool {
    index == 0 || index * (most - 1) / (count - 1) != (index - 1) * (most - 1) / (count - 1)
}

/// A frame shrunk to the width of the map, keeping the value of largest magnitude in each cell.
fn strip(u: &[f64]) -> Vec<f64> {
    let columns = u.len().min(MAP_COLUMNS);
    let extreme = |cell: &[f64]| {
        cell.iter().copied().fold(0.0_f64, |best, u| if u.abs() > best.abs() { u } else { best })
    };
    (0..columns).map(|k| extreme(&u[k * u.len() / columns..(k + 1) * u.len() / columns])).collect()
}

/// Frames need not be evenly spaced, so each row of the map shows the nearest.
fn space_time(strips: &[(f64, Vec<f64>)], interval: (f64, f64)) -> Figure {
    let end = strips.last().map_or(0.0, |strip| strip.0);
    let row = |k: usize| {
        let time = (k as f64 + 0.5) / MAP_ROWS as f64 * end;
        strips
            .iter()
            .min_by(|a, b| (a.0 - time).abs().total_cmp(&(b.0 - time).abs()))
            .map(|strip| strip.1.clone())
    };
    let map = Map::new("u", interval, (0.0, end), (0..MAP_ROWS).filter_map(row).collect());
    let title = if strips.len() < 10 {
        "Few frames were kept: set output.every for a finer map"
    } else {
        ""
    };
    Figure::grid(1, 520, [Panel::new("x", "t").title(title).map(map)])
}
