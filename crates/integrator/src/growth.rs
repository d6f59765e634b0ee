//! Tells a solution that is running away from one that is merely hard to step.

use kovaton_equation::Family;
use kovaton_equation::kernel::Source;

use crate::bounds::Range;
use crate::breakdown::Cause;
use crate::problem::Problem;

/// Growth counts as unbounded only beyond this many times the initial height.
const GROWTH: f64 = 10.0;
/// A run whose steps are still being solved is stopped only beyond this many times that height,
const RUNAWAY: f64 = 30.0;
/// and once `|u|` doubles in this share of the time gone by. No exponential does that.
const DOUBLING: f64 = 1.0 / 200.0;
/// Error control is crawling when its step is this share of the mean so far.
const CRAWL: f64 = 1.0 / 10.0;
/// No single jump has a third difference of more than this many times the height; a sawtooth can.
const JAGGED: f64 = 4.0;

/// Knows how large the solution was at the start.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Growth {
    pub(crate) initial_height: f64,
}

/// A step that was taken.
pub(crate) struct Stride {
    /// The time at its end.
    pub(crate) time: f64,
    pub(crate) dt: f64,
    /// The largest `|u|` before and after it.
    pub(crate) heights: [f64; 2],
}

impl Growth {
    /// Fails if `|u|` is heading for infinity in a finite time.
    pub(crate) fn check(self, problem: &Problem, stride: &Stride) -> Result<(), Cause> {
        let Stride { time, dt, heights: [before, after] } = *stride;
        let fast = || before > 0.0 && libm::log2(after / before) * DOUBLING * time > dt;
        match after > RUNAWAY * self.initial_height && fast() {
            true => self.unbounded(problem, after).map_or(Ok(()), Err),
            false => Ok(()),
        }
    }

    /// The cause to give for stopping at `height`, if growth is to blame.
    pub(crate) fn unbounded(self, problem: &Problem, height: f64) -> Option<Cause> {
        // A flux of bounded slope, such as cos u, ends any runaway by itself.
        let slope = |height: f64| {
            let mut range = Range::default();
            range.cover(problem.equation(), height);
            range.bounds[0].slope + range.bounds[1].slope
        };
        let far = 1e3 * height.max(1.0);
        // A source may lift the solution by any factor, so then only its own feedback is blamed.
        let feeds = |source: &Source| {
            problem.grid().points().any(|x| {
                [far, -far].into_iter().any(|u| {
                    let slope = |u: f64| source.at(u, x, 0.0)[1];
                    slope(1e3 * u) > 2.0 * slope(u).abs() || slope(u) == f64::INFINITY
                })
            })
        };
        let can = height > GROWTH * self.initial_height
            && match problem.equation().source() {
                Some(source) => !source.is_timed() && feeds(source),
                None => slope(1e3 * far) > 2.0 * slope(far),
            };
        can.then_some(Cause::Unbounded { height })
    }
}

/// Whether error control is following the grid's own dynamics, with ever shorter steps.
/// `roughness` gives the largest third difference over the height.
pub(crate) fn has_left_the_solution(
    problem: &Problem,
    dt: f64,
    mean_dt: f64,
    roughness: impl FnOnce() -> f64,
) -> bool {
    let may_jump = problem.captures_shocks() || problem.equation().family() == Family::Lattice;
    !may_jump && dt < CRAWL * mean_dt && roughness() > JAGGED
}
