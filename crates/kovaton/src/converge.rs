//! `kovaton converge`.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use kovaton_equation::Family;
use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::{Draft, Error, Folder, Frame, Scenario};

use crate::console::{self, short};
use crate::options::{Hardware, Source, with_overrides};
use crate::progress::Progress;
use crate::{Exit, pictures};

/// A difference below this share of the solution may be round-off.
const ROUND_OFF: f64 = 1e-11;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Step {
    Dx,
    Dt,
}

#[derive(Args)]
#[command(
    after_help = "Each level halves the step. The order comes from the differences between successive
levels at the end time, so it needs no exact solution, and the other step's error cancels.

Examples:
  kovaton converge kdv.toml --set time.end=2
  kovaton converge kdv.toml --refine dt --levels 5 --out orders"
)]
pub(crate) struct Converge {
    #[command(flatten)]
    source: Source,
    /// The step to refine
    #[arg(long, value_enum, default_value = "dx")]
    refine: Step,
    /// The number of runs
    #[arg(long, default_value_t = 4, value_parser = clap::value_parser!(u8).range(3..=16))]
    levels: u8,
    /// The folder for convergence.csv and the plot [default: converge-dx or converge-dt]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace an earlier result
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    hardware: Hardware,
}

struct Level {
    step: f64,
    /// Against the exact solution.
    error: Option<f64>,
    /// From the level before, on its nodes.
    difference: Option<f64>,
    order: Option<f64>,
}

impl Converge {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        let name = if self.refine == Step::Dx { "dx" } else { "dt" };
        let scenarios = self.scenarios(&self.source.draft()?)?;
        let path = self.out.clone().unwrap_or_else(|| format!("converge-{name}").into());
        let mut folder = Folder::create(
            &path,
            &["convergence.csv", "convergence.svg", "convergence.png"],
            self.force,
        )?;
        let (levels, exit) = self.measure(&scenarios, name)?;

        let cell = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:.3e}"));
        console::print(format!("{name:>10} {:>11} {:>11} {:>6}", "error", "difference", "order"))?;
        for Level { step, error, difference, order } in &levels {
            let order = order.map_or("-".into(), |order| format!("{order:.2}"));
            console::print(format!(
                "{:>10} {:>11} {:>11} {order:>6}",
                short(*step),
                cell(*error),
                cell(*difference)
            ))?;
        }
        folder.write("convergence.csv", |out| {
            writeln!(out, "{name},error,difference,order")?;
            let cell =
                |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:?}"));
            levels.iter().try_for_each(|level| {
                writeln!(
                    out,
                    "{}",
                    [Some(level.step), level.error, level.difference, level.order]
                        .map(cell)
                        .join(",")
                )
            })
        })?;
        pictures::save(&mut folder, "convergence", &figure(&levels, name))?;
        console::tell(format!("Wrote the table and its plot to {}", path.display()));
        Ok(exit)
    }

    /// Every level is checked before the first one runs.
    fn scenarios(&self, draft: &Draft) -> Result<Vec<Scenario>, Error> {
        let base = draft.check()?;
        console::warn_about(&base);
        if self.refine == Step::Dx && base.problem().equation().family() == Family::Lattice {
            return Err(Error::input("a lattice has no dx to refine: use --refine dt"));
        }
        if base.stepping().tolerance().is_some() {
            return Err(Error::input(
                "error control would change the steps from level to level: add --set time.tolerance=",
            ));
        }
        let level = |level: u8| {
            let refinement = match self.refine {
                Step::Dx => format!("grid.nodes={}", (base.grid().nodes() as u64) << level),
                Step::Dt => format!("time.dt={:?}", base.stepping().dt() / f64::from(1 << level)),
            };
            let overrides = [
                format!("grid.length={:?}", base.grid().length()),
                refinement,
                "output.every=".into(),
                "output.times=".into(),
            ];
            with_overrides(draft.clone(), &overrides)?.check()
        };
        (0..self.levels).map(level).collect()
    }

    fn measure(&self, scenarios: &[Scenario], name: &str) -> Result<(Vec<Level>, Exit), Error> {
        let (mut levels, mut coarser, progress) =
            (Vec::<Level>::new(), None::<Frame>, Progress::new());
        let total = f64::from(1 << self.levels) - 1.0;
        for (index, scenario) in scenarios.iter().enumerate() {
            let step = if self.refine == Step::Dx {
                scenario.grid().dx()
            } else {
                scenario.stepping().dt()
            };
            let done = |time: f64| {
                (f64::from(1 << index) * (1.0 + time / scenario.end().max(f64::MIN_POSITIVE)) - 1.0)
                    / total
            };
            let recording = scenario.record(self.hardware.compute(), |time| {
                progress.show(done(time), || format!("{name} = {}", short(step)))
            })?;
            if let Some(breakdown) = recording.breakdown() {
                progress.tell(format!("With {name} = {}: {breakdown}", short(step)));
                return Ok((levels, Exit::Breakdown));
            }
            let last = recording.last();
            let difference = coarser.replace(last.clone()).map(|coarser| {
                coarser.distance(
                    &last
                        .u
                        .iter()
                        .copied()
                        .step_by(last.u.len() / coarser.u.len())
                        .collect::<Vec<_>>(),
                )
            });
            if difference.is_some_and(|difference| {
                difference < ROUND_OFF * last.distance(&vec![0.0; last.u.len()])
            }) {
                progress.tell(format!("warning: at {name} = {} the difference is near round-off, so its order means little", short(step)));
            }
            let before = levels.last().and_then(|level| level.difference);
            let order = before
                .zip(difference)
                .map(|(before, now)| libm::log2(before / now))
                .filter(|order| order.is_finite());
            levels.push(Level { step, error: scenario.error(last), difference, order });
        }
        Ok((levels, Exit::Done))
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
