//! SVG, PNG and GIF.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use plotters::prelude::{BitMapBackend, SVGBackend};

use crate::canvas::{Canvas, ZOOM};
use crate::error::PlotError;
use crate::figure::Figure;
use crate::map::Image;

/// Pixels of a PNG per CSS pixel. Across a journal's page, that is about 240 to the inch.
const PNG_DENSITY: u32 = 2;
/// How long a frame of a GIF stays, in hundredths of a second.
const FRAME_DELAY: u16 = 6;

impl Figure {
    /// The figure as an SVG document.
    pub fn svg(&self) -> Result<String, PlotError> {
        let ((width, height), mut drawn) = (self.size(), String::new());
        let mut canvas =
            Canvas::new(SVGBackend::with_string(&mut drawn, (ZOOM * width, ZOOM * height)), true);
        self.draw(&mut canvas)?;
        let images = canvas.finish()?;

        // plotters' opening tag is replaced, to scale the drawing down and to put images under it.
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {} {}\" stroke-linejoin=\"round\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>",
            ZOOM * width,
            ZOOM * height
        );
        for (rect, image) in images {
            let [x, y, width, height] = [rect.left, rect.top, rect.width, rect.height]
                .map(|length| (length * f64::from(ZOOM)).round());
            // Some renderers blur whatever the style asks, so the cells are enlarged beforehand.
            let data =
                STANDARD.encode(encode_png(&image.enlarged(2.0 * rect.width, 2.0 * rect.height))?);
            svg += &format!(
                "\n<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" preserveAspectRatio=\"none\" style=\"image-rendering:pixelated\" href=\"data:image/png;base64,{data}\"/>"
            );
        }
        Ok(svg + drawn.split_once('>').map_or("</svg>", |parts| parts.1))
    }

    /// The figure as a PNG file.
    pub fn png(&self) -> Result<Vec<u8>, PlotError> {
        encode_png(&self.raster(PNG_DENSITY)?)
    }

    /// Draws at full zoom and averages down, which smooths every edge.
    fn raster(&self, density: u32) -> Result<Image, PlotError> {
        let (wide, high) = (ZOOM * self.size().0, ZOOM * self.size().1);
        let mut large = vec![u8::MAX; 3 * wide as usize * high as usize];
        let mut canvas = Canvas::new(BitMapBackend::with_buffer(&mut large, (wide, high)), false);
        self.draw(&mut canvas)?;
        canvas.finish()?;

        let factor = (ZOOM / density) as usize;
        let (width, height) = (wide as usize / factor, high as usize / factor);
        let mut pixels = Vec::with_capacity(width * height);
        for band in large.as_chunks::<3>().0.chunks_exact(wide as usize * factor) {
            let mut sums = vec![[0_u16; 3]; width];
            for row in band.chunks_exact(wide as usize) {
                for (sum, cell) in sums.iter_mut().zip(row.chunks_exact(factor)) {
                    cell.iter()
                        .for_each(|pixel| *sum = [0, 1, 2].map(|k| sum[k] + u16::from(pixel[k])));
                }
            }
            let shift = 2 * factor.ilog2();
            pixels.extend(sums.iter().map(|sum| sum.map(|channel| (channel >> shift) as u8)));
        }
        Ok(Image { width, height, pixels })
    }
}

fn encode_png(image: &Image) -> Result<Vec<u8>, PlotError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, image.width as u32, image.height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header().map_err(PlotError::new)?;
    writer
        .write_image_data(image.pixels.as_flattened())
        .and_then(|()| writer.finish())
        .map_err(PlotError::new)?;
    Ok(bytes)
}

/// An animated GIF, written a frame at a time.
pub struct Animation<W: Write> {
    encoder: gif::Encoder<W>,
}

impl<W: Write> Animation<W> {
    /// Starts an animation whose frames have the size of `like`.
    pub fn new(out: W, like: &Figure) -> Result<Self, PlotError> {
        let (width, height) = like.size();
        let mut encoder =
            gif::Encoder::new(out, width as u16, height.try_into().map_err(PlotError::new)?, &[])
                .map_err(PlotError::new)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(PlotError::new)?;
        Ok(Self { encoder })
    }

    /// Adds a frame.
    pub fn push(&mut self, figure: &Figure) -> Result<(), PlotError> {
        let Image { width, height, pixels } = figure.raster(1)?;
        // With 6 levels a channel there are few enough colours to need no quantiser, which is slow.
        let level = |channel: u8| (u16::from(channel) + 25) / 51;
        let indices: Vec<u8> = pixels
            .iter()
            .map(|&[red, green, blue]| (36 * level(red) + 6 * level(green) + level(blue)) as u8)
            .collect();
        let palette: Vec<u8> = (0..216_u8)
            .flat_map(|index| [index / 36, index / 6 % 6, index % 6].map(|level| 51 * level))
            .collect();
        let frame = gif::Frame::from_palette_pixels(
            width as u16,
            height.try_into().map_err(PlotError::new)?,
            indices,
            palette,
            None,
        );
        self.encoder
            .write_frame(&gif::Frame { delay: FRAME_DELAY, ..frame })
            .map_err(PlotError::new)
    }

    /// Ends the file.
    pub fn finish(self) -> Result<W, PlotError> {
        self.encoder.into_inner().map_err(PlotError::new)
    }
}
