//! The exponential Runge-Kutta method of order 4 by Cox and Matthews (J. Comput. Phys. 176, 2002).

use kovaton_lanes::Lanes;

use crate::phi::phi;
use crate::remainder::Remainder;
use crate::spectrum::{Block, Modes, Spectrum, load};

pub(crate) struct Etdrk4 {
    dt: f64,
    /// Of a mode and of a remainder over half a step. Then of the mode, and of the first, the two middle and the last
    /// remainder over the whole step.
    weights: Vec<[Block; 6]>,
    /// Between steps they are free for other use.
    pub(crate) remainders: [Spectrum; 4],
    stages: [Spectrum; 2],
}

impl Etdrk4 {
    #[inline(always)]
    pub(crate) fn new<V: Lanes>(zero: V, rates: &[Block], dt: f64) -> Self {
        let mut weights = Vec::with_capacity(rates.len());
        for rates in rates {
            let z = load(zero, rates) * dt;
            let (half, [exp, one, two, three, ..]) = (phi(zero, z * 0.5), phi(zero, z));
            let [first, middle, last] =
                [one - two * 3.0 + three * 4.0, two * 2.0 - three * 4.0, three * 4.0 - two];
            let all = [half[0], half[1] * (0.5 * dt), exp, first * dt, middle * dt, last * dt];
            weights.push(all.map(Modes::block));
        }
        let blank = || vec![Block::default(); weights.len()];
        Self {
            dt,
            remainders: std::array::from_fn(|_| blank()),
            stages: [blank(), blank()],
            weights,
        }
    }

    /// Moves the `modes` on from `start` by `count` steps.
    #[inline(always)]
    pub(crate) fn steps<V: Lanes>(
        &mut self,
        zero: V,
        remainder: &mut Remainder,
        (start, count): (f64, u32),
        modes: &mut [Block],
    ) {
        for step in 0..count {
            self.step(zero, remainder, start + f64::from(step) * self.dt, modes);
        }
    }

    #[inline(always)]
    fn step<V: Lanes>(
        &mut self,
        zero: V,
        remainder: &mut Remainder,
        time: f64,
        modes: &mut [Block],
    ) {
        let ([first, second, third, fourth], [early, late]) =
            (&mut self.remainders, &mut self.stages);
        let middle = time + 0.5 * self.dt;
        remainder.evaluate(zero, time, modes, first);
        for (k, [half, of_half, ..]) in self.weights.iter().enumerate() {
            early[k] =
                load(zero, &modes[k]).times(half).plus(of_half, load(zero, &first[k])).block();
        }
        remainder.evaluate(zero, middle, early, second);
        for (k, [half, of_half, ..]) in self.weights.iter().enumerate() {
            late[k] =
                load(zero, &modes[k]).times(half).plus(of_half, load(zero, &second[k])).block();
        }
        remainder.evaluate(zero, middle, late, third);
        for (k, [half, of_half, ..]) in self.weights.iter().enumerate() {
            let extrapolated = load(zero, &third[k]) * 2.0 - load(zero, &first[k]);
            late[k] = load(zero, &early[k]).times(half).plus(of_half, extrapolated).block();
        }
        remainder.evaluate(zero, time + self.dt, late, fourth);
        for (k, [_, _, whole, of_first, of_middle, of_last]) in self.weights.iter().enumerate() {
            let sum = load(zero, &first[k]).times(of_first).plus(of_last, load(zero, &fourth[k]));
            let sum = sum.plus(of_middle, load(zero, &second[k]) + load(zero, &third[k]));
            modes[k] = sum.plus(whole, load(zero, &modes[k])).block();
        }
    }
}
