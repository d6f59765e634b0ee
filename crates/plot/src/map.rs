//! Colour maps.

use plotters::style::RGBColor;
use plotters::style::colors::colormaps::ViridisRGB;

use crate::figure::Axis;
use crate::scale::Scale;

/// The colour of a cell that has no value.
const MISSING: RGBColor = RGBColor(215, 215, 215);

/// Values on a regular grid, shown as colours. NaN is grey.
#[derive(Clone, Debug)]
#[must_use]
pub struct Map {
    rows: Vec<Vec<f64>>,
    pub(crate) x: (f64, f64),
    pub(crate) y: (f64, f64),
    pub(crate) bar: Axis,
}

/// Colours by rows, from the top.
#[derive(Clone, Debug)]
pub(crate) struct Image {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) pixels: Vec<[u8; 3]>,
}

impl Map {
    /// `rows` run from the bottom up, and together cover the ranges `x` and `y`.
    pub fn new(
        label: impl Into<String>,
        x: (f64, f64),
        y: (f64, f64),
        rows: Vec<Vec<f64>>,
    ) -> Self {
        Self { rows, x, y, bar: Axis { label: label.into(), ..Axis::default() } }
    }

    /// Chooses whether colours follow the logarithm.
    pub fn log(mut self, log: bool) -> Self {
        self.bar.log = log;
        self
    }

    pub(crate) fn scale(&self) -> Scale {
        Scale::new(&self.bar, self.rows.iter().flatten().copied(), false)
    }

    pub(crate) fn image(&self) -> Image {
        let (scale, rows) = (self.scale(), &self.rows);
        let (width, height) =
            (rows.iter().map(Vec::len).max().unwrap_or(0).max(1), rows.len().max(1));
        Image::of_shares(width, height, |column, row| {
            rows.get(row)
                .and_then(|row| row.get(column))
                .map_or(f64::NAN, |&value| scale.share(value))
        })
    }
}

impl Image {
    /// With each pixel repeated a whole number of times, so as to be nearly this large.
    pub(crate) fn enlarged(&self, width: f64, height: f64) -> Self {
        let (across, down) =
            ((width as usize / self.width).max(1), (height as usize / self.height).max(1));
        let (width, height) = (across * self.width, down * self.height);
        let source =
            |index: usize| self.pixels[index / width / down * self.width + index % width / across];
        Self { width, height, pixels: (0..width * height).map(source).collect() }
    }

    /// Colours `share(column, row)`, with rows counted from the bottom.
    pub(crate) fn of_shares(
        width: usize,
        height: usize,
        share: impl Fn(usize, usize) -> f64,
    ) -> Self {
        let pixel = |index: usize| {
            let share = share(index % width, height - 1 - index / width);
            let RGBColor(red, green, blue) =
                if share.is_nan() { MISSING } else { ViridisRGB::get_color(share.clamp(0.0, 1.0)) };
            [red, green, blue]
        };
        Self { width, height, pixels: (0..width * height).map(pixel).collect() }
    }
}
