//! Transforms between values at evenly spaced nodes and modes, which are scaled so that their sum is the function.
//!
//! On an even number of nodes the last mode, Nyquist's, is a sawtooth from node to node.

use std::cell::RefCell;
use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::Complex;

/// A thread keeps its plans for up to so many nodes. Larger ones would hold much memory, and save little.
const KEPT: usize = 1 << 15;

thread_local! {
    static PLANNER: RefCell<RealFftPlanner<f64>> = RefCell::default();
}

fn planned<T>(nodes: usize, plan: impl FnOnce(&mut RealFftPlanner<f64>) -> T) -> T {
    if nodes <= KEPT { PLANNER.with_borrow_mut(plan) } else { plan(&mut RealFftPlanner::new()) }
}

pub(crate) fn forward(nodes: usize) -> Arc<dyn RealToComplex<f64>> {
    planned(nodes, |planner| planner.plan_fft_forward(nodes))
}

pub(crate) fn inverse(nodes: usize) -> Arc<dyn ComplexToReal<f64>> {
    planned(nodes, |planner| planner.plan_fft_inverse(nodes))
}

/// The modes of the values `u`.
pub(crate) fn modes_of(u: &[f64]) -> Vec<Complex> {
    let mut scaled = Vec::from_iter(u.iter().map(|value| value / u.len() as f64));
    let mut modes = vec![Complex::ZERO; u.len() / 2 + 1];
    // The sizes fit, so this cannot fail.
    let _ = forward(u.len()).process(&mut scaled, &mut modes);
    modes
}

/// The function with the `modes` of so many `nodes`, at the nodes of another `inverse` transform.
pub(crate) fn values_of(
    modes: &[Complex],
    nodes: usize,
    inverse: &dyn ComplexToReal<f64>,
) -> Vec<f64> {
    let (count, mut folded) = (inverse.len(), inverse.make_input_vec());
    let plain = nodes.min(count).div_ceil(2);
    folded[..plain].copy_from_slice(&modes[..plain]);
    for (number, &mode) in modes.iter().enumerate().take(nodes / 2 + 1).skip(plain) {
        // The sawtooth is a cosine, so half of it belongs to the negative wave number.
        let (mode, alias) = (if 2 * number == nodes { 0.5 * mode } else { mode }, number % count);
        for (alias, mode) in [(alias, mode), ((count - alias) % count, mode.conj())] {
            folded.get_mut(alias).into_iter().for_each(|sum| *sum += mode);
        }
    }
    let mut u = inverse.make_output_vec();
    // The sizes fit. It only complains if the mean or the sawtooth is not real, and takes it as real.
    let _ = inverse.process(&mut folded, &mut u);
    u
}
