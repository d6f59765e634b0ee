//! Looks between the nodes for features of the data and of the source that a grid would miss.
//!
//! Runs that all miss the same feature agree, so their differences cannot show it.

use kovaton_measure::accuracy::{extremes, hidden};
use kovaton_stencil::Grid;

use crate::scenario::Scenario;

/// A formula is looked at in so many places. A prime, so that they are not the nodes of a grid.
const PLACES: u32 = 16_381;
/// A source is looked at at these shares of the end, and so is each of its parts in `x` alone.
const TIMES: [f64; 2] = [0.0, 0.618];

/// A function of `x`, and its values at many places.
struct Curve<'a> {
    on: Box<dyn Fn(Grid) -> Vec<f64> + 'a>,
    /// Each a share of the ring, and the value there.
    points: Vec<(f64, f64)>,
}

pub(super) struct Curves<'a>(Vec<Curve<'a>>);

impl<'a> Curve<'a> {
    /// A pulse is usually centred on one of the `numbers` of its formula, so those are places too.
    fn of_formula(ring: Grid, numbers: &[f64], value: impl Fn(f64) -> f64 + 'a) -> Self {
        let even =
            (0..PLACES).map(|k| ring.start() + ring.length() * f64::from(k) / f64::from(PLACES));
        let places = even.chain(numbers.iter().flat_map(|&number| [number, -number]));
        let points = places.map(|x| ((x - ring.start()) / ring.length(), x));
        let inside = points.filter(|point| (0.0..1.0).contains(&point.0));
        let points = inside.map(|(share, x)| (share, value(x))).filter(|point| point.1.is_finite());
        Self {
            points: points.collect(),
            on: Box::new(move |grid| grid.points().map(&value).collect()),
        }
    }
}

impl<'a> Curves<'a> {
    pub(super) fn new(scenario: &'a Scenario) -> Self {
        let (ring, initial, mut curves) = (scenario.grid(), &scenario.initial, Vec::new());
        if !scenario.has_grid() {
            return Self(curves);
        }
        if let Some(formula) = &initial.formula {
            curves
                .push(Curve::of_formula(ring, &formula.numbers(), |x| formula.at_point(&[x, 0.0])));
        }
        if let Some(samples) = &initial.data {
            let points =
                samples.iter().enumerate().map(|(j, &u)| (j as f64 / samples.len() as f64, u));
            curves.push(Curve {
                on: Box::new(|grid| initial.data_on(grid)),
                points: points.collect(),
            });
        }
        let source = scenario.problem.equation().source();
        if let Some(source) = source.filter(|source| source.profiles().next().is_some()) {
            let (numbers, (_, u)) = (source.numbers(), extremes(&scenario.initial_state()));
            for time in TIMES.map(|share| share * scenario.end()) {
                curves.push(Curve::of_formula(ring, &numbers, move |x| source.at(u, x, time)[0]));
            }
            curves.extend(source.profiles().map(|part| Curve::of_formula(ring, &numbers, part)));
        }
        Self(curves)
    }

    /// The tallest feature of which `grid` gives no sign, over the range of its curve.
    pub(super) fn hidden_from(&self, grid: Grid) -> f64 {
        let of_curve = |curve: &Curve| {
            let (low, high) = extremes(&Vec::from_iter(curve.points.iter().map(|point| point.1)));
            let is_level = high - low <= 1e-9 * high.max(-low);
            if is_level { 0.0 } else { hidden(&(curve.on)(grid), &curve.points) / (high - low) }
        };
        self.0.iter().map(of_curve).fold(0.0, f64::max)
    }
}
