//! Sweeps and convergence studies.

use std::path::PathBuf;

use kovaton_scenario::Error;
use kovaton_workbench::sweep::{Axis, Effort, Plan, Shard};
use kovaton_workbench::{Convergence, Refine, Watcher};
use pyo3::prelude::*;

use crate::draft::Draft;
use crate::supervise::{compute, supervise};

/// The values of a key: a list, or text as for `--vary`.
#[derive(FromPyObject)]
pub(crate) enum Values {
    Text(String),
    List(Vec<String>),
}

/// Runs a sweep, and writes its table.
#[pyfunction]
#[pyo3(signature = (draft, vary, cases, out, plots, threads, listener))]
pub(crate) fn sweep(
    draft: &Draft,
    vary: Vec<(String, Values)>,
    cases: Option<PathBuf>,
    out: PathBuf,
    plots: bool,
    threads: usize,
    listener: &Bound<'_, PyAny>,
) -> PyResult<()> {
    supervise(listener, |relay| {
        let axis = |(key, values): (String, Values)| match values {
            Values::Text(text) => Axis::parse(&format!("{key}={text}"), relay),
            Values::List(list) => Axis::new(&key, list),
        };
        let rows = cases.iter().map(|path| Axis::from_file(path, &draft.0));
        let axes = rows.chain(vary.into_iter().map(axis)).collect::<Result<_, _>>()?;
        let plan = Plan::new(&draft.0, axes, relay)?;
        plan.store(&out, relay)?;
        if plan.run(&out, Shard::WHOLE, compute(threads), relay) == Effort::Stopped {
            return Ok(());
        }
        let tally = plan.gather_with(&out, relay)?;
        if let Some(((case, _), first)) = tally.warned.first().zip(tally.first_warning.as_ref()) {
            let warning = first.spelt(|set| relay.spell(set));
            relay.tell(&format!(
                "warning: {} finished cases have warnings, such as {}: {warning}",
                tally.warned.len(),
                plan.describe(*case)
            ));
        }
        if tally.short > 0 {
            relay.tell(&format!("warning: {} cases did not reach their accuracy", tally.short));
        }
        if tally.broken > 0 {
            relay.tell(&format!("warning: {} of {} cases broke down", tally.broken, plan.count()));
        }
        match tally.missing.len() {
            0 if plots => plan.plot(&out, &tally, None),
            0 => Ok(()),
            missing => Err(Error::io(
                &out,
                std::io::Error::other(format!("{missing} cases met an error; the others are kept")),
            )),
        }
    })
}

type Row = (f64, Option<f64>, Option<f64>, Option<f64>);

/// The step, error, difference and order of each level.
#[pyfunction]
pub(crate) fn converge(
    draft: &Draft,
    in_time: bool,
    levels: u8,
    threads: usize,
    listener: &Bound<'_, PyAny>,
) -> PyResult<Vec<Row>> {
    supervise(listener, |relay| {
        let study =
            Convergence::new(&draft.0, if in_time { Refine::Dt } else { Refine::Dx }, levels)?;
        study.base().doubts().iter().for_each(|doubt| relay.tell_of(doubt));
        let levels = study.run(compute(threads), relay)?.levels;
        Ok(levels
            .iter()
            .map(|level| (level.step, level.error, level.difference, level.order))
            .collect())
    })
}
