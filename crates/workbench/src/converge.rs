//! The observed order of accuracy, from runs that halve a step.

use std::io::Write;

use kovaton_equation::Family;
use kovaton_measure::accuracy::Gap;
use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::{Compute, Draft, Edit, Error, Folder, Frame, Scenario, Status};

use crate::pictures;
use crate::report::short;
use crate::watcher::Watcher;

/// A difference below this share of the solution may be round-off.
const ROUND_OFF: f64 = 1e-11;

/// The step to refine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refine {
    /// The spacing of the grid.
    Dx,
    /// The time step.
    Dt,
}

/// A study whose every level has been checked.
#[derive(Debug)]
pub struct Convergence {
    refine: Refine,
    scenarios: Vec<Scenario>,
}

/// One run of a study.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Level {
    /// The `dx` or `dt` of the level.
    pub step: f64,
    /// Against the exact solution.
    pub error: Option<f64>,
    /// The largest difference from the level before, on that level's nodes.
    pub difference: Option<f64>,
    /// The order that this difference and the one before show.
    pub order: Option<f64>,
}

/// What a study has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Orders {
    /// What was refined.
    pub refine: Refine,
    /// The levels that were finished.
    pub levels: Vec<Level>,
    /// How the last run ended.
    pub status: Status,
}

impl Refine {
    /// `dx` or `dt`.
    pub fn name(self) -> &'static str {
        if self == Self::Dx { "dx" } else { "dt" }
    }
}

impl Convergence {
    /// The files that [`Orders::write`] writes.
    pub const FILES: [&'static str; 3] = ["convergence.csv", "convergence.svg", "convergence.png"];

    /// A study of `levels` runs, from 3 to 16, of which the first is `draft` as it is.
    pub fn new(draft: &Draft, refine: Refine, levels: u8) -> Result<Self, Error> {
        let base = draft.check()?;
        if !(3..=16).contains(&levels) {
            return Err(Error::input(format!("an order needs from 3 to 16 levels, not {levels}")));
        }
        if refine == Refine::Dx && base.problem().equation().family() == Family::Lattice {
            return Err(Error::input("a lattice has no dx to refine: use --refine dt"));
        }
        if base.stepping().tolerance().is_some() {
            return Err(Error::input(
                "error control would change the steps from level to level: choose a fixed time.method and time.dt, and remove time.tolerance, time.max_dt and accuracy",
            ));
        }
        let level = |level: u8| {
            let nodes = base.solver_grid().nodes();
            let step = Edit::Step(base.stepping().dt() / f64::from(1 << level));
            let scenario = match refine {
                Refine::Dx => {
                    base.refined(base.solver_grid().nodes_if_cut(1 << level), &[Edit::EndsOnly])?
                }
                Refine::Dt => base.refined(nodes, &[Edit::EndsOnly, step])?,
            };
            scenario.check_memory().map(|()| scenario)
        };
        Ok(Self { refine, scenarios: (0..levels).map(level).collect::<Result<_, _>>()? })
    }

    /// The scenario of the first level.
    pub fn base(&self) -> &Scenario {
        &self.scenarios[0]
    }

    /// Runs the levels in turn, until one breaks down or `watcher` stops it.
    pub fn run(&self, compute: Compute, watcher: &impl Watcher) -> Result<Orders, Error> {
        let mut orders =
            Orders { refine: self.refine, levels: Vec::new(), status: Status::Finished };
        let (name, total, mut coarser) =
            (self.refine.name(), f64::from(1 << self.scenarios.len()) - 1.0, None::<Frame>);
        for (index, scenario) in self.scenarios.iter().enumerate() {
            let step = if self.refine == Refine::Dx {
                scenario.solver_grid().dx()
            } else {
                scenario.stepping().dt()
            };
            let place = || format!("{name} = {}", short(step));
            let (_, ending, mut frames) = scenario.record_until(compute, |at| {
                watcher.progress((f64::from(1 << index) * (1.0 + at.done) - 1.0) / total, &place);
                watcher.flow()
            })?;
            if let Some(breakdown) = ending.breakdown {
                watcher.tell(&format!("warning: with {}: {breakdown}", place()));
            }
            let (Status::Finished, Some(last)) = (ending.status, frames.pop()) else {
                return Ok(Orders { status: ending.status, ..orders });
            };
            let gap = coarser
                .replace(last.clone())
                .map(|coarser| Gap::new(&coarser.u, &last.u, scenario.grid().ends()));
            let difference = gap.map(|gap| gap.largest);
            if gap.is_some_and(|gap| gap.largest < ROUND_OFF * gap.magnitude) {
                watcher.tell(&format!(
                    "warning: at {} the difference is near round-off, so its order means little",
                    place()
                ));
            }
            let before = orders.levels.last().and_then(|level| level.difference);
            let order = before
                .zip(difference)
                .map(|(before, now)| libm::log2(before / now))
                .filter(|order| order.is_finite());
            orders.levels.push(Level { step, error: scenario.error(&last), difference, order });
        }
        Ok(orders)
    }
}

impl Orders {
    /// Writes the table, and its plot if there is anything to draw.
    pub fn write(&self, folder: &mut Folder) -> Result<(), Error> {
        folder.write("convergence.csv", |out| {
            writeln!(out, "{},error,difference,order", self.refine.name())?;
            let cell =
                |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:?}"));
            let row = |level: &Level| {
                [Some(level.step), level.error, level.difference, level.order].map(cell).join(",")
            };
            self.levels.iter().try_for_each(|level| writeln!(out, "{}", row(level)))
        })?;
        let drawable = self
            .levels
            .iter()
            .flat_map(|level| [level.error, level.difference])
            .flatten()
            .any(|value| value > 0.0);
        if drawable {
            pictures::save(folder, "convergence", &figure(&self.levels, self.refine.name()))
        } else {
            Ok(())
        }
    }
}

fn figure(levels: &[Level], name: &str) -> Figure {
    let series = |value: fn(&Level) -> Option<f64>| {
        Series::line(levels.iter().filter_map(|level| Some((level.step, value(level)?))))
            .with_dots()
    };
    let title = levels
        .last()
        .and_then(|level| level.order)
        .map_or(String::new(), |order| format!("Observed order {order:.2}"));
    let mut panel = Panel::new(name, "largest difference").title(title).log(true, true);
    panel = panel.series(series(|level| level.difference).label("from the level before"));
    if levels.iter().any(|level| level.error.is_some()) {
        panel = panel.series(series(|level| level.error).label("from the exact solution"));
    }
    Figure::single(panel)
}
