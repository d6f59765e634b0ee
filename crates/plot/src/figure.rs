//! What a figure shows.

use crate::map::Map;
use crate::scale::Axis;

/// Panels in a grid. A legend that several panels have is drawn once, above them all.
#[derive(Clone, Debug)]
#[must_use]
pub struct Figure {
    pub(crate) panels: Vec<Panel>,
    pub(crate) columns: usize,
    /// The size of one panel, in CSS pixels.
    pub(crate) panel_size: (u32, u32),
}

/// One pair of axes and what is drawn on them.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Panel {
    pub(crate) title: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) series: Vec<Series>,
    pub(crate) notes: Vec<(String, (f64, f64))>,
    pub(crate) rules: Vec<f64>,
    pub(crate) map: Option<Map>,
    /// The label of the strip above the axes that holds the points with no value.
    pub(crate) strip: Option<String>,
}

/// A curve or a set of points.
#[derive(Clone, Debug)]
#[must_use]
pub struct Series {
    pub(crate) points: Vec<(f64, f64)>,
    /// Half the length of each point's error bar, or nothing.
    pub(crate) errors: Vec<f64>,
    pub(crate) label: String,
    pub(crate) line: bool,
    pub(crate) dashed: bool,
    pub(crate) mark: Option<Mark>,
    pub(crate) color: Option<usize>,
}

/// What marks the points of a series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    Dot,
    Ring,
    Cross,
}

impl Figure {
    /// A figure of one panel.
    pub fn single(panel: Panel) -> Self {
        Self::grid(1, 400, [panel])
    }

    /// Panels in rows of `columns`, each `height` CSS pixels high. The figure is 840 wide.
    pub fn grid(columns: usize, height: u32, panels: impl IntoIterator<Item = Panel>) -> Self {
        let columns = columns.clamp(1, 4);
        Self {
            panels: panels.into_iter().collect(),
            columns,
            panel_size: (840 / columns as u32, height.clamp(100, 2000)),
        }
    }

    /// Every series, with the number of its panel, from 1, and the panel's title.
    pub fn series(&self) -> impl Iterator<Item = (usize, &str, &Series)> {
        let panels = self.panels.iter().enumerate();
        panels.flat_map(|(index, panel)| {
            panel.series.iter().map(move |series| (index + 1, panel.title.as_str(), series))
        })
    }
}

impl Panel {
    /// An empty panel with these axis labels. The ranges fit the data unless they are set.
    pub fn new(x: impl Into<String>, y: impl Into<String>) -> Self {
        let axis = |label| Axis { label, ..Axis::default() };
        Self { x: axis(x.into()), y: axis(y.into()), ..Self::default() }
    }

    /// Sets the line above the panel.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Fixes the horizontal range.
    pub fn x_range(mut self, from: f64, to: f64) -> Self {
        self.x.range = Some((from, to));
        self
    }

    /// Fixes the vertical range.
    pub fn y_range(mut self, from: f64, to: f64) -> Self {
        self.y.range = Some((from, to));
        self
    }

    /// Chooses which axes are logarithmic. Values that are not positive are left out of those.
    pub fn log(mut self, x: bool, y: bool) -> Self {
        (self.x.log, self.y.log) = (x, y);
        self
    }

    /// Labels the positions 0, 1, 2 and so on with names. An empty list leaves an axis numeric.
    pub fn categories(mut self, x: Vec<String>, y: Vec<String>) -> Self {
        (self.x.names, self.y.names) = (x, y);
        self
    }

    /// Adds a series.
    pub fn series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Adds text centred on a point.
    pub fn note(mut self, text: impl Into<String>, x: f64, y: f64) -> Self {
        self.notes.push((text.into(), (x, y)));
        self
    }

    /// Adds a dashed vertical line.
    pub fn rule(mut self, x: f64) -> Self {
        self.rules.push(x);
        self
    }

    /// Adds a labelled strip above the axes, with no scale. Points whose `y` is `f64::INFINITY` are
    /// marked in it, so that a failure cannot be read as a value.
    pub fn off_scale(self, label: impl Into<String>) -> Self {
        Self { strip: Some(label.into()), ..self }
    }

    /// Fills the panel with a colour map, which sets both ranges.
    pub fn map(self, map: Map) -> Self {
        let (x, y) = (map.x, map.y);
        Self { map: Some(map), ..self }.x_range(x.0, x.1).y_range(y.0, y.1)
    }
}

impl Series {
    /// A curve through the points.
    pub fn line(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            points: points.into_iter().collect(),
            errors: Vec::new(),
            label: String::new(),
            line: true,
            dashed: false,
            mark: None,
            color: None,
        }
    }

    /// The points, not joined.
    pub fn dots(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { line: false, ..Self::line(points).with_dots() }
    }

    /// The points as open rings, inside which a dot stays visible.
    pub fn rings(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { mark: Some(Mark::Ring), ..Self::dots(points) }
    }

    /// The points as crosses.
    pub fn crosses(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { mark: Some(Mark::Cross), ..Self::dots(points) }
    }

    /// Marks each point of a curve.
    pub fn with_dots(self) -> Self {
        Self { mark: Some(Mark::Dot), ..self }
    }

    /// Gives each point in turn a vertical bar that reaches this far above and below it.
    pub fn with_errors(self, errors: impl IntoIterator<Item = f64>) -> Self {
        Self { errors: errors.into_iter().collect(), ..self }
    }

    /// The lower and the upper end of each error bar.
    pub(crate) fn error_bars(&self) -> impl Iterator<Item = [(f64, f64); 2]> {
        let bars = self.points.iter().zip(&self.errors);
        bars.map(|(&(x, y), error)| [(x, y - error), (x, y + error)])
    }

    /// Dashes the curve.
    pub fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }

    /// Names the series in the legend.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Uses the colour that the series of this index would get.
    pub fn color(self, index: usize) -> Self {
        Self { color: Some(index), ..self }
    }

    /// The name in the legend, which may be empty.
    pub fn name(&self) -> &str {
        &self.label
    }

    /// The data.
    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }
}
