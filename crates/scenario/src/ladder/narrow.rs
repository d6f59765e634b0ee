//! Looks between the nodes for features of the data and of the source that a grid would miss.
//!
//! Runs that all miss the same feature agree, so their differences cannot show it.

use kovaton_measure::accuracy::{extremes, hidden};
use kovaton_stencil::Grid;

use crate::level::is_level;
use crate::scenario::Scenario;

/// A formula is looked at in so many places. A prime, so that they are not the nodes of a grid.
const PLACES: u32 = 16_381;
/// A source is looked at where it is largest, at the start, and at so many centres of pulses.
const PULSES: usize = 8;
/// A wave or an erasure with fewer nodes across it may be missed altogether.
const NODES_ACROSS: f64 = 4.0;

/// A function of `x`, and its values at many places.
struct Curve<'a> {
    on: Box<dyn Fn(Grid) -> Vec<f64> + 'a>,
    /// Each a share of the ring, and the value there.
    points: Vec<(f64, f64)>,
}

pub(super) struct Curves<'a> {
    curves: Vec<Curve<'a>>,
    /// The width of the narrowest wave or erasure.
    pub(super) narrowest: f64,
}

impl<'a> Curve<'a> {
    /// It is also looked at in the `centres` of any pulses.
    fn of_formula(ring: Grid, centres: &[f64], value: impl Fn(f64) -> f64 + 'a) -> Self {
        let even =
            (0..PLACES).map(|k| ring.start() + ring.length() * f64::from(k) / f64::from(PLACES));
        let places = even.chain(centres.iter().map(|&x| ring.fold(x)));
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
            return Self { curves, narrowest: f64::INFINITY };
        }
        if let Some(formula) = &initial.formula {
            curves
                .push(Curve::of_formula(ring, &formula.centres(), |x| formula.at_point(&[x, 0.0])));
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
            let ((_, u), end) = (extremes(&scenario.initial_state()), scenario.end());
            let [places, times] = source.centres(0.0);
            let pulses = times.into_iter().filter(|&time| time > 0.0 && time <= end).take(PULSES);
            // Points that are spread evenly over the ring and the time, by the golden ratio.
            let spread = (0..PLACES).map(|k| {
                let time = end * f64::from(k) / f64::from(PLACES);
                let x =
                    ring.start() + ring.length() * (0.618_033_988_749_895 * f64::from(k)).fract();
                (source.at(u, x, time)[0].abs(), time)
            });
            let largest = spread.max_by(|a, b| a.0.total_cmp(&b.0)).map(|point| point.1);
            for time in pulses.chain(largest).filter(|_| source.is_timed()).chain([0.0]) {
                let value = move |x| source.at(u, x, time)[0];
                curves.push(Curve::of_formula(ring, &source.centres(time)[0], value));
            }
            curves.extend(source.profiles().map(|part| Curve::of_formula(ring, &places, part)));
        }
        let waves = scenario.waves().iter().map(|own| own.wave.width() - own.wave.plateau());
        let erasures = scenario.erasures.iter().map(|own| own.to - own.from);
        Self { curves, narrowest: waves.chain(erasures).fold(f64::INFINITY, f64::min) }
    }

    /// The tallest feature of which `grid` gives no sign, over the range of its curve.
    pub(super) fn hidden_from(&self, grid: Grid) -> f64 {
        let of_curve = |curve: &Curve| {
            let (low, high) = extremes(&Vec::from_iter(curve.points.iter().map(|point| point.1)));
            if is_level(low, high) {
                0.0
            } else {
                hidden(&(curve.on)(grid), grid.ends(), &curve.points) / (high - low)
            }
        };
        let missed = f64::from(self.narrowest < NODES_ACROSS * grid.dx());
        self.curves.iter().map(of_curve).fold(missed, f64::max)
    }
}
