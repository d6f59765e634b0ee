//! One step of ESDIRK6. Its stages share one factored Jacobian, which is renewed only if Newton's method is slow.

use kovaton_equation::kernel::{Condition, Evolution};
use kovaton_integrator::kernel::{ESDIRK6, Guess, MAX_STAGES, State, Steps};
use kovaton_integrator::{Cause, Stepping, Work};
use kovaton_lanes::{Row, Simd};

use crate::basis::{Basis, Nodal};
use crate::projection;
use crate::system::System;
use crate::vector::{Sum, flat, flat_mut};
use crate::wall::{of_each, shortfalls};
use crate::weak::{Operator, Weak};

/// The error left in a stage, as a share of the tolerance of error control, and of the largest `|u|` with fixed steps.
const SHARE_OF_TOLERANCE: f64 = 0.02;
const OF_FIXED_STEPS: f64 = 1e-14;
/// The Jacobian is renewed if a correction is more than this share of the one before.
const SLOW: f64 = 0.3;
/// A slow correction under this share of the largest `|u|` is put down to round-off.
const NOISE: f64 = 1e-11;
/// A smaller solution counts as this tall, since the band solver cuts off corrections that are far smaller still.
const LEAST_HEIGHT: f64 = 1e-80;
/// The most iterations in a stage. Error control gives up sooner, since it can shorten the step.
const ITERATIONS_IF_FIXED: u32 = 30;
const ITERATIONS_IF_CONTROLLED: u32 = 8;

#[derive(Debug)]
pub(crate) struct Stepper {
    pub(crate) weak: Weak,
    pub(crate) work: Work,
    pub(crate) conditions: [Vec<Condition>; 2],
    /// The values at the nodes of the solver's grid.
    nodal: Nodal,
    tolerance: f64,
    most_iterations: u32,
    /// The factors of `M`, and those of the matrix of a stage.
    inertia: System,
    jacobian: System,
    /// For each stage, the weights of the earlier increments in its base and in its guess.
    weights: [[[f64; 2]; MAX_STAGES]; MAX_STAGES],
    /// The rates of the stages, times `diagonal * dt`.
    increments: [Vec<Row>; MAX_STAGES],
    base: Vec<Row>,
    /// The base plus the increment.
    value: Vec<Row>,
    correction: Vec<Row>,
    spare: Vec<Row>,
    /// The greatest ratio of two corrections in this step, once there have been two.
    contraction: Option<f64>,
}

impl Stepper {
    pub(crate) fn new(
        basis: Basis,
        equation: &Evolution,
        conditions: &[Vec<Condition>; 2],
        stepping: Stepping,
        simd: Simd,
    ) -> Self {
        let (mut weak, mut inertia) =
            (Weak::new(basis, equation, simd), System::new(basis, conditions));
        weak.assemble(Operator::Inertia, &mut inertia);
        Self {
            work: Work::default(),
            conditions: conditions.clone(),
            nodal: Nodal::new(&basis, basis.grid.nodes()),
            tolerance: stepping
                .tolerance()
                .map_or(OF_FIXED_STEPS, |tolerance| SHARE_OF_TOLERANCE * tolerance),
            most_iterations: stepping
                .tolerance()
                .map_or(ITERATIONS_IF_FIXED, |_| ITERATIONS_IF_CONTROLLED),
            inertia,
            jacobian: System::new(basis, conditions),
            weights: std::array::from_fn(|stage| ESDIRK6.weights(Guess::Parabola, stage)),
            increments: std::array::from_fn(|_| weak.vector()),
            base: weak.vector(),
            value: weak.vector(),
            correction: weak.vector(),
            spare: weak.vector(),
            contraction: None,
            weak,
        }
    }

    /// Factors `M`, which fails if the conditions do not fix its inverse.
    pub(crate) fn prepare(&mut self) -> Result<(), Cause> {
        self.inertia.factor(self.weak.simd)
    }

