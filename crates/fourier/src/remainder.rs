//! The rates `L` of the modes, and the remainder `N` by transforms to the nodes and back.

use std::f64::consts::TAU;
use std::sync::Arc;

use kovaton_equation::kernel::{Expression, ExpressionTabulator, Leaf, MAX_ORDER};
use kovaton_lanes::{Kernel, LANES, Lanes, Row, Simd};
use kovaton_stencil::Grid;
use realfft::{ComplexToReal, RealToComplex};

use crate::spectrum::{Block, Spectrum, block_of, load, spectrum, values_of};
use crate::split::Split;
use crate::{Complex, transform};

/// Formulas are evaluated on so many rows at a time, which stay in the cache.
const BLOCK: usize = 64;

/// One derivative of `u` that the remainder needs.
struct Derivative {
    order: usize,
    /// What it multiplies each mode by.
    symbol: Spectrum,
}

/// One term of the remainder.
struct Term {
    formula: ExpressionTabulator<1>,
    /// The parts of the formula in `x` alone, at the nodes.
    profiles: Vec<Vec<Row>>,
    /// What each mode of the formula is multiplied by.
    factors: Spectrum,
}

pub(crate) struct Remainder {
    pub(crate) nodes: usize,
    /// `L` for each mode.
    pub(crate) rates: Spectrum,
    /// `L` also holds the mean flow of the remainder. `N` takes that back, as this multiple of each mode.
    taken_back: Spectrum,
    derivatives: Vec<Derivative>,
    terms: Vec<Term>,
    /// `u` and its derivatives at the nodes. Those that are not needed are empty.
    fields: [Vec<Row>; MAX_ORDER + 1],
    /// Earlier times are taken as this one, since a source may switch on at `t = 0`.
    pub(crate) earliest: f64,
    values: Vec<Row>,
    forward: Arc<dyn RealToComplex<f64>>,
    pub(crate) inverse: Arc<dyn ComplexToReal<f64>>,
    /// What the transforms read and write.
    modes: Vec<[Complex; LANES]>,
    scratch: Vec<Complex>,
    pub(crate) evaluations: u64,
}

/// What a derivative of this `order` multiplies each mode by. An odd one cannot tell which way the sawtooth moves.
fn symbol(grid: Grid, order: usize) -> Vec<Complex> {
    let of_mode = |mode: usize| match 2 * mode == grid.nodes() && order % 2 == 1 {
        true => Complex::ZERO,
        false => Complex::new(0.0, TAU * mode as f64 / grid.length()).powu(order as u32),
    };
    (0..=grid.nodes() / 2).map(of_mode).collect()
}

/// The symbol of the sum of derivatives with these `factors`.
fn symbol_of_sum(grid: Grid, factors: &[f64]) -> Vec<Complex> {
    let mut sum = vec![Complex::ZERO; grid.nodes() / 2 + 1];
    for (order, factor) in factors.iter().enumerate().filter(|factor| *factor.1 != 0.0) {
        sum.iter_mut().zip(symbol(grid, order)).for_each(|(sum, term)| *sum += term * factor);
    }
    sum
}

impl Remainder {
    /// Whether it changes with `u`. If not, steps of any size are exact for free waves.
    pub(crate) fn depends_on_u(&self) -> bool {
        !self.derivatives.is_empty()
    }

