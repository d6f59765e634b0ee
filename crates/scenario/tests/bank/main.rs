//! How often estimated and measured errors are right, on a seeded bank of problems.
//!
//! The constants of the estimate and of the ladder were chosen with `BANK_SEED` 1 and 2. The manual
//! reports the default seed.

mod estimate;
mod fourier;
mod ladder;
mod problems;
mod spline;

use std::sync::Mutex;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRng, TestRunner};

use problems::PROBLEMS;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

struct Dice(TestRng);

impl Dice {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * f64::from(self.0.next_u32() % 1000) / 1000.0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.next_u32() as usize % choices.len()]
    }
}

/// Does `job` for each problem, with its size and dice of its own, on two threads.
fn for_each_problem<P: Copy + Send, T: Send>(
    problems: &[P],
    job: impl Fn(P, f64, &mut Dice) -> Vec<T> + Sync,
) -> Vec<T> {
    let rng_seed = RngSeed::Fixed(setting("BANK_SEED", 3));
    let mut runner = TestRunner::new(Config { rng_seed, ..Config::default() });
    let waiting = problems.iter().map(|&problem| (problem, Dice(runner.new_rng())));
    let waiting = Mutex::new(Vec::from_iter(waiting).into_iter());
    let work = || {
        let next = std::iter::from_fn(|| waiting.lock().unwrap().next());
        next.flat_map(|(problem, mut dice)| job(problem, dice.between(0.9, 1.1), &mut dice))
            .collect::<Vec<T>>()
    };
    std::thread::scope(|scope| {
        let other = scope.spawn(work);
        work().into_iter().chain(other.join().unwrap()).collect()
    })
}

fn families() -> Vec<&'static str> {
    let mut families = PROBLEMS.map(|problem| problem.family).to_vec();
    families.dedup();
    families
}
