//! What an experiment hands in: measurements, findings, and at most one figure.

use anyhow::Result;
use kovaton_plot::Figure;

use crate::convergence::Limit;
use crate::finding::{Finding, Refinement};
use crate::golden::Entry;
use crate::key::Key;
use crate::trial::Trial;

/// How far a measurement may move before its golden fails. It has no part in any verdict.
#[derive(Clone, Copy, Debug)]
pub enum Tolerance {
    /// A tolerance as a share of the value.
    Relative(f64),
    /// A tolerance in the units of the value.
    Absolute(f64),
    /// The value is round-off, and only has to stay under this.
    Bound(f64),
}

#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    pub(crate) key: Key,
    /// `None` if the run broke down before it could be measured.
    pub(crate) value: Option<f64>,
    pub(crate) tolerance: Tolerance,
    pub(crate) runs: Vec<Trial>,
}

/// The value of a finding at one resolution.
#[derive(Clone, Debug)]
pub struct Level {
    /// The value of the parameter that is refined.
    pub resolution: f64,
    /// What was measured, or `None` if a run broke down.
    pub value: Option<f64>,
    /// The runs behind it.
    pub runs: Vec<Trial>,
}

/// What an analysis fills in.
#[derive(Debug, Default)]
pub struct Measurements {
    pub(crate) numbers: Vec<Measurement>,
    /// The key of each finding, and how it is refined. Its levels are among the numbers.
    pub(crate) findings: Vec<(Key, Refinement)>,
    pub(crate) figure: Option<Figure>,
    /// The runs that the next measurements come from.
    sources: Vec<Trial>,
}

impl Measurements {
    /// Names the runs behind the measurements that follow.
    pub fn using<'a>(&mut self, runs: impl IntoIterator<Item = &'a Trial>) -> &mut Self {
        self.sources = runs.into_iter().cloned().collect();
        self
    }

    /// Keeps a number. `None` stands for a run that broke down before it could be measured.
    pub fn measure(
        &mut self,
        key: impl Into<Key>,
        value: impl Into<Option<f64>>,
        tolerance: Tolerance,
    ) -> &mut Self {
        self.numbers.push(Measurement {
            key: key.into(),
            value: value.into(),
            tolerance,
            runs: self.sources.clone(),
        });
        self
    }

    /// Keeps a finding, from at least three levels whose resolutions fall by a constant factor.
    /// The `tolerance` of their goldens also counts toward its error. Returns its limit, if it has one.
    pub fn finding(
        &mut self,
        key: impl Into<Key>,
        refinement: Refinement,
        levels: impl IntoIterator<Item = Level>,
        tolerance: Tolerance,
    ) -> Result<Option<Limit>> {
        let key = key.into();
        for Level { resolution, value, runs } in levels {
            let level = key.clone().at(&refinement.parameter, resolution);
            self.using(&runs).measure(level, value, tolerance);
        }
        let readings = self.numbers.iter().map(|number| (&number.key, Entry::of(number)));
        let limit = Finding::new(&key, &refinement, readings)?.limit;
        self.findings.push((key, refinement));
        Ok(limit)
    }

    pub(crate) fn find(&self, key: &Key) -> Option<&Measurement> {
        self.numbers.iter().find(|number| number.key == *key)
    }

    /// Keeps a figure, and for each panel a digest of its data that may move by `tolerance` times
    /// the panel's largest value. Panels in `unsettled`, counted from 1, show the state at a
    /// breakdown, which depends on just where that falls, and have none.
    pub fn draw(&mut self, figure: Figure, tolerance: f64, unsettled: &[usize]) {
        let series: Vec<_> =
            figure.series().filter(|series| !unsettled.contains(&series.0)).collect();
        self.using([]);
        for panel in series.chunk_by(|a, b| a.0 == b.0) {
            let values: Vec<f64> = panel
                .iter()
                .flat_map(|series| series.2.points())
                .map(|point| point.1)
                .filter(|y| y.is_finite())
                .collect();
            let (low, high) = (
                values.iter().copied().fold(f64::INFINITY, f64::min),
                values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
            );
            // Weighting by position makes the digest notice a shift.
            let moment = values.iter().enumerate().map(|(k, y)| k as f64 * y.abs()).sum::<f64>()
                / (values.len() * values.len()) as f64;
            for (statistic, value) in [("min", low), ("max", high), ("moment", moment)] {
                self.measure(
                    Key::of_panel(panel[0].0, statistic),
                    value,
                    Tolerance::Absolute(tolerance * high.max(-low)),
                );
            }
        }
        self.figure = Some(figure);
    }
}