    /// The remainder of an `equation`, and the modes of the `initial` data.
    pub(crate) fn new(equation: &Split, grid: Grid, initial: &[f64]) -> (Self, Spectrum) {
        let nodes = grid.nodes();
        let (forward, inverse) = (transform::forward(nodes), transform::inverse(nodes));
        let blank = vec![Row::ZERO; nodes.div_ceil(LANES)];
        let mass =
            symbol_of_sum(grid, &[equation.mass[0], 0.0, equation.mass[1], 0.0, equation.mass[2]]);
        let rate_of = |symbol: Vec<Complex>, scale: f64| {
            Vec::from_iter(symbol.iter().zip(&mass).map(|(term, mass)| term * (-scale / mass.re)))
        };
        let is_needed = |order: &usize| {
            equation.terms.iter().any(|term| term.1.orders().any(|used| used == *order))
        };
        let at_the_nodes = |part: &dyn Fn(f64) -> f64| {
            let row = |row: usize| {
                Row(std::array::from_fn(|lane| part(grid.x((row * LANES + lane) % nodes))))
            };
            (0..blank.len()).map(row).collect()
        };
        let term = |(order, formula): &(usize, Expression)| {
            let formula = formula.tabulator(BLOCK.min(blank.len()));
            let profiles = formula.profiles().map(|part| at_the_nodes(&part)).collect();
            let factors = spectrum(&rate_of(symbol(grid, *order), 1.0 / nodes as f64));
            Term { formula, profiles, factors }
        };
        let mut remainder = Self {
            nodes,
            rates: Vec::new(),
            taken_back: Vec::new(),
            derivatives: (0..=MAX_ORDER)
                .filter(is_needed)
                .map(|order| Derivative { order, symbol: spectrum(&symbol(grid, order)) })
                .collect(),
            terms: equation.terms.iter().map(term).collect(),
            fields: std::array::from_fn(|order| {
                if order == 0 || is_needed(&order) { blank.clone() } else { Vec::new() }
            }),
            values: blank,
            earliest: 0.0,
            modes: vec![[Complex::ZERO; LANES]; (nodes / 2 + 1).div_ceil(LANES)],
            scratch: vec![Complex::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())],
            forward,
            inverse,
            evaluations: 0,
        };
        let modes = spectrum(&transform::modes_of(initial));
        Simd::default().run(Fields(&mut remainder, &modes));
        let means = remainder.mean_slopes(equation, grid);
        remainder.taken_back = spectrum(&rate_of(symbol_of_sum(grid, &means), -1.0));
        let all: [f64; MAX_ORDER + 1] =
            std::array::from_fn(|order| equation.linear[order] + means[order]);
        remainder.rates = spectrum(&rate_of(symbol_of_sum(grid, &all), 1.0));
        (remainder, modes)
    }

    /// The mean slope of the remainder in each odd derivative, for the present fields. With those in `L`, a flow that
    /// carries all waves alike does not make a step unstable.
    fn mean_slopes(&self, equation: &Split, grid: Grid) -> [f64; MAX_ORDER + 1] {
        let mut means = [0.0; MAX_ORDER + 1];
        for (outer, formula) in &equation.terms {
            for order in formula.orders().filter(|order| (order + outer) % 2 == 1) {
                let slopes =
                    formula.partial(Leaf::U(order)).along(self.nodes, |leaf, node| match leaf {
                        Leaf::U(order) => self.fields[order][node / LANES].0[node % LANES],
                        Leaf::X => grid.x(node),
                        _ => 0.0,
                    });
                let mean = slopes.iter().sum::<f64>() / self.nodes as f64;
                means[order + outer] += if mean.is_finite() { mean } else { 0.0 };
            }
        }
        means
    }

    /// The transforms and the other operations of one evaluation.
    pub(crate) fn cost(&self) -> [usize; 2] {
        let operations = self.terms.iter().map(|term| term.formula.operations()).sum();
        [self.derivatives.len() + self.terms.len(), operations]
    }

    /// Writes `N` for the `modes` at `time` into `result`.
    #[inline(always)]
    pub(crate) fn evaluate<V: Lanes>(
        &mut self,
        zero: V,
        time: f64,
        modes: &[Block],
        result: &mut [Block],
    ) {
        self.evaluations += 1;
        self.fill_fields(zero, modes);
        for ((result, mode), factor) in result.iter_mut().zip(modes).zip(&self.taken_back) {
            *result = load(zero, mode).times(factor).block();
        }
        for index in 0..self.terms.len() {
            for (block, values) in self.values.chunks_mut(BLOCK).enumerate() {
                let first = block * BLOCK;
                values.copy_from_slice(&self.fields[0][first..][..values.len()]);
                let Term { formula, profiles, .. } = &mut self.terms[index];
                let fields = [(&self.fields[..], first), (&profiles[..], first)];
                formula.tabulate(zero, time.max(self.earliest), fields, [values]);
            }
            self.transform_values();
            for ((result, modes), factor) in
                result.iter_mut().zip(&self.modes).zip(&self.terms[index].factors)
            {
                *result = load(zero, result).plus(factor, load(zero, &block_of(modes))).block();
            }
        }
    }

    #[inline(always)]
    fn fill_fields<V: Lanes>(&mut self, zero: V, modes: &[Block]) {
        for Derivative { order, symbol } in &self.derivatives {
            for ((derived, mode), factor) in self.modes.iter_mut().zip(modes).zip(symbol) {
                let derivative =
                    if *order == 0 { *mode } else { load(zero, mode).times(factor).block() };
                *derived = values_of(&derivative);
            }
            let field = &mut bytemuck::cast_slice_mut(&mut self.fields[*order])[..self.nodes];
            let modes = &mut self.modes.as_flattened_mut()[..=self.nodes / 2];
            // The sizes fit. It only complains of modes that are not finite, which the stepper finds.
            let _ = self.inverse.process_with_scratch(modes, field, &mut self.scratch);
        }
    }

    fn transform_values(&mut self) {
        let values = &mut bytemuck::cast_slice_mut(&mut self.values)[..self.nodes];
        let modes = &mut self.modes.as_flattened_mut()[..=self.nodes / 2];
        // The sizes fit, so this cannot fail.
        let _ = self.forward.process_with_scratch(values, modes, &mut self.scratch);
    }
}

/// Fills the fields of a remainder from some modes.
struct Fields<'a>(&'a mut Remainder, &'a [Block]);

impl Kernel for Fields<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) {
        self.0.fill_fields(zero, self.1);
    }
}
