//! The tables and pictures of `kovaton wave`.

use std::path::{Path, PathBuf};

use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::Error;
use kovaton_stability::Spectrum;
use kovaton_waves::Wave;

use crate::console::short;
use crate::init::write_new;

/// A profile shows a wave's tails down to this share of its amplitude.
const TAILS: f64 = 1e-6;

/// A table with its picture. A cell that is NaN is empty.
pub(super) struct Sheet {
    pub(super) header: Vec<&'static str>,
    pub(super) rows: Vec<Vec<f64>>,
    pub(super) figure: Figure,
}

/// The name of a file, if it has an extension that can be written.
pub(super) fn name(text: &str) -> Result<PathBuf, String> {
    match extension(Path::new(text)).as_str() {
        "csv" | "svg" | "png" => Ok(text.into()),
        _ => Err(format!("{text}: the name must end in .csv, .svg or .png")),
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Sheet {
    /// The `rows`, with a plot of their second column against their first.
    pub(super) fn plain(header: Vec<&'static str>, rows: Vec<Vec<f64>>, title: &str) -> Self {
        let series = Series::line(rows.iter().map(|row| (row[0], row[1])));
        let figure = Figure::single(Panel::new(header[0], header[1]).title(title).series(series));
        Self { header, rows, figure }
    }

    /// The profile of a `wave`, at these `shares` of its length.
    pub(super) fn profile(wave: &Wave, velocity: f64, shares: impl Iterator<Item = f64>) -> Self {
        let (length, title) = match wave.has_tails() {
            true => (wave.width_at(TAILS), format!("velocity {}", short(velocity))),
            false => (wave.width(), format!("speed {}", short(wave.speed()))),
        };
        let points =
            shares.map(|share| (share - 0.5) * length + wave.span()[0].midpoint(wave.span()[1]));
        let rows = points.map(|x| vec![x, wave.profile(x), wave.slope(x)]).collect();
        Self::plain(vec!["x", "u", "slope"], rows, &title)
    }

    /// The leading mode of a `wave`. The picture has the `spectrum` beside it.
    pub(super) fn spectrum(wave: &Wave, spectrum: &Spectrum) -> Self {
        let (mode, values) = (spectrum.leading_mode(), spectrum.central_eigenvalues());
        let reach = values.iter().map(|[re, _]| re.abs()).fold(0.0, f64::max);
        let eigenvalues = Panel::new("Re λ", "Im λ")
            .title(format!(
                "The wave is {}; weight exp({:.2} x)",
                spectrum.verdict(),
                spectrum.weight()
            ))
            .x_range(-1.1 * reach, 1.1 * reach)
            .rule(0.0)
            .series(Series::dots(values.iter().map(|&[re, im]| (re, im))).label("eigenvalues"));
        let unstable = Series::rings(spectrum.unstable().iter().map(|value| (value.re, value.im)));
        let reach = mode.last().map_or(0.5 * wave.width_at(TAILS), |row| row[0]);
        let profile = (-200..=200).map(|k| reach * f64::from(k) / 200.0);
        let profile = Series::line(profile.map(|x| (x, wave.profile(x) / wave.amplitude())));
        let mut shapes = Panel::new("x", "share of the largest value")
            .series(profile.dashed().color(0).label("wave"));
        let is_complex = spectrum.unstable().first().is_some_and(|value| value.im != 0.0);
        let parts = [(1, "leading mode", !mode.is_empty()), (2, "its imaginary part", is_complex)];
        for (column, name, _) in parts.into_iter().filter(|part| part.2) {
            shapes = shapes
                .series(Series::line(mode.iter().map(|row| (row[0], row[column]))).label(name));
        }
        let eigenvalues = if mode.is_empty() {
            eigenvalues
        } else {
            eigenvalues.series(unstable.label("unstable"))
        };
        Self {
            header: vec!["x", "mode_real", "mode_imaginary"],
            rows: mode.iter().map(|row| row.to_vec()).collect(),
            figure: Figure::grid(2, 360, [eigenvalues, shapes]),
        }
    }

    /// Writes the table or the picture to each of the `paths`, by its extension.
    pub(super) fn write(&self, paths: &[PathBuf], force: bool) -> Result<(), Error> {
        paths.iter().try_for_each(|path| {
            let contents = match extension(path).as_str() {
                "csv" => Ok(self.csv().into_bytes()),
                "svg" => self.figure.svg().map(String::into_bytes),
                _ => self.figure.png(),
            };
            write_new(
                path,
                &contents.map_err(|error| Error::io(path, std::io::Error::other(error)))?,
                force,
            )
        })
    }

    fn csv(&self) -> String {
        let cell = |value: &f64| if value.is_nan() { String::new() } else { format!("{value:?}") };
        let lines = self.rows.iter().map(|row| Vec::from_iter(row.iter().map(cell)).join(","));
        std::iter::once(self.header.join(",")).chain(lines).map(|line| line + "\n").collect()
    }
}
