//! A step of the high-order method, at about one Newton iteration a stage.
//!
//! The last stage is the new solution, and its rate is the first stage of the next step. Each
//! stage starts from a prediction by the stages before it, so that one iteration is enough.

use std::sync::LazyLock;

use kovaton_lanes::Row;

use crate::breakdown::Cause;
use crate::newton::Stage;
use crate::stepper::Stepper;
use crate::tableau::esdirk::{DIAGONAL, ERROR, ROWS, STAGES};

/// For each stage, the weights of the parabola through the three earlier ones nearest in time.
static PREDICTORS: LazyLock<[[f64; STAGES]; STAGES]> = LazyLock::new(|| {
    std::array::from_fn(|stage| {
        let away = |k: usize| abscissa(stage) - abscissa(k);
        let mut order: [usize; STAGES] = std::array::from_fn(|k| k);
        order[..stage].sort_unstable_by(|&a, &b| away(a).abs().total_cmp(&away(b).abs()));
        let nearest = &order[..stage.min(3)];
        let mut weights = [0.0; STAGES];
        for &own in nearest {
            let others = nearest.iter().filter(|&&other| other != own);
            weights[own] = others.map(|&other| away(other) / (away(other) - away(own))).product();
        }
        weights
    })
});

/// The time of a stage, as a share of the step.
fn abscissa(stage: usize) -> f64 {
    if stage == 0 { 0.0 } else { ROWS[stage].iter().sum::<f64>() + DIAGONAL }
}

impl Stepper {
    /// Leaves the new solution in `stage_base`, and returns the largest entry of the embedded
    /// estimate of its error. Nothing is kept until [`Self::keep_trial`].
    pub(crate) fn trial(&mut self, dt: f64) -> Result<f64, Cause> {
        let (team, tau) = (self.newton.team, DIAGONAL * dt);
        self.newton.begin_step(self.height);
        if !self.has_history {
            self.newton.solve_explicit(&self.u, &mut self.increments[0], 1.0, self.clock)?;
            self.has_history = true;
        }
        // The first field is a rate, and the others are increments: rates times `tau`.
        let unit = |k: usize| if k == 0 { tau } else { 1.0 };
        let wary = self.newton.problem.captures_shocks();
        for (index, row) in ROWS.into_iter().enumerate().skip(1) {
            let (done, rest) = self.increments.split_at_mut(index);
            let mut weights = [[0.0; 2]; STAGES];
            for (k, entry) in row.iter().enumerate() {
                // At a shock earlier rates are no guide, so the guess is the last stage's value.
                let last =
                    ROWS[index - 1].get(k).copied().unwrap_or(if k == 0 { 0.0 } else { DIAGONAL });
                let guess = if wary { (last - entry) / DIAGONAL } else { PREDICTORS[index][k] };
                weights[k] = [entry / DIAGONAL, guess].map(|weight| weight * unit(k));
            }
            team.combine(&self.u, done, &weights, [&mut self.stage_base, &mut rest[0]]);
            let time = self.clock + dt * abscissa(index);
            let stage =
                Stage { base: &self.stage_base, increment: &mut rest[0], history: None, time };
            self.newton.solve(stage, tau, &self.u)?;
        }
        let weights: [f64; STAGES] = std::array::from_fn(|k| ERROR[k] / DIAGONAL * unit(k));
        Ok(team.largest_sum(&self.increments, &weights))
    }

    /// The largest `|u|` at the start of the trial's last stage, which is near that at its end.
    pub(crate) fn trial_height(&self) -> f64 {
        self.newton.team.largest_sum(std::slice::from_ref(&self.stage_base), &[1.0])
    }

    /// Goes on from the end of the last trial, which was of size `dt`.
    pub(crate) fn keep_trial(&mut self, dt: f64) {
        let (team, last) = (self.newton.team, self.increments.len() - 1);
        self.height = team.add(&mut self.stage_base, &[(1.0, &self.increments[last])]);
        std::mem::swap(&mut self.u, &mut self.stage_base);
        let (rate, others) = self.increments.split_at_mut(1);
        rate[0].fill(Row::ZERO);
        team.add(&mut rate[0], &[(1.0 / (DIAGONAL * dt), &others[last - 1])]);
    }
}
