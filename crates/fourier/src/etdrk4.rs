//! The exponential Runge-Kutta method of order 4 by Cox and Matthews (J. Comput. Phys. 176, 2002).

use kovaton_lanes::Lanes;

use crate::Complex;
use crate::phi::phi;
use crate::remainder::Remainder;

/// What a step multiplies one mode and its remainders by.
struct Weights {
    /// Of the mode and of a remainder, over half a step.
    half: [Complex; 2],
    /// Of the mode, and of the first, the two middle and the last remainder, over the whole step.
    whole: [Complex; 4],
}

pub(crate) struct Etdrk4 {
    dt: f64,
    weights: Vec<Weights>,
    remainders: [Vec<Complex>; 4],
    stages: [Vec<Complex>; 2],
}

impl Etdrk4 {
    pub(crate) fn new(rates: &[Complex], dt: f64) -> Self {
        let of_rate = |rate: &Complex| {
            let (half, [exp, one, two, three, ..]) = (phi(rate * 0.5 * dt), phi(rate * dt));
            let [first, middle, last] =
                [one - 3.0 * two + 4.0 * three, 2.0 * two - 4.0 * three, 4.0 * three - two];
            Weights {
                half: [half[0], half[1] * 0.5 * dt],
                whole: [exp, first * dt, middle * dt, last * dt],
            }
        };
        let blank = || vec![Complex::ZERO; rates.len()];
        let (remainders, stages) = (std::array::from_fn(|_| blank()), [blank(), blank()]);
        Self { dt, weights: rates.iter().map(of_rate).collect(), remainders, stages }
    }

    /// Moves the `modes` on from `start` by `count` steps.
    #[inline(always)]
    pub(crate) fn steps<V: Lanes>(
        &mut self,
        zero: V,
        remainder: &mut Remainder,
        (start, count): (f64, u32),
        modes: &mut [Complex],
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
        modes: &mut [Complex],
    ) {
        let count = modes.len();
        let ([first, second, third, fourth], [early, late]) =
            (&mut self.remainders, &mut self.stages);
        let (weights, middle) = (&self.weights[..count], time + 0.5 * self.dt);
        remainder.evaluate(zero, time, modes, first);
        for k in 0..count {
            early[k] = weights[k].half[0] * modes[k] + weights[k].half[1] * first[k];
        }
        remainder.evaluate(zero, middle, early, second);
        for k in 0..count {
            late[k] = weights[k].half[0] * modes[k] + weights[k].half[1] * second[k];
        }
        remainder.evaluate(zero, middle, late, third);
        for k in 0..count {
            late[k] =
                weights[k].half[0] * early[k] + weights[k].half[1] * (2.0 * third[k] - first[k]);
        }
        remainder.evaluate(zero, time + self.dt, late, fourth);
        for k in 0..count {
            let [of_mode, of_first, of_middle, of_last] = weights[k].whole;
            modes[k] = of_mode * modes[k]
                + of_first * first[k]
                + of_middle * (second[k] + third[k])
                + of_last * fourth[k];
        }
    }
}
