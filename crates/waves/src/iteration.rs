//! The waves of a lattice or of a general equation, by a fixed-point iteration on a Fourier grid.
//!
//! A wave of velocity `v` obeys `u = T(u)`, where `T` is the nonlinear part of the equation over the linear part.
//! That iteration would make the amplitude run away, so, as in Petviashvili's method, the two are found apart:
//!
//! 1. At a fixed amplitude, `T` is repeated and scaled back by its *gain*, until the shape holds still.
//! 2. The secant method moves the amplitude to where the gain is 1.
//! 3. The ring is doubled in length or in resolution until the wave fits, and then in both to measure the error.

use crate::Complex;
use crate::error::WaveError;
use crate::motion::Motion;
use crate::ring::Ring;
use crate::table::Table;

/// The first ring is so many times the width of the first guess, and has so many nodes.
const FIRST_LENGTH: f64 = 64.0;
const FIRST_NODES: usize = 256;
const MOST_NODES: usize = 1 << 14;
/// A wave fits if its far tails and its short modes are below this share of it.
const NEGLIGIBLE: f64 = 1e-12;
/// The search for the amplitude starts where the first guess has this gain.
const FIRST_GAIN: f64 = 0.2;
/// A change of the shape or of the logarithm of the amplitude that is as good as none.
const SETTLED: f64 = 2e-14;
/// A change below this may be all round-off.
const NOISY: f64 = 1e-10;
/// Limits on the nodes times the repetitions of `T` at one amplitude, and on the amplitudes tried on one ring.
const MOST_WORK: usize = 4_000_000;
const MOST_AMPLITUDES: usize = 60;

/// The least and the greatest velocity of linear waves. No solitary wave is looked for between them, since it would radiate.
pub(crate) fn linear_velocities(motion: &Motion) -> [f64; 2] {
    let velocity = phase_velocity(motion);
    let (least, greatest) = wave_numbers()
        .map(&velocity)
        .fold((f64::MAX, f64::MIN), |(least, greatest), c| (c.min(least), c.max(greatest)));
    // Those of the shortest waves may have no bound.
    let [short, shorter] = [1e10, 1e11].map(velocity);
    let grows = !motion.is_lattice() && shorter.abs() > 10.0 * short.abs();
    let beyond = if grows { shorter * f64::INFINITY } else { least };
    [least.min(beyond), greatest.max(beyond)]
}

fn wave_numbers() -> impl Iterator<Item = f64> {
    std::iter::successors(Some(1e-12), |k| Some(k * 1.01)).take_while(|&k| k < 1e12)
}

fn phase_velocity(motion: &Motion) -> impl Fn(f64) -> f64 {
    let linear = motion.linear();
    move |k| linear(Complex::new(0.0, k)).im / (k * motion.mass(Complex::new(0.0, k)).re)
}

/// The wave of this `velocity`, which no linear wave has, and whose crest has this `sign`. With it comes its error
/// over its amplitude.
pub(crate) fn wave(motion: &Motion, velocity: f64, sign: f64) -> Result<(Table, f64), WaveError> {
    let width = natural_width(motion, velocity)?;
    let mut map = Map::new(motion, velocity, Ring::new(FIRST_LENGTH * width, FIRST_NODES));
    let guess = map.ring.points().map(|x| libm::pow(libm::cosh(0.5 * x / width), -2.0));
    let shape = map.ring.modes(guess.collect());
    let amplitude = map.first_amplitude(&shape, sign);
    let mut found = map.solve(shape, amplitude.ok_or(WaveError::NotFound)?, 1.0)?;
    loop {
        let [is_too_short, is_too_coarse] = found.misfits(&map.ring);
        let is_last = !is_too_short && !is_too_coarse;
        let [longer, finer] =
            [is_too_short, is_too_coarse].map(|is_needed| if is_needed || is_last { 2 } else { 1 });
        let (table, nodes) = (found.table(&map), map.ring.nodes() * longer * finer);
        if nodes > MOST_NODES && !is_last {
            return Err(WaveError::NotFound);
        }
        map = Map::new(motion, velocity, Ring::new(map.ring.length * longer as f64, nodes));
        let start =
            Vec::from_iter(map.ring.points().map(|x| table.at(x.abs()).0 / table.amplitude));
        let (amplitude, doubt) = (found.amplitude, found.doubt);
        found = map.solve(map.ring.modes(start.clone()), amplitude, found.power)?;
        if is_last {
            let ratio = found.amplitude / amplitude;
            let better = map.ring.values(found.shape.clone());
            let gaps = start.iter().zip(better).map(|(u, better)| (u - ratio * better).abs());
            return Ok((table, gaps.fold(0.0, f64::max) + doubt + found.doubt));
        }
    }
}

