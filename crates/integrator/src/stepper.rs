//! The state, and single steps of a given size.

use kovaton_lanes::Row;

use crate::breakdown::Cause;
use crate::growth::{Growth, Stride};
use crate::method::{Method, Stepping};
use crate::newton::{Newton, Stage};
use crate::tableau::{MAX_STAGES, esdirk};

/// The past increments from which the midpoint rule predicts the next.
const HISTORY: usize = 4;

/// With capturing, a step that fails is halved up to this many times.
const MOST_HALVINGS: u32 = 12;

#[derive(Debug)]
pub(crate) struct Stepper {
    pub(crate) newton: Newton,
    pub(crate) method: Method,
    pub(crate) u: Vec<Row>,
    /// The largest `|u|`.
    pub(crate) height: f64,
    pub(crate) growth: Growth,
    /// The time at which the next step starts. Whoever asks for a step sets it.
    pub(crate) clock: f64,
    /// The increments of the stages; or of the last steps, newest first, when predicting.
    /// For [`Method::Esdirk6`] the first is the rate of change of `u`, which is its history.
    pub(crate) increments: Vec<Vec<Row>>,
    /// Whether steps are all alike, so that earlier ones predict the next.
    pub(crate) predicts: bool,
    /// Whether the history describes the present solution.
    pub(crate) has_history: bool,
    pub(crate) stage_base: Vec<Row>,
    /// Where a step that is being split began. Empty without capturing.
    before_split: Vec<Row>,
}

impl Stepper {
    pub(crate) fn new(newton: Newton, stepping: Stepping) -> Self {
        let (arcs, method) = (&newton.arcs, stepping.method());
        let predicts = method == Method::Midpoint && stepping.tolerance().is_none();
        let stages = method.tableau().map_or(esdirk::STAGES, |tableau| tableau.stages.len());
        Self {
            u: arcs.field(),
            height: 0.0,
            clock: 0.0,
            growth: Growth { initial_height: 0.0 },
            increments: (0..if predicts { HISTORY } else { stages })
                .map(|_| arcs.field())
                .collect(),
            stage_base: if stages > 1 { arcs.field() } else { Vec::new() },
            before_split: if newton.problem.captures_shocks() { arcs.field() } else { Vec::new() },
            has_history: false,
            predicts,
            method,
            newton,
        }
    }

    /// How many of the increments the next step depends on, once there is a history.
    pub(crate) fn remembers(&self) -> usize {
        if self.predicts { HISTORY } else { usize::from(self.method == Method::Esdirk6) }
    }

    pub(crate) fn load(&mut self, u: &[f64]) {
        self.newton.arcs.scatter(&mut self.u, |j| u[j]);
        self.height = u.iter().fold(0.0, |largest, u| u.abs().max(largest));
        self.has_history = false;
    }

    /// The next of a series of equal steps. On an error, `u` is unchanged.
    pub(crate) fn regular_step(&mut self, dt: f64) -> Result<(), Cause> {
        self.predicted_step(dt).or_else(|cause| {
            self.split(dt, cause)?;
            self.has_history = false;
            Ok(())
        })
    }

    /// A step out of that series, which leaves its history alone but for the newest increment.
    pub(crate) fn odd_step(&mut self, dt: f64) -> Result<(), Cause> {
        self.step(dt).or_else(|cause| self.split(dt, cause))
    }

    /// With capturing, covers a step that has failed for this `cause` by shorter ones.
    fn split(&mut self, dt: f64, cause: Cause) -> Result<(), Cause> {
        if self.before_split.is_empty() {
            return Err(cause);
        }
        let height = self.height;
        self.before_split.copy_from_slice(&self.u);
        self.halves(dt, MOST_HALVINGS).map_err(|cause| {
            self.u.copy_from_slice(&self.before_split);
            // A carried rate belongs to the state that was just dropped.
            self.has_history &= self.predicts;
            let reached = std::mem::replace(&mut self.height, height);
            self.growth.unbounded(&self.newton.problem, reached).unwrap_or(cause)
        })
    }

    fn halves(&mut self, dt: f64, halvings: u32) -> Result<(), Cause> {
        self.newton.work.rejected_steps += 1;
        [self.clock, self.clock + 0.5 * dt].into_iter().try_for_each(|start| {
            self.clock = start;
            match self.step(0.5 * dt) {
                Err(_) if halvings > 1 => self.halves(0.5 * dt, halvings - 1),
                outcome => outcome,
            }
        })
    }

