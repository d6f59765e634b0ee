//! Lays out and draws the panels of a figure.

use plotters::prelude::{DrawingBackend, RGBColor};
use plotters::style::text_anchor::HPos;

use crate::canvas::{Canvas, INK, LABEL, Rect, SMALL, text_width};
use crate::curve::{self, Point};
use crate::error::PlotError;
use crate::figure::{Figure, Panel, Series};
use crate::legend::{Legend, ROW};
use crate::map::{Image, Map};
use crate::pen::Pen;
use crate::scale::Scale;

const GRID: RGBColor = RGBColor(234, 234, 234);
const STRIP_FILL: RGBColor = RGBColor(238, 238, 238);
const RULE: RGBColor = RGBColor(120, 120, 120);

// Sizes in CSS pixels.
const TICK: f64 = 4.0;
const CURVE: f64 = 1.25;
const HAIRLINE: f64 = 0.75;
const BAR_MARGIN: f64 = 80.0;
const STRIP_HEIGHT: f64 = 18.0;
/// The strip with the gap below it.
const STRIP_ROOM: f64 = STRIP_HEIGHT + 8.0;
/// The distance between marks that have the same `x` in a strip.
const STRIP_STEP: f64 = 13.0;
/// Where the legend of the whole figure starts.
const LEGEND_CORNER: Point = (50.0, 11.0);

impl Figure {
    /// The width and height in CSS pixels.
    pub(crate) fn size(&self) -> (u32, u32) {
        let rows = self.panels.len().div_ceil(self.columns).max(1) as u32;
        (self.width(), self.panel_size.1 * rows + self.legend().height() as u32)
    }

    fn width(&self) -> u32 {
        self.panel_size.0 * self.columns as u32
    }

