//! Values at the nodes of a ring, and their Fourier modes. The first node is at `x = 0`.

use std::f64::consts::TAU;
use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::Complex;
use crate::motion::Jets;

/// A periodic grid with an even number of nodes.
pub struct Ring {
    pub(crate) length: f64,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl Ring {
    /// So many `nodes` on a ring of this `length`.
    pub fn new(length: f64, nodes: usize) -> Self {
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(nodes), planner.plan_fft_inverse(nodes));
        Self { length, forward, inverse }
    }

    pub(crate) fn nodes(&self) -> usize {
        self.forward.len()
    }

    /// The places of the nodes. Those of the second half are negative.
    pub fn points(&self) -> impl Iterator<Item = f64> + use<> {
        let (nodes, dx) = (self.nodes(), self.length / self.nodes() as f64);
        (0..nodes).map(move |j| dx * (j as f64 - if 2 * j > nodes { nodes as f64 } else { 0.0 }))
    }

    /// The wave number of the mode of this `number`.
    pub fn wave_number(&self, number: usize) -> f64 {
        TAU * number as f64 / self.length
    }

    /// The coefficients of `exp(i k x)` in the function with these `values`, for `k` from zero up. The sawtooth is left out.
    pub fn modes(&self, mut values: Vec<f64>) -> Vec<Complex> {
        let mut modes = self.forward.make_output_vec();
        // The sizes fit, so this cannot fail.
        let _ = self.forward.process(&mut values, &mut modes);
        modes[..self.nodes() / 2].iter().map(|mode| mode / self.nodes() as f64).collect()
    }

    /// The values of the function with these `modes`, which may be fewer than the ring has.
    pub fn values(&self, mut modes: Vec<Complex>) -> Vec<f64> {
        let mut values = self.inverse.make_output_vec();
        modes.resize(self.nodes() / 2 + 1, Complex::ZERO);
        // It only complains if the mean is not real, and takes it as real.
        let _ = self.inverse.process(&mut modes, &mut values);
        values
    }

    /// The derivatives of these `orders` of the function with these `modes`.
    pub(crate) fn jets(&self, modes: &[Complex], orders: &[usize]) -> Jets {
        let mut jets = Jets::default();
        for &order in orders {
            let turned = |(number, mode): (usize, &Complex)| {
                mode * Complex::new(0.0, self.wave_number(number)).powu(order as u32)
            };
            jets[order] = self.values(modes.iter().enumerate().map(turned).collect());
        }
        jets
    }
}
