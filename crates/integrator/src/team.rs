//! Shares the panels of a field among threads.

use std::sync::atomic::{AtomicBool, Ordering};

use kovaton_lanes::{Kernel, Lanes, Row, Simd};
use rayon::prelude::*;

/// How work on a field is carried out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Team {
    pub(crate) simd: Simd,
    /// Whether to use the thread pool that the caller has entered.
    pub(crate) parallel: bool,
    /// The rows of a panel.
    pub(crate) stride: usize,
}

/// Runs `job` while the other threads of the pool look for work instead of sleeping. They would
/// fall asleep in every serial part of a step, and waking takes as long as a small panel.
pub(crate) fn with_threads_awake<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    struct Finished<'a>(&'a AtomicBool);
    impl Drop for Finished<'_> {
        fn drop(&mut self) {
            self.0.store(true, Ordering::Relaxed);
        }
    }
    let (finished, leader) = (AtomicBool::new(false), rayon::current_thread_index());
    rayon::scope(|scope| {
        let _finished = Finished(&finished);
        scope.spawn_broadcast(|_, thread| {
            while Some(thread.index()) != leader && !finished.load(Ordering::Relaxed) {
                if rayon::yield_now() != Some(rayon::Yield::Executed) {
                    std::thread::yield_now();
                }
            }
        });
        job()
    })
}

/// The larger number, or NaN if either is.
fn worst(a: f64, b: f64) -> f64 {
    if a.is_nan() || a > b { a } else { b }
}

impl Team {
    /// Calls `job` with each panel's first row number, rows and work spaces. Returns the largest
    /// result, which does not depend on the order.
    pub(crate) fn each<A: Send, B: Send>(
        self,
        field: &mut [Row],
        (first, second): (&mut [A], &mut [B]),
        job: impl Fn(usize, &mut [Row], &mut A, &mut B) -> f64 + Sync,
    ) -> f64 {
        let call = |(index, ((rows, a), b))| job(index * self.stride, rows, a, b);
        if self.parallel {
            field
                .par_chunks_mut(self.stride)
                .zip(first)
                .zip(second)
                .enumerate()
                .map(call)
                .reduce(|| 0.0, worst)
        } else {
            field
                .chunks_mut(self.stride)
                .zip(first)
                .zip(second)
                .enumerate()
                .map(call)
                .fold(0.0, worst)
        }
    }

    /// The same from the last panel to the first, which are the ones still in the cache.
    pub(crate) fn each_backwards<A: Send, B: Send>(
        self,
        field: &mut [Row],
        (first, second): (&mut [A], &mut [B]),
        job: impl Fn(usize, &mut [Row], &mut A, &mut B) -> f64 + Sync,
    ) -> f64 {
        if self.parallel {
            return self.each(field, (first, second), job);
        }
        let panels = field.chunks_mut(self.stride).zip(first).zip(second).enumerate();
        panels
            .rev()
            .map(|(index, ((rows, a), b))| job(index * self.stride, rows, a, b))
            .fold(0.0, worst)
    }

    /// Adds the weighted `terms` to `field`, and returns its largest magnitude.
    pub(crate) fn add(self, field: &mut [Row], terms: &[(f64, &[Row])]) -> f64 {
        // Vectors of nothing do not allocate.
        let panels = field.len() / self.stride;
        self.each(field, (&mut vec![(); panels], &mut vec![(); panels]), |first, rows, (), ()| {
            self.simd.run(Add { rows, first, terms })
        })
    }
}

struct Add<'a> {
    rows: &'a mut [Row],
    first: usize,
    terms: &'a [(f64, &'a [Row])],
}

impl Kernel for Add<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> f64 {
        let mut largest = zero;
        for &(weight, term) in self.terms {
            largest = zero;
            for (row, term) in self.rows.iter_mut().zip(&term[self.first..]) {
                let sum = zero.load(row).plus(zero.splat(weight), zero.load(term));
                (*row, largest) = (sum.row(), largest.max(sum.abs()));
            }
        }
        largest.row().largest()
    }
}
