//! Shares the panels of a field among threads.

use std::sync::atomic::{AtomicBool, Ordering};

use kovaton_lanes::{Kernel, Lanes, Row, Simd};
use rayon::prelude::*;

/// How work on a field is carried out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Team {
    pub(crate) simd: Simd,
    /// If more than one, those of the pool that the caller has entered.
    pub(crate) threads: usize,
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
    /// Calls `job` with each panel's first row number, its rows and its entry of `parts`. Returns
    /// the largest result, which does not depend on the order.
    pub(crate) fn each<T: Send>(
        self,
        field: &mut [Row],
        parts: &mut [T],
        job: impl Fn(usize, &mut [Row], &mut T) -> f64 + Sync,
    ) -> f64 {
        let call = |(index, (rows, part))| job(index * self.stride, rows, part);
        if self.threads > 1 {
            field.par_chunks_mut(self.stride).zip(parts).enumerate().map(call).reduce(|| 0.0, worst)
        } else {
            field.chunks_mut(self.stride).zip(parts).enumerate().map(call).fold(0.0, worst)
        }
    }

    /// The number of the calling thread within the team.
    pub(crate) fn member(self) -> usize {
        rayon::current_thread_index().unwrap_or(0) % self.threads
    }

    /// The largest third difference of `field`, in magnitude.
    pub(crate) fn roughness(self, field: &[Row]) -> f64 {
        let panel = |rows| self.simd.run(Roughness(rows));
        if self.threads > 1 {
            field.par_chunks(self.stride).map(panel).reduce(|| 0.0, worst)
        } else {
            field.chunks(self.stride).map(panel).fold(0.0, worst)
        }
    }

    /// Adds the weighted `terms` to `field`, and returns its largest magnitude.
    pub(crate) fn add(self, field: &mut [Row], terms: &[(f64, &[Row])]) -> f64 {
        // A vector of nothing does not allocate.
        let mut nothing = vec![(); field.len() / self.stride];
        self.each(field, &mut nothing, |first, rows, ()| self.simd.run(Add { rows, first, terms }))
    }

    /// Sets `sums` to `start` plus the `fields` with their first `weights`, and to the `fields`
    /// with their second, in one pass.
    pub(crate) fn combine(
        self,
        start: &[Row],
        fields: &[Vec<Row>],
        weights: &[[f64; 2]],
        sums: [&mut [Row]; 2],
    ) {
        let [first_sum, second_sum] = sums;
        let panel = |(index, (first, second)): (usize, (&mut [Row], &mut [Row]))| {
            self.simd.run(Combine {
                start,
                fields,
                weights,
                first: index * self.stride,
                sums: [first, second],
            });
        };
        if self.threads > 1 {
            first_sum
                .par_chunks_mut(self.stride)
                .zip(second_sum.par_chunks_mut(self.stride))
                .enumerate()
                .for_each(panel);
        } else {
            first_sum
                .chunks_mut(self.stride)
                .zip(second_sum.chunks_mut(self.stride))
                .enumerate()
                .for_each(panel);
        }
    }

    /// The largest magnitude of the sum of `fields` with these `weights`.
    pub(crate) fn largest_sum(self, fields: &[Vec<Row>], weights: &[f64]) -> f64 {
        let panel = |index: usize| {
            self.simd.run(LargestSum {
                fields,
                weights,
                rows: index * self.stride..(index + 1) * self.stride,
            })
        };
        let panels = 0..fields[0].len() / self.stride;
        if self.threads > 1 {
            panels.into_par_iter().map(panel).reduce(|| 0.0, worst)
        } else {
            panels.map(panel).fold(0.0, worst)
        }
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

struct Combine<'a> {
    start: &'a [Row],
    fields: &'a [Vec<Row>],
    weights: &'a [[f64; 2]],
    first: usize,
    sums: [&'a mut [Row]; 2],
}

impl Kernel for Combine<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) {
        let [firsts, seconds] = self.sums;
        for (row, (first, second)) in (self.first..).zip(firsts.iter_mut().zip(seconds)) {
            let mut sums = [zero; 2];
            for (field, weights) in self.fields.iter().zip(self.weights) {
                let term = zero.load(&field[row]);
                sums = [
                    sums[0].plus(zero.splat(weights[0]), term),
                    sums[1].plus(zero.splat(weights[1]), term),
                ];
            }
            (*first, *second) = ((zero.load(&self.start[row]) + sums[0]).row(), sums[1].row());
        }
    }
}

struct LargestSum<'a> {
    fields: &'a [Vec<Row>],
    weights: &'a [f64],
    rows: std::ops::Range<usize>,
}

impl Kernel for LargestSum<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> f64 {
        let mut largest = zero;
        for row in self.rows {
            let mut sum = zero;
            for (field, &weight) in self.fields.iter().zip(self.weights) {
                sum = sum.plus(zero.splat(weight), zero.load(&field[row]));
            }
            largest = largest.max(sum.abs());
        }
        largest.row().largest()
    }
}

struct Roughness<'a>(&'a [Row]);

impl Kernel for Roughness<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> f64 {
        let mut largest = zero;
        for u in self.0.windows(4) {
            let (outer, inner) =
                (zero.load(&u[3]) - zero.load(&u[0]), zero.load(&u[2]) - zero.load(&u[1]));
            largest = largest.max(outer.minus(zero.splat(3.0), inner).abs());
        }
        largest.row().largest()
    }
}
