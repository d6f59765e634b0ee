//! Known traps in a valid scenario.

use kovaton_equation::Family;

use crate::remedies::CAPTURE;
use crate::scenario::Scenario;

/// With fewer nodes across it, a wave's radiation is within sight on a plot.
const NODES_PER_WAVE: f64 = 40.0;
/// Velocities this close are equal.
const STILL: f64 = 1e-12;

impl Scenario {
    /// What may go wrong or may not be meant, each with what to do about it.
    pub fn warnings(&self) -> Vec<String> {
        let (equation, grid, waves) = (self.problem.equation(), self.grid(), self.waves());
        let mut warnings = self.notes.clone();
        let pairs = || (0..waves.len()).flat_map(|i| (i + 1..waves.len()).map(move |j| (i, j)));
        let overlap = |(i, j): (usize, usize)| {
            0.5 * (waves[i].wave.width() + waves[j].wave.width())
                - grid.wrap(waves[i].center - waves[j].center).abs()
        };
        if let Some((i, j)) = pairs().find(|&pair| overlap(pair) > 0.0) {
            warnings.push(format!(
                "waves {} and {} overlap by {:.3}, so their sum is not a solution: move them apart",
                i + 1,
                j + 1,
                overlap((i, j))
            ));
        }
        if !waves.is_empty() && equation.alpha() > 0.0 {
            warnings.push("[[wave]] gives the waves of the equation without alpha, so they will not keep their shape".into());
        }
        if equation.family() == Family::Lattice {
            return warnings;
        }
        let velocity = |i: usize| waves[i].wave.velocity();
        let head_on =
            pairs().find(|&(i, j)| waves[i].wave.profile(0.0) * waves[j].wave.profile(0.0) < 0.0);
        let overtaking = pairs().find(|&(i, j)| (velocity(i) - velocity(j)).abs() > STILL);
        let smoothed = equation.nu() > 0.0 || equation.alpha() > 0.0;
        let inviscid = equation.mu() == 0.0 && !smoothed;
        match (head_on, overtaking) {
            _ if self.problem.captures_shocks() => {}
            (Some((i, j)), _) if grid.dx() > equation.mu() => warnings.push(format!("waves {} and {} meet head-on sooner or later, and make shocks of width about mu, which this grid cannot resolve: capture them with {CAPTURE}", i + 1, j + 1)),
            (_, Some((i, j))) if inviscid => warnings.push(format!("waves {} and {} collide sooner or later, and with mu = 0 a collision usually breaks down: try {CAPTURE}, or mu = 1e-3, which multiplies u_xxxx", i + 1, j + 1)),
            _ if inviscid && !waves.is_empty() && (velocity(0) + equation.c0()).abs() > STILL => warnings.push(format!("wave 1 moves over the grid with mu = 0, which often breaks down: hold it still with c0 = {}, or try {CAPTURE}", -velocity(0))),
            _ if inviscid && waves.is_empty() && self.starts_on_a_degenerate_level() => warnings.push(format!("the dispersion vanishes within the range of the initial data, and with mu = 0 such runs often break down: try {CAPTURE}")),
            _ => {}
        }
        let widths =
            waves.iter().map(|placed| placed.wave.width() - placed.wave.plateau()).enumerate();
        if let Some((i, width)) = widths
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|(_, width)| width / grid.dx() < NODES_PER_WAVE)
        {
            warnings.push(format!(
                "the grid is too coarse for wave {}, which spans {:.0} nodes: use dx below {:.3}",
                i + 1,
                width / grid.dx(),
                width / NODES_PER_WAVE
            ));
        }
        warnings
    }

    fn starts_on_a_degenerate_level(&self) -> bool {
        let u = self.initial_state();
        let (low, high) =
            u.iter().fold((f64::MAX, f64::MIN), |(low, high), &u| (low.min(u), high.max(u)));
        high > low && self.can_form_shocks(low, high)
    }
}
