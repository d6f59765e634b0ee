//! A close look at one wave of a frame: between the nodes, and at how it moves.

use std::ops::Range;

use kovaton_stencil::Grid;
use serde::{Deserialize, Serialize};

use crate::fronts::Front;
use crate::pulses::Pulse;
use crate::sampling::polynomial;

/// The nodes of the polynomial that gives `u` between them.
const POINTS: usize = 12;
/// The centre of a pulse is a sum over at least so many places.
const PLACES: usize = 512;
/// A slope is a central difference over so many nodes on each side.
const REACH: isize = 12;
/// A wave travels if its unsteadiness is under this share of its pace.
const STEADY: f64 = 0.05;

/// Which way a wave stands from its background.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum WaveKind {
    /// A pulse above its background.
    Crest,
    /// A pulse below its background.
    Trough,
    /// A front whose right side is the further from zero.
    Kink,
    /// A front whose left side is the further from zero.
    Antikink,
}

impl WaveKind {
    pub(crate) fn is_front(self) -> bool {
        matches!(self, Self::Kink | Self::Antikink)
    }
}

/// What one frame shows of one wave.
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    /// Which way it stands.
    pub kind: WaveKind,
    /// Its centre.
    pub position: f64,
    /// `u` at its top.
    pub amplitude: f64,
    /// The amplitude less the background.
    pub height: f64,
    /// Its width at half height. That of a front is its height over its slope.
    pub width: f64,
    /// The higher of the valleys beside it, as a share of its height.
    pub valley: f64,
    /// Its velocity without `c0`, if it moves as a whole.
    pub speed: Option<f64>,
    /// The size of `u_t + velocity u_x` over that of `u_x`, which is zero for a wave that keeps its shape.
    pub unsteadiness: f64,
    /// The size of its speed, or of its velocity beside long linear waves if that is more. So a soliton at rest has one too.
    pub pace: f64,
    /// On a lattice, how far the parabola through the three highest sites rises above the highest.
    pub shortfall: f64,
}

/// A frame in which waves are looked at.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    /// The grid of the frame.
    pub grid: Grid,
    /// The solution.
    pub u: &'a [f64],
    /// Its rate of change, if that is known.
    pub rate: Option<&'a [f64]>,
    /// The frame speed.
    pub c0: f64,
    /// The velocity over the grid of long linear waves, on a level of `u` at some `x`.
    pub drift: &'a dyn Fn(f64, f64) -> f64,
}

impl Scene<'_> {
    /// A close look at a `pulse`.
    pub fn pulse(&self, pulse: &Pulse) -> Sighting {
        let Self { grid, u, .. } = *self;
        let between = |place: f64| polynomial(u, grid.ends(), place, POINTS);
        let (nodes, mut seen) = (pulse.nodes(), Sighting::at_the_nodes(pulse, u));
        if let Some(top) = pulse.round_top(u) {
            let up = |place| pulse.height.signum() * between(place);
            seen.set_amplitude(pulse.height.signum() * greatest_near(top as f64, up));
        }
        let (cut, before) = (PLACES.div_ceil(nodes.len()), nodes.start as f64 - 1.0);
        let (mut moment, mut mass) = (0.0, 0.0);
        for away in (1..(nodes.len() + 1) * cut).map(|k| k as f64 / cut as f64) {
            let excess = ((between(before + away) - pulse.level) / pulse.height).max(0.0);
            (moment, mass) = (moment + away * excess * excess, mass + excess * excess);
        }
        if mass > 0.0 {
            seen.position = grid.fold(grid.start() + (before + moment / mass) * grid.dx());
        }
        self.in_motion(seen, nodes, |rate| {
            let moves_as_a_whole = |frame: &f64| pulse.moves_as_a_whole(grid, u, rate, *frame);
            [self.c0, self.drift_under(&seen)]
                .iter()
                .any(moves_as_a_whole)
                .then(|| velocity(pulse, grid, u, rate))
        })
    }

    /// A `pulse` on a lattice. It has nothing between its sites, so its place is the centre of mass of all that slope up to it.
    pub fn lattice_pulse(&self, pulse: &Pulse) -> Sighting {
        let Self { grid, u, .. } = *self;
        let share = |j: isize| 1.0 + (grid.ends().value(u, j) - pulse.amplitude) / pulse.height;
        let foot = |from: isize, step: isize| {
            let outward = (0..u.len() as isize / 2).map(|k| from + k * step);
            let mut falling = outward.map(|j| (j, share(j), share(j + step)));
            falling
                .find(|&(_, here, next)| next <= 0.0 || next >= here)
                .map_or(from, |found| found.0)
        };
        let sites =
            foot(pulse.nodes().start as isize, -1)..=foot(pulse.nodes().end as isize - 1, 1);
        let sum = |of: &dyn Fn(isize) -> f64| sites.clone().map(of).sum::<f64>();
        let (mass, mut seen) = (sum(&share), Sighting::at_the_nodes(pulse, u));
        let centre = sum(&|j| j as f64 * share(j)) / mass;
        seen.position = grid.fold(grid.start() + centre * grid.dx());
        seen.shortfall = (pulse.amplitude - seen.amplitude).abs();
        let is_cut =
            !grid.is_ring() && (*sites.start() <= 0 || *sites.end() + 1 >= u.len() as isize);
        self.in_motion(seen, pulse.nodes(), |rate| {
            let gain = |j: isize| grid.ends().value(rate, j) / pulse.height / mass;
            (!is_cut).then(|| sum(&|j| (j as f64 - centre) * gain(j)) * grid.dx())
        })
    }

    /// A `front` from the level `base` to the level `top`.
    pub fn front(&self, front: &Front, [base, top]: [f64; 2]) -> Sighting {
        let Self { grid, u, .. } = *self;
        let width = ((top - base) / front.slope(grid, u)).abs();
        let [first, last] = [-0.5, 0.5]
            .map(|side| ((front.position + side * width - grid.start()) / grid.dx()) as usize);
        let kind = if front.rises == (top > base) { WaveKind::Kink } else { WaveKind::Antikink };
        let seen = Sighting::new(kind, front.position, [top, top - base, width]);
        self.in_motion(seen, first..last.min(u.len() - 1) + 1, |rate| front.velocity(grid, u, rate))
    }

    fn drift_under(&self, seen: &Sighting) -> f64 {
        (self.drift)(seen.amplitude - seen.height, seen.position)
    }

    /// The wave that is `seen` at these `nodes`, with any `velocity` that the rate of change gives it.
    fn in_motion(
        &self,
        seen: Sighting,
        nodes: Range<usize>,
        velocity: impl Fn(&[f64]) -> Option<f64>,
    ) -> Sighting {
        let Some((rate, velocity)) = self.rate.zip(self.rate.and_then(velocity)) else {
            return seen;
        };
        Sighting {
            speed: Some(velocity - self.c0),
            unsteadiness: unsteadiness(nodes, velocity, self.grid, self.u, rate),
            pace: (velocity - self.c0).abs().max((velocity - self.drift_under(&seen)).abs()),
            ..seen
        }
    }
}