/// The length over which dispersion matters at this `velocity`.
fn natural_width(motion: &Motion, velocity: f64) -> Result<f64, WaveError> {
    let phase_velocity = phase_velocity(motion);
    let lag = |k: f64| (velocity - phase_velocity(k)) * motion.mass(Complex::new(0.0, k)).re;
    let of_long_waves = wave_numbers().next().map_or(0.0, lag);
    match wave_numbers().find(|&k| (lag(k) / of_long_waves - 1.0).abs() > 0.5) {
        k if motion.is_lattice() => Ok(1.0 / k.unwrap_or(1.0).min(1.0)),
        Some(k) => Ok(1.0 / k),
        None => Err(WaveError::Equation(
            "it has no dispersion at u = 0. It may have compactons, but those are computed only for the terms (F)_x and (G)_xxx",
        )),
    }
}

/// `T` on one ring.
struct Map<'a> {
    motion: &'a Motion,
    ring: Ring,
    /// For each mode, the factors of the equation's linear terms, and of `M`.
    symbols: Vec<(Complex, f64)>,
    velocity: f64,
}

/// A fixed point of `T`.
struct Found {
    /// The modes of the wave over its value at the crest.
    shape: Vec<Complex>,
    /// Its value at the crest.
    amplitude: f64,
    /// The gain goes as this power of the amplitude.
    power: f64,
    /// The share of the amplitude by which further repetitions may still change it.
    doubt: f64,
}

impl<'a> Map<'a> {
    fn new(motion: &'a Motion, velocity: f64, ring: Ring) -> Self {
        let linear = motion.linear();
        let exponents = (0..ring.nodes() / 2).map(|n| Complex::new(0.0, ring.wave_number(n)));
        let symbols = exponents.map(|z| (linear(z), motion.mass(z).re)).collect();
        Self { motion, ring, symbols, velocity }
    }

    /// The least amplitude of this `sign` at which a `shape` has a fair gain.
    fn first_amplitude(&self, shape: &[Complex], sign: f64) -> Option<f64> {
        let amplitudes = (-200..200).map(|k| sign * libm::exp2(0.5 * f64::from(k)));
        let mut gains = amplitudes.map(|amplitude| (amplitude, self.apply(shape, amplitude).1));
        // The gains of the very smallest may be all round-off, so wait for a few small ones in a row.
        let mut in_a_row = 0;
        gains.find(|(_, gain)| {
            in_a_row = if gain.abs() < 0.1 * FIRST_GAIN { in_a_row + 1 } else { 0 };
            in_a_row == 4
        })?;
        gains.find(|&(_, gain)| gain > FIRST_GAIN).map(|(amplitude, _)| amplitude)
    }

