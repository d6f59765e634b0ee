//! A close look at one wave of a frame: between the nodes, and at how it moves.

use std::ops::Range;

use kovaton_stencil::Grid;
use serde::{Deserialize, Serialize};

use crate::fronts::Front;
use crate::pulses::Pulse;
use crate::sampling::polynomial;

/// The nodes of the polynomial that gives `u` between them, and of a rival that shows its error.
const POINTS: [usize; 2] = [12, 8];
/// The centre of a pulse is a sum over at least so many places.
const PLACES: usize = 512;
/// A slope is a central difference over so many nodes on each side.
const REACH: isize = 12;
/// A wave travels if its unsteadiness is under this share of its speed.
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
    /// The error in `u` that reading between the nodes may add.
    pub blur: f64,
}

impl Sighting {
    /// A `pulse` of the solution `u`, which changes at `rate` in a frame of speed `c0`.
    pub fn of_pulse(
        pulse: &Pulse,
        grid: Grid,
        (u, rate): (&[f64], Option<&[f64]>),
        c0: f64,
    ) -> Self {
        let between = |place: f64, points: usize| polynomial(u, grid.ends(), place, points);
        let (nodes, mut seen) = (pulse.nodes(), Self::at_the_nodes(pulse, u));
        if let Some(top) = pulse.round_top(u) {
            let up = |place| pulse.height.signum() * between(place, POINTS[0]);
            seen.set_amplitude(pulse.height.signum() * greatest_near(top as f64, up));
        }
        let middles = nodes.clone().step_by(nodes.len().div_ceil(PLACES)).map(|j| j as f64 + 0.5);
        let rivalry = |place| (between(place, POINTS[0]) - between(place, POINTS[1])).abs();
        seen.blur = middles.map(rivalry).fold(0.0, f64::max);

        let (cut, before) = (PLACES.div_ceil(nodes.len()), nodes.start as f64 - 1.0);
        let (mut moment, mut mass) = (0.0, 0.0);
        for away in (1..(nodes.len() + 1) * cut).map(|k| k as f64 / cut as f64) {
            let excess =
                ((between(before + away, POINTS[0]) - pulse.level) / pulse.height).max(0.0);
            (moment, mass) = (moment + away * excess * excess, mass + excess * excess);
        }
        if mass > 0.0 {
            seen.position = grid.fold(grid.start() + (before + moment / mass) * grid.dx());
        }
        if let Some(rate) = rate.filter(|rate| pulse.travel(grid, u, rate, c0).is_some()) {
            let velocity = velocity(pulse, grid, u, rate);
            (seen.speed, seen.unsteadiness) =
                (Some(velocity - c0), unsteadiness(nodes, velocity, grid, u, rate));
        }
        seen
    }

    /// A `pulse` on a lattice. It has nothing between its sites, so its place is the centre of mass of all that slope up to it.
    pub fn on_a_lattice(
        pulse: &Pulse,
        grid: Grid,
        (u, rate): (&[f64], Option<&[f64]>),
        c0: f64,
    ) -> Self {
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
        let (mass, mut seen) = (sum(&share), Self::at_the_nodes(pulse, u));
        let centre = sum(&|j| j as f64 * share(j)) / mass;
        seen.position = grid.fold(grid.start() + centre * grid.dx());
        let is_cut =
            !grid.is_ring() && (*sites.start() <= 0 || *sites.end() + 1 >= u.len() as isize);
        if let Some(rate) = rate.filter(|_| !is_cut) {
            let gain = |j: isize| grid.ends().value(rate, j) / pulse.height / mass;
            let velocity = sum(&|j| (j as f64 - centre) * gain(j)) * grid.dx();
            (seen.speed, seen.unsteadiness) =
                (Some(velocity - c0), unsteadiness(pulse.nodes(), velocity, grid, u, rate));
        }
        seen
    }

    /// A `front` of the solution `u` from the level `base` to the level `top`.
    pub fn of_front(
        front: &Front,
        grid: Grid,
        (u, rate): (&[f64], Option<&[f64]>),
        [base, top, c0]: [f64; 3],
    ) -> Self {
        let width = ((top - base) / front.slope(grid, u)).abs();
        let [first, last] = [-0.5, 0.5]
            .map(|side| ((front.position + side * width - grid.start()) / grid.dx()) as usize);
        let motion = rate.and_then(|rate| {
            let velocity = front.velocity(grid, u, rate)?;
            Some((
                velocity - c0,
                unsteadiness(first..last.min(u.len() - 1) + 1, velocity, grid, u, rate),
            ))
        });
        Self {
            kind: if front.rises == (top > base) { WaveKind::Kink } else { WaveKind::Antikink },
            position: front.position,
            amplitude: top,
            height: top - base,
            width,
            valley: 0.0,
            speed: motion.map(|motion| motion.0),
            unsteadiness: motion.map_or(f64::INFINITY, |motion| motion.1),
            blur: 0.0,
        }
    }

    /// Its unsteadiness over its speed, if that is small enough for it to count as a travelling wave.
    pub fn disturbance(&self) -> Option<f64> {
        self.speed.map(|speed| self.unsteadiness / speed.abs()).filter(|&share| share < STEADY)
    }

    /// Changes the amplitude, and the height with it.
    pub fn set_amplitude(&mut self, amplitude: f64) {
        (self.amplitude, self.height) = (amplitude, self.height + (amplitude - self.amplitude));
    }

    fn at_the_nodes(pulse: &Pulse, u: &[f64]) -> Self {
        let mut seen = Self {
            kind: if pulse.height > 0.0 { WaveKind::Crest } else { WaveKind::Trough },
            position: pulse.position,
            amplitude: pulse.amplitude,
            height: pulse.height,
            width: pulse.width,
            valley: 0.0,
            speed: None,
            unsteadiness: f64::INFINITY,
            blur: 0.0,
        };
        seen.set_amplitude(pulse.highest_node(u).map_or(pulse.amplitude, |node| u[node]));
        seen.valley = 1.0 + 2.0 * (pulse.level - seen.amplitude) / seen.height;
        seen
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
