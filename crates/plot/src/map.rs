//! Colour maps.

use plotters::style::RGBColor;
use plotters::style::colors::colormaps::{ColorMap, DerivedColorMap, ViridisRGB};

use crate::scale::{Axis, Scale, bounds};

/// The colour of a cell that has no value.
const MISSING: RGBColor = RGBColor(215, 215, 215);
/// The colours from negative through zero to positive.
const DIVERGING: [RGBColor; 5] = [
    RGBColor(0, 48, 102),
    RGBColor(70, 150, 210),
    RGBColor(255, 255, 255),
    RGBColor(230, 125, 60),
    RGBColor(115, 30, 0),
];
/// Data are signed if the lesser sign reaches this share of the greater, which ripples do not.
const SIGNED: f64 = 0.05;

/// Values on a regular grid, shown as colours. NaN is grey. Signed data are blue below zero, white
/// at zero and red above it.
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

    /// The largest magnitude, if the data are signed.
    fn signed_reach(&self) -> Option<f64> {
        let (low, high) = bounds(self.rows.iter().flatten().copied())?;
        let reach = high.max(-low);
        (!self.bar.log && high.min(-low) > SIGNED * reach).then_some(reach)
    }

    pub(crate) fn scale(&self) -> Scale {
        let mirrored = self.signed_reach().into_iter().flat_map(|reach| [-reach, reach]);
        Scale::new(&self.bar, self.rows.iter().flatten().copied().chain(mirrored), false)
    }

    pub(crate) fn image(&self) -> Image {
        let (scale, rows) = (self.scale(), &self.rows);
        let (width, height) =
            (rows.iter().map(Vec::len).max().unwrap_or(0).max(1), rows.len().max(1));
        self.coloured(width, height, |column, row| {
            rows.get(row)
                .and_then(|row| row.get(column))
                .map_or(f64::NAN, |&value| scale.share(value))
        })
    }

    /// The colours of the whole scale.
    pub(crate) fn bar_image(&self) -> Image {
        self.coloured(1, 256, |_, row| row as f64 / 255.0)
    }

    /// Colours `share(column, row)`, with rows counted from the bottom.
    fn coloured(&self, width: usize, height: usize, share: impl Fn(usize, usize) -> f64) -> Image {
        let diverging = self.signed_reach().map(|_| DerivedColorMap::new(&DIVERGING));
        let pixel = |index: usize| {
            let share = share(index % width, height - 1 - index / width).clamp(0.0, 1.0);
            let RGBColor(red, green, blue) = match &diverging {
                _ if share.is_nan() => MISSING,
                Some(diverging) => diverging.get_color(share),
                None => ViridisRGB::get_color(share),
            };
            [red, green, blue]
        };
        Image { width, height, pixels: (0..width * height).map(pixel).collect() }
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
}

#[cfg(test)]
mod tests {
    use super::Map;

    fn colours(values: &[f64]) -> Vec<[u8; 3]> {
        Map::new("u", (0.0, 1.0), (0.0, 1.0), vec![values.to_vec()]).image().pixels
    }

    #[test]
    fn zero_is_white_only_in_signed_data() {
        let [negative, zero, positive] = colours(&[-0.3, 0.0, 1.6])[..] else { unreachable!() };
        assert_eq!(zero, [255; 3]);
        assert!(negative[2] > negative[0] && positive[0] > positive[2]);
        assert_ne!(colours(&[-0.003, 0.0, 1.6])[1], [255; 3]);
    }
}
