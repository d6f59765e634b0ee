//! How many cases of a sweep fit in memory at once.

use kovaton_scenario::available_memory;
use rayon::prelude::*;

use super::plan::Plan;
use crate::watcher::Watcher;

impl Plan {
    /// As many of the `wanted` workers as can run any of these `cases` side by side.
    pub(super) fn workers_for(
        &self,
        cases: &[usize],
        wanted: usize,
        watcher: &impl Watcher,
    ) -> usize {
        let Some(available) = available_memory().filter(|_| wanted > 1) else { return wanted };
        // A pool of its own ends with this call. The global one would hang a process that forks later.
        let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(wanted).build() else {
            return 1;
        };
        let of_case = |&case: &usize| (!watcher.should_stop()).then(|| self.memory_of(case));
        let needs = pool.install(|| cases.par_iter().filter_map(of_case).collect());
        fitting(needs, available).clamp(1, wanted)
    }

    /// What a case is known to need. One that measures its error also holds a run with twice the nodes.
    fn memory_of(&self, case: usize) -> u64 {
        self.scenario(case).map_or(0, |scenario| {
            scenario.cost().memory * if scenario.is_measured() { 3 } else { 1 }
        })
    }
}

/// How many of the largest `needs` fit together. Each counts twice, since the allocator keeps what a
/// thread has freed, and the check of its next case finds that taken.
fn fitting(mut needs: Vec<u64>, available: u64) -> usize {
    needs.sort_unstable();
    let take = |left: &mut u64, need: &u64| left.checked_sub(2 * need).map(|rest| *left = rest);
    needs.iter().rev().scan(available, take).count()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_largest_cases_decide_how_many_run_at_once() {
        let counts = [79, 80, 140, 142].map(|bytes| super::fitting(vec![1, 40, 30], bytes));
        assert_eq!(counts, [0, 1, 2, 3]);
    }
}
