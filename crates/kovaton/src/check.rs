//! `kovaton check`.

use clap::Args;
use indicatif::DecimalBytes;
use kovaton_scenario::{Error, Scheme};
use kovaton_workbench::problem_facts;

use crate::Exit;
use crate::console::{self, short};
use crate::options::Source;

#[derive(Args)]
#[command(after_help = "Example:\n  kovaton check collision.toml --set grid.dx=0.01")]
pub(crate) struct Check {
    #[command(flatten)]
    source: Source,
}

impl Check {
    pub(crate) fn execute(self) -> Result<Exit, Error> {
        let scenario = self.source.draft()?.check()?;
        console::warn_about(&scenario);
        if let Err(error) = scenario.check_memory() {
            console::tell(format!("warning: here, {error}"));
        }
        let (grid, stepping, cost) = (scenario.solver_grid(), scenario.stepping(), scenario.cost());
        let [equation, ends] = problem_facts(&scenario);
        if let Some(accuracy) = scenario.accuracy() {
            let chosen = format!("chosen to reach the accuracy {accuracy:e}");
            console::print_facts(&[
                equation,
                ends,
                ("nodes", format!("{chosen} (length {})", short(grid.length()))),
                ("steps", format!("{chosen} (to t = {})", short(scenario.end()))),
                ("frames", cost.frames.to_string()),
            ])?;
            return Ok(Exit::Done);
        }
        let (end, dt, method) =
            (short(scenario.end()), short(stepping.dt()), stepping.method().name());
        let space = match (scenario.scheme(), scenario.degree()) {
            (Some(Scheme::Fourier), _) => {
                format!("fourier, with frames on {}", scenario.grid().nodes())
            }
            (_, Some(degree)) => {
                format!("splines of degree {degree}, with frames on {}", scenario.grid().nodes())
            }
            _ => scenario.problem().stencil().name().into(),
        };
        let steps = match stepping.tolerance() {
            Some(tolerance) => format!(
                "as error control chooses (to t = {end}, from dt = {dt}, tolerance {tolerance:e}, {method})"
            ),
            None => format!("{} (to t = {end}, dt = {dt}, {method})", cost.steps),
        };
        console::print_facts(&[
            equation,
            ends,
            (
                "nodes",
                format!(
                    "{} (length {}, dx = {}, {})",
                    grid.nodes(),
                    short(grid.length()),
                    short(grid.dx()),
                    space
                ),
            ),
            ("steps", steps),
            ("frames", cost.frames.to_string()),
            ("memory", format!("about {}", DecimalBytes(cost.memory))),
            (
                "disk",
                format!(
                    "about {}, and {} for a moment at the end",
                    DecimalBytes(cost.disk),
                    DecimalBytes(cost.peak_disk)
                ),
            ),
        ])?;
        Ok(Exit::Done)
    }
}