    /// The state at `time` whose spline is nearest to a `function`, once it has been made to meet the conditions. The
    /// error is a place where the function is not finite.
    pub(crate) fn nearest(
        &mut self,
        function: &dyn Fn(f64) -> f64,
        halvings: u32,
        time: f64,
    ) -> Result<State, f64> {
        let (mut u, basis, simd) = (self.weak.vector(), self.weak.basis, self.weak.simd);
        // The level is taken out, so that a level solution stays exactly so.
        let level = function(basis.x(0, 0.5));
        projection::integrate(&basis, &|x| function(x) - level, halvings, flat_mut(&mut u))?;
        flat_mut(&mut self.spare)[..basis.len()].fill(level);
        self.weak.assemble(Operator::Identity, &mut self.jacobian);
        self.jacobian.factor_freely(simd).map_err(|_| basis.grid.start())?;
        self.jacobian.solve(simd, &mut u, Default::default());
        add(simd, &mut u, &self.spare, &mut self.correction);
        let mut state = State {
            time,
            u,
            height: 0.0,
            rate: self.weak.vector(),
            knows_rate: false,
            next_dt: 0.0,
        };
        self.meet_the_conditions(&mut state);
        Ok(state)
    }

    /// Changes a `state` as a jump of the walls' data to their present values would: at once, and keeping `M u` inside.
    fn meet_the_conditions(&mut self, state: &mut State) {
        let Self { weak, inertia, conditions, correction, spare, .. } = self;
        correction.fill(Row::ZERO);
        inertia.solve(
            weak.simd,
            correction,
            shortfalls(&weak.basis, conditions, flat(&state.u), state.time),
        );
        state.height = add(weak.simd, &mut state.u, correction, spare);
    }

    /// Makes a `state` meet the conditions, whose data may have jumped, and finds its rate.
    pub(crate) fn settle(&mut self, state: &mut State) -> Result<(), Cause> {
        self.meet_the_conditions(state);
        let Self { weak, inertia, conditions, correction, .. } = self;
        correction.fill(Row::ZERO);
        // A source may switch on at t = 0.
        weak.residual(
            correction,
            Some((&state.u, state.time.max(f64::MIN_POSITIVE), 1.0)),
            &mut state.rate,
        );
        inertia.solve(
            weak.simd,
            &mut state.rate,
            of_each(conditions, |condition| condition.rate(state.time)),
        );
        state.knows_rate = flat(&state.rate).iter().all(|rate| rate.is_finite());
        if state.knows_rate { Ok(()) } else { Err(Cause::Undefined) }
    }

    /// Moves `state` on by `dt`. On an error its time and its solution are unchanged.
    pub(crate) fn step(&mut self, state: &mut State, dt: f64) -> Result<(), Cause> {
        let (tau, simd) = (ESDIRK6.diagonal * dt, self.weak.simd);
        if !state.knows_rate {
            self.settle(state)?;
        }
        simd.run(Sum { terms: &[(tau, &state.rate)], result: &mut self.increments[0] });
        self.weak
            .assemble(Operator::Stage { u: &state.u, time: state.time, tau }, &mut self.jacobian);
        self.jacobian.factor(simd)?;
        self.contraction = None;
        let mut height = state.height;
        for stage in 1..MAX_STAGES {
            let (earlier, later) = self.increments.split_at_mut(stage);
            let terms = |kind: usize| -> [(f64, &[Row]); MAX_STAGES] {
                std::array::from_fn(|k| {
                    earlier
                        .get(k)
                        .map_or((1.0, &state.u[..]), |term| (self.weights[stage][k][kind], term))
                })
            };
            simd.run(Sum { terms: &terms(0)[..=stage], result: &mut self.base });
            simd.run(Sum { terms: &terms(1)[..stage], result: &mut later[0] });
            height =
                self.solve(stage, state.time + dt * ESDIRK6.abscissa(stage), tau, state.height)?;
        }
        std::mem::swap(&mut state.u, &mut self.value);
        simd.run(Sum {
            terms: &[(1.0 / tau, &self.increments[MAX_STAGES - 1])],
            result: &mut state.rate,
        });
        (state.time, state.height) = (state.time + dt, height);
        Ok(())
    }

