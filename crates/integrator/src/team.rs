//! Shares the panels of a field among threads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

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
    pub(crate) panels: usize,
}

/// One of the tasks that a counter counts, until it is dropped.
struct Task<'a>(&'a AtomicUsize);

impl Drop for Task<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }
}

/// Looks for work until no `tasks` are left. In rayon's own waits a thread falls asleep, and waking
/// it takes as long as a small panel.
fn stay_awake(tasks: &AtomicUsize) {
    while tasks.load(Ordering::Relaxed) > 0 {
        if rayon::yield_now() != Some(rayon::Yield::Executed) {
            std::thread::yield_now();
        }
    }
}

/// Runs `job` while the other threads of the pool stay awake.
pub(crate) fn with_threads_awake<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    let [jobs, late] = [1, rayon::current_num_threads()].map(AtomicUsize::new);
    let leader = rayon::current_thread_index();
    rayon::scope(|scope| {
        let _job = Task(&jobs);
        scope.spawn_broadcast(|_, thread| {
            drop(Task(&late));
            if Some(thread.index()) != leader {
                stay_awake(&jobs);
            }
        });
        // A thread that entered the broadcast within a task of the job would never finish that task.
        stay_awake(&late);
        job()
    })
}

/// The larger numbers, or NaN where either is.
fn worst<const N: usize>(a: [f64; N], b: [f64; N]) -> [f64; N] {
    std::array::from_fn(|k| if a[k].is_nan() || a[k] > b[k] { a[k] } else { b[k] })
}

impl Team {
    /// Calls `job` with each panel's first row number, and its shares of `a` and of `b`. Returns
    /// the largest results, which do not depend on the order.
    pub(crate) fn each<A: Send, B: Send, const N: usize>(
        self,
        a: &mut [A],
        b: &mut [B],
        job: impl Fn(usize, &mut [A], &mut [B]) -> [f64; N] + Sync,
    ) -> [f64; N] {
        if self.panels == 1 {
            return job(0, a, b);
        }
        let (of_a, of_b, least) = (a.len() / self.panels, b.len() / self.panels, [f64::MIN; N]);
        let in_turn = |first: usize, a: &mut [A], b: &mut [B]| {
            let panels = (first..).zip(a.chunks_mut(of_a).zip(b.chunks_mut(of_b)));
            panels.map(|(index, (a, b))| job(index * self.stride, a, b)).fold(least, worst)
        };
        // Outside a pool rayon would start its global one, which hangs a process that forks later.
        if self.threads == 1 || rayon::current_thread_index().is_none() {
            return in_turn(0, a, b);
        }
        // One run of panels for each thread keeps a panel in one core's cache. Each run must be a
        // task of its own, since it waits for the others.
        let run = self.panels.div_ceil(self.threads);
        let runs = a.par_chunks_mut(run * of_a).zip(b.par_chunks_mut(run * of_b)).enumerate();
        let tasks = AtomicUsize::new(runs.len());
        let work = |(index, (a, b))| (Task(&tasks), in_turn(index * run, a, b)).1;
        runs.with_max_len(1).map(work).inspect(|_| stay_awake(&tasks)).reduce(|| least, worst)
    }

    /// Like [`Self::each`], for a job that only reads the given rows.
    fn read<const N: usize>(self, job: impl Fn(Range<usize>) -> [f64; N] + Sync) -> [f64; N] {
        let [a, b] = &mut [vec![(); self.panels], vec![(); self.panels]];
        self.each(a, b, |first, _, _| job(first..first + self.stride))
    }

    /// The number of the calling thread within the team.
    pub(crate) fn member(self) -> usize {
        rayon::current_thread_index().unwrap_or(0) % self.threads
    }

    /// The largest third difference of `field` in magnitude, its least value and its greatest.
    pub(crate) fn survey(self, field: &[Row]) -> [f64; 3] {
        let [third, depth, high] = self.read(|rows| self.simd.run(Survey(&field[rows])));
        [third, -depth, high]
    }

