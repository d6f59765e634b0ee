//! The ring that stands in for the line.
//!
//! Beyond each end of the window lies a clear stretch, which at first is empty, and then a layer. The
//! two layers meet at the seam. In them the source `rate(x) (level(x) - u)` is added, whose rate rises
//! smoothly from zero to `absorption`. The level is that of the data at each end, and passes from one
//! to the other at the seam.

use std::collections::BTreeMap;
use std::ops::Range;

use kovaton_equation::Formula;
use kovaton_integrator::Problem;
use kovaton_measure::accuracy::extremes;
use kovaton_stencil::{Ends, Grid};

use crate::layer::Layer;

/// The high power leaves the first third of a layer all but clear.
const RATE: &str = "absorption * sin(pi/2 * min(max(max(from - x, x - to), 0) / length, 1))^12";
/// Up to this share of a layer, the level is that of its own end.
pub(crate) const UNBLENDED: f64 = 0.7;
/// The shortest length that matters in a layer, as a share of it.
pub(crate) const DETAIL: f64 = 0.1;

/// Both margins of a window.
#[derive(Clone, Debug)]
pub struct Margin {
    /// The layer on each side.
    pub layer: Layer,
    /// The values to which `u` is drawn on the left and on the right.
    pub levels: [f64; 2],
    /// The range of the initial data.
    pub height: f64,
    /// The nodes of the two clear stretches.
    pub clear: [usize; 2],
    /// What is stepped.
    pub ring: Problem,
    /// The nodes of the ring that are those of the window.
    pub window: Range<usize>,
    level: Formula,
}

impl Margin {
    /// The margin at the start of a run, for the initial data `u` on the window and both layers.
    pub fn new(problem: &Problem, u: &[f64], layer: Layer) -> Result<Self, String> {
        let (low, high) = extremes(u);
        Self::around(problem, layer, [u[0], u[u.len() - 1]], high - low, [0, 0])
    }

    /// The margin with so many `clear` nodes beyond each end of the window of `problem`.
    pub fn moved_to(&self, problem: &Problem, clear: [usize; 2]) -> Result<Self, String> {
        Self::around(problem, self.layer, self.levels, self.height, clear)
    }

    fn around(
        problem: &Problem,
        layer: Layer,
        levels: [f64; 2],
        height: f64,
        clear: [usize; 2],
    ) -> Result<Self, String> {
        let (window, dx) = (problem.grid(), problem.grid().dx());
        let [before, after] = clear.map(|nodes| nodes + layer.cells(window) as usize);
        let nodes = before + window.nodes() + after;
        let ring = Grid::new(dx * nodes as f64, nodes)
            .and_then(|ring| ring.with_start(window.start() - dx * before as f64))
            .map_err(|error| error.to_string())?;
        let numbers = [
            ("start", ring.start()),
            ("from", window.start() - dx * clear[0] as f64),
            ("middle", window.start().midpoint(window.end())),
            ("to", window.end() + dx * clear[1] as f64),
            ("end", ring.end()),
            ("length", layer.length),
            ("blend", (1.0 - UNBLENDED) * layer.length),
            ("absorption", layer.absorption),
            ("left", levels[0]),
            ("right", levels[1]),
        ];
        let numbers = BTreeMap::from(numbers.map(|(name, value)| (name.to_owned(), value)));
        let parse = |text: &str, variables: &[&str]| {
            Formula::parse_with(text, variables, &numbers).map_err(|error| error.to_string())
        };
        // This rises from 0 at the seam to exactly 1, so that neither level leaks into the other's layer.
        let passed = |away: &str| format!("sin(pi/2 * sin(pi/2 * min(({away}) / blend, 1)))");
        let share = format!("((x > middle) + ({} - {})/2)", passed("end - x"), passed("x - start"));
        let level = format!("left * (1 - {share}) + right * {share}");
        let source = parse(&format!("({RATE}) * ({level} - u)"), &["u", "x", "t"])?;
        Ok(Self {
            layer,
            levels,
            height,
            clear,
            ring: problem.moved_to(problem.equation().clone().with_added_source(&source), ring),
            window: before..before + window.nodes(),
            level: parse(&level, &["x"])?,
        })
    }

    /// The nodes of one layer.
    pub fn cells(&self) -> usize {
        self.window.start - self.clear[0]
    }

    /// The nodes beyond the left end (side 0) or the right end (side 1), from the window outward.
    pub(crate) fn beyond(&self, side: usize) -> impl Iterator<Item = usize> + use<> {
        let Range { start, end } = self.window;
        (0..self.clear[side] + self.cells())
            .map(move |k| if side == 0 { start - 1 - k } else { end + k })
    }

    /// The nodes of the ring, on which nothing wraps round.
    pub fn line(&self) -> Grid {
        self.ring.grid().with_ends(Ends::Open)
    }

    /// Joins the two ends of `u`, which is at the two levels there.
    pub fn closed(&self, mut u: Vec<f64>) -> Vec<f64> {
        for (side, level) in self.levels.into_iter().enumerate() {
            self.beyond(side).for_each(|j| u[j] += self.level.at(self.ring.grid().x(j)) - level);
        }
        u
    }

    /// The `state` of the ring of an `earlier` margin, on this one. What was in a layer that has
    /// moved fades out smoothly, where the layer had all but absorbed it.
    pub fn take_over(&self, earlier: &Self, state: &[f64]) -> Vec<f64> {
        let mut u = self.closed(self.levels_around(&state[earlier.window.clone()]));
        for (side, level) in self.levels.into_iter().enumerate() {
            let has_moved = self.clear[side] != earlier.clear[side];
            for (k, (to, from)) in self.beyond(side).zip(earlier.beyond(side)).enumerate() {
                let share = (k as f64 - earlier.clear[side] as f64) / self.cells() as f64;
                let kept = 0.5 * libm::erfc((share - 0.5) / 0.06);
                u[to] = if has_moved { u[to] + kept * (state[from] - level) } else { state[from] };
            }
        }
        u
    }

    /// A layer that shows the error of this one in a run to `end`. It has the same rate, and so absorbs
    /// more, and more gently.
    pub fn wider(&self, end: f64) -> Layer {
        // The longest waves spread to both sides, and would drain into two short layers alike.
        let equation = self.ring.equation();
        let [left, right] = self.levels.map(|level| equation.g(level).slope.abs());
        let diffused = (equation.nu().abs() * end).sqrt() + (equation.mu() * end).sqrt().sqrt();
        let spread = diffused + libm::cbrt(3.0 * left.max(right) * end);
        self.layer.times(2_f64.max((4.0 * spread / self.layer.length).ceil()))
    }

    fn levels_around(&self, window: &[f64]) -> Vec<f64> {
        let [left, right] = [0, 1].map(|side| vec![self.levels[side]; self.beyond(side).count()]);
        [&left, window, &right].concat()
    }
}
