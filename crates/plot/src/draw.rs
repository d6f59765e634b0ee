//! Lays out and draws the panels of a figure.

use plotters::prelude::{DrawingBackend, RGBColor};
use plotters::style::text_anchor::HPos;

use crate::canvas::{Canvas, INK, Rect, text_width};
use crate::curve::{self, Point};
use crate::figure::{Figure, Panel, Series};
use crate::map::{Image, Map};
use crate::output::PlotError;
use crate::scale::Scale;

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
const GRID: RGBColor = RGBColor(234, 234, 234);
const RULE: RGBColor = RGBColor(120, 120, 120);

// Sizes in CSS pixels.
const LABEL: f64 = 15.0;
const SMALL: f64 = 13.0;
const TICK: f64 = 4.0;
const CURVE: f64 = 1.25;
const HAIRLINE: f64 = 0.75;
const DASH: f64 = 5.0;
const LEGEND_ROW: f64 = 17.0;
const LEGEND_SAMPLE: f64 = 22.0;
const BAR_MARGIN: f64 = 80.0;

impl Figure {
    /// The width and height in CSS pixels.
    pub(crate) fn size(&self) -> (u32, u32) {
        (
            self.panel_size.0 * self.columns as u32,
            self.panel_size.1 * self.panels.len().div_ceil(self.columns).max(1) as u32,
        )
    }

    pub(crate) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> Result<(), PlotError> {
        let (width, height) = (f64::from(self.panel_size.0), f64::from(self.panel_size.1));
        // One margin for all panels keeps their axes in line.
        let labels = self
            .panels
            .iter()
            .flat_map(|panel| scales(panel).1.ticks(&panel.y.names, y_ticks(height)).marks);
        let margin = 34.0
            + labels.map(|mark| text_width(&mark.1, SMALL)).fold(12.0, f64::max).min(0.3 * width);
        for (index, panel) in self.panels.iter().enumerate() {
            let (left, top) =
                ((index % self.columns) as f64 * width, (index / self.columns) as f64 * height);
            let title = match self.panels.len() {
                2..=26 => format!("({}) {}", char::from(b'a' + index as u8), panel.title),
                _ => panel.title.clone(),
            };
            let right = if panel.map.is_some() { BAR_MARGIN } else { 16.0 };
            let inner = Rect {
                left: left + margin,
                top: top + 8.0,
                width: width - margin - right,
                height: height - 48.0,
            };
            let header = draw_header(canvas, panel, &title, inner)?;
            let frame = Rect { top: inner.top + header, height: inner.height - header, ..inner };
            draw_panel(canvas, panel, frame, left + 13.0, y_ticks(height))?;
        }
        Ok(())
    }
}

fn y_ticks(panel_height: f64) -> usize {
    (panel_height / 42.0).clamp(5.0, 8.0) as usize
}

fn scales(panel: &Panel) -> (Scale, Scale) {
    let points = || panel.series.iter().flat_map(|series| &series.points);
    let x = Scale::new(
        &panel.x,
        points().map(|point| point.0),
        panel
            .series
            .iter()
            .any(|series| series.dots || !series.points.is_sorted_by(|a, b| a.0 <= b.0)),
    );
    let visible =
        points().filter(|point| (0.0..=1.0).contains(&x.share(point.0))).map(|point| point.1);
    (x, Scale::new(&panel.y, visible.chain(panel.notes.iter().map(|note| note.1.1)), true))
}

fn color(index: usize, series: &Series) -> RGBColor {
    PALETTE[series.color.unwrap_or(index) % PALETTE.len()]
}

/// Draws the title and the legend above the axes, where they hide nothing. Returns their height.
fn draw_header<B: DrawingBackend>(
    canvas: &mut Canvas<B>,
    panel: &Panel,
    title: &str,
    area: Rect,
) -> Result<f64, PlotError> {
    let mut rows = 0.0;
    if !title.is_empty() {
        let size = LABEL * ((area.width + 10.0) / text_width(title, LABEL)).min(1.0);
        canvas.text(title, (area.left, area.top + 6.0), size, HPos::Left)?;
        rows += 1.0;
    }
    let mut x = f64::INFINITY;
    for (index, series) in
        panel.series.iter().enumerate().filter(|(_, series)| !series.label.is_empty())
    {
        let width = LEGEND_SAMPLE + 5.0 + text_width(&series.label, SMALL);
        if x + width > area.left + area.width + 10.0 {
            if (rows + 1.0) * LEGEND_ROW > 0.5 * area.height {
                break;
            }
            (x, rows) = (area.left, rows + 1.0);
        }
        let (y, color) = (area.top + (rows - 1.0) * LEGEND_ROW + 6.0, color(index, series));
        if series.line {
            stroke(canvas, &[(x, y), (x + LEGEND_SAMPLE, y)], color, series.dashed, 2.0)?;
        }
        if series.dots {
            canvas.dot((x + 0.5 * LEGEND_SAMPLE, y), color)?;
        }
        canvas.text(&series.label, (x + LEGEND_SAMPLE + 5.0, y), SMALL, HPos::Left)?;
        x += width + 14.0;
    }
    Ok(rows * LEGEND_ROW)
}

