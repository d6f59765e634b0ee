//! The Fourier stepper against ETDRK4 in C with FFTW, each at its best grid and step.

use std::f64::consts::PI;
use std::time::Instant;

use anyhow::{Context, Result};
use kovaton_equation::Formula;
use kovaton_equation::kernel::Evolution;
use kovaton_fourier::{Method, Spectral, Split};
use kovaton_stencil::{Grid, Simd};
use xshell::{Shell, cmd};

use super::table::{Target, row};

const ERRORS: [f64; 2] = [1e-6, 1e-8];
/// The grids that are tried. Each divides the grid of the reference.
const GRIDS: [usize; 8] = [96, 128, 160, 192, 256, 320, 384, 512];
const REFERENCE_NODES: usize = 7680;
const MOST_STEPS: u32 = 1 << 16;
/// A timed run is the fastest of so many.
const REPEATS: u32 = 15;
/// Our runs also make so many frames after the first, on so many nodes or the next multiple of their grid.
const FRAMES: u32 = 100;
const FRAME_NODES: usize = 512;

/// `u_t + a u u_x + b u_xx + c u_xxx + d u_xxxx = 0`.
struct Problem {
    name: &'static str,
    /// From `a` to `d`.
    factors: [f64; 4],
    initial: &'static str,
    length: f64,
    end: f64,
}

const PROBLEMS: [Problem; 3] = [
    Problem {
        name: "KdV soliton",
        factors: [6.0, 0.0, 1.0, 0.0],
        initial: "2 sech(x - 20)^2",
        length: 60.0,
        end: 5.0,
    },
    Problem {
        name: "Zabusky-Kruskal",
        factors: [1.0, 0.0, 0.000484, 0.0],
        initial: "cos(pi x)",
        length: 2.0,
        end: 3.6 / PI,
    },
    Problem {
        name: "Kuramoto-Sivashinsky",
        factors: [1.0, 1.0, 0.0, 1.0],
        initial: "cos(x/16) (1 + sin(x/16))",
        length: 32.0 * PI,
        end: 30.0,
    },
];

/// The least seconds of some runs, and the last frame.
type Timed = Result<(f64, Vec<f64>)>;

/// The nodes and the steps of a run.
#[derive(Clone, Copy)]
struct Size(usize, u32);

pub(super) fn compare(shell: &Shell) -> Result<()> {
    println!(
        "\nOne run of exponential Adams with {} frames, against one of ETDRK4 with FFTW.",
        FRAMES + 1
    );
    shell.create_dir("target/bench")?;
    cmd!(shell, "cc -O3 -march=native -fcx-limited-range xtask/baseline/etdrk4.c -o target/bench/etdrk4 -lfftw3 -lm")
        .quiet()
        .run()
        .context("the peer needs a C compiler and FFTW, such as libfftw3-dev")?;
    for problem in &PROBLEMS {
        let reference = interpolated(&problem.by_the_peer(shell, Size(768, 2 * MOST_STEPS), 1)?.1)?;
        for error in ERRORS {
            let (theirs, of_peer) = fastest(&reference, error, |size, repeats| {
                problem.by_the_peer(shell, size, repeats)
            })?;
            let (ours, Size(nodes, steps)) =
                fastest(&reference, error, |size, repeats| problem.by_us(size, repeats))?;
            let meaning = format!(
                "the peer's time ({nodes} nodes and {steps} steps, against {} and {})",
                of_peer.0, of_peer.1
            );
            row(
                &format!("{}, to {error:e}", problem.name),
                format!("{:.2} ms", 1e3 * ours),
                ours / theirs,
                &meaning,
                Target::None,
            );
        }
    }
    growth()
}

/// The time and the memory of a step on ten times the nodes.
fn growth() -> Result<()> {
    let cost = |nodes: usize| -> Result<[f64; 2]> {
        let (mut run, steps) = (None, 2_000_000 / nodes as u64);
        let memory =
            allocation_counter::measure(|| run = Some(PROBLEMS[0].start(Size(nodes, u32::MAX))));
        let (mut run, mut least) = (run.context("the run was not set up")??, f64::MAX);
        for _ in 0..REPEATS {
            let started = Instant::now();
            run.advance(PROBLEMS[0].end, steps)?;
            least = least.min(started.elapsed().as_secs_f64() / steps as f64);
        }
        Ok([least, memory.bytes_max as f64])
    };
    for nodes in [1024, 10_240] {
        let ([seconds, bytes], [longer, more]) = (cost(nodes)?, cost(10 * nodes)?);
        let (name, meaning) = (format!("on {} nodes", 10 * nodes), format!("that on {nodes}"));
        row(
            &format!("a step {name}"),
            format!("{:.0} µs", 1e6 * longer),
            longer / seconds,
            &meaning,
            Target::AtMost(15.0),
        );
        row(
            &format!("memory {name}"),
            format!("{:.1} MB", 1e-6 * more),
            more / bytes,
            &meaning,
            Target::AtMost(10.0),
        );
    }
    Ok(())
}