impl Sighting {
    /// Its unsteadiness over its pace, if that is small enough for it to count as a travelling wave.
    pub fn disturbance(&self) -> Option<f64> {
        Some(self.unsteadiness / self.pace).filter(|&share| share < STEADY)
    }

    /// Changes the amplitude, and the height with it.
    pub fn set_amplitude(&mut self, amplitude: f64) {
        (self.amplitude, self.height) = (amplitude, self.height + (amplitude - self.amplitude));
    }

    /// A wave whose motion is not known.
    fn new(kind: WaveKind, position: f64, [amplitude, height, width]: [f64; 3]) -> Self {
        let (speed, unsteadiness) = (None, f64::INFINITY);
        Self {
            kind,
            position,
            amplitude,
            height,
            width,
            valley: 0.0,
            speed,
            unsteadiness,
            pace: 0.0,
            shortfall: 0.0,
        }
    }

    fn at_the_nodes(pulse: &Pulse, u: &[f64]) -> Self {
        let kind = if pulse.height > 0.0 { WaveKind::Crest } else { WaveKind::Trough };
        let mut seen =
            Self::new(kind, pulse.position, [pulse.amplitude, pulse.height, pulse.width]);
        seen.set_amplitude(pulse.highest_node(u).map_or(pulse.amplitude, |node| u[node]));
        Self { valley: 1.0 + 2.0 * (pulse.level - seen.amplitude) / seen.height, ..seen }
    }
}

/// The greatest value of a `function` within a cell of `place`, by parabolas through ever closer points.
fn greatest_near(mut place: f64, function: impl Fn(f64) -> f64) -> f64 {
    let mut greatest = function(place);
    for reach in [1.0, 0.1, 0.01, 1e-3] {
        let [left, right] = [-reach, reach].map(|away| greatest - function(place + away));
        let next = place + reach * (0.5 * (left - right) / (left + right)).clamp(-1.0, 1.0);
        if function(next) > greatest {
            (place, greatest) = (next, function(next));
        }
    }
    greatest
}

/// The velocity of the centre of a `pulse`. For a wave that keeps its shape, `u_t` is a multiple of `u_x` at every node,
/// so the sums add no error.
fn velocity(pulse: &Pulse, grid: Grid, u: &[f64], rate: &[f64]) -> f64 {
    let nodes = || pulse.nodes().map(|j| j % u.len());
    let lever = |j: usize| grid.wrap(grid.x(j) - pulse.position) * (u[j] - pulse.level);
    let of_rate: f64 = nodes().map(|j| lever(j) * rate[j]).sum();
    let velocity = -of_rate / nodes().map(|j| lever(j) * slope(grid, u, j)).sum::<f64>();
    if velocity.is_finite() { velocity } else { pulse.velocity(grid, u, rate) }
}

/// The size of `u_t + velocity u_x` over that of `u_x` at these `nodes`.
fn unsteadiness(nodes: Range<usize>, velocity: f64, grid: Grid, u: &[f64], rate: &[f64]) -> f64 {
    let (mut misfit, mut slopes) = (0.0, 0.0);
    for j in nodes.map(|j| j % u.len()) {
        let slope = slope(grid, u, j);
        misfit += (rate[j] + velocity * slope) * (rate[j] + velocity * slope);
        slopes += slope * slope;
    }
    (misfit / slopes).sqrt()
}

fn slope(grid: Grid, u: &[f64], node: usize) -> f64 {
    let (mut weight, mut sum) = (-1.0, 0.0);
    for k in 1..=REACH {
        weight *= (k - 1 - REACH) as f64 / (k + REACH) as f64;
        let [ahead, behind] = [k, -k].map(|k| grid.ends().value(u, node as isize + k));
        sum += weight / k as f64 * (ahead - behind);
    }
    sum / grid.dx()
}
