//! Chebyshev interpolants on an interval.

use std::f64::consts::PI;
use std::sync::LazyLock;

const POINTS: usize = 20;

/// `T_k` at node `j`. The nodes avoid the ends, where the integrands are 0/0.
static BASIS: LazyLock<[[f64; POINTS]; POINTS]> = LazyLock::new(|| {
    let angle =
        |k: usize, j: usize| PI * (k * (2 * j + 1) % (4 * POINTS)) as f64 / (2 * POINTS) as f64;
    std::array::from_fn(|k| std::array::from_fn(|j| libm::cos(angle(k, j))))
});

#[derive(Clone, Debug)]
pub(crate) struct Chebyshev {
    pub(crate) start: f64,
    pub(crate) end: f64,
    coefficients: [f64; POINTS + 1],
}

impl Chebyshev {
    pub(crate) fn fit(start: f64, end: f64, function: impl Fn(f64) -> f64) -> Self {
        let values = BASIS[1].map(|t| function(start + 0.5 * (end - start) * (1.0 + t)));
        let mut coefficients = [0.0; POINTS + 1];
        for (coefficient, basis) in coefficients.iter_mut().zip(BASIS.iter()) {
            *coefficient = basis.iter().zip(values).map(|(t, value)| t * value).sum::<f64>() * 2.0
                / POINTS as f64;
        }
        coefficients[0] *= 0.5;
        Self { start, end, coefficients }
    }

    /// The size of the last coefficients, relative to the mean.
    pub(crate) fn roughness(&self) -> f64 {
        (self.coefficients[POINTS - 1].abs() + self.coefficients[POINTS - 2].abs())
            / self.coefficients[0].abs()
    }

    pub(crate) fn at(&self, x: f64) -> f64 {
        let t = 2.0 * (x - self.start) / (self.end - self.start) - 1.0;
        let (next, after) = self.coefficients[1..]
            .iter()
            .rev()
            .fold((0.0, 0.0), |(next, after), c| (c + 2.0 * t * next - after, next));
        self.coefficients[0] + t * next - after
    }

    /// The antiderivative that has the value `initial` at the start.
    pub(crate) fn integral(&self, initial: f64) -> Self {
        let term =
            |k: usize| self.coefficients.get(k).map_or(0.0, |c| if k == 0 { 2.0 * c } else { *c });
        let mut coefficients = [0.0; POINTS + 1];
        for (k, coefficient) in coefficients.iter_mut().enumerate().skip(1) {
            *coefficient = 0.25 * (self.end - self.start) * (term(k - 1) - term(k + 1)) / k as f64;
        }
        let mut integral = Self { coefficients, ..*self };
        integral.coefficients[0] = initial - integral.at(self.start);
        integral
    }
}
