//! Known traps in a valid scenario.

use kovaton_equation::{Family, Formula};
use kovaton_measure::accuracy::extremes;

use crate::edit::Edit;
use crate::scenario::Scenario;
use crate::schedule::tidy;
use crate::warning::{Overrides, Warning, rough};

/// With fewer nodes across it, a wave's radiation is within sight on a plot.
const NODES_PER_WAVE: f64 = 40.0;
/// Velocities this close are equal.
const STILL: f64 = 1e-12;
/// A jump at the seam counts from this share of the range,
const JUMP: f64 = 0.015;
/// if it is also this many times what the slopes on both sides would give.
const STEEPER: f64 = 2.0;
/// A formula is sampled at this many points, over this many periods on each side of the grid.
const SAMPLES: u32 = 2000;
const PERIODS: f64 = 3.0;

impl Scenario {
    /// All of [`Self::notes`], [`Self::faults`] and [`Self::risks`], in words.
    pub fn warnings(&self) -> Vec<String> {
        let faults = self.faults().into_iter().map(|fault| fault.message);
        self.notes.iter().cloned().chain(faults).chain(self.risks()).collect()
    }

    /// What was noticed while reading, and does no harm if it was meant.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Signs that the problem is not the one that was meant. No run can clear them.
    pub fn faults(&self) -> Vec<Warning> {
        let (u, waves, grid) = (self.initial_state(), self.waves(), self.grid());
        let mut faults = Vec::new();
        // Data that vary on the grid and end as they begin need no search beyond it.
        let (low, high) = extremes(&u);
        let formula = self
            .initial
            .formula
            .as_ref()
            .filter(|_| (u[0] - u[u.len() - 1]).abs() >= JUMP * (high - low));
        let peak = formula.and_then(|formula| self.peak_outside(formula, 0.0));
        let mut fault = |kind, message: &str, set| faults.push(Warning::new(kind, message, set));
        let start = peak.map(|x| self.draft.overrides(Edit::Start(x - 0.5 * grid.length())));
        let centre = peak.zip(start.as_ref()).map(|(x, set)| {
            format!("; the formula peaks near x = {x}, which {set} would put in the middle")
        });
        let (start, none) = (start.unwrap_or_default(), Overrides::default);
        let exact = self.exact.as_ref();
        if let Some([before, after]) = self.seam(&u) {
            let place = format!("where x = {} wraps round to x = {}", grid.end(), grid.start());
            let advice = centre.as_deref().unwrap_or(": cut them off, or make them periodic");
            fault(
                "seam",
                &format!(
                    "the initial data jump from {before} to {after} at the seam, {place}{advice}"
                ),
                start,
            );
        } else if let Some(centre) = centre {
            fault("off-grid", &format!("most of the initial data lie off the grid{centre}"), start);
        } else if u.iter().all(|&u| u == 0.0) && self.problem.equation().source().is_none() {
            fault(
                "off-grid",
                "the initial data are zero on the whole grid, and will stay so",
                none(),
            );
        } else if let Some([before, after]) =
            exact.and(self.exact(self.end())).and_then(|u| self.seam(&u))
        {
            fault(
                "seam",
                &format!(
                    "at the end exact.formula jumps from {before} to {after} at the seam, so it is no solution on the ring and `error` means little: wrap it with mod, or lengthen the grid"
                ),
                none(),
            );
        } else if exact.is_some_and(|exact| self.peak_outside(exact, self.end()).is_some()) {
            fault(
                "off-grid",
                "by the end the wave of exact.formula has left the grid, while the computed one goes round the ring, so `error` means little: wrap it with mod, or lengthen the grid",
                none(),
            );
        }
        let overlap = |(i, j): (usize, usize)| {
            0.5 * (waves[i].wave.width() + waves[j].wave.width())
                - grid.wrap(waves[i].center - waves[j].center).abs()
        };
        if let Some((i, j)) = self.pairs().find(|&pair| overlap(pair) > 0.0) {
            fault(
                "overlap",
                &format!(
                    "waves {} and {} overlap by {:.3}, so their sum is not a solution: move them apart",
                    i + 1,
                    j + 1,
                    overlap((i, j))
                ),
                none(),
            );
        }
        if !waves.is_empty() && self.problem.equation().alpha() > 0.0 {
            fault(
                "waves",
                "[[wave]] gives the waves of the equation without alpha, so they will not keep their shape",
                none(),
            );
        }
        faults
    }

    /// What may go wrong in the run, each with what to do about it. The run itself will tell.
    pub fn risks(&self) -> Vec<String> {
        self.foreseen().into_iter().map(|risk| risk.message).collect()
    }