    /// Adds `term` to `field` with this `weight`, and returns its largest magnitude.
    pub(crate) fn add(self, field: &mut [Row], weight: f64, term: &[Row]) -> f64 {
        self.each(field, &mut vec![(); self.panels], |first, rows, _| {
            [self.simd.run(Add { rows, weight, term: &term[first..] })]
        })[0]
    }

    /// Forms both sums of `terms` in one pass, each with its own weights.
    pub(crate) fn combine(self, terms: Terms<'_>, [base, guess]: [&mut [Row]; 2]) {
        self.each(base, guess, |first, base, guess| {
            self.simd.run(Combine { terms, first, sums: [base, guess] });
            []
        });
    }

    /// The largest magnitude of the sum of `fields` with these `weights`.
    pub(crate) fn largest_sum(self, fields: &[Vec<Row>], weights: &[f64]) -> f64 {
        self.read(|rows| [self.simd.run(LargestSum { fields, weights, rows })])[0]
    }
}

/// Two weighted sums of the same fields. The first also has `start`.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    pub(crate) start: &'a [Row],
    /// Whether `start` is added last, which rounds otherwise than adding the fields to it in turn.
    pub(crate) start_last: bool,
    pub(crate) fields: &'a [Vec<Row>],
    pub(crate) weights: &'a [[f64; 2]],
}

struct Add<'a> {
    rows: &'a mut [Row],
    weight: f64,
    term: &'a [Row],
}

impl Kernel for Add<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> f64 {
        let mut largest = zero;
        for (row, term) in self.rows.iter_mut().zip(self.term) {
            let sum = zero.load(row).plus(zero.splat(self.weight), zero.load(term));
            (*row, largest) = (sum.row(), largest.max(sum.abs()));
        }
        largest.row().largest()
    }
}

struct Combine<'a> {
    terms: Terms<'a>,
    first: usize,
    sums: [&'a mut [Row]; 2],
}

impl Kernel for Combine<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) {
        let Terms { start, start_last, fields, weights } = self.terms;
        let (last, [firsts, seconds]) = (self.sums[0].len() - 4, self.sums);
        // Four rows share the work of finding each field. The last four may overlap those before.
        for at in (0..last).step_by(4).chain([last]) {
            let (start, mut sums) = (&start[self.first + at..][..4], [[zero; 2]; 4]);
            for (sum, start) in sums.iter_mut().zip(start).filter(|_| !start_last) {
                sum[0] = zero.load(start);
            }
            for (field, weights) in fields.iter().zip(weights) {
                for (sum, term) in sums.iter_mut().zip(&field[self.first + at..][..4]) {
                    sum[0] = sum[0].plus(zero.splat(weights[0]), zero.load(term));
                    sum[1] = sum[1].plus(zero.splat(weights[1]), zero.load(term));
                }
            }
            for (k, [first, second]) in sums.into_iter().enumerate() {
                let first = if start_last { zero.load(&start[k]) + first } else { first };
                (firsts[at + k], seconds[at + k]) = (first.row(), second.row());
            }
        }
    }
}

struct LargestSum<'a> {
    fields: &'a [Vec<Row>],
    weights: &'a [f64],
    rows: Range<usize>,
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

struct Survey<'a>(&'a [Row]);

impl Kernel for Survey<'_> {
    type Output = [f64; 3];

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> [f64; 3] {
        let (mut third, mut depth, mut high) = (zero, zero.splat(f64::MIN), zero.splat(f64::MIN));
        // The rows that are never second in a window are halo.
        for u in self.0.windows(4) {
            let centre = zero.load(&u[1]);
            let (outer, inner) = (zero.load(&u[3]) - zero.load(&u[0]), zero.load(&u[2]) - centre);
            third = third.max(outer.minus(zero.splat(3.0), inner).abs());
            (depth, high) = (depth.max(zero - centre), high.max(centre));
        }
        let greatest = |row: Row| row.0.into_iter().fold(f64::MIN, f64::max);
        [greatest(third.row()), greatest(depth.row()), greatest(high.row())]
    }
}
