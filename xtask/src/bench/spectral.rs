//! All runs for an accuracy, against one of ETDRK4 in C with FFTW at its best grid and step.

use std::f64::consts::PI;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use kovaton_equation::Formula;
use kovaton_equation::kernel::Evolution;
use kovaton_fourier::{Interpolant, Method, Spectral, Split};
use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::{Compute, Draft, Frame};
use kovaton_stencil::{Grid, Simd};
use xshell::{Shell, cmd};

use super::table::{Target, row};

/// The errors, each with the most that our time should be over the peer's.
const ERRORS: [(f64, Option<f64>); 4] =
    [(1e-4, None), (1e-6, Some(3.0)), (1e-8, Some(2.0)), (1e-9, None)];
/// The five-point scheme is timed for so many of them.
const FIVE_POINT_ERRORS: usize = 2;
/// The grids that the peer tries.
const GRIDS: [usize; 8] = [96, 128, 160, 192, 256, 320, 384, 512];
const MOST_STEPS: u32 = 1 << 16;
/// A timed run is the fastest of so many.
const REPEATS: u32 = 15;
/// Rivals take so many turns, so that a busy spell hits them all.
const TURNS: u32 = 5;
/// Our runs keep so many frames after the first.
const FRAMES: u32 = 100;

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

/// Its data have a slight jump at the seam, which makes five points slow.
const NARROW_PULSES: Problem = Problem {
    name: "narrow pulses",
    factors: [1.0, 0.0, 1.0, 0.0],
    initial: "sech(4 (x - 2))^2 + 0.3 sech(2 (x - 5))^2",
    length: 8.0,
    end: 4.0,
};

/// The least seconds of some runs, and the last frame.
type Timed = Result<(f64, Vec<f64>)>;

/// The nodes and the steps of a run.
#[derive(Clone, Copy)]
struct Size(usize, u32);