fn draw_panel<B: DrawingBackend>(
    canvas: &mut Canvas<B>,
    panel: &Panel,
    frame: Rect,
    label_x: f64,
    y_ticks: usize,
) -> Result<(), PlotError> {
    let (x, y) = scales(panel);
    if let Some(map) = &panel.map {
        draw_map(canvas, map, frame)?;
    }
    let (across, up) = (
        x.ticks(&panel.x.names, (frame.width / 60.0).max(4.0) as usize),
        y.ticks(&panel.y.names, y_ticks),
    );
    let grid = across
        .marks
        .iter()
        .map(|mark| [(mark.0, 0.0), (mark.0, 1.0)])
        .chain(up.marks.iter().map(|mark| [(0.0, mark.0), (1.0, mark.0)]));
    for ends in grid.filter(|_| panel.map.is_none()) {
        canvas.line(&ends.map(|end| frame.at(end)), GRID, HAIRLINE)?;
    }
    for (share, label) in &across.marks {
        let (x, y) = frame.at((*share, 0.0));
        canvas.line(&[(x, y), (x, y + TICK)], INK, HAIRLINE)?;
        canvas.text(label, (x, y + TICK + 9.0), SMALL, HPos::Center)?;
    }
    for (share, label) in &up.marks {
        let (x, y) = frame.at((0.0, *share));
        canvas.line(&[(x - TICK, y), (x, y)], INK, HAIRLINE)?;
        canvas.text(label, (x - TICK - 3.0, y), SMALL, HPos::Right)?;
    }
    let (middle, bottom) = frame.at((0.5, 0.0));
    canvas.text(
        &format!("{}{}", panel.x.label, across.factor),
        (middle, bottom + 29.0),
        LABEL,
        HPos::Center,
    )?;
    canvas.upright_text(
        &format!("{}{}", panel.y.label, up.factor),
        (label_x, frame.at((0.0, 0.5)).1),
        LABEL,
    )?;

    let inside = |point: &Point| (0.0..=1.0).contains(&point.0) && (0.0..=1.0).contains(&point.1);
    for share in
        panel.rules.iter().map(|&rule| x.share(rule)).filter(|&share| inside(&(share, 0.0)))
    {
        stroke(canvas, &[frame.at((share, 0.0)), frame.at((share, 1.0))], RULE, true, HAIRLINE)?;
    }
    for (index, series) in panel.series.iter().enumerate() {
        let shares: Vec<Point> =
            series.points.iter().map(|point| (x.share(point.0), y.share(point.1))).collect();
        for part in curve::clip(&curve::thin(&shares, 2.0 * frame.width))
            .into_iter()
            .filter(|_| series.line)
        {
            let path: Vec<Point> = part.into_iter().map(|point| frame.at(point)).collect();
            stroke(canvas, &path, color(index, series), series.dashed, CURVE)?;
        }
        for &point in shares.iter().filter(|point| series.dots && inside(point)) {
            canvas.dot(frame.at(point), color(index, series))?;
        }
    }
    for (text, point) in panel
        .notes
        .iter()
        .map(|(text, at)| (text, (x.share(at.0), y.share(at.1))))
        .filter(|note| inside(&note.1))
    {
        canvas.text(text, frame.at(point), LABEL, HPos::Center)?;
    }
    canvas.line(&frame.outline(), INK, HAIRLINE)
}

fn draw_map<B: DrawingBackend>(
    canvas: &mut Canvas<B>,
    map: &Map,
    frame: Rect,
) -> Result<(), PlotError> {
    canvas.image(frame, map.image())?;
    let bar = Rect { left: frame.left + frame.width + 8.0, width: 10.0, ..frame };
    canvas.image(bar, Image::of_shares(1, 256, |_, row| row as f64 / 255.0))?;
    canvas.line(&bar.outline(), INK, HAIRLINE)?;
    let ticks = map.scale().ticks(&[], 6);
    for (share, label) in &ticks.marks {
        let (x, y) = bar.at((1.0, *share));
        canvas.line(&[(x, y), (x + TICK, y)], INK, HAIRLINE)?;
        canvas.text(label, (x + TICK + 2.0, y), SMALL, HPos::Left)?;
    }
    canvas.upright_text(
        &format!("{}{}", map.bar.label, ticks.factor),
        (bar.left + BAR_MARGIN - 18.0, bar.at((0.0, 0.5)).1),
        LABEL,
    )
}

fn stroke<B: DrawingBackend>(
    canvas: &mut Canvas<B>,
    path: &[Point],
    color: RGBColor,
    dashed: bool,
    width: f64,
) -> Result<(), PlotError> {
    if dashed {
        curve::dash(path, DASH).iter().try_for_each(|piece| canvas.line(piece, color, width))
    } else {
        canvas.line(path, color, width)
    }
}
