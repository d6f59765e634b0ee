//! Looks at a source on a few nodes, far more cheaply than a step does.

use std::sync::Arc;

use kovaton_lanes::{Kernel, LANES, Lanes, Row, Simd};

use super::source::{Source, SourceTabulator};

/// A source at evenly spaced nodes, and where each of its parts in `x` is least and greatest.
#[derive(Debug)]
pub struct SourceProbe {
    simd: Simd,
    tabulator: SourceTabulator,
    nodes: Vec<usize>,
    profiles: Vec<Vec<Row>>,
    u: Vec<Row>,
    /// The source and its slope.
    outputs: [Vec<Row>; 2],
}

fn rows(nodes: &[usize], value: impl Fn(usize) -> f64) -> impl Iterator<Item = Row> {
    nodes.as_chunks::<LANES>().0.iter().map(move |nodes| Row(nodes.map(&value)))
}

fn numbers(rows: &[Row]) -> impl Iterator<Item = f64> {
    rows.iter().flat_map(|row| row.0)
}

impl SourceProbe {
    /// A probe for a grid of `count` nodes at `x(node)`, which looks at no more than `even` evenly spaced
    /// ones.
    pub fn new(
        source: &Arc<Source>,
        simd: Simd,
        count: usize,
        even: usize,
        x: impl Fn(usize) -> f64,
    ) -> Self {
        let even = count.min(even);
        let mut nodes: Vec<usize> = (0..even).map(|k| k * count / even).collect();
        for part in source.profiles().filter(|_| even < count) {
            let values = || (0..count).map(|node| (part(x(node)), node));
            let extremes = [
                values().min_by(|a, b| a.0.total_cmp(&b.0)),
                values().max_by(|a, b| a.0.total_cmp(&b.0)),
            ];
            nodes.extend(extremes.into_iter().flatten().map(|extreme| extreme.1));
        }
        nodes.sort_unstable();
        nodes.dedup();
        nodes.resize(nodes.len().next_multiple_of(LANES), 0);
        let blank = vec![Row::ZERO; nodes.len() / LANES];
        Self {
            simd,
            tabulator: SourceTabulator::new(source, blank.len()),
            profiles: source
                .profiles()
                .map(|part| rows(&nodes, |j| part(x(j))).collect())
                .collect(),
            outputs: [blank.clone(), blank.clone()],
            u: blank,
            nodes,
        }
    }

    /// The number of values in a sum of [`Self::add`].
    pub fn width(&self) -> usize {
        self.nodes.len()
    }

    /// Holds the solution at `u(node)` for the looks that follow.
    pub fn hold(&mut self, u: impl Fn(usize) -> f64) {
        self.u.iter_mut().zip(rows(&self.nodes, u)).for_each(|(held, row)| *held = row);
    }

    /// Adds the source at `time` to `sum`, with this `weight`. Returns its largest magnitude.
    pub fn add(&mut self, time: f64, weight: f64, sum: &mut [f64]) -> f64 {
        let mut largest = Row::ZERO;
        for (sums, row) in sum.as_chunks_mut::<LANES>().0.iter_mut().zip(&self.look(time)[0]) {
            *sums = std::array::from_fn(|lane| sums[lane] + weight * row.0[lane]);
            largest = Row(std::array::from_fn(|lane| largest.0[lane].max(row.0[lane].abs())));
        }
        largest.largest()
    }

    /// Lets `sum` decay for a time `dt`, as the source damps a change of `u` at the last look.
    pub fn damp(&self, dt: f64, sum: &mut [f64]) {
        let slopes = numbers(&self.outputs[1]);
        sum.iter_mut().zip(slopes).for_each(|(sum, slope)| *sum /= 1.0 - dt * slope.min(0.0));
    }

    /// The fastest that the source moves `u` anywhere in the direction of `sign`.
    pub fn push(&mut self, time: f64, u: f64, sign: f64) -> f64 {
        self.hold(|_| u);
        numbers(&self.look(time)[0]).fold(0.0, |most: f64, value| most.max(sign * value))
    }

    /// Whether it grows faster than linearly in `u` beyond `far`, so that it can feed a blow-up.
    pub fn feeds(&mut self, time: f64, far: f64) -> bool {
        let [near, beyond] = [far, 1e3 * far].map(|u| {
            self.hold(|_| u);
            numbers(&self.look(time)[1]).fold(0.0, f64::max)
        });
        beyond > 2.0 * near || near == f64::INFINITY
    }

    fn look(&mut self, time: f64) -> &[Vec<Row>; 2] {
        self.outputs[0].copy_from_slice(&self.u);
        let simd = self.simd;
        simd.run(Look { probe: self, time });
        &self.outputs
    }
}

struct Look<'a> {
    probe: &'a mut SourceProbe,
    time: f64,
}

impl Kernel for Look<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) {
        let SourceProbe { tabulator, profiles, outputs: [value, slope], .. } = self.probe;
        tabulator.tabulate(zero, self.time, (profiles, 0), [value, slope]);
    }
}