    /// Solves a `stage` from its guess, in a step from a solution of this `height`. Returns the height of the stage.
    fn solve(&mut self, stage: usize, time: f64, tau: f64, height: f64) -> Result<f64, Cause> {
        let Self {
            weak, jacobian, conditions, base, value, correction, spare, contraction, ..
        } = self;
        let (increment, simd, mut previous) =
            (&mut self.increments[stage], weak.simd, f64::INFINITY);
        simd.run(Sum { terms: &[(1.0, base), (1.0, increment)], result: value });
        for _ in 0..self.most_iterations {
            self.work.newton_iterations += 1;
            weak.residual(increment, Some((value, time, tau)), correction);
            jacobian.solve(
                simd,
                correction,
                shortfalls(&weak.basis, conditions, flat(value), time),
            );
            let size = simd.run(Sum { terms: &[(1.0, correction)], result: spare });
            add(simd, increment, correction, spare);
            let reached = simd.run(Sum { terms: &[(1.0, base), (1.0, increment)], result: value });
            if !reached.is_finite() {
                return Err(Cause::Undefined);
            }
            let (ratio, scale) = (size / previous, height.max(reached).max(LEAST_HEIGHT));
            if previous.is_finite() {
                *contraction = Some(contraction.unwrap_or(0.0).max(ratio));
            }
            let share_left =
                contraction.filter(|&ratio| ratio < 0.5).map_or(1.0, |ratio| ratio / (1.0 - ratio));
            if share_left * size <= self.tolerance * scale
                || (ratio > SLOW && size <= NOISE * scale)
            {
                return Ok(reached);
            }
            previous = size;
            if ratio > SLOW {
                weak.assemble(Operator::Stage { u: value, time, tau }, jacobian);
                jacobian.factor(simd)?;
            }
        }
        Err(Cause::no_convergence(previous))
    }

    /// The size of the embedded estimate of the last step's error. One that `is_filtered` passes through the matrix of
    /// a stage, and so leaves out short waves that the step has damped.
    fn error(&mut self, is_filtered: bool) -> f64 {
        let (weights, simd) = (ESDIRK6.error.unwrap_or(&[0.0; MAX_STAGES]), self.weak.simd);
        let terms: [(f64, &[Row]); MAX_STAGES] =
            std::array::from_fn(|k| (weights[k] / ESDIRK6.diagonal, &self.increments[k][..]));
        simd.run(Sum { terms: &terms, result: &mut self.spare });
        self.weak.residual(&self.spare, None, &mut self.correction);
        let system = if is_filtered { &mut self.jacobian } else { &mut self.inertia };
        system.solve(simd, &mut self.correction, Default::default());
        simd.run(Sum { terms: &[(1.0, &self.correction)], result: &mut self.spare })
    }
}

/// Adds a `term` to a `sum` by way of a `spare` vector, and returns the largest magnitude of the result.
fn add(simd: Simd, sum: &mut Vec<Row>, term: &[Row], spare: &mut Vec<Row>) -> f64 {
    let largest = simd.run(Sum { terms: &[(1.0, sum), (1.0, term)], result: spare });
    std::mem::swap(sum, spare);
    largest
}

impl Steps for Stepper {
    fn try_step(&mut self, trials: &mut [State], dt: f64) -> Result<f64, Cause> {
        // A first step must follow the fastest waves of the data, which a filter would hide. Later steps grow
        // slowly, and so meet each wave before they are too long to see it.
        let is_filtered = trials[0].knows_rate;
        self.step(&mut trials[0], dt).map(|()| self.error(is_filtered))
    }

    fn value(&self, state: &State, node: usize) -> f64 {
        self.nodal.value(flat(&state.u), node)
    }

    fn work(&mut self) -> &mut Work {
        &mut self.work
    }
}
