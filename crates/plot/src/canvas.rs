//! Drawing in CSS pixels on a plotters back end.

use std::sync::Once;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{FontTransform, register_font};

use crate::curve::Point;
use crate::error::PlotError;
use crate::map::Image;

/// plotters has whole coordinates, so everything is drawn this much larger and then scaled down.
pub(crate) const ZOOM: u32 = 4;

/// The name of the built-in font, which in SVG is also the list of fonts to try.
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
/// The sizes of text, in CSS pixels.
pub(crate) const LABEL: f64 = 15.0;
pub(crate) const SMALL: f64 = 13.0;
pub(crate) const INK: RGBColor = RGBColor(30, 30, 30);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect {
    pub(crate) left: f64,
    pub(crate) top: f64,
    pub(crate) width: f64,
    pub(crate) height: f64,
}

impl Rect {
    /// The point at these shares of the width and the height, from the bottom left.
    pub(crate) fn at(self, (x, y): Point) -> Point {
        (self.left + x * self.width, self.top + (1.0 - y) * self.height)
    }

    pub(crate) fn outline(self) -> [Point; 5] {
        [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)].map(|corner| self.at(corner))
    }
}

pub(crate) struct Canvas<B: DrawingBackend> {
    backend: B,
    /// For SVG, the images to go under the drawing. A bitmap takes them at once.
    deferred: Option<Vec<(Rect, Image)>>,
}

fn zoomed((x, y): Point) -> (i32, i32) {
    ((x * f64::from(ZOOM)).round() as i32, (y * f64::from(ZOOM)).round() as i32)
}

fn font(size: f64) -> TextStyle<'static> {
    static REGISTER: Once = Once::new();
    // Should this fail, drawing text reports it.
    REGISTER.call_once(|| drop(register_font(FONT, FontStyle::Normal, dejavu::sans::regular())));
    (FONT, size * f64::from(ZOOM)).into_font().color(&INK)
}

/// The width that `text` takes.
pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    font(size).font.box_size(text).map_or(0.0, |(width, _)| f64::from(width) / f64::from(ZOOM))
}

impl<B: DrawingBackend> Canvas<B> {
    pub(crate) fn new(backend: B, vector: bool) -> Self {
        Self { backend, deferred: vector.then(Vec::new) }
    }

    pub(crate) fn line(
        &mut self,
        points: &[Point],
        color: RGBColor,
        width: f64,
    ) -> Result<(), PlotError> {
        let style = color.stroke_width((width * f64::from(ZOOM)) as u32);
        let mut path: Vec<(i32, i32)> = points.iter().copied().map(zoomed).collect();
        path.dedup();
        if self.deferred.is_some() {
            path = path.chunk_by(|a, b| a.1 == b.1).flat_map(level_run).collect();
            return self.backend.draw_path(path, &style).map_err(PlotError::new);
        }
        // The bitmap back end mitres its joins, which turns a sawtooth into long spikes. A round
        // pen moved along the path has no such fault.
        let radius = 0.5 * f64::from(style.stroke_width);
        let reach = radius as i32;
        let pen: Vec<(i32, i32)> = (-reach..=reach)
            .map(|dy| (dy, (radius * radius - f64::from(dy * dy)).sqrt() as i32))
            .collect();
        for pair in path.windows(2) {
            let ((x, y), (dx, dy)) = (pair[0], (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1));
            let steps = dx.abs().max(dy.abs());
            for (x, y) in (0..=steps).map(|step| (x + dx * step / steps, y + dy * step / steps)) {
                for &(dy, half) in &pen {
                    self.backend
                        .draw_line((x - half, y + dy), (x + half, y + dy), &color)
                        .map_err(PlotError::new)?;
                }
            }
        }
        Ok(())
    }

    pub(crate) fn dot(&mut self, at: Point, color: RGBColor) -> Result<(), PlotError> {
        self.backend.draw_circle(zoomed(at), 3 * ZOOM, &color, true).map_err(PlotError::new)
    }

    /// Text centred vertically on `at`.
    pub(crate) fn text(
        &mut self,
        text: &str,
        at: Point,
        size: f64,
        align: HPos,
    ) -> Result<(), PlotError> {
        self.styled_text(text, at, &font(size).pos(Pos::new(align, VPos::Center)))
    }

    /// Text that reads upwards, centred on `at`.
    pub(crate) fn upright_text(
        &mut self,
        text: &str,
        at: Point,
        size: f64,
    ) -> Result<(), PlotError> {
        self.styled_text(
            text,
            at,
            &font(size)
                .transform(FontTransform::Rotate270)
                .pos(Pos::new(HPos::Center, VPos::Center)),
        )
    }

    fn styled_text(&mut self, text: &str, at: Point, style: &TextStyle) -> Result<(), PlotError> {
        // plotters escapes markup, but XML has no way to spell these at all.
        let text: String = text
            .chars()
            .filter(|&c| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}'))
            .collect();
        if text.is_empty() {
            Ok(())
        } else {
            self.backend.draw_text(&text, style, zoomed(at)).map_err(PlotError::new)
        }
    }

    pub(crate) fn image(&mut self, rect: Rect, image: Image) -> Result<(), PlotError> {
        if let Some(deferred) = &mut self.deferred {
            deferred.push((rect, image));
            return Ok(());
        }
        let (corner, size) = (zoomed((rect.left, rect.top)), zoomed((rect.width, rect.height)));
        let (width, height) = (size.0 as usize, size.1 as usize);
        let source = |index: usize| {
            image.pixels[index / width * image.height / height * image.width
                + index % width * image.width / width]
        };
        let pixels: Vec<u8> = (0..width * height).flat_map(source).collect();
        self.backend
            .blit_bitmap(corner, (width as u32, height as u32), &pixels)
            .map_err(PlotError::new)
    }

    pub(crate) fn finish(mut self) -> Result<Vec<(Rect, Image)>, PlotError> {
        self.backend.present().map_err(PlotError::new)?;
        Ok(self.deferred.unwrap_or_default())
    }
}

/// A horizontal run that never turns back needs only its ends.
fn level_run(run: &[(i32, i32)]) -> Vec<(i32, i32)> {
    if run.len() > 2 && run.is_sorted() { vec![run[0], run[run.len() - 1]] } else { run.to_vec() }
}