/// The least time in which a `solver` comes within this `error` of the `reference`, as a share of its range.
fn fastest(
    reference: &[f64],
    error: f64,
    solver: impl Fn(Size, u32) -> Timed,
) -> Result<(f64, Size)> {
    let range = reference.iter().copied().fold(f64::MIN, f64::max)
        - reference.iter().copied().fold(f64::MAX, f64::min);
    let is_met = |size: Size| -> Result<bool> {
        let u = solver(size, 1)?.1;
        let shared = reference.iter().step_by(REFERENCE_NODES / size.0);
        Ok(u.iter()
            .step_by(u.len() / size.0)
            .zip(shared)
            .all(|(u, exact)| (u - exact).abs() <= error * range))
    };
    let mut timed = Vec::new();
    for nodes in GRIDS {
        let (mut fails, mut meets) = (8, 16);
        while meets <= MOST_STEPS && !is_met(Size(nodes, meets))? {
            (fails, meets) = (meets, 2 * meets);
        }
        while meets <= MOST_STEPS && 50 * (meets - fails) > meets.max(50) {
            let middle = fails.midpoint(meets);
            (fails, meets) =
                if is_met(Size(nodes, middle))? { (fails, middle) } else { (middle, meets) };
        }
        if meets <= MOST_STEPS {
            timed.push((solver(Size(nodes, meets), REPEATS)?.0, Size(nodes, meets)));
        }
    }
    timed.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).context("no grid reaches the error")
}

/// Periodic values `u` on the grid of the reference.
fn interpolated(u: &[f64]) -> Result<Vec<f64>> {
    let (still, grid) = (split("u_t = 0")?, Grid::new(1.0, u.len())?);
    Ok(Spectral::new(&still, grid, (Method::Adams, 1.0), Simd::default(), u)?
        .solution_at(0.0, REFERENCE_NODES)?)
}

fn split(pde: &str) -> Result<Split> {
    Ok(Split::new(&Evolution::parse(pde, &Default::default()).map_err(anyhow::Error::msg)?)?)
}

impl Problem {
    fn data(&self, nodes: usize) -> Result<(Grid, Vec<f64>)> {
        let (grid, formula) = (Grid::new(self.length, nodes)?, Formula::parse(self.initial, "x")?);
        Ok((grid, grid.points().map(|x| formula.at(x)).collect()))
    }

    fn start(&self, Size(nodes, steps): Size) -> Result<Spectral> {
        let ([a, b, c, d], (grid, u)) = (self.factors, self.data(nodes)?);
        let equation = split(&format!("u_t + {a} u u_x + {b} u_xx + {c} u_xxx + {d} u_xxxx = 0"))?;
        Ok(Spectral::new(
            &equation,
            grid,
            (Method::Adams, self.end / f64::from(steps)),
            Simd::default(),
            &u,
        )?)
    }

    /// Reading the equation and all set-up are timed. A run that is not finite gives NaN.
    fn by_us(&self, size: Size, repeats: u32) -> Timed {
        let (mut least, mut last, nodes) =
            (f64::MAX, Vec::new(), FRAME_NODES.next_multiple_of(size.0));
        for _ in 0..repeats {
            let (started, mut run) = (Instant::now(), self.start(size)?);
            let times = (0..=FRAMES).map(|frame| self.end * f64::from(frame) / f64::from(FRAMES));
            let frames: Result<Vec<_>, _> =
                times.map(|time| run.solution_at(time, nodes)).collect();
            least = least.min(started.elapsed().as_secs_f64());
            last = frames.ok().and_then(|mut frames| frames.pop()).unwrap_or(vec![f64::NAN; nodes]);
        }
        Ok((least, last))
    }

    fn by_the_peer(&self, shell: &Shell, Size(nodes, steps): Size, repeats: u32) -> Timed {
        let numbers =
            [&self.factors[..], &[self.length, self.end, steps.into(), repeats.into()]].concat();
        let arguments = numbers.iter().map(f64::to_string);
        let values: String = self.data(nodes)?.1.iter().map(|u| format!("{u:e}\n")).collect();
        let output = cmd!(shell, "target/bench/etdrk4 {arguments...}").stdin(values).read()?;
        let mut numbers = output.lines().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        Ok((numbers.remove(0), numbers))
    }
}