    /// The same with their overrides as data.
    #[doc(hidden)]
    pub fn foreseen(&self) -> Vec<Warning> {
        let (equation, grid, waves) = (self.problem.equation(), self.grid(), self.waves());
        if equation.family() == Family::Lattice {
            return Vec::new();
        }
        let velocity = |i: usize| waves[i].wave.velocity();
        let head_on = self
            .pairs()
            .find(|&(i, j)| waves[i].wave.profile(0.0) * waves[j].wave.profile(0.0) < 0.0);
        let overtaking = self.pairs().find(|&(i, j)| (velocity(i) - velocity(j)).abs() > STILL);
        let smoothed = equation.nu() > 0.0 || equation.alpha() > 0.0;
        let inviscid = equation.mu() == 0.0 && !smoothed;
        let capture = self.draft.overrides(Edit::Capture);
        let shocks = match (head_on, overtaking) {
            _ if self.problem.captures_shocks() => None,
            (Some((i, j)), _) if grid.dx() > equation.mu() => Some(format!(
                "waves {} and {} meet head-on sooner or later, and make shocks of width about mu, which this grid cannot resolve: capture them with {capture}",
                i + 1,
                j + 1
            )),
            (_, Some((i, j))) if inviscid => Some(format!(
                "waves {} and {} collide sooner or later, and with mu = 0 a collision usually breaks down: try {capture}, or mu = 1e-3, which multiplies u_xxxx",
                i + 1,
                j + 1
            )),
            _ if inviscid && !waves.is_empty() && (velocity(0) + equation.c0()).abs() > STILL => {
                Some(format!(
                    "wave 1 moves over the grid with mu = 0, which often breaks down: hold it still with c0 = {}, or try {capture}",
                    -velocity(0)
                ))
            }
            _ if inviscid && waves.is_empty() && self.starts_on_a_degenerate_level() => {
                Some(format!(
                    "the dispersion vanishes within the range of the initial data, and with mu = 0 such runs often break down: try {capture}"
                ))
            }
            _ => None,
        };
        let mut warnings = Vec::from_iter(shocks.map(|risk| Warning::new("shocks", risk, capture)));
        let widths =
            waves.iter().map(|placed| placed.wave.width() - placed.wave.plateau()).enumerate();
        if let Some((i, width)) = widths
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|(_, width)| width / grid.dx() < NODES_PER_WAVE)
        {
            let (nodes, dx) = (width / grid.dx(), width / NODES_PER_WAVE);
            let risk = format!(
                "the grid is too coarse for wave {}, which spans {nodes:.0} nodes: use dx below {dx:.3}",
                i + 1
            );
            warnings.push(Warning::new("space", risk, Overrides::default()));
        }
        warnings
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let count = self.waves().len();
        (0..count).flat_map(move |i| (i + 1..count).map(move |j| (i, j)))
    }

    fn starts_on_a_degenerate_level(&self) -> bool {
        let (low, high) = extremes(&self.initial_state());
        high > low && self.can_form_shocks(low, high)
    }

    /// The values on both sides of the seam, if `u` jumps there.
    fn seam(&self, u: &[f64]) -> Option<[f64; 2]> {
        let (last, (low, high)) = (u.len() - 1, extremes(u));
        let beside = [u[1] - u[0], u[2] - u[1], u[last] - u[last - 1], u[last - 1] - u[last - 2]];
        let (least, most) = extremes(&beside);
        let jump = (u[0] - u[last]).abs();
        let jumps = jump > JUMP * (high - low)
            && jump > STEEPER * most.max(-least)
            && high - low > 1e-9 * high.max(-low);
        // Neighbours on a lattice may differ by any amount.
        (jumps && self.problem.equation().family() != Family::Lattice).then(|| {
            [u[last], u[0]]
                .map(|u| if u.abs() < 1e-6 * (high - low) { 0.0 } else { rough(u, f64::round) })
        })
    }

    /// Where a formula has its one pulse, if much of that lies outside the grid.
    fn peak_outside(&self, formula: &Formula, time: f64) -> Option<f64> {
        let grid = self.grid();
        let (from, span) =
            (grid.start() - PERIODS * grid.length(), (2.0 * PERIODS + 1.0) * grid.length());
        let x = |k: u32| from + span * f64::from(k) / f64::from(SAMPLES);
        let level = formula.at_point(&[from, time]);
        let points: Vec<(f64, f64)> = (0..=SAMPLES)
            .map(|k| (x(k), (formula.at_point(&[x(k), time]) - level).abs()))
            .collect();
        let (top, height) = points.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let high: Vec<f64> =
            points.iter().filter(|point| point.1 > 0.5 * height).map(|point| point.0).collect();
        // Periodic data, steps and ramps are high far and wide.
        let width = high.last()? - high.first()?;
        let one_pulse = width < 0.9 * grid.length() && points[SAMPLES as usize].1 < 0.01 * height;
        let outside = high[0] < grid.start() || high[high.len() - 1] >= grid.end();
        let unit = libm::pow(10.0, libm::log10(span / f64::from(SAMPLES)).ceil());
        (one_pulse && outside).then(|| tidy((top / unit).round() * unit) + 0.0)
    }
}