pub(super) fn compare(shell: &Shell) -> Result<()> {
    println!(
        "\nAll runs for an accuracy, with {} frames, against one of ETDRK4 with FFTW.",
        FRAMES + 1
    );
    shell.create_dir("target/bench")?;
    cmd!(shell, "cc -O3 -march=native -fcx-limited-range xtask/baseline/etdrk4.c -o target/bench/etdrk4 -lfftw3 -lm")
        .quiet()
        .run()
        .context("the peer needs a C compiler and FFTW, such as libfftw3-dev")?;
    let panels = PROBLEMS.iter().map(|problem| problem.race(shell)).collect::<Result<Vec<_>>>()?;
    let picture = Figure::grid(3, 280, panels).png()?;
    shell.write_file("target/bench/time-to-an-answer.png", picture)?;
    println!("The curves are in target/bench/time-to-an-answer.png.");
    for (problem, [tight, loose], target) in
        [(&PROBLEMS[2], [1e-9, 1e-4], 1.0), (&NARROW_PULSES, [1e-4; 2], 0.05)]
    {
        let (ours, of_five_points) =
            (problem.solve(tight, "", REPEATS)?.0, problem.solve(loose, "pade", 1)?.0);
        row(
            &format!("{}, to {tight:e}", problem.name),
            format!("{:.1} ms", 1e3 * ours),
            ours / of_five_points,
            &format!("the time of five points to {loose:e}, {of_five_points:.2} s"),
            Target::AtMost(target),
        );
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
    // A thread keeps its plans of transforms, so only a new one counts their memory.
    let cost = |nodes: usize| {
        let outcome = std::thread::scope(|scope| scope.spawn(move || cost(nodes)).join());
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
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

/// Whether the values `u` are within this `error` of the `reference`, as a share of its range.
fn is_within(u: &[f64], reference: &Interpolant, error: f64) -> bool {
    let exact = reference.on(u.len());
    let range = exact.iter().copied().fold(f64::MIN, f64::max)
        - exact.iter().copied().fold(f64::MAX, f64::min);
    u.iter().zip(exact).all(|(u, exact)| (u - exact).abs() <= error * range)
}

impl Problem {
    /// Prints our time over the peer's for each error, and draws both beside that of five points.
    fn race(&self, shell: &Shell) -> Result<Panel> {
        let finest = self.by_the_peer(shell, Size(768, 2 * MOST_STEPS), 1)?.1;
        let reference = Interpolant::new(Grid::new(self.length, finest.len())?, &finest);
        let mut curves = [Vec::new(), Vec::new(), Vec::new()];
        for (rank, (error, target)) in ERRORS.into_iter().enumerate() {
            let size = self.best_size(shell, &reference, error)?;
            let (mut ours, mut theirs) = (f64::MAX, f64::MAX);
            for _ in 0..TURNS {
                let (seconds, last) = self.solve(error, "", REPEATS)?;
                ensure!(is_within(&last, &reference, error), "{} is off at {error:e}", self.name);
                (ours, theirs) =
                    (ours.min(seconds), theirs.min(self.by_the_peer(shell, size, REPEATS)?.0));
            }
            let has_target = self.factors[3] == 0.0;
            row(
                &format!("{}, to {error:e}", self.name),
                format!("{:.1} ms", 1e3 * ours),
                ours / theirs,
                &format!("the peer's time ({} nodes, {} steps)", size.0, size.1),
                target.filter(|_| has_target).map_or(Target::None, Target::AtMost),
            );
            curves[0].push((1e3 * ours, error));
            curves[1].push((1e3 * theirs, error));
            if rank < FIVE_POINT_ERRORS {
                curves[2].push((1e3 * self.solve(error, "pade", 1)?.0, error));
            }
        }
        let labels = ["kovaton", "one run in C", "kovaton, five points"];
        let lines = curves
            .into_iter()
            .zip(labels)
            .map(|(curve, label)| Series::line(curve).with_dots().label(label));
        Ok(lines.fold(
            Panel::new("milliseconds", "error").title(self.name).log(true, true),
            Panel::series,
        ))
    }

    /// The grid and the steps with which the peer comes within this `error` of the `reference` soonest.
    fn best_size(&self, shell: &Shell, reference: &Interpolant, error: f64) -> Result<Size> {
        let is_met =
            |size| self.by_the_peer(shell, size, 1).map(|run| is_within(&run.1, reference, error));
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
                timed.push((f64::MAX, Size(nodes, meets)));
            }
        }
        for _ in 0..TURNS {
            for (least, size) in &mut timed {
                *least = least.min(self.by_the_peer(shell, *size, REPEATS)?.0);
            }
        }
        let fastest = timed.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        Ok(fastest.context("no grid reaches the error")?.1)
    }

    fn pde(&self) -> String {
        let terms = self
            .factors
            .iter()
            .zip(["u u_x", "u_xx", "u_xxx", "u_xxxx"])
            .filter(|term| *term.0 != 0.0);
        format!(
            "u_t{} = 0",
            String::from_iter(terms.map(|(factor, term)| format!(" + {factor} {term}")))
        )
    }

    fn data(&self, nodes: usize) -> Result<(Grid, Vec<f64>)> {
        let (grid, formula) = (Grid::new(self.length, nodes)?, Formula::parse(self.initial, "x")?);
        Ok((grid, grid.points().map(|x| formula.at(x)).collect()))
    }

    fn start(&self, Size(nodes, steps): Size) -> Result<Spectral> {
        let ((grid, u), dt) = (self.data(nodes)?, self.end / f64::from(steps));
        let equation =
            Evolution::parse(&self.pde(), &Default::default()).map_err(anyhow::Error::msg)?;
        Ok(Spectral::new(&Split::new(&equation)?, grid, (Method::Adams, dt), Simd::default(), &u)?)
    }

    /// Asks for an `accuracy`, from this `scheme` or from any. All is timed, from the text to the judged frames.
    fn solve(&self, accuracy: f64, scheme: &str, repeats: u32) -> Timed {
        let Self { initial, length, end, .. } = self;
        let keys = format!(
            "accuracy={accuracy};equation.pde={};initial.formula={initial};grid.length={length};grid.scheme={scheme};time.end={end};output.every={end}/{FRAMES}",
            self.pde()
        );
        let (mut least, mut last) = (f64::MAX, Frame::new(0.0, Vec::new()));
        for _ in 0..repeats {
            let started = Instant::now();
            let scenario = Draft::default().with(&Vec::from_iter(keys.split(';')))?.check()?;
            let recording = scenario.record(Compute::default(), |_| ())?;
            least = least.min(started.elapsed().as_secs_f64());
            ensure!(recording.warnings().is_empty(), "{}: {:?}", self.name, recording.warnings());
            last = recording.last().clone();
        }
        Ok((least, last.u))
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
