//! How a series is drawn: its colour, its line and its marks.

use plotters::prelude::{DrawingBackend, RGBColor};

use crate::canvas::Canvas;
use crate::curve::{self, Point};
use crate::error::PlotError;
use crate::figure::{Mark, Series};

/// The palette of Okabe and Ito, whose colours stay distinct to colour-blind readers.
const PALETTE: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(140, 140, 140),
];

// Sizes in CSS pixels.
const DASH: f64 = 5.0;
const RING: f64 = 5.5;
const CROSS: f64 = 3.5;
const MARK_LINE: f64 = 1.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pen {
    color: RGBColor,
    line: bool,
    dashed: bool,
    mark: Option<Mark>,
}

impl Pen {
    /// The pen of the series that comes at `index` in its panel.
    pub(crate) fn of(index: usize, series: &Series) -> Self {
        let Series { line, dashed, mark, color, .. } = *series;
        Self { color: PALETTE[color.unwrap_or(index) % PALETTE.len()], line, dashed, mark }
    }

    pub(crate) fn dashed(color: RGBColor) -> Self {
        Self { color, line: true, dashed: true, mark: None }
    }

    /// Draws the line along `path`, if this pen has one.
    pub(crate) fn stroke<B: DrawingBackend>(
        self,
        canvas: &mut Canvas<B>,
        path: &[Point],
        width: f64,
    ) -> Result<(), PlotError> {
        match (self.line, self.dashed) {
            (false, _) => Ok(()),
            (true, false) => canvas.line(path, self.color, width),
            (true, true) => curve::dash(path, DASH)
                .iter()
                .try_for_each(|piece| canvas.line(piece, self.color, width)),
        }
    }

    /// Draws a vertical error bar between two points, with a cap at each.
    pub(crate) fn error_bar<B: DrawingBackend>(
        self,
        canvas: &mut Canvas<B>,
        ends: [Point; 2],
    ) -> Result<(), PlotError> {
        let caps = ends.map(|(x, y)| [(x - CROSS, y), (x + CROSS, y)]);
        caps.iter().chain([&ends]).try_for_each(|line| canvas.line(line, self.color, MARK_LINE))
    }

    /// Draws the mark at a point, if this pen has one.
    pub(crate) fn mark<B: DrawingBackend>(
        self,
        canvas: &mut Canvas<B>,
        (x, y): Point,
    ) -> Result<(), PlotError> {
        match self.mark {
            None => Ok(()),
            Some(Mark::Dot) => canvas.dot((x, y), self.color),
            Some(Mark::Ring) => {
                let corner = |k: u8| {
                    let (sin, cos) = libm::sincos(f64::from(k) * std::f64::consts::TAU / 24.0);
                    (x + RING * cos, y + RING * sin)
                };
                canvas.line(&(0..=24).map(corner).collect::<Vec<_>>(), self.color, MARK_LINE)
            }
            Some(Mark::Cross) => [CROSS, -CROSS].into_iter().try_for_each(|rise| {
                canvas.line(&[(x - CROSS, y - rise), (x + CROSS, y + rise)], self.color, MARK_LINE)
            }),
        }
    }
}