    fn predicted_step(&mut self, dt: f64) -> Result<(), Cause> {
        if !self.predicts {
            return self.step(dt);
        }
        if !self.has_history {
            self.step(dt)?;
            let (newest, older) = self.increments.split_at_mut(1);
            older.iter_mut().for_each(|field| field.copy_from_slice(&newest[0]));
            self.has_history = true;
            return Ok(());
        }
        self.sense();
        let (newer, oldest) = self.increments.split_at_mut(HISTORY - 1);
        let stage = Stage {
            base: &self.u,
            increment: &mut oldest[0],
            history: Some([&newer[0], &newer[2]]),
            time: self.clock + 0.5 * dt,
        };
        self.newton.solve(stage, 0.5 * dt, &self.u)?;
        self.increments.rotate_right(1);
        self.height = self.newton.team.add(&mut self.u, &[(2.0, &self.increments[0])]);
        Ok(())
    }

    /// A step that depends on `u` alone. On an error, `u` is unchanged.
    fn step(&mut self, dt: f64) -> Result<(), Cause> {
        self.sense();
        self.step_as_sensed(dt)
    }

    /// Fits the capturing flux to the present solution.
    pub(crate) fn sense(&mut self) {
        self.newton.sense(&self.u, self.height);
    }

    /// Fails if the step of `dt` that has led from the height `before` to `time` was a runaway.
    pub(crate) fn check_growth(&self, time: f64, dt: f64, before: f64) -> Result<(), Cause> {
        self.growth
            .check(&self.newton.problem, &Stride { time, dt, heights: [before, self.height] })
    }

    /// Takes two steps of half of `dt` from `u`, of which `start` is a copy. Leaves in `difference`
    /// what one whole step gives less what they give, and returns its largest magnitude.
    pub(crate) fn doubled_step(
        &mut self,
        dt: f64,
        start: &[Row],
        difference: &mut Vec<Row>,
    ) -> Result<f64, Cause> {
        let height = self.height;
        let carried = (self.method == Method::Esdirk6)
            .then(|| (self.increments[0].clone(), self.has_history));
        // One capturing flux serves all three steps, or its change would count as their error.
        self.sense();
        self.step_as_sensed(dt)?;
        if let Some((rate, known)) = carried {
            (self.increments[0], self.has_history) = (rate, known);
        }
        std::mem::swap(&mut self.u, difference);
        self.u.copy_from_slice(start);
        self.height = height;
        self.step_as_sensed(0.5 * dt)?;
        self.clock += 0.5 * dt;
        self.step_as_sensed(0.5 * dt)?;
        Ok(self.newton.team.add(difference, &[(-1.0, &self.u)]))
    }

    /// A step with the capturing flux as it was last fitted.
    fn step_as_sensed(&mut self, dt: f64) -> Result<(), Cause> {
        let Some(tableau) = self.method.tableau() else {
            return self.trial(dt).map(|_| self.keep_trial(dt));
        };
        let (team, tau) = (self.newton.team, tableau.diagonal * dt);
        self.newton.cover(self.height);
        for (index, coefficients) in tableau.stages.iter().enumerate() {
            let (done, rest) = self.increments.split_at_mut(index);
            let increment = &mut rest[0];
            let base = match done.last() {
                None if tableau.explicit_first_stage => {
                    self.newton.solve_explicit(&self.u, increment, tau, self.clock)?;
                    continue;
                }
                None => {
                    increment.fill(Row::ZERO);
                    &self.u
                }
                Some(previous) => {
                    increment.copy_from_slice(previous);
                    // At a shock an explicit stage is no guide, so the guess is the last stage value.
                    let wary =
                        tableau.explicit_first_stage && self.newton.problem.captures_shocks();
                    if wary && index == 1 {
                        increment.copy_from_slice(&self.u);
                    } else if wary {
                        team.add(increment, &[(1.0, &self.stage_base)]);
                    }
                    self.stage_base.copy_from_slice(&self.u);
                    team.add(
                        &mut self.stage_base,
                        &terms(coefficients, tableau.diagonal, done)[..index],
                    );
                    if wary {
                        team.add(increment, &[(-1.0, &self.stage_base)]);
                    }
                    &self.stage_base
                }
            };
            let time = self.clock + dt * (coefficients.iter().sum::<f64>() + tableau.diagonal);
            self.newton.solve(Stage { base, increment, history: None, time }, tau, &self.u)?;
        }
        let all = terms(tableau.weights, tableau.diagonal, &self.increments);
        self.height = team.add(&mut self.u, &all[..tableau.weights.len()]);
        Ok(())
    }
}

/// Pairs increments with their weights. An increment already holds the factor `diagonal`.
fn terms<'a>(
    coefficients: &[f64],
    diagonal: f64,
    increments: &'a [Vec<Row>],
) -> [(f64, &'a [Row]); MAX_STAGES] {
    std::array::from_fn(|k| {
        coefficients.get(k).map_or((0.0, &[][..]), |a| (a / diagonal, &increments[k][..]))
    })
}
