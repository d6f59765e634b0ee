//! One step of any method, as a function of a state and a size.

use kovaton_lanes::Row;

use crate::adaptive::Steps;
use crate::breakdown::Cause;
use crate::newton::{Newton, Stage, Work};
use crate::tableau::{FirstStage, MAX_STAGES, Tableau};
use crate::team::Terms;

/// All that a step depends on. A trial or a side step is taken on a copy.
#[derive(Clone, Debug)]
pub struct State {
    /// The time.
    pub time: f64,
    /// The unknowns, as their scheme lays them out.
    pub u: Vec<Row>,
    /// The largest `|u|`.
    pub height: f64,
    /// `du/dt`, for a method that carries it from step to step.
    pub rate: Vec<Row>,
    /// Whether the rate is known yet.
    pub knows_rate: bool,
    /// The fixed step, or the size that error control would like next.
    pub next_dt: f64,
}

impl State {
    /// Becomes a clone of `other`, without allocating.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        let (mut u, mut rate) = (std::mem::take(&mut self.u), std::mem::take(&mut self.rate));
        u.clone_from(&other.u);
        rate.clone_from(&other.rate);
        *self = Self { u, rate, ..*other };
    }
}

#[derive(Debug)]
pub(crate) struct Stepper {
    pub(crate) newton: Newton,
    pub(crate) tableau: &'static Tableau,
    /// The increments of the last step's stages: their rates times `diagonal * dt`. A carried first
    /// stage holds the rate itself.
    pub(crate) stages: Vec<Vec<Row>>,
    base: Vec<Row>,
    /// For each stage, the weights of the earlier ones in its base and in its guess.
    weights: Vec<[[f64; 2]; MAX_STAGES]>,
}

impl Stepper {
    pub(crate) fn new(newton: Newton, tableau: &'static Tableau) -> Self {
        let count = tableau.rows.len();
        let weights = Vec::from_iter((0..count).map(|k| tableau.weights(newton.policy.guess, k)));
        let stages = vec![newton.arcs.field(); count];
        Self { base: newton.arcs.field(), stages, weights, tableau, newton }
    }

    /// The state `u` at `time`.
    pub(crate) fn state(&self, time: f64, u: &[f64], next_dt: f64) -> State {
        let (arcs, mut field) = (&self.newton.arcs, self.newton.arcs.field());
        arcs.scatter(&mut field, |j| u[j]);
        let rate = if self.tableau.first == FirstStage::Carried { arcs.field() } else { vec![] };
        let height = u.iter().fold(0.0, |largest, u| u.abs().max(largest));
        State { time, u: field, height, rate, knows_rate: false, next_dt }
    }

    /// Moves `state` on by `dt`. On an error its solution is unchanged.
    pub(crate) fn step(&mut self, state: &mut State, dt: f64) -> Result<(), Cause> {
        self.newton.fit_flux(&state.u);
        self.step_as_fitted(state, dt)
    }

    /// Moves `fine` on by two halves of `dt`. Leaves in `whole`, which starts as its copy, what one
    /// step gives less what they give, and returns the largest magnitude of that.
    pub(crate) fn doubled_step(
        &mut self,
        fine: &mut State,
        whole: &mut State,
        dt: f64,
    ) -> Result<f64, Cause> {
        // One capturing flux serves all three steps, or its change would count as their error.
        self.step(whole, dt)?;
        (0..2).try_for_each(|_| self.step_as_fitted(fine, 0.5 * dt))?;
        Ok(self.newton.team.add(&mut whole.u, -1.0, &fine.u))
    }

    /// The largest entry of an embedded estimate with these `weights`, for the last step.
    fn embedded_error(&self, weights: &[f64], dt: f64) -> f64 {
        let weight = |k: usize| weights.get(k).map_or(0.0, |weight| weight / self.tableau.diagonal);
        let mut scaled: [f64; MAX_STAGES] = std::array::from_fn(weight);
        scaled[0] *= self.first_unit(dt);
        self.newton.team.largest_sum(&self.stages, &scaled)
    }

    /// What turns the first stage into an increment.
    fn first_unit(&self, dt: f64) -> f64 {
        if self.tableau.first == FirstStage::Carried { self.tableau.diagonal * dt } else { 1.0 }
    }

    fn step_as_fitted(&mut self, state: &mut State, dt: f64) -> Result<(), Cause> {
        let (tableau, team, unit) = (self.tableau, self.newton.team, self.first_unit(dt));
        let (tau, carried) = (tableau.diagonal * dt, tableau.first == FirstStage::Carried);
        self.newton.begin_step(state.height);
        if tableau.first == FirstStage::Explicit {
            self.newton.solve_explicit(&state.u, &mut self.stages[0], tau, state.time)?;
        } else if carried {
            if !state.knows_rate {
                self.newton.solve_explicit(&state.u, &mut state.rate, 1.0, state.time)?;
            }
            std::mem::swap(&mut self.stages[0], &mut state.rate);
            state.knows_rate = false;
        }
        for stage in usize::from(tableau.first != FirstStage::Implicit)..self.stages.len() {
            let (fields, rest) = self.stages.split_at_mut(stage);
            let (increment, mut weights) = (&mut rest[0], self.weights[stage]);
            weights[0] = weights[0].map(|weight| weight * unit);
            // Each method keeps the order of summation with which its results were released.
            let terms = Terms { start: &state.u, start_last: carried, fields, weights: &weights };
            team.combine(terms, [&mut self.base, increment]);
            let time = state.time + dt * tableau.abscissa(stage);
            let stage = Stage { base: &self.base, increment, history: None, time };
            self.newton.solve(stage, tau, &state.u)?;
        }
        let last = &self.stages[self.stages.len() - 1];
        state.height = team.add(&mut self.base, tableau.last_weight / tableau.diagonal, last);
        std::mem::swap(&mut state.u, &mut self.base);
        state.time += dt;
        if carried {
            state.rate.fill(Row::ZERO);
            team.add(&mut state.rate, 1.0 / tau, last);
            state.knows_rate = true;
        }
        Ok(())
    }
}

impl Steps for Stepper {
    fn try_step(&mut self, trials: &mut [State], dt: f64) -> Result<f64, Cause> {
        let (trial, whole) = trials.split_at_mut(1);
        match self.tableau.error {
            Some(weights) => {
                self.step(&mut trial[0], dt).map(|()| self.embedded_error(weights, dt))
            }
            None => self.doubled_step(&mut trial[0], &mut whole[0], dt),
        }
    }

    fn value(&self, state: &State, node: usize) -> f64 {
        self.newton.arcs.value(&state.u, node)
    }

    fn work(&mut self) -> &mut Work {
        &mut self.newton.work
    }
}
