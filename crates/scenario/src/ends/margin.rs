//! The ring that stands in for the line.
//!
//! Beyond each end of the window lies a clear stretch, which at first is empty, and then a layer. The
//! two layers meet at the seam. In them the source `rate(x) (level(x) - u)` is added, whose rate rises
//! smoothly from zero to `absorption`. The level is that of the data at each end, and passes from one
//! to the other at the seam.

use std::collections::BTreeMap;
use std::ops::Range;

use kovaton_equation::Formula;
use kovaton_input::Error;
use kovaton_integrator::Problem;
use kovaton_measure::accuracy::extremes;
use kovaton_stencil::{Ends, Grid};

use super::layer::Layer;
use crate::data::Initial;

/// The high power leaves the first third of a layer all but clear.
const RATE: &str = "absorption * sin(pi/2 * min(max(max(from - x, x - to), 0) / length, 1))^12";
/// Up to this share of a layer, the level is that of its own end.
pub(super) const UNBLENDED: f64 = 0.7;
/// The shortest length that matters in a layer, as a share of it.
pub(super) const DETAIL: f64 = 0.1;

#[derive(Clone, Debug)]
pub(crate) struct Margin {
    pub(crate) layer: Layer,
    /// The values to which `u` is drawn on the left and on the right.
    pub(crate) levels: [f64; 2],
    /// The range of the initial data.
    pub(crate) height: f64,
    /// The nodes of the two clear stretches.
    pub(crate) clear: [usize; 2],
    /// What is stepped.
    pub(crate) ring: Problem,
    /// The nodes of the ring that are those of the window.
    pub(crate) window: Range<usize>,
    level: Formula,
}

impl Margin {
    /// The margin at the start of a run.
    pub(crate) fn new(problem: &Problem, initial: &Initial, layer: Layer) -> Result<Self, Error> {
        let u = initial.sample_beyond(problem.grid(), layer.cells(problem.grid()) as usize);
        let (low, high) = extremes(&u);
        Self::around(problem, layer, [u[0], u[u.len() - 1]], high - low, [0, 0])
    }

    /// The margin with so many `clear` nodes beyond each end of the window of `problem`.
    pub(crate) fn moved_to(&self, problem: &Problem, clear: [usize; 2]) -> Result<Self, Error> {
        Self::around(problem, self.layer, self.levels, self.height, clear)
    }

    fn around(
        problem: &Problem,
        layer: Layer,
        levels: [f64; 2],
        height: f64,
        clear: [usize; 2],
    ) -> Result<Self, Error> {
        let (window, dx) = (problem.grid(), problem.grid().dx());
        let [before, after] = clear.map(|nodes| nodes + layer.cells(window) as usize);
        let nodes = before + window.nodes() + after;
        let ring = Grid::new(dx * nodes as f64, nodes)
            .and_then(|ring| ring.with_start(window.start() - dx * before as f64))
            .map_err(Error::input)?;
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
            Formula::parse_with(text, variables, &numbers).map_err(Error::input)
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
    pub(crate) fn cells(&self) -> usize {
        self.window.start - self.clear[0]
    }

    /// The nodes beyond the left end (side 0) or the right end (side 1), from the window outward.
    pub(super) fn beyond(&self, side: usize) -> impl Iterator<Item = usize> + use<> {
        let Range { start, end } = self.window;
        (0..self.clear[side] + self.cells())
            .map(move |k| if side == 0 { start - 1 - k } else { end + k })
    }

    /// The nodes of the ring, on which nothing wraps round.
    pub(crate) fn line(&self) -> Grid {
        self.ring.grid().with_ends(Ends::Open)
    }

    /// Joins the two ends of `u`, which is at the two levels there.
    fn closed(&self, mut u: Vec<f64>) -> Vec<f64> {
        for (side, level) in self.levels.into_iter().enumerate() {
            self.beyond(side).for_each(|j| u[j] += self.level.at(self.ring.grid().x(j)) - level);
        }
        u
    }

    /// The `state` of the ring of an `earlier` margin, on this one. What was in a layer that has
    /// moved fades out smoothly, where the layer had all but absorbed it.
    pub(crate) fn take_over(&self, earlier: &Self, state: &[f64]) -> Vec<f64> {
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

    /// The state of the ring at `t = 0`, for `initial` data on the `window`.
    pub(crate) fn start(&self, initial: &Initial, window: Grid) -> Vec<f64> {
        self.closed(initial.sample_beyond(window, self.cells()))
    }

    /// A layer that shows the error of this one in a run to `end`. It has the same rate, and so absorbs
    /// more, and more gently.
    pub(crate) fn wider(&self, end: f64) -> Layer {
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
