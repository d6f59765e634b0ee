//! Runs the missing cases of a sweep on this machine.

use std::collections::HashSet;
use std::path::Path;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use kovaton_scenario::{Compute, Error, Folder, Run, Status, Summary, take_notices};

use super::plan::Plan;
use super::store::wait_for;
use crate::report::short;
use crate::watcher::Watcher;

/// Every `count`-th case, which spreads neighbouring cases of like cost over the shards.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// Every case.
    pub const WHOLE: Self = Self { index: 1, count: 1 };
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

/// How the running of cases ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Every case is over, by finishing or by breaking down.
    Done,
    /// Some case met an error, which the watcher was told.
    Failed,
    /// The watcher stopped it. What was running is saved.
    Stopped,
}

impl Plan {
    /// The summary of a case that is over, by finishing or by breaking down.
    pub(super) fn outcome(&self, sweep: &Path, case: usize) -> Option<Summary> {
        let summary = Summary::read(&self.folder(sweep, case)).ok().flatten();
        summary.filter(|summary| {
            (summary.status != Status::Interrupted || summary.falls_short())
                && !self.has_changed(sweep, case)
        })
    }

    /// How many cases `shard` has, and those of them, counting from 0, that are not over in the folder `sweep`.
    pub fn missing(&self, sweep: &Path, shard: Shard) -> (usize, Vec<usize>) {
        // Cases that are the same scenario share a folder, and the first of them runs it.
        let mut seen = HashSet::new();
        let cases = (0..self.count()).filter(|&case| {
            seen.insert(&self.folders[case]) && case % shard.count == shard.index - 1
        });
        let cases: Vec<usize> = cases.collect();
        (
            cases.len(),
            cases.into_iter().filter(|&case| self.outcome(sweep, case).is_none()).collect(),
        )
    }

    /// Runs the missing cases of `shard` in the folder `sweep`.
    pub fn run(
        &self,
        sweep: &Path,
        shard: Shard,
        compute: Compute,
        watcher: &impl Watcher,
    ) -> Effort {
        let (count, missing) = self.missing(sweep, shard);
        watcher.tell(&format!(
            "{count} cases: {} done before, {} to run",
            count - missing.len(),
            missing.len()
        ));

        let wanted = compute.threads.min(missing.len()).max(1);
        let workers = self.workers_for(&missing, wanted, watcher);
        // Threads that lack memory do not join the others, since each would keep some of it.
        let compute = Compute::new(compute.simd, compute.threads / wanted);
        let [next, done, failed] = [0; 3].map(AtomicUsize::new);
        let work = || {
            while let Some(&case) =
                missing.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !watcher.should_stop())
            {
                let finish = |run: Run| {
                    take_notices()
                        .iter()
                        .for_each(|notice| watcher.tell(&format!("warning: {notice}")));
                    if run.time() > 0.0 {
                        watcher.tell(&format!(
                            "{} resumes at t = {}",
                            self.describe(case),
                            short(run.time())
                        ));
                    }
                    run.finish(|_| watcher.flow())
                };
                // A task that was requeued may find the lock file of its own earlier life.
                let attempt = || open(self, sweep, case, compute, watcher);
                let opened = wait_for(Duration::ZERO, watcher, attempt);
                if let Err(error) = opened.and_then(finish) {
                    watcher.tell(&format!("error: {}: {error}", self.describe(case)));
                    failed.fetch_add(1, Ordering::Relaxed);
                }
                let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                watcher.progress(done as f64 / missing.len() as f64, &|| {
                    format!("{done} of {} cases", missing.len())
                });
            }
        };
        std::thread::scope(|scope| {
            // Fewer threads than asked for still do all the work.
            (1..workers).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
            work();
        });
        match failed.into_inner() {
            _ if watcher.should_stop() => Effort::Stopped,
            0 => Effort::Done,
            _ => Effort::Failed,
        }
    }
}

fn open(
    plan: &Plan,
    sweep: &Path,
    case: usize,
    compute: Compute,
    watcher: &impl Watcher,
) -> Result<Run, Error> {
    let folder = &plan.folder(sweep, case);
    if plan.has_changed(sweep, case) {
        // It may still be running.
        drop(Folder::lock(folder)?);
        let mut names = (1..u32::MAX).map(|k| folder.with_extension(format!("changed-{k}")));
        let kept = names.find(|name| !name.exists()).unwrap_or_default();
        std::fs::rename(folder, &kept).map_err(|error| Error::io(folder, error))?;
        let case = plan.describe(case);
        watcher.tell(&format!(
            "note: {case} was changed, and is run again; the changed run is kept in {}",
            kept.display()
        ));
    }
    match folder.join("scenario.toml").exists() {
        true => Run::resume(folder, &[], compute),
        false => Run::create(&plan.scenario(case)?, folder, true, compute),
    }
}
