//! What an experiment finds: measurements, and at most one figure.

use kovaton_plot::Figure;

use crate::key::Key;
use crate::trial::Trial;

/// How far a measurement may move before its golden fails. It has no part in any verdict.
#[derive(Clone, Copy, Debug)]
pub enum Tolerance {
    /// This share of the value.
    Relative(f64),
    /// This much.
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

/// What an analysis fills in.
#[derive(Debug, Default)]
pub struct Findings {
    pub(crate) measurements: Vec<Measurement>,
    pub(crate) figure: Option<Figure>,
    /// The runs that the next measurements come from.
    sources: Vec<Trial>,
}

impl Findings {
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
        self.measurements.push(Measurement {
            key: key.into(),
            value: value.into(),
            tolerance,
            runs: self.sources.clone(),
        });
        self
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