    fn legend(&self) -> Legend<'_> {
        Legend::shared(&self.panels, f64::from(self.width()) - LEGEND_CORNER.0)
    }

    fn title(&self, index: usize) -> String {
        let title = &self.panels[index].title;
        match self.panels.len() {
            2..=26 => format!("({}) {title}", char::from(b'a' + index as u8)),
            _ => title.clone(),
        }
    }

    pub(crate) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> Result<(), PlotError> {
        let (width, height) = (f64::from(self.panel_size.0), f64::from(self.panel_size.1));
        let shared = self.legend();
        shared.draw(canvas, LEGEND_CORNER)?;
        // One margin for all panels, and one header for each row, keep their axes in line.
        let labels = self
            .panels
            .iter()
            .flat_map(|panel| scales(panel).1.ticks(&panel.y.names, y_ticks(height)).marks);
        let margin = 34.0
            + labels.map(|mark| text_width(&mark.1, SMALL)).fold(12.0, f64::max).min(0.3 * width);
        let (text_room, inner_height) = (width - margin - 6.0, height - 48.0);
        for (row, panels) in self.panels.chunks(self.columns).enumerate() {
            let top = shared.height() + row as f64 * height + 8.0;
            let title_height = if self.title(0).is_empty() { 0.0 } else { ROW };
            let legends: Vec<Legend> = (panels.iter())
                .map(|panel| shared.rest(panel, text_room, 0.5 * inner_height - title_height))
                .collect();
            let header = title_height + legends.iter().map(Legend::height).fold(0.0, f64::max);
            for (column, (panel, legend)) in panels.iter().zip(legends).enumerate() {
                let left = column as f64 * width;
                let title = self.title(row * self.columns + column);
                let size = LABEL * (text_room / text_width(&title, LABEL)).min(1.0);
                canvas.text(&title, (left + margin, top + 6.0), size, HPos::Left)?;
                legend.draw(canvas, (left + margin, top + title_height + 6.0))?;
                let header = header + if panel.strip.is_some() { STRIP_ROOM } else { 0.0 };
                let frame = Rect {
                    left: left + margin,
                    top: top + header,
                    width: width - margin - if panel.map.is_some() { BAR_MARGIN } else { 16.0 },
                    height: inner_height - header,
                };
                draw_panel(canvas, panel, frame, left + 13.0, y_ticks(height))?;
            }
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
            .any(|series| series.mark.is_some() || !series.points.is_sorted_by(|a, b| a.0 <= b.0)),
    );
    let bar_ends = panel.series.iter().flat_map(Series::error_bars).flatten();
    let visible = (points().copied().chain(bar_ends))
        .filter(|point| (0.0..=1.0).contains(&x.share(point.0)))
        .map(|point| point.1);
    (x, Scale::new(&panel.y, visible.chain(panel.notes.iter().map(|note| note.1.1)), true))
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
        Pen::dashed(RULE).stroke(
            canvas,
            &[frame.at((share, 0.0)), frame.at((share, 1.0))],
            HAIRLINE,
        )?;
    }
    for (index, series) in panel.series.iter().enumerate() {
        let shares: Vec<Point> =
            series.points.iter().map(|point| (x.share(point.0), y.share(point.1))).collect();
        let pen = Pen::of(index, series);
        for part in curve::clip(&curve::thin(&shares, 2.0 * frame.width)) {
            let path: Vec<Point> = part.into_iter().map(|point| frame.at(point)).collect();
            pen.stroke(canvas, &path, CURVE)?;
        }
        for &point in shares.iter().filter(|point| inside(point)) {
            pen.mark(canvas, frame.at(point))?;
        }
        for bar in series.error_bars() {
            let ends = bar.map(|end| (x.share(end.0), y.share(end.1).clamp(0.0, 1.0)));
            if ends.iter().all(inside) {
                pen.error_bar(canvas, ends.map(|end| frame.at(end)))?;
            }
        }
    }
    if let Some(label) = &panel.strip {
        let strip = Rect { top: frame.top - STRIP_ROOM, height: STRIP_HEIGHT, ..frame };
        draw_strip(canvas, label, &panel.series, x, strip)?;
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

/// Marks the points that have no value, side by side where they share an `x`.
fn draw_strip<B: DrawingBackend>(
    canvas: &mut Canvas<B>,
    label: &str,
    all_series: &[Series],
    x: Scale,
    strip: Rect,
) -> Result<(), PlotError> {
    let RGBColor(red, green, blue) = STRIP_FILL;
    canvas.image(strip, Image { width: 1, height: 1, pixels: vec![[red, green, blue]] })?;
    let (_, middle) = strip.at((1.0, 0.5));
    let mut taken: Vec<f64> = Vec::new();
    for (index, series) in all_series.iter().enumerate() {
        let failures = series.points.iter().filter(|point| point.1 == f64::INFINITY);
        for share in failures.map(|point| x.share(point.0)) {
            if (0.0..=1.0).contains(&share) {
                let earlier = taken.iter().filter(|&&other| other == share).count();
                let place = strip.at((share, 0.5)).0 + STRIP_STEP * earlier as f64;
                Pen::of(index, series).mark(canvas, (place, middle))?;
                taken.push(share);
            }
        }
    }
    // The label ends where the widest stretch without marks does.
    taken.extend([0.0, 1.0]);
    taken.sort_by(f64::total_cmp);
    let widest = taken.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    let end = widest.map_or(1.0, |gap| gap[1]);
    let inset = if end < 1.0 { STRIP_STEP } else { TICK };
    canvas.text(label, (strip.at((end, 0.5)).0 - inset, middle), SMALL, HPos::Right)
}

fn draw_map<B: DrawingBackend>(
    canvas: &mut Canvas<B>,
    map: &Map,
    frame: Rect,
) -> Result<(), PlotError> {
    canvas.image(frame, map.image())?;
    let bar = Rect { left: frame.left + frame.width + 8.0, width: 10.0, ..frame };
    canvas.image(bar, map.bar_image())?;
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
