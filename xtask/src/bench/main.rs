//! `cargo xtask bench`.

mod accuracy;
mod baseline;
mod beside;
mod ends;
mod kernel;
mod ladder;
mod spectral;
mod splines;
mod stability;
mod table;

use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::Parser;
use kovaton_audit::{Experiment, Pace, Repository};
use kovaton_experiments::EXPERIMENTS;
use kovaton_stencil::Simd;
use xshell::{Shell, cmd};

use baseline::{Baseline, Start};
use kernel::{Case, Timing};
use table::{Target, row};

/// The collision is timed in this many parts, taking turns, so that a busy spell hits every solver.
const PARTS: u64 = 10;
const PART_STEPS: u64 = 2000;
/// The answers must agree to this at the end of the collision.
const AGREEMENT: f64 = 1e-8;
/// The whole paper may take as long as the baseline needs for this many node-steps.
const PAPER_BUDGET: f64 = 3e8;

const K22: &str = "equation.kind=kmn equation.m=2 equation.n=2 equation.c0=-0.5 wave.2.center=80";
const RESOLVED: &str =
    "grid.capture_shocks=false equation.mu=0.0025 grid.dx=0.00125 time.dt=0.0005";
const CUSTOM: &str = "equation.kind=custom equation.f=cos(u) equation.g=cos(u)";

/// Measures the speed against SciPy and LAPACK, as ratios from one run.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Bench {
    /// Leave out the criterion benchmarks
    #[arg(long)]
    no_criterion: bool,
    /// Leave out the long runs: the whole paper, and the resolved head-on collision
    #[arg(long)]
    no_paper: bool,
    /// Measure only what a run and a call from Python cost beyond their steps
    #[arg(long)]
    only_overheads: bool,
    /// Measure only what it costs to ask for an accuracy
    #[arg(long)]
    only_ladder: bool,
    /// Measure only what open ends save
    #[arg(long)]
    only_ends: bool,
    /// Measure only the time to an answer against a spectral code in C
    #[arg(long)]
    only_spectral: bool,
    /// Measure only the spline scheme
    #[arg(long)]
    only_splines: bool,
    /// Measure only a wave and its spectrum
    #[arg(long)]
    only_stability: bool,
    /// Only time the steps beside those of this `kovaton` command, and the large grids
    #[arg(long, value_name = "COMMAND")]
    beside: Option<std::path::PathBuf>,
}

fn main() -> ExitCode {
    xtask::exit(Bench::parse().execute())
}

impl Bench {
    fn execute(self) -> Result<ExitCode> {
        let shell = Shell::new()?;
        shell.change_dir(xtask::root());
        if let Some(other) = &self.beside {
            beside::compare(&shell, &other.canonicalize()?)?;
            return large_grids().map(|()| ExitCode::SUCCESS);
        }
        if self.only_ends {
            return ends::compare().map(|()| ExitCode::SUCCESS);
        }
        if self.only_spectral {
            return spectral::compare(&shell).map(|()| ExitCode::SUCCESS);
        }
        if self.only_splines {
            return splines::compare(&shell).map(|()| ExitCode::SUCCESS);
        }
        let baseline = Baseline::install(&shell)?;
        if self.only_overheads {
            return overheads(&baseline).map(|()| ExitCode::SUCCESS);
        }
        if self.only_stability {
            return stability::compare(&baseline).map(|()| ExitCode::SUCCESS);
        }
        let peer = baseline.peer()?;
        if self.only_ladder {
            return ladder::compare(peer).map(|()| ExitCode::SUCCESS);
        }
        if !self.no_criterion {
            cmd!(shell, "cargo bench --workspace --quiet --bench profile --bench step -- --warm-up-time 0.5 --measurement-time 2").run()?;
        }
        let (scipy, best) = collision(&baseline)?;
        accuracy::compare(peer.clone())?;
        ladder::compare(peer)?;
        ends::compare()?;
        spectral::compare(&shell)?;
        splines::compare(&shell)?;
        stability::compare(&baseline)?;
        overheads(&baseline)?;
        large_grids()?;
        if !self.no_paper {
            let (captured, resolved) =
                (kernel::head_on_seconds("")?, kernel::head_on_seconds(RESOLVED)?);
            row(
                "head-on, captured",
                format!("{captured:.2} s"),
                100.0 * captured / resolved,
                "1% of the resolved run",
                Target::AtMost(1.0),
            );
            let seconds = paper_seconds()?;
            row(
                "the paper on two cores",
                format!("{seconds:.1} s"),
                seconds / (1e-9 * scipy * PAPER_BUDGET),
                "the baseline's 3e8 node-steps",
                Target::AtMost(1.0),
            );
        }
        let limit = kernel::arithmetic_limit()?;
        row(
            "multiplications alone",
            format!("{limit:.2} ns"),
            best.per_iteration() / limit,
            "as long, for a real iteration",
            Target::None,
        );
        Ok(ExitCode::SUCCESS)
    }
}

