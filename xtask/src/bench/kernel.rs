//! Times kovaton's own kernel.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use kovaton_integrator::{Compute, Integrator, Problem};
use kovaton_lanes::{Kernel, LANES, Lanes, Row};
use kovaton_scenario::{Draft, Scenario};
use kovaton_stencil::{Grid, PivotedSolver, Simd, Stencil};

/// A short stretch is repeated, and the median counts. A long one averages the noise by itself.
const REPEATS: usize = 5;
const LONG_SECONDS: f64 = 0.25;

/// The vector multiplications and fused multiply-adds in a row of one K(cos) iteration, once the
/// spikes have decayed: 1 to predict, 17 for the cosine, 22 to assemble and eliminate, 2 to
/// substitute and 1 to update.
const MULTIPLICATIONS: f64 = 43.0;

#[derive(Clone, Copy, Default)]
pub(super) struct Timing {
    pub(super) seconds: f64,
    pub(super) node_steps: f64,
    pub(super) node_iterations: f64,
}

impl Timing {
    /// Nanoseconds per node and step.
    pub(super) fn per_step(self) -> f64 {
        1e9 * self.seconds / self.node_steps
    }

    /// Nanoseconds per node and Newton iteration.
    pub(super) fn per_iteration(self) -> f64 {
        1e9 * self.seconds / self.node_iterations
    }

    pub(super) fn iterations_per_step(self) -> f64 {
        self.node_iterations / self.node_steps
    }
}

impl std::ops::AddAssign for Timing {
    fn add_assign(&mut self, more: Self) {
        self.seconds += more.seconds;
        self.node_steps += more.node_steps;
        self.node_iterations += more.node_iterations;
    }
}

pub(super) struct Case {
    integrator: Integrator,
    nodes: f64,
    pub(super) timing: Timing,
}

/// The time of a whole run of the built-in `head-on`, on one core.
pub(super) fn head_on_seconds(overrides: &str) -> Result<f64> {
    let (scenario, started) =
        (preset("head-on", &format!("output.every= {overrides}"))?, Instant::now());
    ensure!(
        scenario.record(Compute::default(), |_| ())?.breakdown().is_none(),
        "head-on broke down"
    );
    Ok(started.elapsed().as_secs_f64())
}

/// The least seconds of the collision's steps alone, and of a whole run with its estimate of the error.
pub(super) fn monitor_seconds() -> Result<(f64, f64)> {
    let (scenario, mut least) = (collision("output.every=")?, (f64::MAX, f64::MAX));
    for _ in 0..2 * REPEATS {
        let (mut case, started) = (Case::collision("", Simd::default())?, Instant::now());
        case.integrator.solution_at(scenario.end())?;
        let bare = started.elapsed().as_secs_f64();
        scenario.record(Compute::default(), |_| ())?;
        least = (least.0.min(bare), least.1.min(started.elapsed().as_secs_f64() - bare));
    }
    Ok(least)
}

fn collision(overrides: &str) -> Result<Scenario> {
    preset("collision", overrides)
}

pub(super) fn preset(name: &str, overrides: &str) -> Result<Scenario> {
    let mut draft = Draft::preset(name)?;
    overrides.split_whitespace().try_for_each(|assignment| draft.set(assignment))?;
    Ok(draft.check()?)
}

impl Case {
    pub(super) fn collision(overrides: &str, simd: Simd) -> Result<Self> {
        let scenario = collision(overrides)?;
        let integrator = Integrator::new(
            scenario.problem(),
            scenario.stepping(),
            Compute::new(simd, 1),
            &scenario.initial_state(),
        )?;
        Ok(Self { integrator, nodes: scenario.grid().nodes() as f64, timing: Timing::default() })
    }