    /// The shape of `T(amplitude * shape)`, and the gain.
    fn apply(&self, shape: &[Complex], amplitude: f64) -> (Vec<Complex>, f64) {
        let modes = Vec::from_iter(shape.iter().map(|mode| mode * amplitude));
        let mut jets = self.ring.jets(&modes, &self.motion.orders());
        self.motion.keep_defined(&mut jets[0], amplitude);
        let (operator, term) = self.motion.term(&jets);
        let mut next = self.ring.modes(term);
        for (number, (next, &(linear, mass))) in next.iter_mut().zip(&self.symbols).enumerate() {
            let z = Complex::new(0.0, self.ring.wave_number(number));
            let nonlinear = operator.symbol(z) * *next - linear * modes[number];
            *next = (nonlinear / (self.velocity * mass * z - linear)).re.into();
        }
        // The mean is free, and makes the wave zero opposite its crest.
        let sum = |sign: f64| next[1..].iter().rev().fold(0.0, |sum, mode| sign * (sum + mode.re));
        let (at_the_crest, opposite) = (2.0 * sum(1.0), 2.0 * sum(-1.0));
        next[0] = (-opposite).into();
        let crest = at_the_crest - opposite;
        (next.into_iter().map(|mode| mode / crest).collect(), crest / amplitude)
    }

    /// Repeats `T` at one `amplitude` until the `shape` holds still, or well enough to show how far the gain is from 1.
    /// Returns the logarithm of the gain, and the change that may still come.
    fn settle(&self, shape: &mut Vec<Complex>, amplitude: f64) -> Option<(f64, f64)> {
        let (mut earlier, mut slowest) = (f64::INFINITY, 0.0_f64);
        for _ in 0..MOST_WORK / self.ring.nodes() {
            let (next, gain) = self.apply(shape, amplitude);
            let steps = next.iter().zip(&*shape).map(|(next, mode)| next - mode).collect();
            let change =
                self.ring.values(steps).iter().fold(0.0, |most, step| step.abs().max(most));
            let miss = Some(libm::log(gain)).filter(|miss| miss.is_finite())?;
            *shape = next;
            slowest =
                if change < earlier { slowest.max(change / earlier).min(0.999) } else { slowest };
            let to_come = change / (1.0 - slowest);
            if to_come < SETTLED.max(1e-4 * miss.abs()) || (change < NOISY && change >= earlier) {
                return Some((miss, to_come));
            }
            earlier = change;
        }
        None
    }

    /// The fixed point, from first guesses of its `shape`, its `amplitude`, and the `power` of that as which the gain goes.
    fn solve(
        &self,
        mut shape: Vec<Complex>,
        mut amplitude: f64,
        mut power: f64,
    ) -> Result<Found, WaveError> {
        let mut last = None::<(f64, f64)>;
        for _ in 0..MOST_AMPLITUDES {
            let (miss, to_come) = self.settle(&mut shape, amplitude).ok_or(WaveError::NotFound)?;
            let secant = last.filter(|(step, _)| step.abs() > NOISY);
            power = secant.map_or(power, |(step, earlier)| (miss - earlier) / step);
            if power.is_nan() || power <= 0.0 {
                break;
            }
            let step = (-miss / power).clamp(-0.5, 0.5);
            let stalls = last.is_some_and(|(earlier, _)| step.abs() >= earlier.abs());
            if step.abs() < SETTLED || (step.abs() < NOISY && stalls) {
                return Ok(Found {
                    shape,
                    amplitude,
                    power,
                    doubt: step.abs() + to_come / power.min(1.0),
                });
            }
            (amplitude, last) = (amplitude * libm::exp(step), Some((step, miss)));
        }
        Err(WaveError::NotFound)
    }
}

impl Found {
    /// Whether its `ring` is too short for it, and whether that is too coarse.
    fn misfits(&self, ring: &Ring) -> [bool; 2] {
        let (u, nodes) = (ring.values(self.shape.clone()), ring.nodes());
        let tail = u[7 * nodes / 16..nodes / 2].iter().fold(0.0, |most, u| u.abs().max(most));
        let short: f64 = self.shape[7 * nodes / 16..].iter().map(|mode| 2.0 * mode.norm()).sum();
        // What the grid lacks also shows in the tails.
        [tail > NEGLIGIBLE.max(10.0 * short), short > NEGLIGIBLE]
    }

    fn table(&self, map: &Map) -> Table {
        let modes = Vec::from_iter(self.shape.iter().map(|mode| mode.re * self.amplitude.abs()));
        let masses = map.symbols.iter().map(|symbol| symbol.1);
        Table::new(&modes, masses, map.ring.length)
    }
}
