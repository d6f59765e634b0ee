//! Legends. They stand above the axes, where they hide nothing.

use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::HPos;

use crate::canvas::{Canvas, SMALL, text_width};
use crate::curve::Point;
use crate::error::PlotError;
use crate::figure::Panel;
use crate::pen::Pen;

// Sizes in CSS pixels.
pub(crate) const ROW: f64 = 17.0;
const SAMPLE: f64 = 22.0;
const SPACE: f64 = 5.0;
const GAP: f64 = 14.0;

type Entry<'a> = (&'a str, Pen);

/// Entries in rows, each with its distance from the left.
pub(crate) struct Legend<'a> {
    rows: Vec<Vec<(f64, Entry<'a>)>>,
}

fn entries(panel: &Panel) -> impl Iterator<Item = Entry<'_>> {
    let all = panel.series.iter().enumerate();
    all.map(|(index, series)| (series.label.as_str(), Pen::of(index, series)))
        .filter(|entry| !entry.0.is_empty())
}

impl<'a> Legend<'a> {
    /// The entries that are the same in several of the `panels`.
    pub(crate) fn shared(panels: &'a [Panel], width: f64) -> Self {
        let mut shared = Vec::new();
        for entry in panels.iter().flat_map(entries) {
            let users = panels.iter().filter(|panel| entries(panel).any(|listed| listed == entry));
            if users.count() > 1 && !shared.contains(&entry) {
                shared.push(entry);
            }
        }
        Self::wrapped(shared, width)
    }

    /// The entries of `panel` that this legend lacks, as far as they fit in `height`.
    pub(crate) fn rest(&self, panel: &'a Panel, width: f64, height: f64) -> Self {
        let is_new = |entry: &Entry| self.rows.iter().flatten().all(|known| known.1 != *entry);
        let mut rest = Self::wrapped(entries(panel).filter(is_new), width);
        rest.rows.truncate((height / ROW) as usize);
        rest
    }

    fn wrapped(entries: impl IntoIterator<Item = Entry<'a>>, width: f64) -> Self {
        let mut rows: Vec<Vec<_>> = Vec::new();
        let mut x = f64::INFINITY;
        for entry in entries {
            let entry_width = SAMPLE + SPACE + text_width(entry.0, SMALL);
            if x + entry_width > width {
                rows.push(Vec::new());
                x = 0.0;
            }
            rows.last_mut().into_iter().for_each(|row| row.push((x, entry)));
            x += entry_width + GAP;
        }
        Self { rows }
    }

    pub(crate) fn height(&self) -> f64 {
        ROW * self.rows.len() as f64
    }

    /// Draws it with the middle of its first row at `top`.
    pub(crate) fn draw<B: DrawingBackend>(
        &self,
        canvas: &mut Canvas<B>,
        (left, top): Point,
    ) -> Result<(), PlotError> {
        for (index, row) in self.rows.iter().enumerate() {
            for &(offset, (label, pen)) in row {
                let (x, y) = (left + offset, top + ROW * index as f64);
                pen.stroke(canvas, &[(x, y), (x + SAMPLE, y)], 2.0)?;
                pen.mark(canvas, (x + 0.5 * SAMPLE, y))?;
                canvas.text(label, (x + SAMPLE + SPACE, y), SMALL, HPos::Left)?;
            }
        }
        Ok(())
    }
}
