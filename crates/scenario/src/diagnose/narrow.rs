//! Looks between the nodes for what a grid leaves out of the data and of the source.
//!
//! Runs that all leave out the same agree, so their differences cannot show it.

use kovaton_fourier::Interpolant;
use kovaton_measure::accuracy::{LeftOut, extremes, range, spread};
use kovaton_stencil::Grid;

use super::sampler;
use crate::model::Scenario;

/// A formula is looked at in so many places.
const PLACES: u32 = 16_381;
/// A source is looked at where it is largest, at so many even times, and at as many that it names.
const TIMES: u32 = 4;
/// A wave or an erasure with fewer nodes across it may be missed altogether.
const NODES_ACROSS: f64 = 4.0;
/// On so many times its nodes, a trigonometric interpolant is smooth enough for one of degree 7.
const FINER: usize = 8;
/// Modes give a sign of what their grid leaves out, if that is at most so many times what they foretell.
const FORETOLD: f64 = 10.0;

/// What a function of `x` is to the problem.
#[derive(Clone, Copy)]
enum Role {
    Data,
    Source,
    /// A part of the source's formula, which need not be periodic.
    Part,
}

/// A function of `x`, and its values at many places.
struct Curve<'a> {
    role: Role,
    on: Box<dyn Fn(Grid) -> Vec<f64> + 'a>,
    /// Shares of the interval, each with the value there.
    points: Vec<(f64, f64)>,
    /// Whether the `points` are all there is, so that a grid with as many nodes leaves nothing out.
    is_sampled: bool,
}

pub(crate) struct Curves<'a> {
    pub(crate) scenario: &'a Scenario,
    curves: Vec<Curve<'a>>,
    /// The width of the narrowest wave or erasure.
    pub(crate) narrowest: f64,
}

impl<'a> Curve<'a> {
    fn of_formula(
        role: Role,
        grid: Grid,
        centres: &[f64],
        value: impl Fn(f64) -> f64 + 'a,
    ) -> Self {
        let centres = Vec::from_iter(centres.iter().map(|&x| grid.fold(x)));
        let places = spread([grid.start(), grid.end()], PLACES, &centres);
        let points = places.into_iter().map(|x| ((x - grid.start()) / grid.length(), value(x)));
        let points = points.filter(|point| point.0 < 1.0 && point.1.is_finite()).collect();
        let on = Box::new(move |grid: Grid| grid.points().map(&value).collect());
        Self { role, on, points, is_sampled: false }
    }
}

impl<'a> Curves<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        let (grid, initial, mut curves) = (scenario.grid(), &scenario.initial, Vec::new());
        if !scenario.has_grid() {
            return Self { scenario, curves, narrowest: f64::INFINITY };
        }
        if let Some(formula) = &initial.formula {
            let value = |x| formula.at_point(&[x, 0.0]);
            curves.push(Curve::of_formula(Role::Data, grid, &sampler::centres(scenario), value));
        }
        if let Some(data) = &initial.data {
            let shares = (0..data.placed.len())
                .map(|j| j as f64 / grid.ends().cells(data.placed.len()) as f64);
            let points = shares.zip(data.placed.iter().copied()).collect();
            curves.push(Curve {
                role: Role::Data,
                on: Box::new(|grid| data.on(grid)),
                points,
                is_sampled: true,
            });
        }
        let source = scenario.problem.equation().source();
        if let Some(source) = source.filter(|source| source.profiles().next().is_some()) {
            let ((_, u), end) = (extremes(&scenario.initial_state()), scenario.end());
            let places = spread([grid.start(), grid.end()], 127, &[]);
            let points =
                sampler::times(scenario, end, PLACES).into_iter().zip(places.iter().cycle());
            let sizes = points.map(|(time, &x)| (source.at(u, x, time)[0].abs(), time));
            let largest = sizes.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|size| size.1 > 0.0);
            let times = sampler::times(scenario, end, TIMES);
            for time in times.into_iter().chain(largest.map(|size| size.1)) {
                let value = move |x| source.at(u, x, time)[0];
                curves.push(Curve::of_formula(Role::Source, grid, &source.centres(time)[0], value));
            }
            let [centres, _] = source.centres(0.0);
            curves.extend(
                source.profiles().map(|part| Curve::of_formula(Role::Part, grid, &centres, part)),
            );
        }
        let waves = scenario.waves().iter().map(|placed| placed.varying_length());
        let erasures = scenario.erasures.iter().map(|erasure| erasure.to - erasure.from);
        Self { scenario, curves, narrowest: waves.chain(erasures).fold(f64::INFINITY, f64::min) }
    }

    /// The share of the range by which runs on `grid` may all be off, in a solution within `span`.
    pub(crate) fn unseen_on(&self, grid: Grid, span: (f64, f64)) -> f64 {
        // What the nodes give a sign of shows in the runs, unless it should grow and the grid is too coarse for that.
        let shows_growth = sampler::growth(self.scenario, span).wave_number * grid.dx() <= 1.0;
        self.amplified(grid, span, |_, samples, points| {
            let left_out = LeftOut::new(samples, grid.ends(), points);
            if shows_growth { left_out.hidden } else { left_out.all }
        })
    }

    /// [`Self::unseen_on`], where the nodes stand for their trigonometric interpolant.
    pub(crate) fn unseen_by_modes(&self, grid: Grid, span: (f64, f64)) -> f64 {
        self.amplified(grid, span, |_, samples, points| {
            let interpolant = Interpolant::new(grid, samples);
            let between = interpolant.on(FINER * grid.nodes());
            let hidden = LeftOut::new(&between, grid.ends(), points).hidden;
            if hidden > FORETOLD * interpolant.missing() { hidden } else { 0.0 }
        })
    }

    /// [`Self::unseen_on`] for splines on `grid`, which drop short waves where nodes would alias them. So all that is
    /// left out of the data and of the source counts, but only with the shares that the equation `keeps` of each.
    pub(crate) fn unseen_by_splines(&self, grid: Grid, span: (f64, f64), keeps: [f64; 2]) -> f64 {
        // A spline is about as near to a function as the interpolant through twice as many nodes.
        self.amplified(
            self.scenario.grid_of(grid.nodes_if_cut(2)),
            span,
            |role, samples, points| {
                let LeftOut { all, hidden } = LeftOut::new(samples, grid.ends(), points);
                match role {
                    Role::Data => hidden.max(keeps[0] * all),
                    Role::Source => hidden.max(keeps[1] * all),
                    Role::Part => hidden,
                }
            },
        )
    }

    /// The size to which the equation can bring the largest share of a curve that is `unseen` by its samples on `grid`.
    fn amplified(
        &self,
        grid: Grid,
        span: (f64, f64),
        unseen: impl Fn(Role, &[f64], &[(f64, f64)]) -> f64,
    ) -> f64 {
        let of_curve = |curve: &Curve| {
            let unseen = unseen(curve.role, &(curve.on)(grid), &curve.points);
            let height = || range(&Vec::from_iter(curve.points.iter().map(|point| point.1)));
            if unseen > 0.0 { unseen / height() } else { 0.0 }
        };
        let missed = f64::from(self.narrowest < NODES_ACROSS * grid.dx());
        let is_held = |curve: &&Curve| curve.is_sampled && grid.nodes() >= curve.points.len();
        let left_out =
            self.curves.iter().filter(|curve| !is_held(curve)).map(of_curve).fold(missed, f64::max);
        sampler::amplified(self.scenario, left_out, span).min(1.0)
    }
}