/// Prints the ratios on one core. Returns the baseline's ns per node-step, and the best path's timing.
fn collision(baseline: &Baseline) -> Result<(f64, Timing)> {
    let mut paths =
        Simd::available().map(|simd| Case::collision("", simd)).collect::<Result<Vec<_>>>()?;
    let mut others = [
        Case::collision(K22, Simd::default())?,
        Case::collision(CUSTOM, Simd::default())?,
        Case::collision("grid.capture_shocks=true", Simd::default())?,
    ];
    let mut scipy = [Start::Previous, Start::Predicted, Start::Compiled]
        .map(|start| (start, paths[0].state(), Timing::default()));
    for part in 1..=PARTS {
        eprintln!("collision, part {part} of {PARTS}");
        for (start, u, timing) in &mut scipy {
            *timing += baseline.step(u, PART_STEPS, *start)?;
        }
        paths.iter_mut().chain(&mut others).try_for_each(|case| case.time(PART_STEPS).map(drop))?;
    }
    let ours = paths[0].state();
    ensure!(paths.iter().all(|case| case.state() == ours), "the vector paths disagree");
    let differences =
        scipy.iter().flat_map(|run| run.1.iter().zip(&ours)).map(|(a, b)| (a - b).abs());
    let difference = differences.max_by(f64::total_cmp).unwrap_or(f64::NAN);
    ensure!(difference <= AGREEMENT, "kovaton and the baseline differ by {difference:.1e}");

    let [plain, predicted, compiled] = scipy.map(|run| run.2);
    println!(
        "\nThe 4,000-node collision on one core, per node and step. The answers agree to {difference:.1e}."
    );
    let shown = |timing: Timing| format!("{:.2} ns", timing.per_step());
    row(
        "SciPy baseline",
        shown(plain),
        plain.iterations_per_step(),
        "Newton iterations a step",
        Target::None,
    );
    row(
        "SciPy with kovaton's predictor",
        shown(predicted),
        plain.per_step() / predicted.per_step(),
        "the baseline's speed",
        Target::None,
    );
    row(
        "C on LAPACK",
        shown(compiled),
        plain.per_step() / compiled.per_step(),
        "the baseline's speed",
        Target::None,
    );
    for (simd, case) in Simd::available().zip(&paths) {
        let target =
            [("avx512", 100.0), ("avx2", 50.0)].into_iter().find(|target| target.0 == simd.name());
        row(
            &format!("kovaton, {simd}"),
            shown(case.timing),
            plain.per_step() / case.timing.per_step(),
            "the baseline's speed",
            target.map_or(Target::None, |target| Target::AtLeast(target.1)),
        );
    }
    let (best, faer) = (paths[0].timing, kernel::faer_solve(&ours)?);
    row(
        "kovaton, against SciPy's predictor",
        shown(best),
        predicted.per_step() / best.per_step(),
        "its speed",
        Target::None,
    );
    row(
        "kovaton, against C on LAPACK",
        shown(best),
        compiled.per_step() / best.per_step(),
        "its speed",
        Target::None,
    );
    row(
        "faer's sparse LU, one solve",
        format!("{faer:.2} ns"),
        faer / best.per_iteration(),
        "a whole iteration of kovaton",
        Target::None,
    );
    let [k22, custom, captured] = others.map(|case| case.timing);
    row(
        "K(2,2)",
        shown(k22),
        best.per_step() / k22.per_step(),
        "the speed of K(cos)",
        Target::AtLeast(1.0),
    );
    row(
        "custom, with cos(u)",
        shown(custom),
        custom.per_step() / best.per_step(),
        "the time of the built-in",
        Target::AtMost(2.0),
    );
    row(
        "capturing, per iteration",
        format!("{:.2} ns", captured.per_iteration()),
        captured.per_iteration() / best.per_iteration(),
        "the time without",
        Target::AtMost(2.0),
    );
    Ok((plain.per_step(), best))
}