    /// Copies of the collision, from its middle, so that every size does the same work per node.
    pub(super) fn tiled(nodes: usize, threads: usize) -> Result<Self> {
        let (scenario, tile) =
            (collision("")?, Self::collision("", Simd::default())?.integrator.solution_at(60.0)?);
        let grid = Grid::new(nodes as f64 * scenario.grid().dx(), nodes)?;
        let problem =
            Problem::new(scenario.problem().equation().clone(), grid, scenario.problem().stencil());
        let initial: Vec<f64> = tile.into_iter().cycle().take(nodes).collect();
        let mut integrator = Integrator::new(
            &problem,
            scenario.stepping(),
            Compute::new(Simd::default(), threads),
            &initial,
        )?;
        integrator.advance(f64::MAX, 10)?;
        Ok(Self { integrator, nodes: nodes as f64, timing: Timing::default() })
    }

    pub(super) fn state(&self) -> Vec<f64> {
        self.integrator.state()
    }

    /// Takes `steps` more steps, and returns their time, which it also adds to its own.
    pub(super) fn time(&mut self, steps: u64) -> Result<Timing> {
        let (start, before, mut times) =
            (self.integrator.snapshot(), self.integrator.work(), Vec::new());
        while times.len() < REPEATS && times.first().is_none_or(|&seconds| seconds < LONG_SECONDS) {
            self.integrator.restore(&start)?;
            let started = Instant::now();
            self.integrator.advance(f64::MAX, steps)?;
            times.push(started.elapsed().as_secs_f64());
        }
        let iterations = self.integrator.work().newton_iterations - before.newton_iterations;
        let timing = Timing {
            seconds: median(times),
            node_steps: self.nodes * steps as f64,
            node_iterations: self.nodes * iterations as f64,
        };
        self.timing += timing;
        Ok(timing)
    }
}

pub(super) fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn median_seconds(mut job: impl FnMut() -> Result<()>) -> Result<f64> {
    let once = |_| {
        let started = Instant::now();
        job().map(|()| started.elapsed().as_secs_f64())
    };
    (0..4 * REPEATS).map(once).collect::<Result<_>>().map(median)
}

/// Nanoseconds per node for faer to factor and solve a Jacobian at `u`, its pattern known.
pub(super) fn faer_solve(u: &[f64]) -> Result<f64> {
    let (n, a, c) = (u.len(), Stencil::DeFrutos.a().weights(), Stencil::DeFrutos.c(0.05).weights());
    let rows: Vec<[f64; 5]> = (0..n)
        .map(|j| std::array::from_fn(|k| a[k] - 0.005 * c[k] * u[(j + k + n - 2) % n].sin()))
        .collect();
    let mut solver = PivotedSolver::new(n)?;
    Ok(1e9 * median_seconds(|| Ok(solver.solve(&rows, &mut vec![1.0; n])?))? / n as f64)
}

/// The most heap that a million-node midpoint run holds, through a side step and a snapshot.
pub(super) fn bytes_per_node() -> Result<f64> {
    const NODES: usize = 1_000_000;
    let mut outcome = Ok(());
    let heap = allocation_counter::measure(|| {
        outcome = Case::tiled(NODES, 1).and_then(|mut case| {
            black_box(case.integrator.solution_at(0.125)?);
            black_box(case.integrator.snapshot());
            Ok(())
        });
    });
    outcome.map(|()| heap.bytes_max as f64 / NODES as f64)
}

/// Nanoseconds per node if an iteration took only its multiplications, at the core's peak rate.
pub(super) fn arithmetic_limit() -> Result<f64> {
    let seconds = median_seconds(|| {
        black_box(Simd::default().run(Peak(black_box(0.5))));
        Ok(())
    })?;
    Ok(1e9 * seconds / (Peak::ROUNDS * Peak::CHAINS) as f64 * MULTIPLICATIONS / LANES as f64)
}

/// Independent chains of fused multiply-adds.
struct Peak(f64);

impl Peak {
    const ROUNDS: usize = 1_000_000;
    const CHAINS: usize = 12;
}

impl Kernel for Peak {
    type Output = Row;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Row {
        let (half, mut chains) = (zero.splat(self.0), [zero; Self::CHAINS]);
        for (k, chain) in chains.iter_mut().enumerate() {
            *chain = zero.splat(k as f64);
        }
        for _ in 0..Self::ROUNDS {
            for chain in &mut chains {
                *chain = half.plus(half, *chain);
            }
        }
        let mut sum = zero;
        for chain in chains {
            sum = sum + chain;
        }
        sum.row()
    }
}
