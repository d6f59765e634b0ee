//! Runs the missing cases of a sweep on this machine.

use std::collections::HashSet;
use std::path::Path;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};

use kovaton_scenario::{Compute, Error, Run, Status, Summary};

use super::plan::Plan;
use crate::interrupt::Interrupt;
use crate::progress::Progress;
use crate::{Exit, console};

/// Every `count`-th case, which spreads neighbouring cases of like cost over the shards.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { index: 1, count: 1 };
}

impl FromStr for Shard {
    type Err = &'static str;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let shard = text.split_once('/').and_then(|(index, count)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        });
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or("expected I/N with I from 1 to N, such as 2/8")
    }
}

/// The summary of a case that is over, by finishing or by breaking down.
pub(super) fn outcome(folder: &Path) -> Option<Summary> {
    Summary::read(folder).ok().flatten().filter(|summary| summary.status != Status::Interrupted)
}

pub(super) fn run(
    plan: &Plan,
    sweep: &Path,
    shard: Shard,
    compute: Compute,
) -> Result<Exit, Error> {
    let interrupt = Interrupt::watch()?;
    // Cases that are the same scenario share a folder, and the first of them runs it.
    let mut seen = HashSet::new();
    let own: Vec<usize> = (0..plan.folders.len())
        .filter(|&case| seen.insert(&plan.folders[case]) && case % shard.count == shard.index - 1)
        .collect();
    let missing: Vec<usize> =
        own.iter().copied().filter(|&case| outcome(&plan.folder(sweep, case)).is_none()).collect();
    console::tell(format!(
        "{} cases: {} done before, {} to run",
        own.len(),
        own.len() - missing.len(),
        missing.len()
    ));

    let workers = compute.threads.min(missing.len()).max(1);
    let (compute, progress) =
        (Compute::new(compute.simd, compute.threads / workers), Progress::new());
    let [next, done, failed] = [0; 3].map(AtomicUsize::new);
    let work = || {
        while let Some(&case) =
            missing.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !interrupt.asked())
        {
            let finish = |run: Run| {
                if run.time() > 0.0 {
                    progress.tell(format!(
                        "{} resumes at t = {}",
                        plan.describe(case),
                        console::short(run.time())
                    ));
                }
                run.finish(|_| interrupt.flow())
            };
            if let Err(error) =
                open(plan, &plan.folder(sweep, case), case, compute).and_then(finish)
            {
                progress.tell(format!("error: {}: {error}", plan.describe(case)));
                failed.fetch_add(1, Ordering::Relaxed);
            }
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            progress.show(done as f64 / missing.len() as f64, || {
                format!("{done} of {} cases", missing.len())
            });
        }
    };
    std::thread::scope(|scope| {
        // Fewer threads than asked for still do all the work.
        (1..workers).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
    Ok(match failed.into_inner() {
        _ if interrupt.asked() => Exit::Interrupted,
        0 => Exit::Done,
        _ => Exit::Failed,
    })
}

fn open(plan: &Plan, folder: &Path, case: usize, compute: Compute) -> Result<Run, Error> {
    match folder.join("scenario.toml").exists() {
        true => Run::resume(folder, &[], compute),
        false => Run::create(&plan.scenario(case)?, folder, true, compute),
    }
}
