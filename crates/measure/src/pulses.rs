//! Finds the humps and hollows of a solution.

use std::ops::Range;

use kovaton_stencil::Grid;

use crate::background::background;
use crate::fronts::is_clear_of_the_ends;

/// Two estimates of the velocity of a travelling pulse differ by less than this share of it.
const AGREEMENT: f64 = 0.15;

/// A hump or a hollow.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pulse {
    /// The centroid of the square of its part above half height. It is the centre of a symmetric
    /// wave, flat-topped or not, and moves smoothly between nodes.
    pub position: f64,
    /// The value of `u` at its crest or trough.
    pub amplitude: f64,
    /// The amplitude less the background: positive for a crest, and negative for a trough.
    pub height: f64,
    /// The width at half height.
    pub width: f64,
    /// The first node above half height, the count of such nodes, and that height.
    span: (usize, usize),
    pub(crate) level: f64,
}

impl Pulse {
    /// The pulses that stand out by more than `prominence` from zero and from the valleys on both
    /// sides, from left to right. Half height is measured from the higher of those.
    pub fn find(grid: Grid, u: &[f64], prominence: f64) -> Vec<Self> {
        let mut pulses = Vec::new();
        for sign in [1.0, -1.0] {
            let Some(lowest) =
                (0..u.len()).min_by(|&a, &b| (sign * u[a]).total_cmp(&(sign * u[b])))
            else {
                break;
            };
            // Counted from the lowest node, no pulse crosses the seam of a ring.
            let (origin, last) = if grid.is_ring() { (lowest, u.len()) } else { (0, u.len() - 1) };
            let height = |k: usize| (sign * u[(origin + k) % u.len()]).max(0.0);
            let turns = turning_points(height, last, prominence.max(0.0));
            for turns in turns.windows(3).step_by(2) {
                pulses.push(Self::measure(
                    grid,
                    height,
                    [turns[0], turns[1], turns[2]],
                    origin,
                    sign,
                ));
            }
        }
        pulses.sort_by(|a, b| a.position.total_cmp(&b.position));
        pulses
    }

    /// The pulses that stand out from the level on which the waves sit, which need not be zero. Where they
    /// overlap so much that no level is left, they are the sharper of the crests and the troughs.
    pub fn against_background(grid: Grid, u: &[f64], prominence: f64) -> Vec<Self> {
        let level = background(u, grid.has_walls());
        let above: Vec<f64> = u.iter().map(|u| u - level).collect();
        let lifted = |pulse: Self| Self {
            amplitude: pulse.amplitude + level,
            level: pulse.level + level,
            ..pulse
        };
        Self::find(grid, &above, prominence).into_iter().map(lifted).collect()
    }

    /// How fast [`Self::position`] moves when the solution `u` changes at `rate`.
    pub fn velocity(&self, grid: Grid, u: &[f64], rate: &[f64]) -> f64 {
        let (mut moment, mut mass) = (0.0, 0.0);
        for j in self.nodes().map(|j| j % u.len()) {
            let excess = u[j] - self.level;
            moment += 2.0 * grid.wrap(grid.x(j) - self.position) * excess * rate[j];
            mass += excess * excess;
        }
        moment / mass
    }

    /// Whether the pulse moves as a whole, seen from a frame of speed `c0`. That is so if the shift
    /// which best explains `rate` agrees with [`Self::velocity`]; beside a shock it does not.
    pub(crate) fn moves_as_a_whole(&self, grid: Grid, u: &[f64], rate: &[f64], c0: f64) -> bool {
        if !is_clear_of_the_ends(grid, self.nodes()) {
            return false;
        }
        let (mut along, mut slopes, mut rates) = (0.0, 0.0, 0.0);
        for j in self.nodes() {
            let across = |k: usize| u[(j + k) % u.len()] - u[(j + u.len() - k) % u.len()];
            let slope = (8.0 * across(1) - across(2)) / (12.0 * grid.dx());
            let moving_rate = rate[j % u.len()] + c0 * slope;
            (along, slopes, rates) = (
                along + moving_rate * slope,
                slopes + slope * slope,
                rates + moving_rate * moving_rate,
            );
        }
        let (centroid, shift) = (self.velocity(grid, u, rate) - c0, -along / slopes);
        // A pulse that only grows or decays has no velocity to compare with.
        let size = centroid.abs().max(AGREEMENT * (rates / slopes).sqrt());
        (centroid - shift).abs() <= AGREEMENT * size + f64::EPSILON * c0.abs()
    }

    /// The node of the solution `u` at which it stands out most.
    #[doc(hidden)]
    pub fn highest_node(&self, u: &[f64]) -> Option<usize> {
        let up = |j: usize| self.height.signum() * u[j];
        let span = self.nodes().map(|j| j % u.len());
        span.max_by(|&a, &b| up(a).total_cmp(&up(b)))
    }

    /// Its highest node, if `u` is round enough there to be interpolated.
    pub(crate) fn round_top(&self, u: &[f64]) -> Option<usize> {
        let up = |j: usize| self.height.signum() * u[j % u.len()];
        let is_concave = |j: usize| up(j - 1) + up(j + 1) < 2.0 * up(j);
        self.highest_node(u).filter(|top| (top + u.len() - 1..=top + u.len() + 1).all(is_concave))
    }

    /// The nodes above half height. On a ring their numbers may go on beyond the last node.
    pub(crate) fn nodes(&self) -> Range<usize> {
        self.span.0..self.span.0 + self.span.1
    }

    fn measure(
        grid: Grid,
        height: impl Fn(usize) -> f64,
        [left, top, right]: [usize; 3],
        origin: usize,
        sign: f64,
    ) -> Self {
        let level = height(top).midpoint(height(left).max(height(right)));
        let first = (left..top).rfind(|&k| height(k) <= level).unwrap_or(left) + 1;
        let last = (top + 1..=right).find(|&k| height(k) <= level).unwrap_or(right) - 1;
        let (mut moment, mut mass) = (0.0, 0.0);
        for k in first..=last {
            let excess = height(k) / level - 1.0;
            (moment, mass) =
                (moment + (k - first) as f64 * excess * excess, mass + excess * excess);
        }
        let overhang = |inside: usize, outside: usize| {
            (height(inside) - level) / (height(inside) - height(outside))
        };
        // The top of the parabola through the three highest nodes.
        let (before, after) = (height(top) - height(top - 1), height(top) - height(top + 1));
        let lift = if before + after > 0.0 {
            (before - after) * (before - after) / (8.0 * (before + after))
        } else {
            0.0
        };
        let centre = (origin + first) as f64 + if mass > 0.0 { moment / mass } else { 0.0 };
        Self {
            position: grid.start() + (centre * grid.dx()).rem_euclid(grid.length()),
            amplitude: sign * (height(top) + lift),
            height: sign * (height(top) + lift),
            width: ((last - first) as f64 + overhang(first, first - 1) + overhang(last, last + 1))
                * grid.dx(),
            span: (origin + first, last + 1 - first),
            level: sign * level,
        }
    }
}

/// Valleys and peaks in turn, starting and ending with a valley, ignoring smaller wiggles.
fn turning_points(height: impl Fn(usize) -> f64, nodes: usize, prominence: f64) -> Vec<usize> {
    let (mut turns, mut extreme, mut direction) = (Vec::new(), 0, -1.0);
    for k in 1..=nodes {
        let onward = direction * (height(k) - height(extreme));
        if onward > 0.0 {
            extreme = k;
        } else if -onward > prominence {
            turns.push(extreme);
            (extreme, direction) = (k, -direction);
        }
    }
    turns.push(extreme);
    turns
}
