//! The state, and single steps of a given size.

use kovaton_lanes::Row;

use crate::breakdown::Cause;
use crate::method::{MAX_STAGES, Method, Stepping};
use crate::newton::{Newton, Stage};

/// The past increments from which the midpoint rule predicts the next.
pub(crate) const HISTORY: usize = 4;

#[derive(Debug)]
pub(crate) struct Stepper {
    pub(crate) newton: Newton,
    pub(crate) method: Method,
    pub(crate) u: Vec<Row>,
    /// The largest `|u|`.
    pub(crate) height: f64,
    /// The increments of the stages; or of the last steps, newest first, when predicting.
    pub(crate) increments: Vec<Vec<Row>>,
    /// Whether steps are all alike, so that earlier ones predict the next.
    pub(crate) predicts: bool,
    /// Whether the history describes the present solution.
    pub(crate) has_history: bool,
    stage_base: Vec<Row>,
}

impl Stepper {
    pub(crate) fn new(newton: Newton, stepping: Stepping) -> Self {
        let (arcs, method) = (&newton.arcs, stepping.method());
        let predicts = method == Method::Midpoint && stepping.tolerance().is_none();
        let stages = method.tableau().stages.len();
        Self {
            u: arcs.field(),
            height: 0.0,
            increments: (0..if predicts { HISTORY } else { stages })
                .map(|_| arcs.field())
                .collect(),
            stage_base: if stages > 1 { arcs.field() } else { Vec::new() },
            has_history: false,
            predicts,
            method,
            newton,
        }
    }

    pub(crate) fn load(&mut self, u: &[f64]) {
        self.newton.arcs.scatter(&mut self.u, |j| u[j]);
        self.height = u.iter().fold(0.0, |largest, u| u.abs().max(largest));
        self.has_history = false;
    }

    /// The next of a series of equal steps. On an error, `u` is unchanged.
    pub(crate) fn regular_step(&mut self, dt: f64) -> Result<(), Cause> {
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
        let (newer, oldest) = self.increments.split_at_mut(HISTORY - 1);
        let stage = Stage {
            base: &self.u,
            increment: &mut oldest[0],
            history: Some([&newer[0], &newer[2]]),
        };
        self.newton.solve(stage, 0.5 * dt, &self.u, self.height)?;
        self.increments.rotate_right(1);
        self.height = self.newton.team.add(&mut self.u, &[(2.0, &self.increments[0])]);
        Ok(())
    }

    /// A step that depends on `u` alone. On an error, `u` is unchanged.
    pub(crate) fn step(&mut self, dt: f64) -> Result<(), Cause> {
        let (tableau, team) = (self.method.tableau(), self.newton.team);
        let tau = tableau.diagonal * dt;
        for (index, coefficients) in tableau.stages.iter().enumerate() {
            let (done, rest) = self.increments.split_at_mut(index);
            let increment = &mut rest[0];
            let base = match done.last() {
                None if tableau.explicit_first_stage => {
                    self.newton.solve_explicit(&self.u, increment, tau)?;
                    continue;
                }
                None => {
                    increment.fill(Row::ZERO);
                    &self.u
                }
                Some(previous) => {
                    increment.copy_from_slice(previous);
                    self.stage_base.copy_from_slice(&self.u);
                    team.add(
                        &mut self.stage_base,
                        &terms(coefficients, tableau.diagonal, done)[..index],
                    );
                    &self.stage_base
                }
            };
            self.newton.solve(
                Stage { base, increment, history: None },
                tau,
                &self.u,
                self.height,
            )?;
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
