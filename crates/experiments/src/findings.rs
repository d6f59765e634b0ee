//! What an experiment finds: measurements, and at most one figure.

use kovaton_plot::Figure;

use crate::lab::Run;

/// How far a measurement may move before its golden fails. It has no part in any verdict.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tolerance {
    Relative(f64),
    Absolute(f64),
    /// The value is round-off, and only has to stay under this.
    Bound(f64),
}

/// Quadrature and symbols, which involve no time stepping.
pub(crate) const CLOSED_FORM: Tolerance = Tolerance::Relative(1e-9);
/// Features of order one of a smooth run, which round-off moves by about 1e-10.
pub(crate) const SMOOTH: Tolerance = Tolerance::Relative(1e-6);
/// Errors and radiation of 1e-6 or so, on which the same round-off weighs more.
pub(crate) const FAINT: Tolerance = Tolerance::Relative(2e-3);
/// Features of a growing instability, and those found by thresholds, which jump by a node.
pub(crate) const SENSITIVE: Tolerance = Tolerance::Relative(2e-2);
/// Which step fails depends on details of Newton's method.
pub(crate) const BREAKDOWN_TIME: Tolerance = Tolerance::Absolute(0.3);
/// Counts, and shares of a few cases.
pub(crate) const COUNT: Tolerance = Tolerance::Absolute(0.0);

#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    /// `quantity`, or `quantity:key=value,...`. The report makes tables of the latter.
    pub(crate) name: String,
    /// `None` if the run broke down before it could be measured.
    pub(crate) value: Option<f64>,
    pub(crate) tolerance: Tolerance,
    pub(crate) runs: Vec<Run>,
}

#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub(crate) measurements: Vec<Measurement>,
    pub(crate) figure: Option<Figure>,
    /// The runs that the next measurements come from.
    sources: Vec<Run>,
}

impl Findings {
    /// Names the runs behind the measurements that follow.
    pub(crate) fn using<'a>(&mut self, runs: impl IntoIterator<Item = &'a Run>) -> &mut Self {
        self.sources = runs.into_iter().cloned().collect();
        self
    }

    pub(crate) fn measure(
        &mut self,
        name: impl Into<String>,
        value: impl Into<Option<f64>>,
        tolerance: Tolerance,
    ) -> &mut Self {
        self.measurements.push(Measurement {
            name: name.into(),
            value: value.into(),
            tolerance,
            runs: self.sources.clone(),
        });
        self
    }

    /// Keeps a figure, and for each panel a digest of its data that may move by `tolerance` times
    /// the panel's largest value. Panels in `unsettled`, counted from 1, show the state at a
    /// breakdown, which depends on just where that falls, and have none.
    pub(crate) fn draw(&mut self, figure: Figure, tolerance: f64, unsettled: &[usize]) {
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
                crate::analysis::least(values.iter().copied()),
                crate::analysis::greatest(values.iter().copied()),
            );
            // Weighting by position makes the digest notice a shift.
            let moment = values.iter().enumerate().map(|(k, y)| k as f64 * y.abs()).sum::<f64>()
                / (values.len() * values.len()) as f64;
            for (statistic, value) in [("min", low), ("max", high), ("moment", moment)] {
                self.measure(
                    format!("{DIGEST}{}.{statistic}", panel[0].0),
                    value,
                    Tolerance::Absolute(tolerance * high.max(-low)),
                );
            }
        }
        self.figure = Some(figure);
    }
}

/// The start of the names of a figure's digest, which is for the goldens alone.
pub(crate) const DIGEST: &str = "digest.panel-";