fn large_grids() -> Result<()> {
    // Nodes, threads and steps. The small grid is timed again, so that it shares the conditions.
    const SIZES: [(usize, usize, u64); 5] = [
        (4000, 1, 2000),
        (100_000, 1, 200),
        (100_000, 2, 200),
        (1_000_000, 1, 20),
        (1_000_000, 2, 20),
    ];
    let mut cases = SIZES
        .iter()
        .map(|&(nodes, threads, _)| Case::tiled(nodes, threads))
        .collect::<Result<Vec<_>>>()?;
    let mut twins = [Case::tiled(100_000, 1)?, Case::tiled(100_000, 1)?];
    let mut shares = Vec::new();
    for _ in 0..10 {
        cases
            .iter_mut()
            .zip(SIZES)
            .try_for_each(|(case, (_, _, steps))| case.time(steps).map(drop))?;
    }
    // Two cores of a virtual machine may be two threads of one, which no program can make up for.
    let mut together = Case::tiled(100_000, 2)?;
    for _ in 0..beside::TURNS {
        let [first, second] = &mut twins;
        let (first, second) = rayon::join(|| first.time(100), || second.time(100));
        let ceiling = 1.0 / first?.per_iteration() + 1.0 / second?.per_iteration();
        shares.push(1.0 / together.time(100)?.per_iteration() / ceiling);
    }
    let cost: Vec<f64> = cases.iter().map(|case| case.timing.per_iteration()).collect();
    println!("\nCopies of the collision side by side, per node and Newton iteration.");
    let shown = |k: usize| format!("{:.2} ns", cost[k]);
    row("100,000 nodes", shown(1), cost[1] / cost[0], "the cost at 4,000", Target::None);
    row("1,000,000 nodes", shown(3), cost[3] / cost[0], "the cost at 4,000", Target::AtMost(2.0));
    row(
        "100,000 nodes, two threads",
        shown(2),
        cost[1] / cost[2],
        "the speed of one",
        Target::AtLeast(1.6),
    );
    row(
        "1,000,000 nodes, two threads",
        shown(4),
        cost[3] / cost[4],
        "the speed of one",
        Target::AtLeast(1.6),
    );
    row(
        "100,000 nodes, two threads",
        format!("{:.2} ns", together.timing.per_iteration()),
        kernel::median(shares),
        "the speed of two separate runs at once",
        Target::AtLeast(0.9),
    );
    let bytes = kernel::bytes_per_node()?;
    row(
        "memory per node, at its peak",
        format!("{bytes:.0} B"),
        bytes / 200.0,
        "200 bytes",
        Target::AtMost(1.0),
    );
    println!();
    Ok(())
}

fn paper_seconds() -> Result<f64> {
    let (root, started) = (xtask::root(), Instant::now());
    let (repository, experiments) = (
        Repository::open(&root, EXPERIMENTS)?,
        Experiment::select(EXPERIMENTS, &[], Pace::Regular)?,
    );
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let audit =
        pool.install(|| repository.plan(&experiments, false).run(Simd::default(), |_| ()))?;
    repository.write_report(
        &audit,
        &root.join("target/bench/reproduce"),
        &xtask::provenance(&root, Simd::default())?,
    )?;
    Ok(started.elapsed().as_secs_f64())
}

fn overheads(baseline: &Baseline) -> Result<()> {
    let (bare, watched) = kernel::monitor_seconds()?;
    row(
        "the collision, judging itself",
        format!("{watched:.3} s"),
        watched / bare,
        "the time of its steps alone",
        Target::AtMost(1.05),
    );
    let overhead = baseline.call_overhead()?;
    row(
        "a call from Python, without steps",
        format!("{:.0} µs", 1e6 * overhead),
        1e3 * overhead,
        "a millisecond",
        Target::AtMost(1.0),
    );
    Ok(())
}
